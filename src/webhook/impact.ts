// Which running Applications a changed definition would break.
import type { DataObject } from "../base/data.js";
import type { Catalog } from "../oam/catalog.js";
import { definitionKindOf } from "../oam/definition.js";
import type { Config } from "../review/config.js";
import { type Finding, reviewApplication } from "../review/index.js";
import type { ClusterClient } from "../sources/cluster/client.js";
import { applicationPages } from "../sources/cluster/index.js";
import { metadataText } from "../sources/cluster/kinds.js";
import { signalAt } from "./deadline.js";
import { placeOf } from "./reply.js";
import type { Subject } from "./request.js";

export interface ImpactTask {
  readonly definition: DataObject;
  readonly applications: readonly DataObject[];
  readonly config: Config;
  readonly kubernetesVersion: string | undefined;
  /** When to stop with what is known, in milliseconds since 1970, since threads share no other clock. */
  readonly until: number;
}

export interface Impact {
  readonly broken: { readonly name: string; readonly finding: Finding }[];
  readonly isComplete: boolean;
}

/** The worker's part. An Application counts if it has an error that it does not have today. */
export function findBroken(task: ImpactTask, catalog: Catalog): Impact {
  const { definition, applications, config, kubernetesVersion, until } = task;
  const changed = catalog.with([definition]);
  const errorsOf = (application: DataObject, catalog: Catalog): Finding[] =>
    reviewApplication(application, { catalog, config, kubernetesVersion }).findings.filter(
      ({ severity }) => severity === "error",
    );
  const keyOf = ({ rule, path, message }: Finding): string => `${rule} ${path} ${message}`;
  const broken: Impact["broken"] = [];
  for (const application of applications) {
    if (Date.now() > until) return { broken, isComplete: false };
    const errors = errorsOf(application, changed);
    if (errors.length === 0) continue;
    const today = new Set(errorsOf(application, catalog).map(keyOf));
    const finding = errors.find((error) => !today.has(keyOf(error)));
    const name = `${metadataText(application, "namespace")}/${metadataText(application, "name")}`;
    if (finding) broken.push({ name, finding });
  }
  return { broken, isComplete: true };
}

export interface ImpactScan {
  readonly client: ClusterClient;
  readonly catalog: Catalog;
  readonly subject: Subject;
  readonly deadline: number;
  check(applications: DataObject[], until: number, deadline: number): Promise<Impact>;
}

/** Warnings about the change. It takes half of the time left at most, and never fails. */
export async function impactWarnings({ client, catalog, subject, deadline, check }: ImpactScan): Promise<string[]> {
  const kind = definitionKindOf(subject.kind);
  // A definition that neither replaces nor hides another cannot be in use.
  const isNew = subject.operation === "CREATE" && kind && !catalog.resolve(kind, subject.name, subject.namespace);
  if (isNew) return [];
  const half = (deadline - performance.now()) / 2;
  const until = Date.now() + half * 0.8;
  const end = performance.now() + half;
  const isSystem = catalog.searchOrder("").includes(subject.namespace);
  const broken: Impact["broken"] = [];
  let gap: string | undefined;
  try {
    for await (const page of applicationPages(client, isSystem ? undefined : subject.namespace, {
      signal: signalAt(end),
    })) {
      const applications = page.filter((application) => mayUse(application, subject));
      if (applications.length === 0) continue;
      const impact = await check(applications, until, end);
      broken.push(...impact.broken);
      if (impact.isComplete) continue;
      gap = "time ran out";
      break;
    }
  } catch (error) {
    gap = Date.now() > until ? "time ran out" : (error as Error).message;
  }
  const count = `${broken.length} running Application${broken.length === 1 ? "" : "s"}`;
  return [
    ...(gap === undefined ? [] : [`not every Application was checked against this change: ${gap}`]),
    ...(broken.length === 0 ? [] : [`this change would break ${count}: ${broken.map(({ name }) => name).join(", ")}`]),
    ...broken.map(({ name, finding }) => `${name}: ${placeOf(finding)}: ${finding.message}`),
  ];
}

/** Steps may be generated, and a workflow may bring in objects that name any type. */
function mayUse(application: DataObject, { kind, name }: Subject): boolean {
  if (metadataText(application, "deletionTimestamp") !== "") return false;
  const spec = JSON.stringify(application.spec ?? {});
  return kind === "WorkflowStepDefinition" || spec.includes(`"${name}`) || spec.includes('"workflow":');
}
