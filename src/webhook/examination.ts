// The part of an admission that costs time. It runs alike on the main thread and in a worker.
import { type DataObject, dataAt, merged } from "../base/data.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import type { Catalog } from "../oam/catalog.js";
import { isExternalKind } from "../oam/usage.js";
import type { Subjects } from "../review/config.js";
import { reviewDefinition } from "../review/definition.js";
import { type Finding, type ReviewOptions, reviewApplication } from "../review/index.js";
import type { ReviewSettings } from "../review/settings.js";
import { type Findings, findingsOfEdit } from "./externals.js";
import type { AdmissionRequest, SkipReason, Subject } from "./request.js";

/** What a review needs besides the request and the catalog. Plain data, so it can cross threads. */
export interface Circumstances {
  readonly settings: ReviewSettings;
  /** Objects that the API server has and the catalog lacks. */
  readonly fetched: readonly DataObject[];
  /** Deleted Policy and Workflow objects. What they last said may still be deployed. */
  readonly departed: readonly DataObject[];
  /** The Applications that use the Policy or Workflow under review. */
  readonly users: readonly DataObject[];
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

const extended = (catalog: Catalog, objects: readonly DataObject[]): Catalog =>
  objects.length === 0 ? catalog : catalog.with(objects);

export function examine(request: AdmissionRequest, stored: Catalog, circumstances: Circumstances): Examination {
  const { subject } = request;
  if (request.skipped) return { subject, skipped: request.skipped, findings: [] };
  const { object, old } = request;
  const { settings, fetched, departed, users } = circumstances;
  const catalog = extended(stored, fetched);
  if (subject.kind === "Application" || subject.kind === "WorkflowRun") {
    const oldCatalog = old && departed.length > 0 ? catalog.with(departed) : undefined;
    return { subject, ...reviewAs(subject, object, merged(settings, { catalog, old, oldCatalog })) };
  }
  if (isExternalKind(subject.kind)) {
    const oldCatalog = extended(catalog, old ? [...departed, old] : departed);
    const edited = catalog.with([object]);
    const reviews = users.map((application) => ({
      application,
      today: reviewApplication(application, { ...settings, catalog: old ? catalog.with([old]) : catalog }).findings,
      edited: reviewAs(subject, application, { ...settings, catalog: edited, old: application, oldCatalog }),
    }));
    return { subject, ...findingsOfEdit(reviews, subject) };
  }
  return { subject, findings: reviewDefinition(object, { ...settings, catalog }).findings, definition: object };
}

/** The force annotation counts only if the config lets the user of this request force. */
function reviewAs(subject: Subject, application: DataObject, options: ReviewOptions): Findings {
  const force = options.config?.force;
  const mayForce = force === undefined || isAmong(subject, force);
  const { findings, absent } = reviewApplication(mayForce ? application : withoutForce(application), options);
  if (mayForce) return { findings, absent };
  const help = `restore the value; ${JSON.stringify(subject.user)} is not among those who may force a change with \`${FORCE}\``;
  return {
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
