import type { DataObject, Path } from "../base/data.js";
import type { Budget } from "../base/limits.js";
import type { Fault } from "./fault.js";

/** The minor versions of Kubernetes whose rules we know. */
export const OLDEST_MINOR = 27;
export const NEWEST_MINOR = 36;

/** What can stand at a place in an object. It is `absent` if nothing can. */
export type FieldType = "absent" | "string" | "integer" | "number" | "boolean" | "object" | "array" | "quantity";

/** A kind that a CustomResourceDefinition adds. It judges all of an object but the `metadata` at its top. */
export interface CustomKind {
  readonly namespaced: boolean;
  /** @param old The version before, if this is an update. */
  check(object: DataObject, cluster: Cluster, old?: DataObject): Fault[];
  /** Only the faults of the change, and none that `check(next)` finds. */
  checkUpdate(old: DataObject, next: DataObject, cluster: Cluster): Fault[];
  fieldType?(path: Path): FieldType | undefined;
}

/** What is known of the cluster that an object goes to. */
export interface Cluster {
  /** 36 for Kubernetes 1.36. Outside the known range, the rules of the nearest known version hold. */
  readonly minor: number;
  readonly budget: Budget;
  /** Asked for every kind that is not built in. Without an answer, only the metadata is checked. */
  customKind(apiVersion: string, kind: string): CustomKind | undefined;
}
