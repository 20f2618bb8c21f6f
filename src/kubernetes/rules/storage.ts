// StorageClass, VolumeAttributesClass and CSIDriver.
import { frozen } from "../changes.js";
import type { Field } from "../field.js";
import { anyCaseKey, labelKey } from "../formats/names.js";
import { knownBytes } from "./metadata.js";
import {
  all,
  atLeast,
  atMostItems,
  between,
  demand,
  each,
  eachKey,
  type KindRules,
  oneOf,
  refuseRepeats,
  required,
  struct,
  uniqueBy,
  uniqueItems,
  unlessEmpty,
} from "./rule.js";

const MOST_PARAMETER_BYTES = 256 * 1024;

const parameters = all(
  atMostItems(512),
  eachKey((key) => key.text === "" && key.refuse("a parameter needs a name")),
  (map) =>
    knownBytes(map) > MOST_PARAMETER_BYTES &&
    map.refuse(`the parameters may have at most ${MOST_PARAMETER_BYTES} bytes`),
);

const topology = struct(
  {
    matchLabelExpressions: all(
      each(struct({ key: labelKey, values: uniqueItems }, required("key", "values"))),
      uniqueBy("key"),
    ),
  },
  required("matchLabelExpressions"),
);

function topologyIdentity(term: Field): string {
  const valuesOf = (each: Field): string[] =>
    each
      .at("values")
      .all.map((value) => value.text)
      .sort();
  const expressions = term.at("matchLabelExpressions").all.map((each) => `${each.at("key").text}=${valuesOf(each)}`);
  return `the topology ${JSON.stringify(expressions.sort().join(" "))}`;
}

export const storageClass: KindRules = {
  check: struct(
    {
      provisioner: anyCaseKey,
      parameters,
      reclaimPolicy: unlessEmpty(oneOf("Delete", "Retain")),
      volumeBindingMode: oneOf("Immediate", "WaitForFirstConsumer"),
      allowedTopologies: all(each(topology), (list) => refuseRepeats(list.parts, topologyIdentity)),
    },
    required("provisioner"),
  ),
  checkChange: frozen("provisioner", "parameters", "reclaimPolicy", "volumeBindingMode"),
};

export const volumeAttributesClass: KindRules = {
  check: struct({ driverName: anyCaseKey, parameters }, required("driverName", "parameters")),
  checkChange: frozen("driverName", "parameters"),
};

const tokenRequests = all(each(struct({ expirationSeconds: between(600, 2 ** 32) })), (list) =>
  refuseRepeats(list.parts, (each) => `the audience ${JSON.stringify(each.at("audience").text)}`, "audience"),
);

export const csiDriver: KindRules = {
  check: struct({
    spec: struct({
      fsGroupPolicy: oneOf("ReadWriteOnceWithFSType", "File", "None"),
      volumeLifecycleModes: each(oneOf("Persistent", "Ephemeral")),
      nodeAllocatableUpdatePeriodSeconds: atLeast(10),
      tokenRequests,
      serviceAccountTokenInSecrets: (flag) =>
        flag.isSet && demand(flag.parent.at("tokenRequests"), `beside ${flag.label}`, flag),
    }),
  }),
  checkChange: frozen("spec.attachRequired", "spec.volumeLifecycleModes"),
};
