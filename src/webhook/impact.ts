// Which running Applications a changed definition would break.
import type { DataObject } from "../base/data.js";
import type { Catalog } from "../oam/catalog.js";
import { definitionKindOf } from "../oam/definition.js";
import { usagesOf } from "../oam/usage.js";
import { newErrors } from "../review/impact.js";
import type { ReviewSettings } from "../review/settings.js";
import type { ClusterClient } from "../sources/cluster/client.js";
import { applicationsInReach } from "../sources/cluster/index.js";
import { keyOf } from "../sources/cluster/kinds.js";
import { signalAt } from "./deadline.js";
import { placeOf } from "./reply.js";
import type { Subject } from "./request.js";

export interface ImpactTask {
  readonly definition: DataObject;
  readonly applications: readonly DataObject[];
  readonly settings: ReviewSettings;
  /** When to stop with what is known, in milliseconds since 1970, since threads share no other clock. */
  readonly until: number;
}

export interface Impact {
  /** A finding's message may quote a value, which whoever edits the definition may have no right to read. */
  readonly broken: { readonly name: string; readonly place: string; readonly rule: string }[];
  readonly isComplete: boolean;
}

/** The worker's part. An Application counts if it has an error that it does not have today. */
export function findBroken(task: ImpactTask, catalog: Catalog): Impact {
  const { definition, applications, settings, until } = task;
  const changed = catalog.with([definition]);
  const broken: Impact["broken"] = [];
  for (const application of applications) {
    if (Date.now() > until) return { broken, isComplete: false };
    const [finding] = newErrors(application, catalog, changed, settings);
    if (finding) broken.push({ name: keyOf(application), place: placeOf(finding), rule: finding.rule });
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
  const broken: Impact["broken"] = [];
  let gap: string | undefined;
  try {
    for await (const page of applicationsInReach(client, subject, catalog, { signal: signalAt(end) })) {
      const applications = page.filter((application) => usagesOf(subject, application, catalog).length > 0);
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
    ...broken.map(({ name, place, rule }) => `${name}: ${place} [${rule}]`),
  ];
}
