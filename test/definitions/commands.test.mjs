import fs from "node:fs";
import path from "node:path";
import Ajv from "ajv";
import { describe, expect, test } from "vitest";
import { parse, parseAllDocuments, stringify } from "yaml";
import { folder, velagate } from "../cli/support.mjs";
import { component, cueDefinition, def, OUTPUT } from "./support.mjs";

const application = (spec) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "Application",
  metadata: { name: "app" },
  spec,
});
const compile = (text) => new Ajv({ strict: false }).compile(JSON.parse(text));
const json = async (files, args) => JSON.parse((await def(files, args)).stdout);

const RICH = component(`{
	// +usage=The image,
	// with its tag
	// +short=i
	// +immutable
	image: string
	// How many to run
	replicas: *1 | int & >=0
	mode?: "a" | "b"
	name: *context.name | string
	env?: [...{name: string, value?: string}]
	labels?: [string]: string
	tls: *false | bool
	if tls {secret: string}
	// +ignore
	old?: _
}`);

describe("def init", () => {
  test("the starters of all four kinds pass a strict vet, and work together in an Application", async () => {
    const root = folder();
    for (const kind of ["component", "trait", "policy", "workflow-step"]) {
      expect((await velagate(root, ["def", "init", `my-${kind}`, "--kind", kind, "-o", `${kind}.cue`])).status).toBe(0);
    }
    const spec = {
      components: [
        {
          name: "web",
          type: "my-component",
          properties: { image: "nginx" },
          traits: [{ type: "my-trait", properties: { team: "a" } }],
        },
      ],
      policies: [{ name: "quota", type: "my-policy", properties: {} }],
      workflow: {
        steps: [
          { name: "apply", type: "apply-component", properties: { component: "web" } },
          { name: "say", type: "my-workflow-step", properties: { message: "done" } },
        ],
      },
    };
    fs.writeFileSync(path.join(root, "app.yaml"), stringify(application(spec)));
    const { stdout } = await velagate(root, ["validate", ".", "--strict", "-o", "json"]);
    expect(JSON.parse(stdout).summary, stdout).toMatchObject({ checked: 5, errors: 0 });
  });

  test("a description stays text", async () => {
    const description = 'a "b" \\(c)\n\u001b';
    const { stdout } = await def({}, ["init", "x", "--description", description]);
    expect(await json({ "x.cue": stdout }, ["show", "x.cue", "-o", "json"])).toMatchObject({ description });
  });

  test("it overwrites nothing, and refuses a name that Kubernetes would", async () => {
    const root = folder({ "x.cue": "mine" });
    expect(await velagate(root, ["def", "init", "x", "-o", "x.cue"])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("exists already"),
    });
    expect(fs.readFileSync(path.join(root, "x.cue"), "utf8")).toBe("mine");
    expect(await def({}, ["init", "My Worker"])).toMatchObject({ status: 2, stdout: "" });
  });
});

test("def list gives each live definition, and says which are broken", async () => {
  const files = {
    "a.cue": component("{}", { attributes: 'version: "1.0.0"' }),
    "b.cue": component("{}", { attributes: 'version: "1.10.0"' }),
    "c.cue": cueDefinition("patch: {", { name: "extra", type: "trait" }),
  };
  expect((await json(files, ["list", "-d", ".", "-o", "json"])).definitions).toMatchObject([
    { name: "thing", kind: "component", version: "1.10.0" },
    { name: "extra", kind: "trait", fault: expect.stringContaining("c.cue:") },
  ]);
  expect((await def(files, ["list", "-d", ".", "--kind", "trait"])).stdout).toMatch(
    /^NAME .*\nextra +trait +vela-system +broken: .*\n$/,
  );
});

