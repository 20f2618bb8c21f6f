import { describe, expect, test } from "vitest";
import { createValidator } from "../../dist/index.js";
import { application, archive, chart, definition, example, folder, validate, velagate } from "../cli/support.mjs";
import { under } from "./support.mjs";

const box = (parameter) => definition("box", parameter);
const user = (properties, name = "blog") => application(properties, { type: "box", name });
const scan = (files, args) => validate(folder(files), args, { definitions: [] });

describe("two definitions of one name", () => {
  const rivals = { "a/defs/box.yaml": box("{a: string}"), "b/defs/box.yaml": box("{b: string}") };

  test("are warned of, and each serves the Applications near it", async () => {
    const run = await scan({
      ...rivals,
      "a/apps/app.yaml": user("{a: x}"),
      "b/app.yaml": user("{}"),
      "app.yaml": user("{a: x}"),
    });
    expect(run.findings.filter(({ rule }) => rule !== "unknown-parameter")).toMatchObject([
      {
        file: "a/defs/box.yaml",
        line: 4,
        rule: "duplicate-definition",
        message: expect.stringContaining("b/defs/box.yaml"),
      },
      {
        file: "app.yaml",
        severity: "warning",
        rule: "missing-parameter",
        help: expect.stringContaining("a/defs/box.yaml"),
      },
      { file: "b/app.yaml", severity: "error", rule: "missing-parameter", definition: "b/defs/box.yaml" },
      { file: "b/defs/box.yaml", rule: "duplicate-definition", message: expect.stringContaining("a/defs/box.yaml") },
    ]);
  });

  test.each([
    "validate app.yaml -d all",
    "dry-run all app.yaml",
    "def vet all",
    "def diff all/a all",
    "def list -d all",
  ])("are named by `%s`", async (command) => {
    const { stderr } = await velagate(
      folder({ ...under("all", rivals), "app.yaml": user("{a: x}") }),
      command.split(" "),
    );
    expect(stderr).toContain("all/a/defs/box.yaml and all/b/defs/box.yaml");
  });

  test("are no rivals if one is made of the other, or overrides it with a later -d", async () => {
    const root = folder({ ...rivals, "service.cue": example("definitions/service.cue"), "app.yaml": user("{b: x}") });
    const { stdout } = await velagate(root, ["def", "render", "service.cue"]);
    expect((await scan({ "s.cue": example("definitions/service.cue"), "s.yaml": stdout })).found).toEqual([]);
    expect(await validate(root, ["app.yaml"], { definitions: ["a", "b"] })).toMatchObject({ found: [], stderr: "" });
  });
});

test("a finding about a definition names its file", async () => {
  const root = folder({ "defs/box.yaml": box("{a: string & nowhere}"), "app.yaml": user("{a: x}") });
  expect((await validate(root, ["app.yaml"], { definitions: ["defs"] })).findings).toMatchObject([
    { rule: "invalid-definition", definition: "defs/box.yaml" },
  ]);
});

test("def vet passes over Applications that are templated or of an old version", async () => {
  const root = folder({
    "box.yaml": box("{a: string}"),
    "templated.yaml": user("{{ .Values.properties }}"),
    "old.yaml": user("{}").replace("v1beta1", "v1alpha2"),
  });
  expect(await velagate(root, ["def", "vet", "."])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/^1 checked, valid/),
  });
});

test("v1alpha2 is served for a WorkloadDefinition, and for no other definition", async () => {
  const old = (kind) =>
    `apiVersion: core.oam.dev/v1alpha2\nkind: ${kind}\nmetadata: {name: a}\nspec: {definitionRef: {name: deployments.apps}}\n`;
  expect((await scan({ "t.yaml": old("TraitDefinition"), "w.yaml": old("WorkloadDefinition") })).found).toEqual([
    "t.yaml:1 invalid-definition",
  ]);
});

test("other tools' CUE is passed over, and a definition with a slip is not", async () => {
  const service = example("definitions/service.cue");
  const run = await scan({
    "k8s.cue": 'package kube\n\nservice: {type: "ClusterIP"}\ntemplate: spec: containers: []\n',
    "mail.cue": 'message: type: "html"\ntemplate: "Hello"\n',
    "rules.cue": 'rule: {type: "policy", effect: "deny"}\n',
    "iam.cue": 'package iam\n\nrule: {type: "policy"}\ntemplate: {effect: "deny"}\n',
    "slip-type.cue": service.replace('"component"', '"componnet"'),
    "slip-template.cue": service.replace("\ntemplate:", "\ntempalte:").replace("service:", "other:"),
  });
  expect(run.results.map(({ file, valid }) => [file, valid])).toEqual([
    ["slip-template.cue", false],
    ["slip-type.cue", false],
  ]);
  expect(run.stderr).toBe("");
});

