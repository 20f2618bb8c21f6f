// Custom resources, judged by their CustomResourceDefinitions as the API server judges them.
import { type Data, type DataObject, dataAt, isDataObject, type Path, Unknown } from "../../base/data.js";
import { listNames } from "../../base/nearest.js";
import { describeValue } from "../../base/shape.js";
import { unpackCrd } from "../../oam/catalog-crd.js";
import type { LoadedResource } from "../../oam/catalog-entry.js";
import { textAt } from "../../oam/definition.js";
import type { Cluster, CustomKind, FieldType } from "../cluster.js";
import type { Fault } from "../fault.js";
import { Decoder } from "./decode.js";
import { RuleCheck } from "./rules.js";
import { fieldSchema, MalformedSchema, readSchema, type Schema } from "./schema.js";
import { ValueCheck } from "./values.js";

const LIVE_STATUS = new Unknown("the status of a live object");
const MAX_REPLICAS = 2 ** 31 - 1;

class ServedKind implements CustomKind {
  /** Then the status is written apart, and a request to write the object cannot set it. */
  private readonly hasStatusApart: boolean;
  private readonly replicasPath: Path | undefined;

  constructor(
    readonly namespaced: boolean,
    private readonly schema: Schema,
    version: Data,
  ) {
    this.hasStatusApart = isDataObject(dataAt(version, ["subresources", "status"]));
    this.replicasPath = textAt(version, "subresources", "scale", "specReplicasPath")?.split(".").slice(1);
  }

  check(object: DataObject, cluster: Cluster, old?: DataObject): Fault[] {
    const decoder = new Decoder(cluster.budget);
    const decoded = this.decode(object, decoder, old !== undefined);
    const values = new ValueCheck(cluster);
    values.value(decoded, this.schema);
    const rules = new RuleCheck(old ? "update" : "creation", cluster.budget);
    if (!values.blocksRules) rules.visit({ data: decoded, old: undefined, schema: this.schema, path: [] });
    return [...decoder.faults, ...values.faults, ...this.scaleFaults(decoded), ...rules.faults];
  }

  checkUpdate(old: DataObject, next: DataObject, cluster: Cluster): Fault[] {
    if (!this.schema.leadsToRules) return [];
    const [earlier, data] = [old, next].map((object) => this.decode(object, new Decoder(cluster.budget), true));
    const values = new ValueCheck(cluster);
    values.value(data, this.schema);
    values.value(earlier, this.schema);
    const rules = new RuleCheck("change", cluster.budget);
    if (!values.hasWrongTypes) rules.visit({ data, old: earlier, schema: this.schema, path: [] });
    return rules.faults;
  }

  private decode(object: DataObject, decoder: Decoder, isLive: boolean): DataObject {
    const decoded = decoder.resource(object, this.schema);
    if (this.hasStatusApart && isLive) decoded.status = LIVE_STATUS;
    else if (this.hasStatusApart) delete decoded.status;
    return decoded;
  }

  private scaleFaults(object: DataObject): Fault[] {
    const path = this.replicasPath;
    const replicas = path && dataAt(object, path);
    if (!path || replicas === undefined || replicas instanceof Unknown) return [];
    if (typeof replicas === "number" && Number.isInteger(replicas) && replicas >= 0 && replicas <= MAX_REPLICAS)
      return [];
    return [
      {
        class: "invalid",
        path,
        message: `a number of replicas is from 0 to ${MAX_REPLICAS}, got ${describeValue(replicas)}`,
      },
    ];
  }

  fieldType(path: Path): FieldType | undefined {
    let schema = this.schema;
    for (const key of path) {
      const isResource = schema === this.schema || schema["x-kubernetes-embedded-resource"];
      if (isResource && ["apiVersion", "kind", "metadata"].includes(String(key))) return undefined;
      const inner = typeof key === "number" ? schema.items : fieldSchema(schema, key);
      if (!inner) return schema["x-kubernetes-preserve-unknown-fields"] || !schema.type ? undefined : "absent";
      schema = inner;
    }
    return (schema.type as FieldType) || undefined;
  }
}

/** A kind of which there is one thing to say, whatever the object holds. */
function kindWith(namespaced: boolean, fault: Fault): CustomKind {
  return { namespaced, check: () => [fault], checkUpdate: () => [] };
}

function readKind({ resource: packed, origin, fault }: LoadedResource, wanted: string): CustomKind {
  const resource = unpackCrd(packed);
  const namespaced = textAt(resource, "spec", "scope") !== "Cluster";
  const malformed = (reason: string): CustomKind => {
    const crd = `${textAt(resource, "metadata", "name")}${origin && !fault ? ` in ${origin.file}` : ""}`;
    return kindWith(namespaced, {
      class: "not-checked",
      path: ["kind"],
      message: `it was not checked, since its CRD ${crd} is malformed: ${reason}`,
    });
  };
  const versions = dataAt(resource, ["spec", "versions"]);
  if (fault) return malformed(fault);
  const isVersion = (each: Data): boolean =>
    textAt(each, "name") !== undefined && typeof dataAt(each, ["served"]) === "boolean";
  if (!Array.isArray(versions) || versions.length === 0 || !versions.every(isVersion)) {
    return malformed("spec.versions is not a list of versions, each with `name` and `served`");
  }
  const served = versions.map((each) => (dataAt(each, ["served"]) ? textAt(each, "name") : undefined));
  const at = served.indexOf(wanted);
  if (at < 0) {
    const others = served.flatMap((name) => (name ? `${textAt(resource, "spec", "group")}/${name}` : []));
    const help = others.length > 0 ? `it serves ${listNames(others)}` : undefined;
    return kindWith(namespaced, {
      class: "not-served",
      path: ["apiVersion"],
      message: `its CRD does not serve the version \`${wanted}\``,
      help,
    });
  }
  try {
    const path = ["spec", "versions", at, "schema", "openAPIV3Schema"];
    return new ServedKind(namespaced, readSchema(dataAt(resource, path), path), versions[at]);
  } catch (error) {
    if (error instanceof MalformedSchema) return malformed(error.message);
    throw error;
  }
}

const kinds = new WeakMap<DataObject, Map<string, CustomKind>>();

/** A cluster's CRD takes about 200 KB once it is unpacked and read, so only those last used stay so. */
const MOST_UNPACKED = 200;
const unpacked = new Set<DataObject>();

function markUsed(packed: DataObject): void {
  unpacked.delete(packed);
  if (unpacked.add(packed).size <= MOST_UNPACKED) return;
  const [oldest] = unpacked;
  unpacked.delete(oldest);
  kinds.delete(oldest);
}

/** The kind that a CRD defines, in one of its versions. It is read once for all reviews. */
export function customKindOf(crd: LoadedResource, version: string): CustomKind {
  if (dataAt(crd.resource, ["spec", "versions"]) === undefined) markUsed(crd.resource);
  const versions = kinds.get(crd.resource) ?? new Map<string, CustomKind>();
  kinds.set(crd.resource, versions);
  const kind = versions.get(version) ?? readKind(crd, version);
  // Users can name any version, so only those that exist are kept.
  if (kind instanceof ServedKind) versions.set(version, kind);
  return kind;
}
