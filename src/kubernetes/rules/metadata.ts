// The metadata of every kind, and label selectors.
import { quote } from "../../base/shape.js";
import { differences } from "../changes.js";
import { type Field, isStruct, type Rule } from "../field.js";
import { anyCaseKey, dnsLabel, labelKey, labelValue, pathSegment, qualifiedName } from "../formats/names.js";
import { all, demand, each, eachKey, forbid, oneOf, required, struct } from "./rule.js";

export const MOST_ANNOTATION_BYTES = 256 * 1024;

const labelFaults = all(eachKey(labelKey), each(labelValue));

/** Every object has many labels, and nearly all are sound. */
export const labels: Rule = (map) => {
  const { value } = map;
  if (!isStruct(value)) return;
  for (const key in value) {
    const text = value[key];
    if (typeof text !== "string" || !labelKey.accepts(key) || !labelValue.accepts(text)) return labelFaults(map);
  }
};

/** The bytes of a map's keys and values, as far as they are known. */
export function knownBytes(map: Field): number {
  let bytes = 0;
  map.each((entry) => {
    bytes += Buffer.byteLength(entry.text) + Buffer.byteLength(entry.key as string);
  });
  return bytes;
}

export const annotations: Rule = all(eachKey(anyCaseKey), (map) => {
  const bytes = knownBytes(map);
  if (bytes <= MOST_ANNOTATION_BYTES) return;
  map.refuse(`the annotations have ${bytes} bytes, but may have at most ${MOST_ANNOTATION_BYTES}`);
});

const owner = struct(
  {
    apiVersion: (field) => {
      if (!/^(?:[^/]*\/)?[^/]+$/.test(field.text)) field.refuse(`${quote(field.text)} is not an API version`);
    },
    kind: (kind) => {
      if (kind.text === "Event" && kind.parent.at("apiVersion").text === "v1")
        kind.refuse("an Event cannot be an owner");
    },
  },
  required("apiVersion", "kind", "name", "uid"),
);

function oneController(owners: Field): void {
  const [first, ...others] = owners.parts.filter((each) => each.at("controller").value === true);
  // The API server drops an owner that is given twice.
  const second = others.find((each) => differences(each, first).length > 0);
  second?.at("controller").refuse("only one owner can be the controller", { related: [first.at("controller")] });
}

function oneDeletionOrder(finalizers: Field): void {
  const [orphan, foreground] = ["orphan", "foregroundDeletion"].map((name) =>
    finalizers.parts.find((each) => each.value === name),
  );
  if (orphan) foreground?.refuse("`foregroundDeletion` cannot be set together with `orphan`", { related: [orphan] });
}

/** Most built-in kinds keep the finalizers without a prefix for Kubernetes itself. */
export const prefixedFinalizer: Rule = (field) => {
  const { text } = field;
  if (text.includes("/") || ["kubernetes", "orphan", "foregroundDeletion"].includes(text)) return;
  field.refuse(`the finalizer ${quote(text)} needs a prefix, such as \`example.com/\``);
};

const commonMetadata = struct({
  labels,
  annotations,
  ownerReferences: all(each(owner), oneController),
  finalizers: all(each(qualifiedName), oneDeletionOrder),
});

/** The API server adds five characters to a prefix, of which it keeps 58. */
function checkNamePrefix(prefix: Field, name: Rule): void {
  if (!prefix.parent.at("name").isSet) name(prefix.holding(`${prefix.text.slice(0, 58)}xxxxx`));
  else if (/[/%]/.test(prefix.text)) pathSegment(prefix);
  // Most kinds no longer look at the prefix in an update.
  else if (!prefix.inspection.live && prefix.root.at("kind").value !== "ReplicationController")
    name(prefix.holding(prefix.text.replace(/.-$/, "a")));
}

/** @param namespaced The namespace of any other object is ignored. */
export function checkMetadata(metadata: Field, name: Rule, namespaced: boolean): void {
  const [ownName, prefix, namespace] = [metadata.at("name"), metadata.at("generateName"), metadata.at("namespace")];
  if (ownName.isSurelySet) ownName.check(name);
  if (prefix.isSurelySet) prefix.check(() => checkNamePrefix(prefix, name));
  else prefix.check(() => prefix.isSet || demand(ownName));
  if (namespaced && namespace.isSurelySet) namespace.check(dnsLabel);
  commonMetadata(metadata);
}

/** `values` has to suit the operator of a selector's requirement. */
export function valuesFitOperator(requirement: Field): void {
  const [operator, values] = [requirement.at("operator"), requirement.at("values")];
  const when = `for the operator \`${operator.text}\``;
  if (operator.text === "In" || operator.text === "NotIn") demand(values, when, operator);
  else if (operator.text === "Exists" || operator.text === "DoesNotExist") forbid(values, when, operator);
}

export const SET_OPERATORS = ["In", "NotIn", "Exists", "DoesNotExist"];

export const labelSelector: Rule = struct({
  matchLabels: labels,
  matchExpressions: each(
    struct(
      { key: labelKey, operator: oneOf(...SET_OPERATORS), values: each(labelValue) },
      required("key", "operator"),
      valuesFitOperator,
    ),
  ),
});

function meets(requirement: Field, label: Field): boolean {
  const operator = requirement.at("operator").text;
  if (operator === "Exists" || operator === "DoesNotExist") return label.isSet === (operator === "Exists");
  if (operator !== "In" && operator !== "NotIn") return true;
  const values = requirement.at("values").all;
  const isIn = label.isSet && values.some((value) => value.text === label.text);
  return values.length === 0 || isIn === (operator === "In");
}

function refuseUnmet(condition: Field, label: Field): void {
  const has = label.isSet ? `whose label ${label.label} is ${quote(label.text)}` : `which have no label ${label.label}`;
  condition.refuse(`the selector does not match the pods, ${has}`, {
    help: "the labels of the pod template have to meet the selector",
    related: [label],
  });
}

/** @param wanted A map of labels. */
export function checkHasLabels(wanted: Field, labelOf: (key: string) => Field, refuse = refuseUnmet): void {
  wanted.each((entry) => {
    const label = labelOf(entry.key as string);
    if (entry.text !== label.known) refuse(entry, label);
  });
}

export function checkSelects(selector: Field, labelOf: (key: string) => Field, refuse = refuseUnmet): void {
  checkHasLabels(selector.at("matchLabels"), labelOf, refuse);
  selector.at("matchExpressions").each((requirement) => {
    const key = requirement.at("key").text;
    if (key !== "" && !meets(requirement, labelOf(key))) refuse(requirement, labelOf(key));
  });
}
