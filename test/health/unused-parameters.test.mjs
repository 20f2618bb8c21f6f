import { expect, test } from "vitest";
import { resource, reviewed, rulesOf } from "./support.mjs";

const CONFIG_MAP = 'output: {apiVersion: "v1", kind: "ConfigMap"}';

function unusedOf(parameter, body, properties, { status, traits = [] } = {}) {
  const template = `parameter: ${parameter}\n${CONFIG_MAP}\n${body}`;
  const traitDefinitions = traits.map((text, at) =>
    resource({ name: `t${at}`, kind: "TraitDefinition", template: text }),
  );
  const { use } = reviewed([resource({ template, status }), ...traitDefinitions], {
    properties,
    traits: traits.map((_, at) => ({ type: `t${at}` })),
  });
  expect(use.filter(({ rule }) => rule !== "unused-parameter")).toEqual([]);
  return use.map(({ path }) => path.replace("spec.components[0].properties.", ""));
}

const BOTH = "if parameter.a != _|_ && parameter.b != _|_ {output: data: x: parameter.a + parameter.b}";

test.each([
  ["never mentioned", "{a?: string}", "", { a: "x" }, ["a"]],
  ["only tested for presence", "{a?: string}", 'if parameter.a != _|_ {output: data: x: "set"}', { a: "x" }, ["a"]],
  ["used only with another", "{a?: string, b?: string}", BOTH, { a: "x" }, ["a"]],
  [
    "a field of each list item",
    "{l: [...{a: string, b?: string}]}",
    "output: data: {for i in parameter.l {(i.a): i.a}}",
    { l: [{ a: "x" }, { a: "y", b: "z" }] },
    ["l[1].b"],
  ],
  ["a whole struct, once", "{s?: {a: string, b: string}}", "", { s: { a: "x", b: "y" } }, ["s"]],
])("a property is unused if it is %s", (_, parameter, body, properties, unused) => {
  expect(unusedOf(parameter, body, properties)).toEqual(unused);
});

test.each([
  ["rendered", "{a?: string, b?: string}", BOTH, { a: "x", b: "y" }],
  ["compared, and the comparison is false", "{a: string}", 'if parameter.a == "y" {output: data: x: "y"}', { a: "x" }],
  ["a condition", "{a: bool}", 'if parameter.a {output: data: x: "y"}', { a: false }],
  ["a key", "{m: [string]: string}", 'output: data: {for k, _ in parameter.m {(k): "x"}}', { m: { a: "x" } }],
  ["counted", "{l: [...string]}", 'output: data: n: "\\(len(parameter.l))"', { l: ["x"] }],
  ["passed on with all the others", "{a: string}", "output: data: parameter", { a: "x" }],
  ["reached through a hidden field", "{a: string}", "_a: parameter.a\noutput: data: x: _a", { a: "x" }],
  ["the default of another", "{a: string, b: *a | string}", "output: data: x: parameter.b", { a: "x" }],
  ["set to its default", '{a: *"x" | string}', "", { a: "x" }],
  ["an empty list", "{l?: [...string]}", "", { l: [] }],
])("a property is not reported if it is %s", (_, parameter, body, properties) => {
  expect(unusedOf(parameter, body, properties)).toEqual([]);
});

test.each([
  ["a condition", "if get.$returns.statusCode == 200 {output: data: x: parameter.a}"],
  ["a loop", "output: data: {for k, _ in get.$returns.header {(k): parameter.a}}"],
])("behind %s on a run-time value, only a property that the template never names is reported", (_, body) => {
  const template = `import "vela/http"
    parameter: {a: string, b: string}
    get: http.#Get & {$params: url: "http://127.0.0.1:1"}
    ${CONFIG_MAP}
    ${body}`;
  const { use } = reviewed([resource({ template })], { properties: { a: "x", b: "y" } });
  const unused = use.filter(({ rule }) => rule === "unused-parameter");
  expect(unused.map(({ path }) => path)).toEqual(["spec.components[0].properties.b"]);
});

test("the properties of `ref-objects` are read by KubeVela, and not by its template", () => {
  const template = `parameter: urls?: [...string]\n${CONFIG_MAP}`;
  const component = { type: "ref-objects", properties: { urls: ["https://example.com/a.yaml"] } };
  expect(rulesOf(reviewed([resource({ name: "ref-objects", template })], component).use)).toEqual([]);
});

test("a value that a trait overwrites was still used", () => {
  const traits = ['// +patchStrategy=retainKeys\npatch: data: x: "other"'];
  expect(unusedOf("{a: string}", "output: data: x: parameter.a", { a: "x" }, { traits })).toEqual([]);
});

test("a status block, or a trait that reads the component's properties, makes use of them", () => {
  const status = { customStatus: "message: parameter.a" };
  expect(unusedOf("{a: string}", "", { a: "x" }, { status })).toEqual([]);
  const traits = ["patch: data: x: context.components[0].properties.a"];
  expect(unusedOf("{a: string}", "", { a: "x" }, { traits })).toEqual([]);
});

test("a trait that renders nothing is a marker for another controller", () => {
  const marker = resource({ name: "mark", kind: "TraitDefinition", template: "parameter: owner: string\npatch: {}" });
  const traits = [{ type: "mark", properties: { owner: "shop" } }];
  expect(reviewed([resource(), marker], { traits }).use).toEqual([]);
});
