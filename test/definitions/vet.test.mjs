import { expect, test } from "vitest";
import { stringify } from "yaml";
import { definition } from "../cli/support.mjs";
import { component, cueDefinition, def, OUTPUT, vetted } from "./support.mjs";

const body = (lines, options) => cueDefinition(`${OUTPUT}\n${lines}`, options);
const trait = (lines, attributes) => cueDefinition(lines, { type: "trait", attributes });
const policy = (lines, attributes) => body(lines, { type: "policy", attributes });
const step = (lines) => cueDefinition(lines, { type: "workflow-step" });
const status = (block) => body("parameter: a: int", { attributes: `status: {\n${block}\n}` });
const resource = (kind, spec, annotations) =>
  stringify({ apiVersion: "core.oam.dev/v1beta1", kind, metadata: { name: "thing", annotations }, spec });
const withStatus = (blocks) =>
  resource("ComponentDefinition", { status: blocks, schematic: { cue: { template: OUTPUT } } });

/** Each case is a file, and the line, severity and words of its one finding, if it has one. */
async function expectFindings(cases, args = []) {
  const nameOf = (index) => `${index}.${cases[index][0].startsWith("apiVersion") ? "yaml" : "cue"}`;
  const results = await vetted(Object.fromEntries(cases.map(([text], index) => [nameOf(index), text])), args);
  for (const [index, [text, place, words]] of cases.entries()) {
    const found = results[nameOf(index)]?.map(({ line, severity, message, help }) => [
      `${line} ${severity}`,
      `${message} ${help}`,
    ]);
    expect.soft(found, text).toEqual(place === undefined ? [] : [[place, expect.stringContaining(words)]]);
  }
}

test("a file that vela def could not convert is refused at the line of the fault", () =>
  expectFindings([
    [component("{a: int}")],
    [body("a: [1 2]"), "7 error", "expected ',' or ']'"],
    [body("", { type: "componnt" }), "2 error", "did you mean `component`"],
    [`${body("")}other: 1\n`, "9 error", "holds only `thing` and `template`"],
    [cueDefinition(""), "5 error", "no `template"],
    [body("", { attributes: "wrokload: {}" }), "3 error", "did you mean `workload`"],
    [trait("patch: {}", 'podDisruptive: "yes"'), "3 error", "expected true or false"],
    [body("", { attributes: '_major: 1, version: "\\(_major).0.0"' })],
    [body("", { attributes: "version: string" }), "1 error", "does not evaluate"],
  ]));

test("a template that cannot compile is refused, a step's too", () =>
  expectFindings([
    [body("a: paramter.b"), "7 error", "paramter"],
    [body("a: parameter.b"), "7 error", "`parameter` is used and not declared"],
    [`import "kube/v1"\n${body("a: v1.#Pod")}`, "1 error", "kube/v1"],
    [`import "vela/op"\n${body("a: op.#Apply")}`, "1 error", "vela/op"],
    [`import "vela/op"\n${step("a: op.#Apply")}`],
    [`import "list"\n${step("a: 1")}`, "1 warning", "the step does nothing"],
    [step("a: {\nb: c\n}"), "7 error", "c"],
    [body("a: context.name\nb: 1 & 2"), "8 error", "b"],
    [body("parameter: on: *true | bool\nif parameter.on {b: 1 & 2}"), "8 error", "without properties"],
    [body("parameter: on: *false | bool\nif parameter.on {b: 1 & 2}")],
    [body("parameter: on: *true | bool\nif parameter.on {b: context.name & 1 & 2}")],
    [definition("thing", "{a: strng}"), "12 error", "strng"],
  ]));

