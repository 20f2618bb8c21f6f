// Environment variables, and the fields of a pod that the downward API offers.
import { quote } from "../../../base/shape.js";
import type { Field, Rule } from "../../field.js";
import {
  anyCaseKey,
  configKey,
  dnsLabel,
  dnsSubdomain,
  envName,
  labelKey,
  noBacksteps,
  strictEnvName,
} from "../../formats/names.js";
import { Quantity } from "../../formats/quantity.js";
import { atMostOne, exactlyOne, gated, oneOf, required, struct } from "../rule.js";

/** @param offered The fields that can be named whole. A single label or annotation can always be. */
export function fieldReference(...offered: string[]): Rule {
  const isOffered = oneOf(...offered);
  const fieldPath: Rule = (field) => {
    const [, map, key] = /^metadata\.(labels|annotations)\['(.*)'\]$/s.exec(field.text) ?? [];
    if (map) (map === "labels" ? labelKey : anyCaseKey)(field.holding(key));
    else isOffered(field.text === "spec.host" ? field.holding("spec.nodeName") : field);
  };
  return struct({ apiVersion: oneOf("v1"), fieldPath }, required("fieldPath"));
}

const computeResource = oneOf(
  ...["limits", "requests"].flatMap((list) => ["cpu", "memory", "ephemeral-storage"].map((name) => `${list}.${name}`)),
);

const BYTE_DIVISORS = ["1", "1k", "1M", "1G", "1T", "1P", "1E", "1Ki", "1Mi", "1Gi", "1Ti", "1Pi", "1Ei"];

function divisor(field: Field): void {
  const { text, milli } = field.quantity as Quantity;
  const resource = field.parent.at("resource");
  const allowed = resource.text.endsWith(".cpu") ? ["1", "1m"] : BYTE_DIVISORS;
  // The API server compares the amount as text in its shortest form, which is `1k` for 1000 but not `1Ki` for 1024.
  if (allowed.some((each) => Quantity.parse(each)?.milli === milli && each.endsWith("i") === text.endsWith("i")))
    return;
  field.refuse(`${quote(resource.text)} cannot be divided by ${text}`, {
    help: `use ${allowed.join(", ")}`,
    related: [resource],
  });
}

export const resourceReference: Rule = struct(
  { resource: (field) => /^(?:limits|requests)\.hugepages-/.test(field.text) || computeResource(field), divisor },
  required("resource"),
);

const keyReference = struct({ name: dnsSubdomain, key: configKey }, required("name", "key"));

const POD_FIELDS = [
  "metadata.name",
  "metadata.namespace",
  "metadata.uid",
  "spec.nodeName",
  "spec.serviceAccountName",
  "status.hostIP",
  "status.podIP",
  "status.podIPs",
];

const valueSource = struct(
  {
    fieldRef: gated("PodHostIPs", fieldReference(...POD_FIELDS), fieldReference(...POD_FIELDS, "status.hostIPs")),
    resourceFieldRef: resourceReference,
    configMapKeyRef: keyReference,
    secretKeyRef: keyReference,
    fileKeyRef: struct(
      { key: envName, volumeName: dnsLabel, path: noBacksteps },
      required("key", "volumeName", "path"),
    ),
  },
  exactlyOne("fieldRef", "resourceFieldRef", "configMapKeyRef", "secretKeyRef", "fileKeyRef"),
);

const variableName = gated("RelaxedEnvironmentVariableValidation", strictEnvName, envName);

export const variable: Rule = struct(
  { name: variableName, valueFrom: valueSource },
  required("name"),
  atMostOne("value", "valueFrom"),
);

/** The API server checks this name as if it were a prefix, which may end in a dash. */
const wholeReference = struct(
  { name: (name) => dnsSubdomain.accepts(name.text.replace(/.-$/, "a")) || dnsSubdomain(name) },
  required("name"),
);

export const variableSource: Rule = struct(
  { prefix: variableName, configMapRef: wholeReference, secretRef: wholeReference },
  exactlyOne("configMapRef", "secretRef"),
);
