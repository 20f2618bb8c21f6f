import { describe, expect, test } from "vitest";
import { component, dryRun, policy, render, step, thing } from "./support.mjs";

const rules = (findings) => findings.map(({ rule }) => rule);

describe("Package objects", () => {
  const pack = (templates) => ({
    apiVersion: "cue.oam.dev/v1alpha1",
    kind: "Package",
    metadata: { name: "utils" },
    spec: { path: "ext/utils", templates },
  });
  const utils = pack({
    "a.cue":
      'package utils\n#Port: int & >_lowest\n#Sum: {#do: "sum", #provider: "utils", $params: {x: int}, $returns?: {result: int}}',
    "b.cue": 'package utils\nimport "strings"\n_lowest: 0\n#Loud: {in: string, out: strings.ToUpper(in)}',
  });
  const use = (body, properties) => render(`import "ext/utils"\n${body}`, { properties, beside: [utils] });

  test("their schemas judge parameters", () => {
    const template = `parameter: port: utils.#Port\n${thing("")}`;
    expect(use(template, { port: 80 }).errors).toEqual([]);
    expect(use(template, { port: 0 }).errors[0].message).toContain("expected a whole number above 0");
  });

  test("their functions are evaluated", () => {
    expect(use(thing('x: (utils.#Loud & {in: "a"}).out')).objects[0].x).toBe("A");
  });

  test("their provider calls are unknown, and the arguments still checked", () => {
    const call = (x) => use(`sum: utils.#Sum & {$params: x: ${x}}\n${thing("x: sum.$returns.result")}`);
    expect(rules(call(1).findings)).toEqual(["not-checked"]);
    expect(rules(call('"a"').errors)).toEqual(["render-failed"]);
  });

  test.each([
    ["absent", [], /no package "ext\/utils"/],
    ["broken", [pack({ "a.cue": "#A: {" })], /Package "ext\/utils" is broken/],
    ["importing itself", [pack({ "a.cue": 'import "ext/utils"\n#A: utils.#A' })], /is broken/],
  ])("one that is %s breaks the definition", (_, beside, message) => {
    const { errors } = render(`import "ext/utils"\n${thing("x: utils.#A")}`, { beside });
    expect(errors).toMatchObject([{ rule: "invalid-definition", message: expect.stringMatching(message) }]);
  });
});

describe("what cannot be evaluated", () => {
  test("a standard package that we lack is a note, never a refusal", () => {
    expect(rules(render(`import "tool/exec"\n${thing("x: exec.Run.cmd")}`).findings)).toEqual(["not-checked"]);
  });

  test("a provider for steps is not there for components", () => {
    expect(rules(render(`import "vela/op"\n${thing("x: op.#Read")}`).errors)).toEqual(["invalid-definition"]);
  });

  test("`processing` is not called, and the trait's parameters are checked", () => {
    const template =
      "parameter: url: string\nprocessing: {http: url: parameter.url, output: token?: string}\npatch: token: processing.output.token";
    expect(rules(render(thing(""), { traits: [{ template, properties: { url: "u" } }] }).findings)).toEqual([
      "not-checked",
    ]);
    expect(rules(render(thing(""), { traits: [template] }).errors)).toEqual(["missing-parameter"]);
  });

  test("the traits of a component whose output is unknown are checked", () => {
    const template =
      'import "vela/helm"\nchart: helm.#Render & {$params: chart: source: "redis"}\noutput: chart.$returns.resources[0]';
    const trait = "parameter: n: int\npatch: spec: replicas: context.output.spec.replicas + parameter.n";
    expect(render(template, { traits: [{ template: trait, properties: { n: 1 } }] }).errors).toEqual([]);
    expect(rules(render(template, { traits: [trait] }).errors)).toEqual(["missing-parameter"]);
  });

  test("an Application-scoped policy has its parameters checked, and is not rendered", () => {
    const scoped = policy("stamp", "parameter: team: string\noutput: labels: team: parameter.team", {
      scope: "Application",
    });
    const run = (properties) =>
      dryRun([scoped], { components: [], policies: [{ name: "p", type: "stamp", properties }] });
    expect(rules(run({ team: "a" }).notes)).toContain("not-checked");
    expect(run({ team: "a" }).objects).toEqual([]);
    expect(rules(run({}).errors)).toEqual(["missing-parameter"]);
  });
});

describe("Terraform", () => {
  const bucket = component("bucket", "", {
    schematic: { terraform: { type: "remote", configuration: "modules.git", path: "oss" } },
  });
  const schema = {
    required: ["name"],
    properties: { name: { type: "string", description: "Its name" }, acl: { type: "string" } },
  };
  const configMap = {
    apiVersion: "v1",
    kind: "ConfigMap",
    metadata: { name: "component-schema-bucket" },
    data: { "openapi-v3-json-schema": JSON.stringify(schema) },
  };
  const run = (resources, properties) =>
    dryRun(resources, { components: [{ name: "files", type: "bucket", properties }] });

  test("properties become a Configuration's variables and settings", () => {
    const { objects, findings } = run([bucket, configMap], { name: 7, writeConnectionSecretToRef: { name: "s" } });
    expect(findings).toMatchObject([{ message: expect.stringContaining("no CustomResourceDefinition") }]);
    expect(objects[0].spec).toEqual({
      remote: "modules.git",
      path: "oss",
      variable: { name: 7 },
      writeConnectionSecretToRef: { name: "s", namespace: "default" },
    });
  });

  test("the schema ConfigMap tells which variables are required, and which exist", () => {
    const { errors, warnings } = run([bucket, configMap], { nmae: "a" });
    expect(errors).toMatchObject([{ message: 'component "files": missing parameters: name' }]);
    expect(warnings).toMatchObject([{ rule: "unknown-parameter", help: "did you mean `name`?" }]);
  });

  test("without it there is a note", () => {
    expect(run([bucket], {}).notes).toHaveLength(2);
  });
});

test("a step with a faulty import is a warning, since KubeVela passes over it; another fault is an error", () => {
  const using = (template) =>
    dryRun([step("odd", template)], { components: [], workflow: { steps: [{ type: "odd" }] } });
  expect(using('import "strings"\nparameter: {}').findings).toMatchObject([
    { rule: "suspect-definition", severity: "warning", message: expect.stringContaining("does nothing") },
  ]);
  expect(using("parameter: {").errors).toMatchObject([{ rule: "invalid-definition" }]);
});
