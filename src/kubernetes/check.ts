import { type DataObject, UNKNOWN_REST } from "../base/data.js";
import { makeAnew } from "./changes.js";
import { type Cluster, NEWEST_MINOR, OLDEST_MINOR } from "./cluster.js";
import { decode, decodeObject } from "./decode.js";
import type { Fault } from "./fault.js";
import { Field, Inspection, type Rule } from "./field.js";
import { dnsSubdomain, pathSegment } from "./formats/names.js";
import { type BuiltInKind, builtInKind, isBuiltInGroup, removalOf, unservedFault } from "./kinds.js";
import { isInMixedUpList, patched } from "./patch.js";
import { RULES } from "./rules/index.js";
import { checkMetadata, prefixedFinalizer } from "./rules/metadata.js";
import { doubted } from "./rules/rule.js";
import { structNamed } from "./types.js";

type Pass = (inspection: Inspection) => void;

const placeOf = (fault: Fault): string => `${fault.class} ${JSON.stringify(fault.path)} ${fault.doubt ?? ""}`;
const isCertain = (fault: Fault): boolean => ["invalid", "immutable"].includes(fault.class) && !fault.doubt;
const identityOf = (fault: Fault): string => `${placeOf(fault)} ${fault.message}`;

/**
 * The faults that a pass finds. Only if there are any does it run again, to learn which of them go away in a fragment
 * and which on another version. So no rule has to say that of itself.
 */
function faultsOf(pass: Pass, { minor, budget }: Cluster): Fault[] {
  const run = (version: number, isFragment: boolean = false): Inspection => {
    const inspection = new Inspection(Math.max(OLDEST_MINOR, version), budget, isFragment);
    pass(inspection);
    return inspection;
  };
  const { faults, askedVersion } = run(minor);
  if (faults.length === 0) return faults;
  const inFragment = new Set(run(minor, true).faults.map(identityOf));
  const others = askedVersion ? [OLDEST_MINOR, NEWEST_MINOR].filter((other) => other !== minor) : [];
  const onOthers = others.map((other) => new Set(run(other).faults.map(placeOf)));
  return faults.map((fault) => ({
    ...fault,
    absent: !inFragment.has(identityOf(fault)),
    versioned:
      onOthers.some((places) => !places.has(placeOf(fault))) ||
      (fault.class === "unknown-field" && minor > NEWEST_MINOR),
  }));
}

/** The object as the API server is about to validate it. */
function prepared(object: unknown, { type }: BuiltInKind, inspection: Inspection): Field {
  const root = decodeObject(object, type, inspection);
  const prepare = RULES[type.name]?.prepare;
  if (prepare) root.check(prepare);
  return root;
}

function setLive(old: DataObject, kind: BuiltInKind, inspection: Inspection): Field {
  inspection.live = prepared(old, kind, inspection.forAnother());
  return inspection.live;
}

function checkBuiltIn(root: Field, { type, namespaced }: BuiltInKind): void {
  const rules = RULES[type.name];
  const metadata = root.at("metadata");
  checkMetadata(metadata, rules ? (rules.name ?? dnsSubdomain) : pathSegment, namespaced);
  if (rules && !rules.takesAnyFinalizer) metadata.at("finalizers").each(prefixedFinalizer);
  if (rules?.check) root.check(rules.check);
}

const MIXED_UP = "a patch cannot tell the live items of this list apart, but creating the object anew would fail";

function builtInFaults(object: DataObject, kind: BuiltInKind, cluster: Cluster, old?: DataObject): Fault[] {
  const faults = faultsOf((inspection) => {
    if (old) setLive(old, kind, inspection);
    checkBuiltIn(prepared(object, kind, inspection), kind);
  }, cluster).map((fault) =>
    old && isCertain(fault) && isInMixedUpList(old, fault.path, kind.type) ? { ...fault, doubt: MIXED_UP } : fault,
  );
  if (RULES[kind.type.name]) return faults;
  const message = `only the metadata and the types of the fields of a ${object.kind} are checked`;
  return [...faults, { class: "not-checked", path: ["kind"], message }];
}

function metadataFaults(object: DataObject, name: Rule, namespaced: boolean, cluster: Cluster): Fault[] {
  return faultsOf((inspection) => {
    const written = object.metadata ?? object[UNKNOWN_REST] ?? null;
    const metadata = decode(written, structNamed("ObjectMeta"), inspection, ["metadata"]);
    checkMetadata(new Field({ metadata }, inspection).at("metadata"), name, namespaced);
  }, cluster);
}

