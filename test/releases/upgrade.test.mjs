// `def upgrade`, through the built program.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import * as yaml from "yaml";
import { folder, velagate } from "../cli/support.mjs";
import { componentDefinition, definitionOf } from "../cue/support.mjs";
import { RELEASES, render, showing } from "./support.mjs";

const stringify = (value, options) => yaml.stringify(value, { lineWidth: 0, ...options });

const PARAMETER = "parameter: {a: [...string], b: [...string], n: int, any: _, groups: [...[...string]]}\n";
const PROPERTIES = { a: ["x"], b: ["y"], n: 2, any: ["z"], groups: [["g"]] };

async function upgrade(files, ...flags) {
  const root = folder(files);
  const run = await velagate(root, ["def", "upgrade", ".", "-o", "json", ...flags]);
  const read = (name) => fs.readFileSync(path.join(root, name));
  const results = run.stdout.startsWith("{") ? JSON.parse(run.stdout).results : [];
  return { ...run, root, read, findings: results.flatMap(({ findings }) => findings) };
}

const named = (definition, name) => ({ ...definition, metadata: { name } });
const templatesIn = (bytes) =>
  yaml.parseAllDocuments(`${bytes}`).map((each) => each.toJS().spec.schematic.cue.template);

const REWRITES = [
  ['_a: parameter.a\nv: _a + parameter.b + ["c"]', 'v: list.Concat([_a, parameter.b, ["c"]])'],
  ["let x = parameter.a\nv: x * parameter.n", "v: list.Repeat(x, parameter.n)"],
  ["v: (parameter.n + 1) * parameter.a", "v: list.Repeat(parameter.a, (parameter.n + 1))"],
  ["v: parameter.a * 2 + parameter.any", "v: list.Concat([list.Repeat(parameter.a, 2), parameter.any])"],
  ["v: parameter.a + // first\n  parameter.b", "v: list.Concat([parameter.a, // first\n  parameter.b])"],
  ["v: [for list in parameter.groups {list + list}]", "{listPkg.Concat([list, list])}"],
  ['import l "list"\nv: l.Take(parameter.a + parameter.b, 1)', "l.Take(l.Concat([parameter.a, parameter.b]), 1)"],
  ['import "strings"\nv: parameter.n', 'import "encoding/json"\nv: parameter.n'],
  ['import "strings"\nstrings: 1\nv: strings.ToUpper("a")', 'v: stringsPkg.ToUpper("a")'],
  ['v: {error: "none", said: error}', 'v: {errorField="error": "none", said: errorField}'],
  ['error: *"" | string\nif parameter.n > 1 {error: "many"}\nv: error', '{"error": "many"}\nv: errorField'],
];

test("each rewrite renders on both releases what the original rendered on 1.10, and leaves nothing to do", async () => {
  const before = REWRITES.map(([source]) => showing(source) + PARAMETER);
  const text = before.map((each, at) => stringify(named(componentDefinition(each), `d${at}`))).join("---\n");
  const { status, findings, read, root } = await upgrade({ "all.yaml": text }, "--write");
  expect({ status, findings }).toEqual({ status: 0, findings: [] });
  for (const [at, after] of templatesIn(read("all.yaml")).entries()) {
    expect(after).toContain(REWRITES[at][1]);
    const original = await render(before[at], { kubevela: "1.10" }, PROPERTIES);
    expect(original.errors).toEqual([]);
    for (const kubevela of RELEASES)
      expect(await render(after, { kubevela }, PROPERTIES), after).toMatchObject({ errors: [], value: original.value });
  }
  expect(await velagate(root, ["def", "upgrade", ".", "--diff"])).toMatchObject({ status: 0, stdout: "" });
});

const YAML = `# Ours.
apiVersion: core.oam.dev/v1beta1
kind: ComponentDefinition
metadata: {name: own}   # as it was
spec:
  workload: {type: autodetects.core.oam.dev}
  schematic:
    cue:
      template: |
        import (
        	"encoding/json"
        	"strings"
        )

        // The two, joined: größer.
        _a:   parameter.a
        _all: _a + _a // twice
        output: {apiVersion: "v1", kind: "ConfigMap", data: all: json.Marshal(_all)}
        parameter: a: [...string]
`;
const upgraded = (text) => text.replace('"strings"', '"list"').replace("_a + _a", "list.Concat([_a, _a])");