describe("def render", () => {
  const SOURCE = `import "strings"

thing: {
	type:        "trait"
	description: "Does it."
	labels: {tier: "a", "x.oam.dev/y": "b"}
	attributes: appliesToWorkloads: ["*"]
	attributes: status: {
		healthPolicy: {
			isHealth: true
		}
		customStatus: #"message: "fine""#
	}
}
template: {
	// +patchKey=name
	patch: a: strings.ToUpper("""
		text
		""")
}
`;

  test("gives the resource, which is the same definition", async () => {
    const { stdout, status } = await def({ "a.cue": SOURCE }, ["render", "a.cue", "-n", "team"]);
    expect(status).toBe(0);
    expect(parse(stdout)).toEqual({
      apiVersion: "core.oam.dev/v1beta1",
      kind: "TraitDefinition",
      metadata: {
        name: "thing",
        namespace: "team",
        annotations: { "definition.oam.dev/description": "Does it." },
        labels: { "custom.definition.oam.dev/tier": "a", "x.oam.dev/y": "b" },
      },
      spec: {
        appliesToWorkloads: ["*"],
        status: { healthPolicy: "isHealth: true", customStatus: 'message: "fine"' },
        schematic: {
          cue: {
            template: 'import (\n\t"strings"\n)\n\n// +patchKey=name\npatch: a: strings.ToUpper("""\n\ttext\n\t""")\n',
          },
        },
      },
    });
    const piped = await def({}, ["render", "-"], { input: SOURCE });
    expect((await def({ "a.cue": SOURCE, "a.yaml": piped.stdout }, ["diff", "a.cue", "a.yaml"])).stdout).toBe(
      "no changes\n",
    );
  });

  test("gives all of a folder or nothing", async () => {
    const files = { "a.cue": SOURCE, "b.cue": component("{}"), "other.cue": "a: 1" };
    expect(parseAllDocuments((await def(files, ["render", "."])).stdout)).toHaveLength(2);
    const broken = await def({ ...files, "c.cue": component("{a: strng}") }, ["render", "."]);
    expect(broken).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("c.cue:6") });
    expect((await def(files, ["render", "other.cue"])).status).toBe(2);
  });
});

describe("def show", () => {
  test("describes every parameter at any depth", async () => {
    const { parameters } = await json({ "a.cue": RICH }, ["show", "thing", "-d", ".", "-o", "json"]);
    const plain = { required: false, immutable: false };
    expect(parameters).toEqual([
      {
        name: "image",
        description: "The image,\nwith its tag",
        type: "string",
        required: true,
        short: "i",
        immutable: true,
      },
      {
        ...plain,
        name: "replicas",
        description: "How many to run",
        type: "int",
        default: 1,
        constraints: ["at least 0"],
      },
      { ...plain, name: "mode", type: '"a" or "b"' },
      { ...plain, name: "name", type: "string", defaultExpression: "context.name" },
      { ...plain, name: "env", type: "[]object" },
      { ...plain, name: "env[].name", type: "string", required: true },
      { ...plain, name: "env[].value", type: "string" },
      { ...plain, name: "labels", type: "map[string]string" },
      { ...plain, name: "tls", type: "bool", default: false },
      { ...plain, name: "secret", type: "string", requiredIf: "tls" },
    ]);
    expect((await def({ "a.cue": RICH }, ["show", "a.cue", "--all"])).stdout).toMatch(/^old +any +no$/m);
  });

  test("evaluates what is the same for every Application", async () => {
    const template = `_sizes: {s: 1, m: 2}\n_base: parameter.a\nparameter: {a: *(60 * 60) | int, b: or([for k, _ in _sizes {k}]), c: *(_base + 1) | int}\n${OUTPUT}`;
    expect(
      (await json({ "a.cue": cueDefinition(template) }, ["show", "a.cue", "-o", "json"])).parameters,
    ).toMatchObject([
      { type: "int", default: 3600 },
      { type: '"s" or "m"', required: true },
      { type: "int", defaultExpression: "_base + 1" },
    ]);
  });

  test("an author's text is neither Markdown nor terminal control", async () => {
    const files = { "a.cue": component('{\n// +usage=a | <b> \u001b[2J\nx: *"|" | string\n}') };
    const [markdown, text] = await Promise.all([
      def(files, ["show", "a.cue", "-o", "markdown"]),
      def(files, ["show", "a.cue"]),
    ]);
    expect(markdown.stdout).toContain('| `x` | a \\| \\<b\\> \\\\u001b\\[2J | `string` | no | `"\\|"` |');
    expect(text.stdout).toContain("a | <b> \\u001b[2J");
  });

  test("reads the variables of inline Terraform", async () => {
    const configuration =
      'variable "a" {\n  type = list(string) # }\n  description = "The {a}"\n}\nresource "x" "y" { default = 1 }\nvariable "b" { default = 2 }\n';
    const text = stringify({
      apiVersion: "core.oam.dev/v1beta1",
      kind: "ComponentDefinition",
      metadata: { name: "tf" },
      spec: { schematic: { terraform: { configuration } } },
    });
    expect((await json({ "a.yaml": text }, ["show", "a.yaml", "-o", "json"])).parameters).toMatchObject([
      { name: "a", type: "[]any", description: "The {a}", required: true },
      { name: "b", default: 2, required: false },
    ]);
  });

  test.each([
    [["thign"], "did you mean `thing`?"],
    [["thing"], "pick one with --kind"],
    [["thing@v2.0.0", "--kind", "component"], "there is `thing@v1.0.0`"],
    [["torn"], "c.cue:6: expected"],
  ])("%j says what is wrong", async (args, words) => {
    const files = {
      "a.cue": component("{}", { attributes: 'version: "1.0.0"' }),
      "b.cue": cueDefinition("patch: {}", { type: "trait" }),
      "c.cue": component("{a b}", { name: "torn" }),
    };
    expect(await def(files, ["show", ...args, "-d", "."])).toMatchObject({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(words),
    });
  });
});

