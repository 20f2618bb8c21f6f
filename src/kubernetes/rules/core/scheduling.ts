// Where a pod may run: affinities, tolerations and spread.
import { quote } from "../../../base/shape.js";
import { differences } from "../../changes.js";
import type { Field, Rule } from "../../field.js";
import { dnsLabel, dnsSubdomain, labelKey, labelValue } from "../../formats/names.js";
import { labelSelector, SET_OPERATORS, valuesFitOperator } from "../metadata.js";
import {
  all,
  between,
  demand,
  each,
  forbid,
  gated,
  oneOf,
  positive,
  refuseRepeats,
  required,
  since,
  struct,
} from "../rule.js";

function needsOneValue(requirement: Field, ...operators: string[]): void {
  const [operator, values] = [requirement.at("operator"), requirement.at("values")];
  if (!operators.includes(operator.text) || values.all.length === 1) return;
  values.refuse(`the operator \`${operator.text}\` needs exactly one value here`, { related: [operator] });
}

function nodeSelectorTerm(values?: Rule): Rule {
  const expression = struct(
    { key: labelKey, operator: oneOf(...SET_OPERATORS, "Gt", "Lt"), values },
    required("key", "operator"),
    valuesFitOperator,
    (requirement) => needsOneValue(requirement, "Gt", "Lt"),
  );
  const onField = struct(
    { key: oneOf("metadata.name"), operator: oneOf("In", "NotIn"), values: each(dnsSubdomain) },
    required("key", "operator"),
    (requirement) => needsOneValue(requirement, "In", "NotIn"),
  );
  return struct({ matchExpressions: each(expression), matchFields: each(onField) });
}

export const nodeSelector: Rule = struct(
  { nodeSelectorTerms: each(nodeSelectorTerm(since(33, each(labelValue)))) },
  required("nodeSelectorTerms"),
);

/** The labels of the pod that holds `field`, if the object is a Pod. A template's are not merged into its selectors. */
function ownLabel(field: Field, key: string): boolean {
  return field.root.at("kind").value === "Pod" && field.root.at("metadata", "labels", key).isSet;
}

/** @param mostUses How often the selector may name a key of `matchLabelKeys`, once the pod's own label is added. */
function matchLabelKeys(mostUses: number): Rule {
  return (keys) => {
    const selector = keys.parent.at("labelSelector");
    const expressions = selector.at("matchExpressions").parts;
    keys.each((key) => {
      key.inspection.budget.spend(expressions.length);
      const { text } = key;
      const uses =
        expressions.filter((each) => each.at("key").value === text).length +
        Number(selector.at("matchLabels", text).isSurelySet) +
        Number(mostUses > 0 && ownLabel(key, text));
      if (uses > mostUses) key.refuse(`${quote(text)} is in \`labelSelector\` too`, { related: [selector] });
    });
  };
}

const labelKeys = all(each(labelKey), (keys) => {
  if (keys.isSet) demand(keys.parent.at("labelSelector"), `beside ${keys.label}`, keys);
});

function notAlsoMismatched(keys: Field): void {
  const mismatched = new Set(keys.parent.at("mismatchLabelKeys").parts.map((key) => key.value));
  keys.each((key) => mismatched.has(key.text) && key.refuse(`${quote(key.text)} is in \`mismatchLabelKeys\` too`));
}

const podTerm = struct(
  {
    labelSelector,
    namespaceSelector: labelSelector,
    namespaces: each(dnsLabel),
    topologyKey: labelKey,
    matchLabelKeys: all(labelKeys, matchLabelKeys(1), notAlsoMismatched),
    mismatchLabelKeys: labelKeys,
  },
  required("topologyKey"),
);

function terms(demanded: Rule, key: string, preferred: Rule): Rule {
  return struct({
    requiredDuringSchedulingIgnoredDuringExecution: demanded,
    preferredDuringSchedulingIgnoredDuringExecution: each(
      struct({ weight: between(1, 100), [key]: preferred }, required("weight")),
    ),
  });
}