const CUE = `import "strings"

own: {
	type: "component"
	attributes: {
		workload: type: "autodetects.core.oam.dev"
		status: customStatus: #"""
			_a: [1]
			message: "\\(len(_a * 2))"
			"""#
	}
}
template: {
	// The two, joined.
	_a:   parameter.a
	_all: _a + _a // twice
	output: {apiVersion: "v1", kind: "ConfigMap", data: count: "\\(len(_all))"}
	parameter: a: [...string]
}
`;

describe("files", () => {
  test("without --write it says what would break and where, and changes nothing", async () => {
    const { status, findings, read, stderr } = await upgrade({ "own.yaml": YAML });
    expect(status).toBe(1);
    expect(findings).toMatchObject([
      { rule: "legacy-syntax", severity: "error", line: 12, column: 10, message: expect.stringContaining("not used") },
      { rule: "legacy-syntax", severity: "error", line: 17, column: 15, help: expect.stringContaining("--write") },
    ]);
    expect(stderr).toContain("--write would rewrite 2 places in 1 file");
    expect(`${read("own.yaml")}`).toBe(YAML);
  });

  test("--diff shows the change, and does not make it", async () => {
    const { stdout, read } = await upgrade({ "own.yaml": YAML }, "--diff");
    expect(stdout).toContain("+        _all: list.Concat([_a, _a]) // twice");
    expect(`${read("own.yaml")}`).toBe(YAML);
  });

  test("--write keeps comments, layout, line ends and encoding", async () => {
    const forms = {
      "plain.yaml": (text) => Buffer.from(text),
      "windows.yaml": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`),
      "wide.yaml": (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
      "unended.yaml": (text) => Buffer.from(text.trimEnd()),
    };
    const files = Object.fromEntries(Object.entries(forms).map(([name, save]) => [name, save(YAML)]));
    const { status, read } = await upgrade(files, "--write");
    expect(status).toBe(0);
    for (const [name, save] of Object.entries(forms)) expect(read(name), name).toEqual(save(upgraded(YAML)));
  });

  test("a .cue file has its template's imports at the top, and those of a status block in the block", async () => {
    const { status, read } = await upgrade({ "own.cue": CUE }, "--write");
    const expected = upgraded(CUE)
      .replace("_a: [1]", 'import "list"\n\n\t\t\t_a: [1]')
      .replace("_a * 2", "list.Repeat(_a, 2)");
    expect(`${read("own.cue")}`).toBe(expected);
    expect(status).toBe(0);
  });

  test("a template in quotes is edited in its own form", async () => {
    const definition = componentDefinition(`${showing("_a: parameter.a\nv: _a + _a")}${PARAMETER}`);
    const files = {
      "own.json": JSON.stringify(definition),
      "single.yaml": stringify(definition, { defaultStringType: "QUOTE_SINGLE" }),
    };
    const { status, read } = await upgrade(files, "--write");
    expect(status).toBe(0);
    for (const name of Object.keys(files)) {
      const [template] = templatesIn(read(name));
      expect((await render(template, { kubevela: "1.11" }, PROPERTIES)).value).toBe('["x","x"]');
    }
  });

  test("a template that cannot be edited in place is reported, and left alone", async () => {
    const template = showing("let a = [1]\nv: a + a");
    const text = stringify(componentDefinition(template), {
      lineWidth: 40,
    });
    const { status, findings, read } = await upgrade({ "own.yaml": text }, "--write");
    expect(findings).toMatchObject([{ severity: "error", help: expect.stringContaining("cannot edit safely") }]);
    expect(`${read("own.yaml")}`).toBe(text);
    expect(status).toBe(1);
  });

  test("an edit that would also change other data, through a YAML alias, is not made", async () => {
    const text = `${YAML.replace("template: |", "template: &shared |")}status: {copy: *shared}\n`;
    const { findings, read } = await upgrade({ "own.yaml": text }, "--write");
    expect(findings[0].help).toContain("cannot edit safely");
    expect(`${read("own.yaml")}`).toBe(text);
  });

  test("the actions of Helm stay", async () => {
    const text = YAML.replace(
      "metadata: {name: own}   # as it was",
      "metadata:\n  name: own\n  namespace: {{ .Values.ns }}",
    );
    const files = { "Chart.yaml": "apiVersion: v2\nname: ours\nversion: 1.0.0\n", "templates/own.yaml": text };
    expect(`${(await upgrade(files, "--write")).read("templates/own.yaml")}`).toBe(upgraded(text));
  });

  test("a Package is rewritten too", async () => {
    const spec = { path: "ext/own", templates: { "own.cue": "package own\n\nall: [1] + [2]\n" } };
    const text = stringify({ apiVersion: "cue.oam.dev/v1alpha1", kind: "Package", metadata: { name: "own" }, spec });
    const { read } = await upgrade({ "own.yaml": text }, "--write");
    expect(yaml.parseAllDocuments(`${read("own.yaml")}`)[0].toJS().spec.templates).toEqual({
      "own.cue": 'package own\n\nimport "list"\n\nall: list.Concat([[1], [2]])\n',
    });
  });
});

test("what needs the author is reported, and nothing is written for it", async () => {
  const cases = [
    ["parameter: {x: _, y: _}\nv: parameter.x + parameter.y", "warning", "if this applies `+` to a list"],
    ['import "uuid"\nparameter: id: string\nv: uuid.ToString(parameter.id)', "error", "has no `uuid.ToString`"],
    ["parameter: close({on: bool, if on {port: int}})\nv: parameter", "error", "`close` evaluates this struct"],
    ["#Base: {n: int}\nparameter: {#Base, more: {a: int}}\nv: parameter", "warning", "beside `more` also closes it"],
    ['parameter: n: int\nerrs: [if parameter.n > 5 {"too many"}]\nv: parameter', "warning", "ignores the `errs`"],
    ["#A: {a: 1}\n_s: {#A, b: {c: 1}}\nv: _s & {b: d: 2}", "error", "this fails on KubeVela 1.11"],
    ["v: {", "error", "does not parse"],
  ];
  const text = cases
    .map(([source], at) => stringify(named(componentDefinition(showing(source)), `d${at}`)))
    .join("---\n");
  const { status, findings, read } = await upgrade({ "all.yaml": text }, "--write");
  expect(findings).toMatchObject(
    cases.map(([, severity, says]) => ({ severity, message: expect.stringContaining(says) })),
  );
  expect(`${read("all.yaml")}`).toBe(text);
  expect(status).toBe(1);
});

test("arithmetic on strings and numbers is no obstacle", async () => {
  const source =
    'parameter: {s: string, n: *1 | int}\nv: [parameter.s + context.name, parameter.n * 2, "-" * parameter.n]';
  const { status, findings } = await upgrade({ "own.yaml": stringify(componentDefinition(showing(source))) });
  expect({ status, findings }).toEqual({ status: 0, findings: [] });
});

test("what the 1.11 controller rewrites by itself is a warning in a component, and an error in a step", async () => {
  const source = "v: [1] + [2]";
  const files = {
    "a.yaml": stringify(componentDefinition(showing(source))),
    "b.yaml": stringify(definitionOf("WorkflowStepDefinition", source)),
  };
  expect((await upgrade(files)).findings.map(({ severity }) => severity)).toEqual(["warning", "error"]);
});

test.each([
  [[".", "--write", "--diff"], "exclude each other"],
  [["-", "--write"], "standard input cannot be rewritten"],
  [["other.yaml"], "no definition in other.yaml"],
])("def upgrade %j is refused", async (args, says) => {
  const root = folder({ "own.yaml": YAML, "other.yaml": "kind: ConfigMap\n" });
  const run = await velagate(root, ["def", "upgrade", ...args]);
  expect(run).toMatchObject({ status: 2, stderr: expect.stringContaining(says) });
});

test("a file that cannot be read fails the run, and the others are still rewritten", async () => {
  const { status, findings, read } = await upgrade({ "own.yaml": YAML, "bad.yaml": `${YAML}a: [\n` }, "--write");
  expect(findings).toMatchObject([{ rule: "invalid-definition", message: expect.stringContaining("cannot be read") }]);
  expect(`${read("own.yaml")}`).toBe(upgraded(YAML));
  expect(status).toBe(1);
});