const customName = doubted("unless an aggregated API server serves this kind", dnsSubdomain);

/** An aggregated API has names of its own, such as `system:admin` or `board@grafana`. Nobody writes those by a slip. */
function nameOfUnknownKind(name: Field): void {
  (pathSegment.accepts(name.text) && !/[:@]/.test(name.text) ? customName : pathSegment)(name);
}

/** The faults in the metadata of an object that stands inside a custom resource, with paths from that object. */
export function checkEmbeddedMetadata(object: DataObject, cluster: Cluster): Fault[] {
  return metadataFaults(object, pathSegment, true, cluster).filter((fault) => !fault.absent);
}

/**
 * Why the API server would refuse `object`, and the fields that it would drop.
 * @param old The version before, if this is an update. A few rules hold for new objects alone.
 */
export function checkObject(object: DataObject, cluster: Cluster, old?: DataObject): Fault[] {
  const { apiVersion, kind } = object;
  if (typeof apiVersion !== "string" || typeof kind !== "string" || !apiVersion || !kind) return [];
  const builtIn = builtInKind(apiVersion, kind);
  if (builtIn && cluster.minor >= builtIn.since) return builtInFaults(object, builtIn, cluster, old);
  const custom = builtIn || removalOf(apiVersion, kind) ? undefined : cluster.customKind(apiVersion, kind);
  if (custom)
    return [...metadataFaults(object, dnsSubdomain, custom.namespaced, cluster), ...custom.check(object, cluster, old)];
  if (isBuiltInGroup(apiVersion)) {
    return [unservedFault(apiVersion, kind, cluster.minor), ...metadataFaults(object, pathSegment, false, cluster)];
  }
  const unchecked: Fault = {
    class: "not-checked",
    path: ["kind"],
    message: `only the metadata is checked, since no CustomResourceDefinition of ${kind} in \`${apiVersion}\` is known`,
  };
  return [unchecked, ...metadataFaults(object, nameOfUnknownKind, false, cluster)];
}

/** Faults that the update has only because the live object keeps a default that the old version was given. */
function addLeftoverFaults(updated: Field, next: DataObject, kind: BuiltInKind): void {
  const { inspection } = updated;
  const withLeftovers = inspection.forAnother(inspection.live);
  checkBuiltIn(new Field(updated.value, withLeftovers), kind);
  if (withLeftovers.faults.length === 0) return;
  const alone = inspection.forAnother(inspection.live);
  checkBuiltIn(prepared(next, kind, alone), kind);
  if (alone.faults.some(isCertain)) return;
  const known = new Set(alone.faults.map(placeOf));
  for (const fault of withLeftovers.faults.filter((each) => !known.has(placeOf(each)))) {
    const message = `${fault.message}, given the defaults that the live object keeps`;
    inspection.faults.push({ ...fault, class: "immutable", message, help: fault.help ?? makeAnew(updated) });
  }
}

/**
 * Why the API server would refuse to turn `old` into `next`, beyond what `checkObject` finds in `next`. Both are as the
 * user wrote them, without defaults.
 * @param options.replaced The live object is replaced by `next`. Otherwise it gets a three-way patch.
 */
export function checkUpdate(
  old: DataObject,
  next: DataObject,
  cluster: Cluster,
  options: { readonly replaced?: boolean } = {},
): Fault[] {
  const { apiVersion, kind: kindName } = next;
  if (typeof apiVersion !== "string" || typeof kindName !== "string") return [];
  const kind = builtInKind(apiVersion, kindName);
  if (!kind) return cluster.customKind(apiVersion, kindName)?.checkUpdate(old, next, cluster) ?? [];
  const rules = RULES[kind.type.name];
  if (!rules || (old === next && !options.replaced)) return [];
  return faultsOf((inspection) => {
    const live = setLive(old, kind, inspection);
    const written = options.replaced ? next : patched(next, old, live.value, kind.type);
    const updated = new Field(prepared(written, kind, inspection.forAnother(live)).value, inspection);
    if (rules.checkChange) updated.check(rules.checkChange);
    if (inspection.faults.some(isCertain)) return;
    if (!options.replaced) addLeftoverFaults(updated, next, kind);
    else if (rules.checkReplacement) updated.check(rules.checkReplacement);
  }, cluster);
}