const podAffinity = terms(each(podTerm), "podAffinityTerm", podTerm);

export const affinity: Rule = struct({
  nodeAffinity: terms(nodeSelector, "preference", nodeSelectorTerm()),
  podAffinity,
  podAntiAffinity: podAffinity,
});

export function differsInNodesAlone(affinity: Field, other: Field): boolean {
  return ["podAffinity", "podAntiAffinity"].every((key) => differences(affinity.at(key), other.at(key)).length === 0);
}

const nodeTermsOf = (affinity: Field): readonly Field[] =>
  affinity.at("nodeAffinity", "requiredDuringSchedulingIgnoredDuringExecution", "nodeSelectorTerms").all;

/** Whether each required term of `live` is still there, with at most more requirements at its end. */
export function onlyNarrowsNodes(affinity: Field, live: Field): boolean {
  const [terms, liveTerms] = [nodeTermsOf(affinity), nodeTermsOf(live)];
  const isKept = (term: Field): boolean =>
    term.parts.every((list) =>
      list.parts.every((each) => differences(terms[term.key as number].at(list.key, each.key), each).length === 0),
    );
  return liveTerms.length === 0 || (terms.length === liveTerms.length && liveTerms.every(isKept));
}

function valueFitsOperator(toleration: Field): void {
  const [operator, value] = [toleration.at("operator"), toleration.at("value")];
  if (operator.text === "Exists") forbid(value, "for the operator `Exists`", operator);
  else if (operator.text !== "Lt" && operator.text !== "Gt") labelValue(value);
  else if (!/^(?:0|-?[1-9]\d{0,18})$/.test(value.text)) {
    value.refuse(`the operator \`${operator.text}\` needs a whole number`, { related: [operator] });
  }
}

export const toleration: Rule = struct(
  {
    key: labelKey,
    operator: gated(
      "TaintTolerationComparisonOperators",
      oneOf("Equal", "Exists"),
      oneOf("Equal", "Exists", "Lt", "Gt"),
    ),
    effect: oneOf("NoSchedule", "PreferNoSchedule", "NoExecute"),
    tolerationSeconds: (seconds) => {
      const effect = seconds.parent.at("effect");
      if (effect.text !== "NoExecute") forbid(seconds, "unless the effect is `NoExecute`", effect);
    },
  },
  valueFitsOperator,
  (whole) => {
    const operator = whole.at("operator");
    if (operator.text !== "Exists") demand(whole.at("key"), "unless the operator is `Exists`", operator);
  },
);

/** All of a toleration but how long it lasts. */
export function tolerationIdentity(each: Field): string {
  return `the toleration ${JSON.stringify(["key", "operator", "value", "effect"].map((key) => each.at(key).text))}`;
}

const inclusionPolicy = oneOf("Honor", "Ignore");

const spreadConstraint = struct(
  {
    maxSkew: positive,
    whenUnsatisfiable: oneOf("DoNotSchedule", "ScheduleAnyway"),
    minDomains: all(positive, (field) => {
      const action = field.parent.at("whenUnsatisfiable");
      if (action.text !== "DoNotSchedule") forbid(field, "unless `whenUnsatisfiable` is `DoNotSchedule`", action);
    }),
    nodeAffinityPolicy: inclusionPolicy,
    nodeTaintsPolicy: inclusionPolicy,
    labelSelector,
    matchLabelKeys: all(labelKeys, since(34, matchLabelKeys(1), matchLabelKeys(0))),
  },
  required("maxSkew", "topologyKey", "whenUnsatisfiable"),
);

export const spreadConstraints: Rule = all(each(spreadConstraint), (list) =>
  refuseRepeats(
    list.parts,
    (each) => `the key ${JSON.stringify(each.at("topologyKey").text)} with \`${each.at("whenUnsatisfiable").text}\``,
    "topologyKey",
  ),
);
