// Reading and writing one definition in a cluster.
import { type DataObject, dataAt, isDataObject } from "../../base/data.js";
import { UserError } from "../../base/errors.js";
import { hasSameTemplate, isAuthoredKey, isSameDefinition, metadataMap } from "../../oam/cue-form.js";
import type { Labels } from "../../oam/placement.js";
import { type Call, type ClusterClient, ClusterError, hasStatus } from "./client.js";
import { apiPath, catalogKind, isObjectName, metadataText, refOf, SCHEMAS } from "./kinds.js";

/** How often a write is repeated after KubeVela's controller has changed the status under it. */
const ATTEMPTS = 5;

/** Someone else has changed the definition since it was read. */
export class ConcurrentEdit extends UserError {}

/** The stored object, if there is one. A name that no object can have finds none. */
export async function findObject(
  client: ClusterClient,
  { kind, namespace, name }: ReturnType<typeof refOf>,
): Promise<DataObject | undefined> {
  return isObjectName(name) ? client.find(apiPath(catalogKind(kind), namespace, name)) : undefined;
}

/** The labels that placements are held against. KubeVela keeps them in this one place. */
export async function readClusterLabels(client: ClusterClient): Promise<Labels> {
  const identity = await client.find(apiPath(SCHEMAS, "vela-system", "vela-cluster-identity"));
  return (isDataObject(identity?.data) ? identity.data : {}) as Labels;
}

/** The stored definition as `wanted` would leave it. Its status, and what other tools have put on it, stay. */
export function merged(wanted: DataObject, live: DataObject | undefined): DataObject {
  const { name, namespace } = refOf(wanted);
  const metadata: DataObject = { ...(live?.metadata as DataObject | undefined), name, namespace };
  for (const field of ["labels", "annotations"] as const) {
    const entries = [...metadataMap(live, field).filter(([key]) => !isAuthoredKey(key)), ...metadataMap(wanted, field)];
    if (entries.length > 0) metadata[field] = Object.fromEntries(entries);
    else delete metadata[field];
  }
  let spec = wanted.spec as DataObject;
  // A template that is only indented differently would still make a new revision.
  const cue = live && hasSameTemplate(wanted, live) ? dataAt(live, ["spec", "schematic", "cue"]) : undefined;
  if (cue) spec = { ...spec, schematic: { ...(spec.schematic as DataObject), cue } };
  return { ...live, apiVersion: catalogKind(String(wanted.kind)).apiVersion, kind: wanted.kind, metadata, spec };
}

/** Whether storing `next` would change nothing. */
export function isUnchanged(next: DataObject, live: DataObject): boolean {
  const keeps = (field: "labels" | "annotations"): boolean =>
    metadataMap(next, field).every(([key, value]) => dataAt(live, ["metadata", field, key]) === value);
  return isSameDefinition(next, live) && keeps("labels") && keeps("annotations");
}

/**
 * Creates the definition, or replaces `base`, which is the version that the caller has judged. Gives what was stored.
 * @throws ConcurrentEdit
 */
export async function writeDefinition(
  client: ClusterClient,
  wanted: DataObject,
  base: DataObject | undefined,
  call: Call,
): Promise<DataObject> {
  const ref = refOf(wanted);
  const path = apiPath(catalogKind(ref.kind), ref.namespace, base && ref.name);
  let live = base;
  for (let attempt = 1; ; attempt++) {
    try {
      return await client.call(path, { ...call, method: base ? "PUT" : "POST", body: merged(wanted, live) });
    } catch (error) {
      const isGone = base !== undefined && hasStatus(error, 404);
      if (!(isGone || hasStatus(error, 409)) || attempt === ATTEMPTS) throw error;
    }
    live = await findObject(client, ref);
    if (!live || !base || !isSameDefinition(live, base)) {
      const what = !live ? "deleted" : base ? "changed" : "created";
      throw new ConcurrentEdit(`${ref.kind} ${ref.namespace}/${ref.name} was ${what} by someone else meanwhile`);
    }
  }
}

/** It deletes the object that was read, and not one that has taken its name since. */
export async function deleteDefinition(client: ClusterClient, live: DataObject, call: Call): Promise<void> {
  const { kind, namespace, name } = refOf(live);
  // For a DELETE with a body, the API server takes every option from the body.
  const options = { preconditions: { uid: metadataText(live, "uid") }, dryRun: call.query?.dryRun ? ["All"] : [] };
  const body = { apiVersion: "v1", kind: "DeleteOptions", ...options };
  await client.call(apiPath(catalogKind(kind), namespace, name), { ...call, method: "DELETE", body });
}

/** Whether the cluster has judged the object and said no, as opposed to our lacking a right or a connection. */
export function isRefusal(error: unknown): error is ClusterError {
  if (!(error instanceof ClusterError)) return false;
  const isPolicy = /admission webhook .* denied|ValidatingAdmissionPolicy|violates PodSecurity|exceeded quota/;
  return error.status === 400 || error.status === 422 || (error.status === 403 && isPolicy.test(error.message));
}
