// The built program under a 256 MB heap: large input passes, and input past a limit gets a finding.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { crdOf, resourceOf } from "../objects/custom/cases.mjs";
import { application, DEFINITIONS, rulesAt } from "./support.mjs";

const PROGRAM = path.join(import.meta.dirname, "../../dist/cli.js");
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
afterAll(() => fs.rmSync(folder, { recursive: true }));

function run({ spec, text = JSON.stringify(application(spec)), template }) {
  const file = path.join(folder, "app.yaml");
  const definition = path.join(folder, "own.cue");
  fs.writeFileSync(file, text);
  fs.writeFileSync(definition, template ?? ownTemplate(""));
  const args = [
    "--max-old-space-size=256",
    PROGRAM,
    "validate",
    file,
    "-d",
    DEFINITIONS,
    "-d",
    definition,
    "-o",
    "json",
  ];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    encoding: "utf8",
    maxBuffer: 2 ** 28,
    cwd: folder,
  });
  expect(stdout, stderr).toMatch(/^\{/);
  return { status, findings: JSON.parse(stdout).results.flatMap(({ findings }) => findings) };
}

function validate(input) {
  const { status, findings } = run(input);
  return { status, errors: rulesAt("error", findings) };
}

function ownTemplate(lines, imports = "") {
  return `${imports}
own: {type: "component", attributes: workload: type: "autodetects.core.oam.dev"}
template: {
  parameter: size: int
  ${lines}
  output: {apiVersion: "v1", kind: "ConfigMap", data: value: "\\(len(result))"}
}`;
}

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const site = (name, more) => ({ name, type: "site", properties: { image: "x", ...more } });
const own = (size, lines, imports) => ({
  spec: { components: [{ name: "a", type: "own", properties: { size } }] },
  template: ownTemplate(lines, imports),
});
/** The object holds only the length of the data, since Kubernetes takes no ConfigMap above 1 MiB. */
const measuring = (data) => ({
  spec: { components: [{ name: "a", type: "own", properties: { size: 1, data } }] },
  template: ownTemplate(
    "parameter: data: string | {[string]: string}\nresult: json.Marshal(parameter)",
    'import "encoding/json"',
  ),
});
const withProperties = (yaml) => ({
  text: `apiVersion: core.oam.dev/v1beta1\nkind: Application\nmetadata: {name: a}\nspec:\n  components:\n  - name: a\n    type: site\n    properties:\n${yaml}\n`,
});
const doubling = (count, make) => times(count, (index) => `_v${index + 1}: ${make(`_v${index}`)}`).join("\n");
const fed = (inputs) => ({
  spec: {
    components: [site("a", { env: [] })],
    workflow: {
      steps: [
        {
          type: "apply-component",
          properties: { component: "a" },
          inputs: inputs.map((parameterKey) => ({ from: "context.name", parameterKey })),
        },
      ],
    },
  },
});

const LARGE = {
  "2,000 components with a trait each": () => ({
    spec: {
      components: times(2000, (index) => ({
        ...site(`c${index}`, { port: index + 1 }),
        traits: [{ type: "note", properties: { text: `${index}` } }],
      })),
    },
  }),
  "2,000 components that wait in a chain": () => ({
    spec: {
      components: times(2000, (index) => ({ ...site(`c${index}`), dependsOn: index < 1999 ? [`c${index + 1}`] : [] })),
    },
  }),
  "2,000 components with an override each, in ten clusters": () => ({
    spec: {
      components: times(2000, (index) => ({ name: `c${index}x`, type: "site" })),
      policies: [
        {
          name: "o",
          type: "override",
          properties: { components: times(2000, (index) => ({ name: `c${index}x`, properties: { image: "x" } })) },
        },
        { name: "t", type: "topology", properties: { clusters: times(10, (index) => `k${index}`) } },
      ],
    },
  }),
  "2,000 steps": () => ({
    spec: {
      components: [],
      workflow: { steps: times(2000, (index) => ({ type: "announce", properties: { message: `${index}` } })) },
    },
  }),
  "a list of 10,000 items": () => ({
    spec: { components: [site("a", { env: times(10_000, (index) => ({ name: `V${index}`, value: "v" })) })] },
  }),
  "a list of 10,000 items with 30 conditions each": () => {
    const fields = times(10, (index) => `f${index}: {if a >= 0 {x: a}, if a < 0 {y: a}, if a < -1 {z: a}}`);
    return own(10_000, `result: [for a in list.Range(0, parameter.size, 1) {${fields}}]`, 'import "list"');
  },
  "an Application of 3 MiB in one string": () => measuring("x".repeat(3 * 2 ** 20)),
  "an Application of 3 MiB in small values": () =>
    measuring(Object.fromEntries(times(100_000, (index) => [`key-${index}`, "a-short-label-value"]))),
};

