// Which kinds Kubernetes serves by itself.
import { getOwn } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import { didYouMeanValue } from "../base/nearest.js";
import api from "./api.json" with { type: "json" };
import { NEWEST_MINOR } from "./cluster.js";
import type { Fault } from "./fault.js";
import { type StructType, structNamed } from "./types.js";
import { FORMER_KINDS, NEWER_KINDS, OPTIONAL_API } from "./versions.js";

export interface BuiltInKind {
  readonly type: StructType;
  readonly namespaced: boolean;
  /** The first minor version that serves it. */
  readonly since: number;
}

const KINDS: Readonly<Record<string, string>> = api.kinds;
/** By kind, then by API version, since a joined key would be built and hashed for every field that is looked up. */
const found = new Map<string, Map<string, BuiltInKind>>();

/** A kind that the newest known version serves. */
export function builtInKind(apiVersion: string, kind: string): BuiltInKind | undefined {
  const cached = found.get(kind)?.get(apiVersion);
  if (cached) return cached;
  const key = `${apiVersion} ${kind}`;
  const line = getOwn(KINDS, key);
  if (line === undefined) return undefined;
  const [type, scope] = line.split(" ");
  const since = NEWER_KINDS[key] ?? NEWER_KINDS[apiVersion] ?? 0;
  const builtIn = { type: structNamed(type), namespaced: scope === "namespaced", since };
  found.set(kind, (found.get(kind) ?? new Map()).set(apiVersion, builtIn));
  return builtIn;
}

const served = lazy(() => Object.keys(KINDS).map((key) => key.split(" ")));
const builtInGroups = lazy(() => new Set(served().map(([apiVersion]) => groupOf(apiVersion))));

function groupOf(apiVersion: string): string {
  return apiVersion.slice(0, Math.max(0, apiVersion.indexOf("/")));
}

/** The group of a custom kind has a dot in it. */
export function isBuiltInGroup(apiVersion: string): boolean {
  const group = groupOf(apiVersion);
  return !group.includes(".") || builtInGroups().has(group) || OPTIONAL_API.test(apiVersion);
}

/** The minor version that removed a kind. */
export function removalOf(apiVersion: string, kind: string): number | undefined {
  return FORMER_KINDS.find(([version, kinds]) => version === apiVersion && kinds.split(" ").includes(kind))?.[2];
}

/** The newest API version that has the kind, in the same group if there is a choice. */
export function currentVersionOf(kind: string, near: string): string | undefined {
  const versions = served().flatMap(([apiVersion, each]) => (each === kind ? apiVersion : []));
  return versions.findLast((each) => groupOf(each) === groupOf(near)) ?? versions.at(-1);
}

const RESHAPED: Readonly<Record<string, string>> = {
  Ingress: ", where a backend is `service: {name, port}` and each path needs a `pathType`",
  Deployment: ", which needs `spec.selector`",
  DaemonSet: ", which needs `spec.selector`",
  ReplicaSet: ", which needs `spec.selector`",
  StatefulSet: ", which needs `spec.selector`",
};

function successorOf(apiVersion: string, kind: string): string {
  const successor = currentVersionOf(kind, apiVersion);
  if (successor) return `use \`${successor}\`${getOwn(RESHAPED, kind) ?? ""}`;
  if (kind !== "PodSecurityPolicy") return "it has no successor";
  return "label the namespace with `pod-security.kubernetes.io/enforce` instead";
}

/** Why a kind of a built-in group is not served, or cannot be checked, in a version of Kubernetes. */
export function unservedFault(apiVersion: string, kind: string, minor: number): Fault {
  const named = `${kind} in \`${apiVersion}\``;
  const at = { path: ["apiVersion"], related: [["kind"]], versioned: true };
  const unchecked = (why: string): Fault => ({
    ...at,
    class: "not-checked",
    message: `only the metadata of ${named} is checked, ${why}`,
  });
  const since = builtInKind(apiVersion, kind)?.since;
  if (since) return { ...at, class: "not-served", message: `${named} needs Kubernetes 1.${since}, not 1.${minor}` };
  const removed = removalOf(apiVersion, kind);
  if (removed && minor < removed) return unchecked(`a version that Kubernetes 1.${removed} removes`);
  if (removed) {
    const message = `${named} was removed in Kubernetes 1.${removed}`;
    return { ...at, class: "not-served", message, help: successorOf(apiVersion, kind) };
  }
  const current = currentVersionOf(kind, apiVersion);
  const isOld = current !== undefined && builtInKind(current, kind)?.since === 0;
  if (OPTIONAL_API.test(apiVersion) && !isOld)
    return unchecked("a version that a cluster serves only if it is turned on");
  const fault = {
    ...at,
    class: "not-served",
    message: `Kubernetes has no ${named}`,
    versioned: minor > NEWEST_MINOR,
  } as const;
  if (current) return { ...fault, help: `did you mean \`${current}\`?` };
  const kinds = served().map(([, each]) => each);
  return { ...fault, path: ["kind"], related: [["apiVersion"]], help: didYouMeanValue(kind, kinds) };
}
