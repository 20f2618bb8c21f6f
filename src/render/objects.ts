// What KubeVela adds to an object after rendering: names, namespaces, labels and annotations.
import {
  type Data,
  type DataObject,
  dataAt,
  formatPath,
  isDataObject,
  merged,
  type Path,
  setOwn,
  UNKNOWN_REST,
  Unknown,
} from "../base/data.js";
import { type Application, LAST_APPLIED } from "../oam/application.js";
import { type Definition, textAt } from "../oam/definition.js";
import type { Delivery, Use } from "../plan/delivery.js";
import { LOCAL } from "../plan/placement.js";
import type { Output } from "./assembly.js";
import { revisionName } from "./context.js";

/** How a step applies an object, where that differs from how a component's objects are applied. */
export interface Manner {
  /** False if the step may not run. */
  readonly isCertain?: boolean;
  /** The object is a fragment that is patched onto a live one. */
  readonly isPatch?: boolean;
  /** False if it is applied past KubeVela's resource keeper, where no policy reaches it. */
  readonly isTracked?: boolean;
  /** Its name ends in a hash that tells it from every other object. */
  readonly isNamedByHash?: boolean;
}

/** Where an object comes from. */
export class Maker {
  /**
   * @param use The component, trait, policy or step whose template holds it.
   * @param output Where that template holds it, such as `outputs.service`.
   */
  constructor(
    readonly use: Use,
    readonly output: string,
    readonly delivery?: Delivery,
    readonly manner: Manner = {},
  ) {}

  /** It is no part of what a dry run shows. */
  toJSON(): undefined {
    return undefined;
  }
}

export function outputPath(name: string | undefined): string {
  return name === undefined ? "output" : formatPath(["outputs", name]);
}

export interface RenderedObject {
  readonly step?: string;
  readonly component?: string;
  readonly policy?: string;
  readonly cluster?: string | Unknown;
  readonly object: DataObject;
  readonly maker: Maker;
}

const FILTER_LABELS = "filter.oam.dev/label-keys";
const FILTER_ANNOTATIONS = "filter.oam.dev/annotation-keys";
const NEVER_PASSED_ON = ["app.oam.dev/inplace-upgrade", FILTER_LABELS, FILTER_ANNOTATIONS, LAST_APPLIED];

/** KubeVela labels a pinned type as the revision that it names. */
export function typeLabel(type: string): string {
  return type.replace("@v", "-v");
}

function asObject(data: Data | undefined): DataObject {
  if (data instanceof Unknown) return { [UNKNOWN_REST]: data.derived() };
  return isDataObject(data) ? data : {};
}

/** Kubernetes' accessors drop a map of labels or annotations that holds anything but strings. */
export function textMap(data: Data | undefined): DataObject {
  const map = asObject(data);
  for (const key in map) if (typeof map[key] !== "string" && !(map[key] instanceof Unknown)) return {};
  return map;
}

function without(map: DataObject, keys: readonly string[]): DataObject {
  if (!keys.some((key) => Object.hasOwn(map, key))) return map;
  return Object.fromEntries(Object.entries(map).filter(([key]) => !keys.includes(key)));
}

function withMetadata(
  data: Data,
  name: string,
  namespace: Data,
  labels: DataObject,
  annotations: DataObject,
): DataObject {
  const object = asObject(data);
  const metadata: DataObject = merged(asObject(object.metadata), {});
  const fallback = (value: Data): Data => metadata[UNKNOWN_REST] ?? object[UNKNOWN_REST] ?? value;
  metadata.name ||= fallback(name);
  if (object.kind !== "Namespace" || object.apiVersion !== "v1") metadata.namespace ||= fallback(namespace);
  metadata.labels = metadata.labels === undefined ? labels : merged(textMap(metadata.labels), labels);
  if (Object.keys(annotations).length > 0) metadata.annotations = annotations;
  else if ("annotations" in metadata) delete metadata.annotations;
  return merged(object, { metadata });
}

/** KubeVela's suffix is a hash of Go's view of the object. Ours has its form, and changes when the object does. */
function nameSuffix(data: Data): string {
  let hash = 0x811c9dc5;
  for (const character of JSON.stringify(data)) hash = Math.imul(hash ^ character.charCodeAt(0), 0x01000193);
  return [...String(hash >>> 0)].map((digit) => "456789bcdf"[Number(digit)]).join("");
}