const TOO_LARGE = {
  "a file of 40 MB": () => withProperties(`      image: ${"x".repeat(40_000_000)}`),
  "YAML nested 100,000 deep": () => withProperties(`      image: ${"[".repeat(100_000)}${"]".repeat(100_000)}`),
  "aliases that expand to a billion values": () =>
    withProperties(
      [
        "      a0: &a0 [x]",
        ...times(9, (index) => `      a${index + 1}: &a${index + 1} [${times(10, () => `*a${index}`)}]`),
      ].join("\n"),
    ),
  "CUE nested 100,000 deep": () => own(1, `result: ${"[".repeat(100_000)}${"]".repeat(100_000)}`),
  "a billion loop turns": () =>
    own(
      1000,
      "_side: list.Range(0, parameter.size, 1)\nresult: [for x in _side for y in _side for z in _side if x+y+z < 0 {x}]",
      'import "list"',
    ),
  "a string that doubles 60 times": () =>
    own(1, `_v0: "\\(parameter.size)"\n${doubling(60, (last) => `${last} + ${last}`)}\nresult: _v60`),
  "a list that doubles 60 times": () =>
    own(
      1,
      `_v0: [parameter.size]\n${doubling(60, (last) => `list.Concat([${last}, ${last}])`)}\nresult: _v60`,
      'import "list"',
    ),
  "a tree that doubles 60 times": () =>
    own(
      1,
      `_v0: parameter.size\n${doubling(60, (last) => `{a: ${last}, b: ${last}}`)}\nresult: json.Marshal(_v60)`,
      'import "encoding/json"',
    ),
  ...Object.fromEntries(
    Object.entries({
      "millions of structs": "[for a in _side {[for b in _side {k: a, l: b}]}]",
      "millions of defaults": '{for a in _side {"\\(a)": {for b in _side {"\\(b)": *a | int}}}}',
      "millions of declarations of one field": "[for a in _side {for b in _side {k: a}}]",
      "thousands of long ranges": "[for a in _side {list.Range(0, 100000 + a, 1)}]",
    }).map(([name, result]) => [
      name,
      () => own(3000, `_side: list.Range(0, parameter.size, 1)\nresult: ${result}`, 'import "list"'),
    ]),
  ),
  "a repeat count from the Application": () =>
    own(4_000_000_000, 'result: strings.Repeat("x", parameter.size)', 'import "strings"'),
  "a range from the Application": () => own(4_000_000_000, "result: list.Range(0, parameter.size, 1)", 'import "list"'),
  "an input at a huge index": () => fed(["env[4000000000]"]),
  "an input 100,000 levels deep": () => fed([times(100_000, () => "a").join(".")]),
  "2,000 components in 2,000 clusters": () => ({
    spec: {
      components: times(2000, (index) => site(`c${index}`)),
      policies: [{ name: "t", type: "topology", properties: { clusters: times(2000, (index) => `k${index}`) } }],
    },
  }),
  "2,000 components under 5,000 overrides each": () => ({
    spec: {
      components: times(2000, (index) => site(`c${index}`)),
      policies: [
        { name: "o", type: "override", properties: { components: times(5000, (port) => ({ properties: { port } })) } },
      ],
    },
  }),
  "10,000 topologies with 10,000 overrides": () => ({
    spec: {
      components: [],
      policies: times(20_000, (index) => ({
        name: `p${index}`,
        type: index % 2 ? "topology" : "override",
        properties: {},
      })),
    },
  }),
};

describe("passes", () => {
  test.each(Object.keys(LARGE))("%s", (name) => {
    expect(validate(LARGE[name]())).toEqual({ status: 0, errors: [] });
  });
});