test("KubeVela's rules for each kind hold", () =>
  expectFindings([
    [body("", { attributes: 'version: "v1.0"' }), "3 error", "not a valid version"],
    [
      resource(
        "TraitDefinition",
        { version: "1.0.0", definitionRef: { name: "x" } },
        { "definitionrevision.oam.dev/name": "2" },
      ),
      "6 error",
      "exclude each other",
    ],
    [resource("TraitDefinition", { podDisruptive: true }), "5 error", "a template or a `definitionRef`"],
    [
      resource("TraitDefinition", { definitionRef: { name: "x" }, apliesToWorkloads: [] }),
      "8 warning",
      "Kubernetes drops",
    ],
    [resource("PolicyDefinition", { version: "1.0.0" }), "5 error", "CUE schematic"],
    [
      body("", {
        attributes: 'workload: {type: "jobs.batch", definition: {apiVersion: "apps/v1", kind: "Deployment"}}',
      }),
      "3 error",
      "different workloads",
    ],
    [
      body("", {
        attributes:
          'workload: {type: "networkpolicies.k8s.io", definition: {apiVersion: "k8s.io/v1", kind: "NetworkPolicy"}}',
      }),
    ],
    [policy("parameter: on: *true | bool\nenabled: parameter.on"), "8 warning", "own webhook refuses"],
    [trait("patch: {}", 'stage: "PostDipatch"'), "3 warning", "did you mean `PostDispatch`"],
  ]));

test("what only KubeVela 1.11 refuses is an error there, and a warning that names it if the release is not known", async () => {
  const unusedImport = `import "list"\n${body("")}`;
  await expectFindings(
    [
      [unusedImport, "1 error", "list"],
      [policy('enabled: "yes"'), "7 error", "`enabled` must be true or false"],
      [policy("", "global: true, priority: 1"), "3 error", "scope `Application`"],
      [
        policy("parameter: {\na: *1 | int\nb?: int\n}", 'global: true, priority: 1, scope: "Application"'),
        "9 error",
        "none for `b`",
      ],
    ],
    ["--kubevela", "1.11"],
  );
  await expectFindings([[unusedImport]], ["--kubevela", "1.10"]);
  await expectFindings([
    [unusedImport, "1 warning", "fails on KubeVela 1.11"],
    [policy('enabled: "yes"'), "7 warning", "fails on KubeVela 1.11"],
  ]);
});

test("what KubeVela admits and is probably a mistake gets a warning", () =>
  expectFindings([
    [body("parameter: image?: string\nif parameter.imgae != _|_ {a: 1}"), "8 warning", "did you mean `image`"],
    [body("parameter: l: [...{name: string}]\na: [for v in parameter.l {v.nmae}]"), "8 warning", "`v.nmae`"],
    [
      body(
        "parameter: {m: [string]: int, o: {...}, if true {c?: int}}\na: [parameter.m.x, parameter.o.y, parameter.c]",
      ),
    ],
    [body("a: context.apName"), "7 warning", "did you mean `appName`"],
    [cueDefinition("a: 1\nouptut: {}"), "7 warning", "rename `ouptut` to `output`"],
    [trait(OUTPUT), "6 warning", "ignored"],
    [body("a: [1] + [2]"), "7 warning", "list.Concat"],
  ]));

test("markers that would have no effect get a warning", () =>
  expectFindings([
    [component("{\n// +usage=A\n// +short=a\n// +immutable\na: int // +other\nb: int // +immutable\n}")],
    [component("{\n// +imutable\na: int\n}"), "7 warning", "did you mean `+immutable`"],
    [component("{\n// +immutable=true\na: int\n}"), "7 warning", "by itself"],
    [component("{\n// +usage=A +immutable\na: int\n}"), "7 warning", "by itself"],
    [component("{\n// + immutable\na: int\n}"), "7 warning", "without the space"],
    [component("{\n// +usage: A\na: int\n}"), "7 warning", "`+usage=...`"],
    [component("{\na: int\n\n// +immutable\n\nb: int\n}"), "9 warning", "gives it to `a`"],
    [component("{\n// +immutable\nif true {a: int}\n}"), "7 warning", "belongs to no field"],
    [body("// +immutable\n#P: {a: int}\nparameter: #P"), "7 warning", "not a field of `parameter`"],
    [trait("patch: {\n// +patchStrategy=retainkeys\na: 1\n}"), "7 warning", "did you mean `retainKeys`"],
    [trait("patch: {\n// +patchStrategy=jsonPatch\na: 1\n}"), "7 warning", "only on `patch`"],
    [trait("patch: {\n// +patchKey=a, b\na: []\n}"), "7 warning", "space"],
  ]));