describe("def schema", () => {
  test("has the parameter at its root, with its markers", async () => {
    expect(await json({ "a.cue": RICH }, ["schema", "thing", "-d", "."])).toMatchObject({
      type: "object",
      required: ["image"],
      properties: {
        image: { title: "image", type: "string", "x-immutable": true },
        replicas: { type: "integer", minimum: 0, default: 1 },
      },
    });
  });

  // Each row: a type, values that it admits, and values that it does not.
  const TYPES = [
    ["uint8 & !=3", [0, 255], [256, 3, 1.5]],
    ['=~"^a" & strings.MaxRunes(2)', ["ab"], ["b", "abc"]],
    ['=~"(?i)^a"', ["A"], [1]],
    ['*"auto" | >0 | null', ["auto", 1.5, null], ["x", 0]],
    ["[int, string]", [[1, "a"]], [[1], [true, "a"]]],
    ["*[] | [...int] & list.MaxItems(1)", [[], [1]], [["a"], [1, 2]]],
    ["close({a: int}) | close({b: string})", [{ a: 1 }, { b: "x" }], [{}, { a: "x" }]],
    ["close({a?: int})", [{ a: 1 }], [{ b: 1 }]],
    ['{[=~"^n"]: int}', [{ n: 1, s: "x" }], [[]]],
    ["{[string]: {a: int, b: *1 | int}}", [{ x: { a: 1 } }], [{ x: {} }]],
    ["{a: int, b: a}", [{ a: 1 }], [{ b: 1 }]],
    ["#Tree", [{ id: 1, more: [{ id: 2, more: [] }] }], [{ more: [] }]],
    ['or(["a", "b"])', ["a"], ["c"]],
  ];

  test("agrees with validation on values of many types", async () => {
    const fields = TYPES.map(([type], index) => `p${index}?: ${type}`).join("\n");
    const template = `#Tree: {id: int, more?: [...#Tree]}\nparameter: {\n${fields}\n}\n${OUTPUT}`;
    const cases = TYPES.flatMap(([type, good, bad], index) =>
      [...good, ...bad].map((value) => ({ type, properties: { [`p${index}`]: value }, isValid: good.includes(value) })),
    );
    const files = {
      "a.cue": `import ("list", "strings")\n${cueDefinition(template)}`,
      "apps.yaml": cases
        .map(({ properties }) => stringify(application({ components: [{ name: "a", type: "thing", properties }] })))
        .join("---\n"),
    };
    const admits = compile((await def(files, ["schema", "a.cue"])).stdout);
    const { results } = JSON.parse(
      (await velagate(folder(files), ["validate", "apps.yaml", "-d", "a.cue", "-o", "json"])).stdout,
    );
    for (const [index, { type, properties, isValid }] of cases.entries()) {
      expect
        .soft([admits(properties), results[index].valid], `${type} ${JSON.stringify(properties)}`)
        .toEqual([isValid, isValid]);
    }
  });

  test("without a name, judges whole Applications by each type", async () => {
    const files = {
      "a.cue": RICH,
      "b.cue": cueDefinition("parameter: n: int\npatch: {}", { name: "extra", type: "trait" }),
    };
    const { stdout } = await def(files, ["schema", "-d", "."]);
    const admits = compile(stdout);
    const using = (more) =>
      application({ components: [{ name: "a", type: "thing", properties: { image: "x" }, ...more }] });
    const good = [
      {},
      { traits: null },
      { type: "thing@v1", properties: {} },
      { traits: [{ type: "extra", properties: { n: 1 } }] },
    ];
    const bad = [
      { properties: {} },
      { properties: null },
      { properties: { image: 1 } },
      { traits: [{ type: "extra" }] },
      { trait: [] },
    ];
    expect(good.map(using).filter((each) => !admits(each))).toEqual([]);
    expect(bad.map(using).filter((each) => admits(each))).toEqual([]);
    expect(JSON.parse(stdout).definitions["trait-types"].properties.type.anyOf).toContainEqual({ const: "extra" });

    const lenient = compile((await def(files, ["schema", "-d", ".", "--no-required"])).stdout);
    expect([{ properties: {} }, { properties: { image: 1 } }].map((more) => lenient(using(more)))).toEqual([
      true,
      false,
    ]);
  });
});
