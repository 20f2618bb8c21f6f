// Reads an AdmissionReview, and tells which requests need no review.
import { isDeepStrictEqual } from "node:util";
import type { DataObject } from "../base/data.js";
import { parseJson } from "../base/large-integers.js";
import { isExternalKind } from "../oam/usage.js";
import { isBeingDeleted, metadataText } from "../sources/cluster/kinds.js";
import { validate } from "./admission-review.schema.js";

/** Who asks for what. It holds nothing of the object's content, so it may be logged. */
export interface Subject {
  readonly apiVersion: string;
  readonly uid: string;
  readonly operation: string;
  /** "other" for a kind that we do not review. */
  readonly kind: string;
  readonly name: string;
  readonly namespace: string;
  readonly user: string;
  readonly groups: readonly string[];
  readonly dryRun: boolean;
}

export type SkipReason = "other-kind" | "subresource" | "not-a-write" | "being-deleted" | "spec-unchanged";

export type AdmissionRequest =
  | { readonly subject: Subject; readonly skipped: SkipReason }
  | { readonly subject: Subject; readonly skipped?: undefined; readonly object: DataObject; readonly old?: DataObject };

/** The body is no AdmissionReview. The message does not quote it. */
export class MalformedReview extends Error {}

interface Envelope {
  apiVersion: string;
  request: {
    uid: string;
    operation: string;
    kind?: { group?: string; kind?: string };
    subResource?: string;
    name?: string;
    namespace?: string;
    userInfo?: { username?: string; groups?: string[] | null };
    object?: DataObject | null;
    oldObject?: DataObject | null;
    dryRun?: boolean | null;
  };
}

/** The kinds for which KubeVela's own webhook has a route. */
export const KUBEVELA_KINDS: readonly string[] = [
  "Application",
  "ComponentDefinition",
  "TraitDefinition",
  "PolicyDefinition",
  "WorkflowStepDefinition",
];

const REVIEWED_KINDS: readonly string[] = [...KUBEVELA_KINDS, "Policy", "Workflow", "WorkflowRun"];

/** A Policy and a Workflow have no `spec`. They keep what they say at the top level. */
const CONTENT_FIELDS = ["spec", "type", "properties", "mode", "steps"];

export function readRequest(body: string): AdmissionRequest {
  const { apiVersion, request } = readEnvelope(body);
  const { uid, operation, userInfo, object, oldObject } = request;
  const target = object ?? oldObject ?? {};
  const group = request.kind?.group ?? (typeof target.apiVersion === "string" ? target.apiVersion.split("/")[0] : "");
  const kind = request.kind?.kind ?? target.kind;
  const subject: Subject = {
    apiVersion,
    uid,
    operation,
    kind: (group === "core.oam.dev" && REVIEWED_KINDS.find((known) => known === kind)) || "other",
    name: request.name || metadataText(target, "name"),
    namespace: request.namespace || metadataText(target, "namespace") || "default",
    user: userInfo?.username ?? "",
    groups: userInfo?.groups ?? [],
    dryRun: request.dryRun === true,
  };

  if (operation !== "CREATE" && operation !== "UPDATE") return { subject, skipped: "not-a-write" };
  if (!object) throw new MalformedReview(`request.object is required for ${operation}`);
  if (subject.kind === "other") return { subject, skipped: "other-kind" };
  if (request.subResource) return { subject, skipped: "subresource" };
  if (operation === "CREATE") return { subject, object: inNamespace(object, subject.namespace) };
  // KubeVela goes on using a Policy or Workflow that a finalizer holds.
  if (isBeingDeleted(object) && !isExternalKind(subject.kind)) return { subject, skipped: "being-deleted" };
  if (!oldObject) throw new MalformedReview("request.oldObject is required for UPDATE");
  if (hasSameContent(object, oldObject)) return { subject, skipped: "spec-unchanged" };
  return { subject, object: inNamespace(object, subject.namespace), old: inNamespace(oldObject, subject.namespace) };
}

function readEnvelope(body: string): Envelope {
  let envelope: unknown;
  try {
    envelope = parseJson(body);
  } catch {
    throw new MalformedReview("the body is not JSON");
  }
  if (validate(envelope)) return envelope as Envelope;
  const { instancePath = "", message, params } = validate.errors?.[0] ?? {};
  const allowed = params?.allowedValues?.join(", ") ?? params?.allowedValue;
  const place = instancePath.slice(1).replaceAll("/", ".") || "the body";
  throw new MalformedReview(`not an AdmissionReview: ${place} ${message}${allowed ? ` (${allowed})` : ""}`);
}

/** The request's namespace is the one that the object will be stored in. */
function inNamespace(object: DataObject, namespace: string): DataObject {
  if (metadataText(object, "namespace") === namespace) return object;
  return { ...object, metadata: { ...(object.metadata as DataObject), namespace } };
}

function hasSameContent(object: DataObject, old: DataObject): boolean {
  try {
    return CONTENT_FIELDS.every((field) => isDeepStrictEqual(object[field], old[field]));
  } catch {
    // Nested too deeply to compare. The review names that limit.
    return false;
  }
}
