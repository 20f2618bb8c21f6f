// The cases of this folder as CRDs and objects. test/cluster/custom.test.mjs holds them to a real API server.
import path from "node:path";

import { readYaml } from "../cases.mjs";

const read = (file) => readYaml(`custom/${file}`);

export const RECORDED = path.join(import.meta.dirname, "recorded.jsonl");

/** A CRD in the group example.com, with these fields in its `spec`. */
export function crdOf(kind, properties, { scope = "Namespaced", root, ...version } = {}) {
  const plural = `${kind.toLowerCase()}s`;
  const openAPIV3Schema = { type: "object", properties: { spec: { type: "object", properties } }, ...root };
  return {
    apiVersion: "apiextensions.k8s.io/v1",
    kind: "CustomResourceDefinition",
    metadata: { name: `${plural}.example.com` },
    spec: {
      group: "example.com",
      scope,
      names: { kind, plural },
      versions: [{ name: "v1", served: true, storage: true, schema: { openAPIV3Schema }, ...version }],
    },
  };
}

export const resourceOf = (kind, spec) => ({
  apiVersion: "example.com/v1",
  kind,
  metadata: { name: "a", namespace: "default" },
  spec,
});

const byVerdict = (lists = {}) =>
  ["accepted", "refused", "dropped"].flatMap((verdict) => (lists[verdict] ?? []).map((each) => [verdict, each]));

/** Each has a field of its own in one CRD. `trials` are its values, with `old` for a change. */
export const CASES = ["schemas.yaml", "rules.yaml"].flatMap(read).map((each, at) => ({
  ...each,
  field: `case${at}`,
  objectWith: (value) => resourceOf("Sample", { [`case${at}`]: { value } }),
  trials: [
    ...byVerdict(each).map(([verdict, value]) => ({ verdict, value })),
    ...byVerdict(each.changes).map(([verdict, [old, value]]) => ({ verdict, old, value })),
  ],
}));

export const SAMPLES = crdOf(
  "Sample",
  Object.fromEntries(CASES.map(({ field, schema }) => [field, { type: "object", properties: { value: schema } }])),
);

export const FAILS = "(fails)";
/** An empty result, or one with a line break, gives no message. */
const NO_MESSAGE = "(no message)";

/** Each expression stands in a rule that never holds, and whose message is the expression's result. */
export const GROUPS = read("expressions.yaml").map(({ schema, inputs, expressions }, number) => {
  const kind = `Group${number}`;
  const ruled = (expression) => {
    const messageExpression = `string(${expression})`;
    const rule = `${messageExpression} == 'never'`;
    return { ...schema, "x-kubernetes-validations": [{ rule, messageExpression, message: NO_MESSAGE }] };
  };
  const fields = (make) => Object.fromEntries(expressions.map((each, at) => [`e${at}`, make(each)]));
  return {
    expressions,
    crd: crdOf(kind, fields(ruled)),
    inputs,
    objects: inputs.map((input) =>
      resourceOf(
        kind,
        fields(() => input),
      ),
    ),
  };
});
