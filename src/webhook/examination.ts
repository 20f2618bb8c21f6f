// The part of an admission that costs time. It runs alike on the main thread and in a worker.
import { type DataObject, dataAt } from "../base/data.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import type { Catalog } from "../oam/catalog.js";
import type { Subjects } from "../review/config.js";
import { reviewDefinition } from "../review/definition.js";
import { type Finding, reviewApplication } from "../review/index.js";
import type { AdmissionRequest, SkipReason, Subject } from "./request.js";

export interface ExaminationOptions {
  readonly catalog: Catalog;
  /** Who may use the force annotation, if not everyone. */
  readonly force: Subjects | undefined;
  readonly kubernetesVersion: string | undefined;
  readonly steps?: number;
}

export interface Examination {
  readonly subject: Subject;
  readonly skipped?: SkipReason;
  /** With their default severities, so that no setting hides a forced change or a spent budget from us. */
  readonly findings: readonly Finding[];
  readonly absent?: readonly ObjectRef[];
  /** The definition under review. */
  readonly definition?: DataObject;
}

const FORCE = "app.oam.dev/force-param-mutations";

export function isAmong({ user, groups }: Subject, subjects: Subjects | undefined): boolean {
  return Boolean(subjects?.users?.includes(user) || subjects?.groups?.some((group) => groups.includes(group)));
}

export function examine(request: AdmissionRequest, options: ExaminationOptions): Examination {
  const { subject } = request;
  if (request.skipped) return { subject, skipped: request.skipped, findings: [] };
  const { catalog, force, kubernetesVersion, steps } = options;
  const { object, old } = request;
  if (subject.kind !== "Application") {
    return { subject, findings: reviewDefinition(object, { catalog }).findings, definition: object };
  }
  const mayForce = force === undefined || isAmong(subject, force);
  const { findings, absent } = reviewApplication(mayForce ? object : withoutForce(object), {
    catalog,
    old,
    kubernetesVersion,
    steps,
  });
  if (mayForce) return { subject, findings, absent };
  const help = `restore the value; ${JSON.stringify(subject.user)} is not among those who may force a change with \`${FORCE}\``;
  return {
    subject,
    findings: findings.map((finding) => (finding.rule === "immutable-field" ? { ...finding, help } : finding)),
    absent,
  };
}

function withoutForce(object: DataObject): DataObject {
  if (dataAt(object, ["metadata", "annotations", FORCE]) === undefined) return object;
  const metadata = object.metadata as DataObject;
  const { [FORCE]: _, ...annotations } = metadata.annotations as DataObject;
  return { ...object, metadata: { ...metadata, annotations } };
}
