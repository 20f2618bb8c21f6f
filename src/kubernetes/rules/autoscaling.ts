// HorizontalPodAutoscaler, in both versions.
import { quote } from "../../base/shape.js";
import type { Field, Rule } from "../field.js";
import { dnsLabel, pathSegment } from "../formats/names.js";
import { containerResourceName, notNegativeQuantity, positiveQuantity } from "./core/resources.js";
import {
  all,
  atLeastOne,
  between,
  demand,
  each,
  exactlyOne,
  forbid,
  gated,
  type KindRules,
  oneOf,
  positive,
  required,
  since,
  struct,
} from "./rule.js";

const apiVersion: Rule = (field) =>
  field.text.split("/").length > 2 && field.refuse(`${quote(field.text)} is not an API version`);

const reference = struct(
  { kind: pathSegment, name: pathSegment, apiVersion: since(34, apiVersion) },
  required("kind", "name"),
);

function namesGroup(target: Field): void {
  const version = target.at("apiVersion");
  if (/^[^/]+\//.test(version.text) || target.at("kind").text === "ReplicationController") return;
  version.refuse("the target needs an `apiVersion` with a group, such as `apps/v1`");
}

const target = struct(
  {
    type: oneOf("Utilization", "Value", "AverageValue"),
    value: positiveQuantity,
    averageValue: positiveQuantity,
    averageUtilization: positive,
  },
  required("type"),
);

const metric = struct({ name: pathSegment }, required("name"));
const resourceTarget = all(target, exactlyOne("averageUtilization", "averageValue"));

/** By the field that each `type` needs. */
const SOURCES: Readonly<Record<string, Rule>> = {
  resource: struct({ target: resourceTarget }, required("name")),
  containerResource: struct(
    { name: containerResourceName, container: dnsLabel, target: resourceTarget },
    required("name", "container"),
  ),
  pods: struct({ metric, target: all(target, required("averageValue")) }),
  object: struct({ metric, describedObject: reference, target: all(target, atLeastOne("value", "averageValue")) }),
  external: struct({ metric, target: all(target, exactlyOne("value", "averageValue")) }),
};

const typeOfSource = (key: string): string => key[0].toUpperCase() + key.slice(1);
const TYPES = Object.keys(SOURCES).map(typeOfSource);

function hasOwnSourceAlone(type: Field): void {
  if (!TYPES.includes(type.text)) return;
  for (const key of Object.keys(SOURCES)) {
    (typeOfSource(key) === type.text ? demand : forbid)(type.parent.at(key), `for the type \`${type.text}\``, type);
  }
}

const scalingPolicy = struct(
  { type: oneOf("Pods", "Percent"), value: positive, periodSeconds: between(1, 1800) },
  required("type", "value", "periodSeconds"),
);

const scalingRules = struct({
  stabilizationWindowSeconds: between(0, 3600),
  selectPolicy: oneOf("Max", "Min", "Disabled"),
  policies: all(each(scalingPolicy), (policies) => demand(policies)),
  tolerance: notNegativeQuantity,
});

/** A feature gate allows 0, but only with a metric that exists without pods. */
function minReplicas(min: Field): void {
  const needsNoPods = (each: Field): boolean => ["Object", "External"].includes(each.at("type").text);
  if (min.number !== 0 || !min.parent.at("metrics").all.some(needsNoPods)) positive(min);
  else gated("HPAScaleToZero", positive)(min);
}

function aboveMinimum(max: Field): void {
  const min = max.parent.at("minReplicas");
  if (max.number < 1) positive(max);
  else if (max.number < min.number)
    max.refuse(`\`maxReplicas\` ${max.number} is below \`minReplicas\` ${min.number}`, { related: [min] });
}

const spec = struct(
  {
    scaleTargetRef: all(reference, since(34, namesGroup)),
    minReplicas,
    maxReplicas: aboveMinimum,
    targetCPUUtilizationPercentage: positive,
    metrics: each(struct({ ...SOURCES, type: all(oneOf(...TYPES), hasOwnSourceAlone) }, required("type"))),
    behavior: struct({ scaleUp: scalingRules, scaleDown: scalingRules }),
  },
  required("maxReplicas"),
);

export const autoscaler: KindRules = { check: struct({ spec }) };