describe("exceeds a limit", () => {
  test.each(Object.keys(TOO_LARGE))("%s", (name) => {
    expect(validate(TOO_LARGE[name]())).toEqual({ status: 1, errors: ["limit-exceeded"] });
  });
});

const INTEGERS = { type: "array", items: { type: "integer" } };
const ruled = (schema, ...rules) => ({ ...schema, "x-kubernetes-validations": rules.map((rule) => ({ rule })) });
const nested = (depth, wrap, innermost) => times(depth, () => 0).reduce(wrap, innermost);

/** The schema of a field, its value, and what the note says. */
const COSTLY_CRDS = {
  "a rule that loops a billion times": () => [
    ruled(INTEGERS, "self.all(a, self.all(b, self.all(c, a + b + c >= 0)))"),
    times(1000, (index) => index),
    "too costly",
  ],
  "a thousand costly rules": () => [
    ruled(INTEGERS, ...times(1000, (index) => `self.all(a, self.all(b, a + b + ${index} >= 0))`)),
    times(400, (index) => index),
    "too costly",
  ],
  "a rule that doubles a string 60 times": () => [
    ruled({ type: "string" }, `[self]${".map(a, a + a)".repeat(60)}[0] != ''`),
    "text",
    "too costly",
  ],
  "a rule that doubles a list 60 times": () => [
    ruled(INTEGERS, `[self]${".map(a, [a, a])".repeat(60)}.flatten(99) != []`),
    [1],
    "too costly",
  ],
  "a rule that asks for a huge range": () => [
    ruled({ type: "integer" }, "lists.range(self) != []"),
    4_000_000_000,
    "too costly",
  ],
  "a rule nested 40,000 deep": () => [
    ruled({ type: "boolean" }, `${"(".repeat(40_000)}self${")".repeat(40_000)}`),
    true,
    "could not be checked",
  ],
  "a rule of 2 MB": () => [ruled({ type: "boolean" }, times(250_000, () => "self").join(" && ")), true, "longer than"],
  "a pattern that is large once its repeats are written out": () => [
    { type: "string", pattern: "(a|bc){1000}".repeat(200) },
    "a",
    "too costly",
  ],
  "a long pattern on a long text": () => [
    { type: "string", pattern: `${"[ab]{1,900}".repeat(20)}c` },
    "a".repeat(100_000),
    "too costly",
  ],
  "thousands of alternatives for each of thousands of items": () => [
    { ...INTEGERS, anyOf: times(3000, (index) => ({ items: { minimum: -index } })) },
    times(3000, (index) => index),
    "too costly",
  ],
  "a schema that is malformed 90 levels down": () => [
    nested(90, (inner) => ({ type: "object", properties: { a: inner } }), { type: "text" }),
    {},
    "malformed",
  ],
};

/** An Application with a custom resource and a faulty ConfigMap, after the CRD. */
function withCustomResource(schema, value) {
  const objects = [resourceOf("Queue", { value }), { apiVersion: "v1", kind: "ConfigMap", data: { port: 80 } }];
  const components = objects.map((properties, at) => ({ name: `c${at}`, type: "own", properties }));
  return {
    text: [crdOf("Queue", { value: schema }), application({ components })]
      .map((each) => JSON.stringify(each))
      .join("\n---\n"),
    template: 'own: type: "component"\ntemplate: {parameter: {...}, output: parameter}',
  };
}

const OTHER_FAULT = { severity: "error", path: "spec.components[1].properties.data.port" };
const faultsAmong = (findings) => findings.filter(({ severity }) => severity !== "note");

describe("gets a note, and the next object is still checked", () => {
  test.each(Object.keys(COSTLY_CRDS))("%s", (name) => {
    const [schema, value, words] = COSTLY_CRDS[name]();
    const { findings } = run(withCustomResource(schema, value));
    expect(faultsAmong(findings)).toMatchObject([OTHER_FAULT]);
    expect(findings.find(({ severity }) => severity === "note").message).toContain(words);
  });
});

test("a pattern that would backtrack without end is matched in one pass", () => {
  const { findings } = run(withCustomResource({ type: "string", pattern: "^(a+)+$" }, `${"a".repeat(5000)}b`));
  expect(findings).toMatchObject([{ message: expect.stringContaining("does not match") }, OTHER_FAULT]);
});