test("a broken status block is an error where vela def refuses it, and else a warning", () =>
  expectFindings([
    [
      status(
        'healthPolicy: isHealth: context.output.immutable\ncustomStatus: {if true {message: "\\(parameter.a)"}}\ndetails: {$x: {}, y: 1}',
      ),
    ],
    [status("healthPolicy: isHealth: context.output.ready"), "4 warning", "can never be healthy"],
    [status("healthPolicy: {\nisHealthy: true\n}"), "5 error", "rename `isHealthy`"],
    [status("healthPolicy: {\nisHealthy: true\n} @disableValidation()"), "5 warning", "has no `isHealth`"],
    [status('customStatus: #"""\n\ta: 1\n\tmessage: 1\n\t"""#'), "6 error", "must be a string"],
    [status("details: {\na: 1\nb: [1]\n}"), "6 error", "single value"],
    [status("healthPolicy: {\na: 1\nisHealth: contxt.ready\n}"), "6 warning", "did you mean `context`"],
    [status("healthPolicy: isHealth: parameter.b"), "4 warning", "`parameter.b`"],
    [withStatus({ healthPolicy: "a: 1\nisHealth: (\n" }), "10 warning", "does not parse"],
    [withStatus({ healthPolicy: "isHealth: [true][0]\n" })],
  ]));

test("a template that differs from a stored revision of its version is reported", async () => {
  const versioned = (template) => ({
    metadata: { name: "thing" },
    spec: { version: "1.0.0", schematic: { cue: { template } } },
  });
  const stored = stringify({
    apiVersion: "core.oam.dev/v1beta1",
    kind: "DefinitionRevision",
    metadata: { name: "thing-v1.0.0" },
    spec: { definitionType: "Component", componentDefinition: versioned(`${OUTPUT}\na: 1`) },
  });
  const attributes = 'version: "1.0.0"';
  const results = await vetted({
    "stored.yaml": stored,
    "same.cue": body('// Tidied.\n"a":   1', { attributes }),
    "other.cue": body("a: 2", { attributes }),
  });
  expect(results).toEqual({
    "same.cue": [],
    "other.cue": [expect.objectContaining({ severity: "warning", path: "spec.version" })],
  });
});

test("the exit code tells valid, invalid and nothing to check apart, and --strict counts warnings", async () => {
  const files = { "good.cue": component("{}"), "odd.cue": body("a: [1] + [2]"), "other.cue": "a: 1\n" };
  const runs = [["good.cue"], ["odd.cue"], ["odd.cue", "--strict"], ["other.cue"]].map((args) =>
    def(files, ["vet", ...args]),
  );
  expect((await Promise.all(runs)).map((run) => run.status)).toEqual([0, 0, 1, 2]);
});

test("a file gives the same findings however it is saved", async () => {
  const text = `import "strings"\n\n${body('// +imutable\na: strings.ToUpper("""\n\té\n\t""")')}`;
  const { "plain.cue": plain, ...others } = await vetted({
    "plain.cue": text,
    "windows.cue": `\ufeff${text.replaceAll("\n", "\r\n")}`,
    "wide.cue": Buffer.from(`\ufeff${text}`, "utf16le"),
    "cut.cue": text.trimEnd(),
  });
  expect(plain).toMatchObject([{ line: 9, column: 4 }]);
  expect(Object.values(others)).toEqual([plain, plain, plain]);
});

test("types that are built to explode, and the longest chain of alternatives, are vetted and shown", async () => {
  const levels = (line) =>
    Array.from({ length: 40 }, (_, at) => `#A${at}: ${line.replaceAll("NEXT", `#A${at + 1}`)}`).join("\n");
  const files = {
    "and.cue": body(`${levels("NEXT & NEXT")}\n#A40: {}\nparameter: p?: #A0`),
    "or.cue": body(`${levels("{a?: int, NEXT} | {b?: int, NEXT}")}\n#A40: {}\nparameter: p?: #A0`),
    "long.cue": component(`p: ${Array.from({ length: 2000 }, (_, at) => at).join(" | ")}`),
  };
  expect((await def(files, ["vet", "."])).status).toBe(0);
  for (const file of Object.keys(files))
    expect(await def(files, ["show", file])).toMatchObject({ status: 0, stderr: "" });
});

test("a file in a legacy code page is not converted in silence", async () => {
  const { stderr } = await def({ "a.cue": Buffer.from(body('a: "é"'), "latin1") }, ["render", "a.cue"]);
  expect(stderr).toMatch(/seems not to be UTF-8.*\n.*a\.cue:7:5/);
});