test("def show warns of a definition that is not UTF-8", async () => {
  const root = folder({
    "defs/s.cue": Buffer.from(example("definitions/service.cue").replace("The container", "Der gr\u00fcne"), "latin1"),
  });
  expect((await velagate(root, ["def", "show", "service", "-d", "defs"])).stderr).toMatch(/defs\/s\.cue.*UTF-8/);
});

test("a WorkflowRun's steps are checked", async () => {
  const run =
    "apiVersion: core.oam.dev/v1alpha1\nkind: WorkflowRun\nmetadata: {name: blog}\nspec:\n  workflowSpec:\n    steps:\n      - {name: a, type: nowhere}\n";
  const root = folder({ "run.yaml": run, "old.yaml": application() });
  expect((await validate(root, ["run.yaml", "--old", "old.yaml"])).results).toMatchObject([
    { kind: "WorkflowRun", findings: [{ line: 7, rule: "unknown-definition" }] },
  ]);
});

describe("the target release", () => {
  // `matchN` came with the CUE of 1.11.
  const core = (version) => ({
    "vela-core/Chart.yaml": `apiVersion: v2\nname: vela-core\nversion: ${version}\n`,
    "vela-core/templates/box.yaml": box('{a: *"x" | matchN(1, [string])}'),
  });
  const severities = ({ results }) =>
    results.find(({ kind }) => kind === "Application").findings.map(({ severity }) => severity);
  const judge = async (files, args, definitions = ["vela-core"]) =>
    severities(await validate(folder({ ...files, "app.yaml": user("{}") }), args, { definitions }));

  test("is that of the built-ins' chart, be it packed or among the inputs", async () => {
    expect(await judge(core("1.10.9"), ["app.yaml"])).toEqual(["error"]);
    expect(await judge({ "c.tgz": archive(core("v1.11.0")) }, ["app.yaml"], ["c.tgz"])).toEqual([]);
    expect(await judge(core("1.10.9"), ["."], [])).toEqual(["error"]);
    expect(await judge(core("0.1.0"), ["app.yaml"])).toEqual(["warning"]);
  });

  test("yields to the config, and that to the flag", async () => {
    const files = { ...core("1.11.0"), ".velagate.yaml": "kubevela: 1.10\n" };
    expect(await judge(files, ["app.yaml"])).toEqual(["error"]);
    expect(await judge(files, ["app.yaml", "--kubevela", "1.11"])).toEqual([]);
  });

  test("comes to the library in the same order", async () => {
    const definitions = [folder(core("1.10.9"))];
    const judged = async (options) =>
      severities((await createValidator({ definitions, ...options })).validate(user("{}")));
    expect(await judged({})).toEqual(["error"]);
    expect(await judged({ config: { kubevela: "1.11" } })).toEqual([]);
    expect(await judged({ config: { kubevela: "1.11" }, kubevela: "1.10" })).toEqual(["error"]);
    await expect(judged({ kubevela: "latest" })).rejects.toThrow("1.10");
  });
});

test("a type that the built-ins lack is answered with how to add an addon", async () => {
  const root = folder({ ...chart(), "app.yaml": application("{}", { type: "helm" }) });
  const run = await validate(root, ["app.yaml"], { definitions: ["vela-core"] });
  expect(run).toMatchObject({
    found: ["app.yaml:8 unknown-definition"],
    stderr: expect.stringContaining("`addons: ["),
  });
});

test("where the definition is a guess, a trait's error and a warning that another one would not give say so", async () => {
  const remover = `remover: type: "trait"
template: {
  // +patchStrategy=jsonPatch
  patch: {operations: [{op: "remove", path: "/data/size"}]}
  parameter: {}
}
`;
  const without = box("{}").replace("data: parameter", 'data: a: "b"');
  const app = `${user("{size: large}")}      traits: [{type: remover}]\n`;
  const files = { "a/box.yaml": box("{size: string}"), "b/box.yaml": without, "remover.cue": remover, "app.yaml": app };
  const { findings, status } = await scan(files);
  const help = expect.stringContaining("it passes with the definition of `box` in a/box.yaml");
  expect(findings.filter(({ file }) => file === "app.yaml")).toMatchObject([
    { rule: "unknown-parameter", severity: "warning", help },
    { rule: "render-failed", severity: "warning", help },
  ]);
  expect(status).toBe(0);
  expect((await scan({ ...files, "a/box.yaml": box("{other: string}") })).status).toBe(1);
});
