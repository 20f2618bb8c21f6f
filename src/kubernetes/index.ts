// Would the Kubernetes API server take this object, or this change to it?
import type { DataObject, Path } from "../base/data.js";
import type { Cluster } from "./cluster.js";
import type { Fault } from "./fault.js";

export { type Cluster, type CustomKind, NEWEST_MINOR, OLDEST_MINOR } from "./cluster.js";
export type { Fault, FaultClass } from "./fault.js";

function customKindOf({ apiVersion, kind }: DataObject, cluster: Cluster) {
  return typeof apiVersion === "string" && typeof kind === "string" ? cluster.customKind(apiVersion, kind) : undefined;
}

/** Why the API server would refuse to create `object`, and the fields that it would drop. */
export function checkObject(object: DataObject, cluster: Cluster): Fault[] {
  return customKindOf(object, cluster)?.check(object, cluster) ?? [];
}

/** Why it would refuse to turn `old` into `next`, beyond what `checkObject(next)` finds. Both are without defaults. */
export function checkUpdate(old: DataObject, next: DataObject, cluster: Cluster): Fault[] {
  return customKindOf(next, cluster)?.checkUpdate(old, next, cluster) ?? [];
}

/** Whether objects of a kind live in a namespace, if the kind is known. */
export function isNamespaced(apiVersion: string, kind: string, cluster: Cluster): boolean | undefined {
  return cluster.customKind(apiVersion, kind)?.namespaced;
}

/** Whether the kind is Kubernetes' own, in this or a removed version. */
export function isBuiltIn(_apiVersion: string, _kind: string): boolean {
  return false;
}

/** How a strategic merge patch treats a field of a built-in kind. */
export interface PatchStrategy {
  /** A list is merged with the live one, by `key` if its items are objects. Any other list is replaced. */
  readonly merge: boolean;
  readonly key?: string;
  /** Live fields that the patch does not name are cleared. */
  readonly retainKeys: boolean;
}

export function patchStrategyAt(_apiVersion: string, _kind: string, _path: Path): PatchStrategy {
  return { merge: false, retainKeys: false };
}
