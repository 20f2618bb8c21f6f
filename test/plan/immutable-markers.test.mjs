import { describe, expect, test } from "vitest";
import { Catalog } from "../../src/oam/catalog.ts";
import { reviewApplication } from "../../src/review/index.ts";

const RULES = ["immutable-field", "immutable-default", "forced-mutation", "possible-mutation"];
const FROZEN = "\n// +immutable\n";

const resource = (kind, name, template) => ({ kind, metadata: { name }, spec: { schematic: { cue: { template } } } });
const application = (spec, annotations) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "Application",
  metadata: { name: "app", annotations },
  spec,
});

/** `!` stands for the marker, where it begins a field. */
function review(declarations, before, after, { annotations, beside = [] } = {}) {
  const template = declarations.replace(/!(?=[\w"[])/g, FROZEN);
  const catalog = new Catalog().with([
    resource("ComponentDefinition", "thing", `${template}\noutput: {apiVersion: "v1", kind: "ConfigMap"}`),
    resource("TraitDefinition", "extra", `${template}\npatch: {}`),
    resource("PolicyDefinition", "rule", `${template}\noutput: {apiVersion: "v1", kind: "ConfigMap"}`),
    resource("WorkflowStepDefinition", "act", template),
    ...beside,
  ]);
  const { findings } = reviewApplication(application(after, annotations), { catalog, old: application(before) });
  return findings.filter(({ rule, path }) => RULES.includes(rule) && path.includes("properties["));
}

const thing = (properties, more) => ({ components: [{ name: "a", type: "thing", properties, ...more }] });
const brief = (findings) => findings.map(({ rule, path }) => `${rule} ${/properties\[(.*)\]$/.exec(path)[1]}`);
const changes = (declarations, before, after) => brief(review(declarations, thing(before), thing(after)));

describe("a marker counts", () => {
  test.each([
    ["after its field", "parameter: {a: int // +immutable\n}"],
    ["in a definition", "#P: {!a: int}, parameter: #P"],
    ["in a hidden field and a let", "_p: {!a: int}, let P = _p, parameter: P"],
    ["behind a selector", "#All: p: {!a: int}, parameter: #All.p"],
    ["in either side of &", "parameter: {a: int} & close({!a: >0})"],
    ["in an embedding", "#P: {!a: int}, parameter: {#P, b?: int}"],
    ["in an alternative", "parameter: {!a: int} | {b: int}"],
    ["in a second block", "parameter: a: int, parameter: {!a: int}"],
    ["on a pattern", 'parameter: {![=~"^a"]: int}'],
    ["above the shorthand of parameter", "!parameter: a: int"],
    ["under a condition that holds by default", 'parameter: {k: *"x" | "y", if k == "x" {!a: int}}'],
    ["under a condition that cannot be told", 'parameter: {if context.name == "a" {!a: int}}'],
  ])("%s", (_, declarations) => {
    expect(changes(declarations, { a: 1 }, { a: 2 })).toEqual(["immutable-field a"]);
  });

  test("at any depth of a type that contains itself", () => {
    const nested = (id) => ({ next: [{ next: [{ id }] }] });
    expect(changes("#N: {!id?: int, next?: [...#N]}, parameter: #N", nested(1), nested(2))).toEqual([
      "immutable-field next[0].next[0].id",
    ]);
  });

  test("in an imported Package", () => {
    const spec = { path: "ext/types", templates: { "a.cue": `package types\n#P: {${FROZEN}a: int}` } };
    const beside = [{ apiVersion: "cue.oam.dev/v1alpha1", kind: "Package", metadata: { name: "types" }, spec }];
    const findings = review('import "ext/types"\nparameter: types.#P', thing({ a: 1 }), thing({ a: 2 }), { beside });
    expect(brief(findings)).toEqual(["immutable-field a"]);
  });

  test("for all of a shorthand's outer field, as in KubeVela", () => {
    expect(changes("parameter: {!a: b: int}", { a: { b: 1 } }, { a: { b: 2 } })).toEqual(["immutable-field a"]);
  });
});

describe("a marker does not count", () => {
  const kinds = 'k: "y", ';
  test.each([
    ["with anything after it", "parameter: {\n// +immutable=true\na: int}"],
    ["on a field that this one only refers to", "parameter: {!b: *1 | int, a: *b | int}"],
    ["under a condition that is false", `parameter: {${kinds}if k == "x" {!a: int}, if k != "x" {a: int}}`],
    ["under a field that is not set", "parameter: {b?: int, a: int, if parameter.b != _|_ {!a: int}}"],
    ["in an alternative that was not taken", 'parameter: {k: "x", !a: int} | {k: "y", a: int}'],
    ["on a pattern that does not match", 'parameter: {a: int, ![=~"^b"]: int}'],
  ])("%s", (_, declarations) => {
    expect(changes(declarations, { k: "y", a: 1 }, { k: "y", a: 2 })).toEqual([]);
  });
});

describe("lists and maps", () => {
  const list = "parameter: l?: [...{name?: string, !a?: int}]";
  const map = "parameter: m: [string]: {!a: int}";
  test.each([
    [
      "named items may move",
      list,
      {
        l: [
          { name: "x", a: 1 },
          { name: "y", a: 2 },
        ],
      },
      {
        l: [
          { name: "y", a: 2 },
          { name: "x", a: 1 },
        ],
      },
      [],
    ],
    [
      "a moved item is reported where it is now",
      list,
      { l: [{ name: "x", a: 1 }] },
      { l: [{ name: "y" }, { name: "x", a: 2 }] },
      ["immutable-field l[1].a"],
    ],
    [
      "items without a name pair by position",
      list,
      { l: [{ a: 1 }] },
      { l: [{ a: 2 }, { a: 1 }] },
      ["immutable-field l[0].a"],
    ],
    ["an item may go", list, { l: [{ name: "x", a: 1 }] }, {}, []],
    ["but not just its field", list, { l: [{ name: "x", a: 1 }] }, { l: [{ name: "x" }] }, ["immutable-field l[0].a"]],
    ["an entry may go", map, { m: { x: { a: 1 } } }, { m: {} }, []],
    ["but not change", map, { m: { "x.y": { a: 1 } } }, { m: { "x.y": { a: 2 } } }, ["immutable-field m.x.y.a"]],
  ])("%s", (_, declarations, before, after, expected) => {
    expect(changes(declarations, before, after)).toEqual(expected);
  });
});

test.each([
  ["that is the default", "parameter: {!a: *1 | int}", { a: 1 }, []],
  ["that differs", "parameter: {!a: *1 | int}", { a: 2 }, ["immutable-default a"]],
  ["of an optional field, whose default is not in use", "parameter: {!a?: *1 | int}", { a: 2 }, []],
  ["below an optional field", "parameter: s?: {!a: *1 | int}", { s: { a: 2 } }, []],
  [
    "inside a marked struct",
    "parameter: {!s: {a: *1 | int, b: *1 | int}}",
    { s: { a: 1, b: 2 } },
    ["immutable-default s.b"],
  ],
])("a first value %s", (_, declarations, after, expected) => {
  expect(changes(declarations, {}, after)).toEqual(expected);
});

describe("pairing", () => {
  const PARAMETER = "parameter: {!a?: int, b?: int}";
  const traits = (...values) => thing({}, { traits: values.map((a) => ({ type: "extra", properties: { a } })) });
  const policies = (...values) => ({
    ...thing({}),
    policies: values.map((a) => ({ type: "rule", properties: { a } })),
  });
  const clusters = (values) => ({
    ...thing({}),
    policies: Object.entries(values).flatMap(([name, a]) => [
      { name, type: "topology", properties: { clusters: [name] } },
      { name: `${name}-values`, type: "override", properties: { components: [{ name: "a", properties: { a } }] } },
    ]),
    workflow: {
      steps: Object.keys(values).map((name, index) => ({
        name: `step${index}`,
        type: "deploy",
        properties: { policies: [name, `${name}-values`] },
      })),
    },
  });

  test.each([
    ["traits of one type", traits],
    ["policies without a name", policies],
  ])("%s may be reordered, added to and not changed", (_, make) => {
    expect(review(PARAMETER, make(1, 2), make(3, 2, 1))).toEqual([]);
    expect(brief(review(PARAMETER, make(1, 2), make(2, 3)))).toEqual(["immutable-field a"]);
  });

  test("each cluster is compared with itself, and the finding is at the override", () => {
    expect(review(PARAMETER, clusters({ east: 1, west: 2 }), clusters({ west: 2, east: 1, north: 3 }))).toEqual([]);
    expect(review(PARAMETER, clusters({ east: 1, west: 2 }), clusters({ east: 1, west: 1 }))).toMatchObject([
      {
        path: "spec.policies[3].properties.components[0].properties[a]",
        help: expect.stringContaining('cluster "west"'),
      },
    ]);
  });

  test("sub-steps pair by name", () => {
    const steps = (a) => ({
      ...thing({}),
      workflow: {
        steps: [{ name: "g", type: "step-group", subSteps: [{ name: "s", type: "act", properties: { a } }] }],
      },
    });
    expect(review(PARAMETER, steps(1), steps(2))).toMatchObject([
      { path: "spec.workflow.steps[0].subSteps[0].properties[a]" },
    ]);
  });

  test("a value that now arrives at run time gets a warning", () => {
    const fed = thing({}, { inputs: [{ from: "x", parameterKey: "a" }] });
    fed.components.unshift({ name: "b", type: "thing", outputs: [{ name: "x", valueFrom: "output.metadata.uid" }] });
    expect(brief(review(PARAMETER, thing({ a: 1 }), fed))).toEqual(["possible-mutation a"]);
    expect(review(PARAMETER, fed, fed)).toEqual([]);
  });

  test("a forced change is reported for each field, with its path", () => {
    const annotations = { "app.oam.dev/force-param-mutations": "true" };
    const findings = review("parameter: {!a?: int, !b?: int}", thing({ a: 1, b: 1 }), thing({ a: 2 }), { annotations });
    expect(brief(findings)).toEqual(["forced-mutation a", "forced-mutation b"]);
  });
});
