// Would the Kubernetes API server take this object, or this change to it?
import type { Path } from "../base/data.js";
import type { Cluster, FieldType } from "./cluster.js";
import { builtInKind, currentVersionOf, removalOf } from "./kinds.js";
import { type PatchStrategy, type Type, typeBelow } from "./types.js";

export { checkEmbeddedMetadata, checkObject, checkUpdate } from "./check.js";
export { type Cluster, type CustomKind, type FieldType, NEWEST_MINOR, OLDEST_MINOR } from "./cluster.js";
export type { Fault, FaultClass } from "./fault.js";
export { dnsLabel, dnsSubdomain } from "./formats/names.js";
export { MOST_ANNOTATION_BYTES } from "./rules/metadata.js";
export type { PatchStrategy } from "./types.js";

/** Whether the kind is Kubernetes' own, in this or a removed version. */
export function isBuiltIn(apiVersion: string, kind: string): boolean {
  return builtInKind(apiVersion, kind) !== undefined || removalOf(apiVersion, kind) !== undefined;
}

/** Whether objects of a kind live in a namespace, if the kind is known. */
export function isNamespaced(apiVersion: string, kind: string, cluster: Cluster): boolean | undefined {
  if (!isBuiltIn(apiVersion, kind)) return cluster.customKind(apiVersion, kind)?.namespaced;
  return (builtInKind(apiVersion, kind) ?? builtInKind(currentVersionOf(kind, apiVersion) ?? "", kind))?.namespaced;
}

function typeAt(apiVersion: string, kind: string, path: Path): Type | undefined {
  let type: Type | undefined = builtInKind(apiVersion, kind)?.type;
  for (const key of path) type &&= typeBelow(type, key);
  return type;
}

const FIELD_TYPES = {
  string: "string",
  bytes: "string",
  time: "string",
  boolean: "boolean",
  int32: "integer",
  int64: "integer",
  number: "number",
  quantity: "quantity",
  list: "array",
  map: "object",
  struct: "object",
  intOrString: undefined,
  any: undefined,
} as const;

/** What can stand at `path` in a built-in kind, its status included. It is `undefined` if there is no one answer. */
export function fieldType(apiVersion: string, kind: string, path: Path): FieldType | undefined {
  if (!builtInKind(apiVersion, kind)) return undefined;
  const type = typeAt(apiVersion, kind, path);
  return type ? FIELD_TYPES[type.form] : "absent";
}

/** The fields that can stand right below `path` in a built-in kind. */
export function fieldNames(apiVersion: string, kind: string, path: Path): string[] {
  const type = typeAt(apiVersion, kind, path);
  return type?.form === "struct" ? [...type.members.keys()] : [];
}

export function patchStrategyAt(apiVersion: string, kind: string, path: Path): PatchStrategy {
  const holder = typeAt(apiVersion, kind, path.slice(0, -1));
  const member = holder?.form === "struct" ? holder.members.get(String(path.at(-1))) : undefined;
  return member ?? { merge: false, retainKeys: false };
}
