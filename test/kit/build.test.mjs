import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { application, folder, ROOT, velagate } from "../cli/support.mjs";

const PLACEMENT = "custom.definition.oam.dev/placement";

const moduleOf = (name, options = "") => `import { p, trait, when } from "velagate/kit";
export default trait("${name}", {
  parameters: { on: p.boolean() },
  template: ({ params }) => ({ patch: { spec: { paused: when(params.on, true) } } }),
  ${options}
});
`;

const moduleFile = (spec) =>
  `apiVersion: core.oam.dev/v1beta1\nkind: DefinitionModule\nmetadata: {name: m}\nspec:\n${spec}`;

async function build(files, args = Object.keys(files)) {
  const root = folder(files);
  const run = await velagate(root, ["def", "build", ...args, "--out", "out"]);
  const out = path.join(root, "out");
  const names = fs.existsSync(out) ? fs.readdirSync(out) : [];
  return {
    ...run,
    root,
    written: Object.fromEntries(names.map((name) => [name, fs.readFileSync(path.join(out, name), "utf8")])),
  };
}

test("it writes what toCue() gives, from JavaScript, TypeScript and a list", async () => {
  const kit = pathToFileURL(path.join(ROOT, "dist/kit.js")).href;
  const { status, written, root } = await build(
    {
      "a.mjs": moduleOf("a"),
      "native.mjs": moduleOf("a").replace("velagate/kit", kit),
      "b.ts": `${moduleOf("b")}const typed: number = 1;`,
      "list.ts": 'import b from "./b.js";\nimport c from "./c.mjs";\nexport default [b, await Promise.resolve(c)];',
      "c.mjs": moduleOf("c"),
    },
    ["a.mjs", "list.ts"],
  );
  const expected = (await import(path.join(root, "native.mjs"))).default.toCue();
  expect(status).toBe(0);
  expect(written).toEqual({
    "a.cue": expected,
    "b.cue": expected.replace("a:", "b:"),
    "c.cue": expected.replace("a:", "c:"),
  });
});