/** A copy of `data` with `value` at `path`. */
export function withValueAt(data: Data | undefined, [key, ...below]: Path, value: Data): Data {
  if (key === undefined) return value;
  const inner = withValueAt(dataAt(data instanceof Unknown ? undefined : data, [key]), below, value);
  if (Array.isArray(data) && typeof key === "number") return data.toSpliced(key, 1, inner);
  const object = { ...asObject(data) };
  setOwn(object, String(key), inner);
  return object;
}

/** The label by which an object picks its own cluster. */
const CLUSTER_LABEL = "app.oam.dev/cluster";

/** Where KubeVela sends an object. A topology's namespace wins over the object's own, and some traits stay in the hub. */
function placed(
  object: DataObject,
  { cluster, namespace }: Delivery,
  application: Application,
  trait: Definition | undefined,
): Pick<RenderedObject, "cluster" | "object"> {
  const staysInHub = trait?.spec.controlPlaneOnly === true;
  const forced = staysInHub ? application.namespace : namespace === application.namespace ? undefined : namespace;
  const current = dataAt(object, ["metadata", "namespace"]);
  const isMoved = forced !== undefined && current !== undefined && current !== forced;
  return {
    cluster: staysInHub ? LOCAL : (textAt(object, "metadata", "labels", CLUSTER_LABEL) ?? cluster),
    object: isMoved ? (withValueAt(object, ["metadata", "namespace"], forced) as DataObject) : object,
  };
}

/** @param traits The definition of each trait of the delivery. */
export function componentObjects(
  application: Application,
  delivery: Delivery,
  outputs: readonly Pick<Output, "name" | "trait" | "data">[],
  traits: readonly (Definition | undefined)[],
): RenderedObject[] {
  const { step, namespace, replicaKey, component } = delivery;
  const filtered = application.annotations[FILTER_LABELS]?.split(",").map((key) => key.trim()) ?? [];
  const identity = identityLabels(application, component.name);
  identity["app.oam.dev/namespace"] = application.namespace;
  const common = without(merged(application.labels, identity), filtered);
  const hidden = NEVER_PASSED_ON.concat(application.annotations[FILTER_ANNOTATIONS]?.split(",") ?? []);
  let workload: DataObject = {};
  return outputs.map(({ name, trait, data }) => {
    const type = trait === undefined ? "AuxiliaryWorkload" : typeLabel(delivery.traits[trait].type);
    const labels = identityLabels(application, component.name);
    if (name === undefined) labels["workload.oam.dev/type"] = typeLabel(component.type);
    else {
      labels["trait.oam.dev/type"] = type;
      labels["trait.oam.dev/resource"] = name;
    }
    labels["app.oam.dev/resourceType"] = name === undefined ? "WORKLOAD" : "TRAIT";
    if (replicaKey) labels["app.oam.dev/replicaKey"] = replicaKey;
    for (const key in common) setOwn(labels, key, common[key]);
    const own = textMap(dataAt(data, ["metadata", "annotations"]));
    const annotations = without(merged(own, application.annotations), hidden);
    const isNamed = name === undefined || dataAt(data, ["metadata", "name"]);
    const defaultName = isNamed ? component.name : `${component.name}-${type.toLowerCase()}-${nameSuffix(data)}`;
    let object = withMetadata(data, defaultName, namespace, labels, annotations);
    if (name === undefined) workload = object;
    const definition = trait === undefined ? undefined : traits[trait];
    const referencePath = textAt(definition?.spec, "workloadRefPath");
    if (referencePath) {
      const { apiVersion = "", kind = "" } = workload;
      const reference = { apiVersion, kind, name: dataAt(workload, ["metadata", "name"]) ?? "" };
      object = withValueAt(object, referencePath.split("."), reference) as DataObject;
    }
    const use = trait === undefined ? component : delivery.traits[trait];
    const maker = new Maker(use, outputPath(name), delivery, { isNamedByHash: !isNamed });
    const sent = placed(object, delivery, application, definition);
    return { step, component: component.name, cluster: sent.cluster, object: sent.object, maker };
  });
}

function identityLabels(application: Application, name: string): DataObject {
  return {
    "app.oam.dev/name": application.name,
    "app.oam.dev/component": name,
    "app.oam.dev/appRevision": revisionName(application),
  };
}

export function policyObjects(
  application: Application,
  use: Use | string,
  outputs: readonly Pick<Output, "name" | "data">[],
): RenderedObject[] {
  const policy = typeof use === "string" ? use : use.name;
  const labels = identityLabels(application, policy);
  return outputs.map(({ name, data }) => {
    const annotations = asObject(dataAt(data, ["metadata", "annotations"]));
    const object = withMetadata(data, policy, application.namespace, labels, annotations);
    return { policy, object, maker: new Maker(use as Use, outputPath(name)) };
  });
}
