// The calls that read or write Kubernetes objects.
import { type Data, type DataObject, dataAt, isDataObject, type Path, UNKNOWN_REST, Unknown } from "../base/data.js";
import { quote } from "../base/shape.js";
import { labelKey, labelValue } from "../kubernetes/formats/names.js";
import { fieldNames } from "../kubernetes/index.js";
import { LOCAL } from "../plan/placement.js";
import { liveView } from "../render/live.js";
import { pathOf } from "./answers.js";
import { argumentFault, type CallFault } from "./arguments.js";
import type { Call } from "./calls.js";
import { type AppliedObject, failing, type Played } from "./played.js";

const VALUE = ["value"];
const LIVE = new Unknown("the live object");

/** Whether an object certainly has no text at a path. */
function lacks(object: Data | undefined, path: Path): boolean {
  const value = dataAt(object, path);
  if (value !== undefined) return value === "" || value === null;
  return path.every((_, at) => dataAt(object, [...path.slice(0, at), UNKNOWN_REST]) === undefined);
}

function identityFault(call: Call, args: Data, path: Path, isWritten: boolean): CallFault | undefined {
  const object = dataAt(args, path);
  const isUnnamed = lacks(object, ["metadata", "name"]) && lacks(object, ["metadata", "generateName"]);
  const missing = lacks(object, ["kind"])
    ? "kind"
    : isWritten && (lacks(object, ["apiVersion"]) ? "apiVersion" : isUnnamed && "metadata.name");
  if (!missing) return undefined;
  const help = missing === "metadata.name" ? "unlike a component's, a step's object is given no name" : undefined;
  return argumentFault(call, path, `is given an object without \`${missing}\``, help);
}

/** The provider falls back on the namespace `default`, not on the Application's. */
function placed(object: Data | undefined): DataObject {
  if (!isDataObject(object)) return { [UNKNOWN_REST]: (object as Unknown).derived() };
  const { metadata, kind } = object;
  const isUnplaced = kind !== "Namespace" && isDataObject(metadata) && lacks(object, ["metadata", "namespace"]);
  return isUnplaced ? { ...object, metadata: { ...metadata, namespace: "default" } } : object;
}

function appliedAt(call: Call, args: Data, path: Path): AppliedObject {
  const cluster = (dataAt(args, ["cluster"]) || LOCAL) as string | Unknown;
  return { path: [...pathOf(call.labels), ...path.slice(1)], cluster, object: placed(dataAt(args, path)) };
}

/** An object that someone else made, or that may not exist. Only which fields its kind has is sure. */
function foreign(object: Data | undefined): DataObject {
  const sure = (...path: Path): Data => dataAt(object, path) || LIVE;
  const [apiVersion, kind] = [sure("apiVersion"), sure("kind")];
  const names = typeof apiVersion === "string" && typeof kind === "string" ? fieldNames(apiVersion, kind, []) : [];
  const fields = Object.fromEntries((names.length > 0 ? names : [UNKNOWN_REST]).map((name) => [name, LIVE]));
  return { ...fields, apiVersion, kind, metadata: { name: sure("metadata", "name"), [UNKNOWN_REST]: LIVE } };
}

export function apply(call: Call, args: Data): Played {
  const fault = identityFault(call, args, VALUE, true);
  if (fault) return failing(fault);
  const applied = appliedAt(call, args, VALUE);
  return { applied: [applied], known: () => ({ value: liveView(applied.object) }) };
}

export function applyEach(call: Call, args: Data): Played {
  const objects = dataAt(args, VALUE);
  const paths = Array.isArray(objects) ? objects.map((_, at) => [...VALUE, at]) : [VALUE];
  for (const path of paths) {
    const fault = identityFault(call, args, path, true);
    if (fault) return failing(fault);
  }
  return { applied: paths.map((path) => appliedAt(call, args, path)) };
}

/** Of the patched object, only which one it is and what the patch sets are known. */
export function patch(call: Call, args: Data): Played {
  const fault = identityFault(call, args, VALUE, true);
  if (fault) return failing(fault);
  const target = appliedAt(call, args, VALUE);
  const known = (): DataObject => ({ result: foreign(target.object) });
  const [changes, { apiVersion, kind, metadata }] = [dataAt(args, ["patch"]), target.object];
  if (!isDataObject(changes) || !isDataObject(metadata) || !apiVersion || !kind) return { known };
  const { name = LIVE, namespace } = metadata;
  const added = isDataObject(changes.metadata) ? changes.metadata : {};
  const object = { apiVersion, kind, ...changes, metadata: { name, ...(namespace && { namespace }), ...added } };
  return { applied: [{ ...target, object: { ...object, [UNKNOWN_REST]: LIVE }, isPatch: true }], known };
}

export function read(call: Call, args: Data): Played {
  const fault = identityFault(call, args, VALUE, false);
  return fault ? failing(fault) : { known: () => ({ value: foreign(dataAt(args, VALUE)) }) };
}

/** KubeVela's code reads the kind from `value`, which the function does not declare, and crashes without a filter. */
export function list(call: Call, args: Data): Played {
  const missing = ["value", "filter"].find((name) => lacks(args, [name]));
  if (!missing) return {};
  const help = "in the definition: call `op.#List` with a `filter`, and with `value` set as `resource` is";
  return failing(argumentFault(call, [], `crashes, because KubeVela's code for it needs \`${missing}\``, help));
}

function selectorFault(call: Call, args: Data): CallFault | undefined {
  const path = ["filter", "matchingLabels"];
  const labels = dataAt(args, path);
  const wrong = Object.entries(isDataObject(labels) ? labels : {}).find(
    ([key, value]) => typeof value === "string" && !(labelKey.accepts(key) && labelValue.accepts(value)),
  );
  if (!wrong) return undefined;
  const message = `is given ${quote(wrong.join("="))} to match, which is no valid label`;
  return argumentFault(call, [...path, wrong[0]], message, "use at most 63 letters, digits, `-`, `_` and `.`");
}

export function remove(call: Call, args: Data): Played {
  const fault = identityFault(call, args, VALUE, false) ?? selectorFault(call, args);
  return fault ? failing(fault) : {};
}