test.each([
  ["a module throws", 'throw new Error("no luck");', "bad.ts:1: no luck"],
  ["a parameter is misspelt", moduleOf("bad").replace("params.on", "params.of"), "bad.ts:4: `params` has no `of`"],
  ["a module does not parse", "export default {", "bad.ts:2: Unexpected token"],
  ["an import is missing", 'import "./nothing.js";', "Cannot find module './nothing.js'"],
  ["a module exports no definition", "export default {};", "bad.ts: its default export must be a definition"],
  ["a name repeats", moduleOf("good"), "bad.ts: `good` is defined in good.mjs already"],
  ["a name is a path", moduleOf("../bad"), "is no name for a definition"],
  ["a definition is invalid", moduleOf("bad", 'version: "one"'), "version"],
  [
    "raw CUE is broken",
    `import { cue } from "velagate/kit";\n${moduleOf("bad").replace("true", "cue`nowhere`")}`,
    "nowhere",
  ],
  [
    "an operator is unknown",
    moduleOf("bad", 'placement: { runOn: [{ key: "a", operator: "Is" }] }'),
    'unknown operator "Is"',
  ],
  [
    "no cluster can meet a placement",
    moduleOf(
      "bad",
      'placement: { runOn: [{ key: "a", operator: "Eq", values: ["1"] }, { not: { key: "a", operator: "Exists" } }] }',
    ),
    "no cluster can meet",
  ],
])("it writes nothing if %s", async (_, source, message) => {
  const { status, stderr, written } = await build({ "good.mjs": moduleOf("good"), "bad.ts": source });
  expect({ status, written }).toEqual({ status: 1, written: {} });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test("a reference that only JavaScript looks at is a warning, and an error under --strict", async () => {
  const files = { "a.mjs": moduleOf("a").replace("when(params.on, true)", "params.on ? true : false") };
  expect(await build(files)).toMatchObject({ status: 0, stderr: expect.stringContaining("`params.on` is never used") });
  expect(await build(files, ["a.mjs", "--strict"])).toMatchObject({ status: 1, written: {} });
});

test("a module gives its placement to the definitions without one, leaves files out, and runs no hook", async () => {
  const own = { runOn: [{ any: [{ key: "zone", operator: "Exists" }] }] };
  const { status, stderr, written, root } = await build(
    {
      "m/module.yaml": moduleFile(`  maintainers: [{name: platform}]
  exclude: ["drafts/*"]
  placement: {notRunOn: [{key: tier, operator: Eq, values: [edge]}]}
  hooks: {pre-apply: [{script: hook.sh}]}`),
      "m/traits/plain.ts": moduleOf("plain", "placement: { runOn: [] }"),
      "m/traits/own.ts": moduleOf("own", `placement: ${JSON.stringify(own)}, deprecated: true`),
      "m/helper.ts": "export const one = 1;",
      "m/plain.test.ts": 'throw new Error("a test");',
      "m/drafts/broken.ts": "export default {",
    },
    ["m"],
  );
  expect([status, stderr, Object.keys(written)]).toEqual([
    0,
    "warning: m/module.yaml: its hooks are never run\n",
    ["own.cue", "plain.cue"],
  ]);
  const { items } = JSON.parse((await velagate(root, ["def", "render", "out", "-o", "json"])).stdout);
  expect(items.map(({ metadata }) => JSON.parse(metadata.annotations[PLACEMENT]))).toEqual([
    own,
    { notRunOn: [{ key: "tier", operator: "Eq", values: ["edge"] }] },
  ]);
  expect(items[0].metadata.labels).toEqual({ "custom.definition.oam.dev/deprecated": "true" });
});

test("a faulty placement of a module is refused with its line", async () => {
  const files = {
    "module.yaml": moduleFile("  placement: {runOn: [{key: a, operator: Equals}]}"),
    "a.ts": moduleOf("a"),
  };
  expect(await build(files, ["a.ts"])).toMatchObject({
    status: 1,
    written: {},
    stderr: expect.stringContaining("module.yaml:5:"),
  });
});

test.each([
  ["an empty module file is refused", "", 1],
  ["a module file with a misspelt kind is refused", moduleFile("  {}").replace("DefinitionModule", "Module"), 1],
  ["another tool's module.yaml is passed over", "product: jvm/app", 0],
])("%s", async (_, text, status) => {
  expect(await build({ "module.yaml": text, "a.ts": moduleOf("a") }, ["a.ts"])).toMatchObject({ status });
});

test("no other command runs a module", async () => {
  const script = 'import fs from "node:fs";\nfs.writeFileSync("ran", "");';
  const root = folder({ "a.mjs": script, "b.ts": script, "app.yaml": application() });
  const commands = [
    ["validate", ".", "a.mjs"],
    ["def", "vet", "b.ts"],
    ["def", "test", "."],
    ["def", "render", "a.mjs"],
    ["def", "list"],
  ];
  await Promise.all(commands.map((args) => velagate(root, [...args, "-d", "."])));
  expect(fs.existsSync(path.join(root, "ran"))).toBe(false);
  await velagate(root, ["def", "build", "a.mjs", "--out", "out"]);
  expect(fs.existsSync(path.join(root, "ran"))).toBe(true);
});

test("the examples build under --strict, with no raw CUE, and pass their cases", async () => {
  const [examples, out] = [path.join(ROOT, "examples/kit"), folder()];
  expect(await velagate(examples, ["def", "build", ".", "--out", out, "--strict"])).toMatchObject({
    status: 0,
    stderr: "",
  });
  const { results } = JSON.parse((await velagate(examples, ["def", "test", ".", "-d", out, "-o", "json"])).stdout);
  expect(results.filter(({ passed }) => !passed)).toEqual([]);
  expect(new Set(results.map(({ file }) => file.replace(".test.yaml", ".cue")))).toEqual(new Set(fs.readdirSync(out)));
  for (const name of fs.readdirSync(examples))
    expect(fs.readFileSync(path.join(examples, name), "utf8")).not.toContain("cue`");
});
