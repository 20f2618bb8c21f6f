import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import {
  application,
  DEFINITIONS,
  definition,
  folder,
  repository,
  validate,
  velagate,
  write,
} from "../cli/support.mjs";
import { ledger, under } from "./support.mjs";

const component = (name, template) =>
  `"${name}": {type: "component", attributes: workload: type: "autodetects.core.oam.dev"}\ntemplate: {\n${template}\n}\n`;
const BUILTINS = {
  "builtins/raw.cue": component("raw", "output: parameter\nparameter: {...}"),
  "builtins/objects.cue": component(
    "k8s-objects",
    'output: parameter.objects[0]\noutputs: {for i, each in parameter.objects if i > 0 {"o\\(i)": each}}\nparameter: objects: [...{...}]',
  ),
};
const definitions = [DEFINITIONS, "builtins"];
const check = (root, args = ["shop"]) => validate(root, args, { definitions });
const metadata = (rest = "") => `name: shop\nversion: 1.2.0\n${rest}`;
const addon = (files) => ({ ...BUILTINS, ...under("shop", { "metadata.yaml": metadata(), ...files }) });
const configMap = (name, data = "{}") => `apiVersion: v1\nkind: ConfigMap\nmetadata: {name: ${name}}\ndata: ${data}\n`;
const template = (components) => `package main\n\noutput: spec: components: [${components}]\n`;

const SHOP = {
  "parameter.cue": 'parameter: {\n  image: *"nginx" | string\n  port: *80 | int\n  unused: string\n}\n',
  "template.cue": `package main\n\n_prefix: context.metadata.name\noutput: {\n  metadata: name: "ignored"\n  spec: components: [web]\n}\n`,
  "resources/deep/web.cue": `package main

import "strings"

web: {
  name: strings.Join([_prefix, "web"], "-")
  type: "service"
  properties: {
    image: "\\(parameter.image):\\(context.metadata.version)"
    port:  parameter.port
  }
}
`,
};

async function deployed(root, ...more) {
  const run = await velagate(root, [
    "dry-run",
    "-f",
    "shop",
    "-o",
    "json",
    ...more,
    ...definitions.flatMap((each) => ["-d", each]),
  ]);
  expect(run.status, run.stdout + run.stderr).toBe(0);
  return JSON.parse(run.stdout).results[0];
}

test("the Application is put together from the template, the namespaces and the resources, in that order", async () => {
  const root = folder({
    ...addon({
      ...SHOP,
      "metadata.yaml": metadata("needNamespace: [vela-system, stores]\n"),
      "resources/b.yml": configMap("b"),
      "resources/a/a.yaml": configMap("a"),
      "resources/extra.v2.cue": 'output: {type: "service", properties: image: parameter.image}\n',
      "resources/helper.cue": "nothing: true\n",
      "resources/parameter.cue": "parameter: image: int\n",
    }),
    "one.yaml": "image: httpd\nport: 1\n",
    "two.yaml": "port: 2\n",
  });
  const { name, namespace, objects } = await deployed(root, "--values", "one.yaml", "--values", "two.yaml");
  expect([name, namespace]).toEqual(["addon-shop", "vela-system"]);
  expect(objects.map(({ component, object }) => `${component} ${object.kind} ${object.metadata.name}`)).toEqual([
    "shop-web Deployment shop-web",
    "shop-web Service shop-web",
    "stores-namespace Namespace stores",
    "shop-resources ConfigMap a",
    "shop-resources ConfigMap b",
    "extra-v2 Deployment extra-v2",
    "extra-v2 Service extra-v2",
  ]);
  expect(objects[0].object.spec.template.spec.containers).toMatchObject([
    { image: "httpd:1.2.0", ports: [{ containerPort: 2 }] },
  ]);
});

test("deployTo adds a topology, unless the template is CUE or has one", async () => {
  const clusters = async (files, ...more) => {
    const root = folder({
      ...addon({
        "metadata.yaml": metadata("deployTo: {runtime_cluster: true}\n"),
        "resources/a.yaml": configMap("a"),
        ...files,
      }),
      "v.yaml": "clusters: [east]\n",
    });
    return (await deployed(root, ...more)).objects.map(({ step, cluster }) => `${step} ${cluster}`);
  };
  const header = "apiVersion: core.oam.dev/v1beta1\nkind: Application\n";
  expect(await clusters({ "template.yaml": header })).toEqual([
    expect.stringContaining("deploy-addon-to-all-clusters"),
  ]);
  expect((await clusters({}, "--values", "v.yaml")).map((each) => each.split(" ")[1])).toEqual(["east", "local"]);
  const own = `${header}spec: {policies: [{name: mine, type: topology, properties: {clusters: [west]}}]}\n`;
  expect(await clusters({ "template.yaml": own })).toEqual(["deploy-mine west"]);
  expect(await clusters({ "template.cue": template("") })).toEqual([expect.not.stringContaining("all-clusters")]);
});

test("a finding names the file and line that the author edits, whichever file was named", async () => {
  const root = folder({
    ...addon({
      ...SHOP,
      "metadata.yaml": metadata("needNamespace:\n  - Bad_Name\n"),
      "resources/a.yaml": configMap("a"),
      "resources/b.yaml": configMap("b", "{count: 1}"),
      "resources/c.cue": 'output: {\n  type: "service"\n  properties: {\n    image: "a"\n    prot: 1\n  }\n}\n',
      "resources/d.yaml": `${configMap("d")}---\n${configMap("dropped")}`,
    }),
    "v.yaml": "port: 0\n",
  });
  const { found } = await check(root, ["shop", "--values", "v.yaml"]);
  expect([...new Set(found.map((each) => each.split(" ")[0]))].sort()).toEqual([
    "shop/metadata.yaml:4",
    "shop/resources/b.yaml:4",
    "shop/resources/c.cue:5",
    "shop/resources/d.yaml:6",
    "shop/resources/deep/web.cue:10",
  ]);
  expect((await check(root, ["shop/resources/c.cue", "--values", "v.yaml"])).found).toEqual(found);
});

test("its own definitions and CRDs are used, before those of another addon", async () => {
  const crd = `apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: boxes.example.com
spec:
  group: example.com
  scope: Namespaced
  names: {kind: Box, plural: boxes}
  versions:
    - name: v1
      served: true
      storage: true
      schema: {openAPIV3Schema: {type: object, properties: {size: {type: integer, maximum: 5}}}}
`;
  const box = definition("box", "{size: int}", "elsewhere").replace(
    /output: .*/,
    'output: {apiVersion: "example.com/v1", kind: "Box", size: parameter.size}',
  );
  const root = folder({
    ...addon({
      "template.yaml": application("{size: 9}", { type: "box" }),
      "definitions/box.yaml": box,
      "resources/crd.yaml": crd,
    }),
    ...under("z", { "metadata.yaml": "name: z\n", "definitions/box.yaml": definition("box", "{other: string}") }),
  });
  const { findings } = await check(root, ["shop", "z"]);
  expect(findings.filter(({ severity }) => severity === "error")).toMatchObject([
    { file: "shop/template.yaml", line: 9, rule: "invalid-object" },
  ]);
});

test("what stops `vela addon enable` is an error at its line", async () => {
  const cases = {
    both: [{ "template.cue": template(""), "template.yaml": application() }, "template.yaml:1"],
    conflict: [{ "template.cue": `${template("")}\nelsewhere: 1 & 2\n` }, "template.cue:5"],
    import: [{ "template.cue": 'package main\nimport "list"\noutput: {}\n' }, "template.cue:2"],
    kindless: [
      { "template.cue": template(""), "resources/a.yaml": "# About nothing.\nname: a\n" },
      "resources/a.yaml:2",
    ],
    nameless: [{ "template.cue": template(""), "metadata.yaml": "version: 1.0.0\n" }, "metadata.yaml:1"],
    open: [{ "template.cue": template('{\nname: string\ntype: "service"}') }, "template.cue:4"],
    package: [{ "template.cue": template("web"), "resources/web.cue": "web: {}\n" }, "template.cue:3"],
    syntax: [{ "template.cue": template(""), "resources/a.cue": "\na: {]\n" }, "resources/a.cue:2"],
    yaml: [{ "template.cue": template(""), "resources/a.yaml": "kind: A\n b: c\n" }, "resources/a.yaml:2"],
  };
  const files = Object.entries(cases).map(([name, [own]]) =>
    under(`all/${name}`, { "metadata.yaml": metadata(), ...own }),
  );
  const run = await check(folder(Object.assign({ ...BUILTINS }, ...files)), ["all"]);
  expect(run.found).toEqual(Object.entries(cases).map(([name, [, place]]) => `all/${name}/${place} invalid-addon`));
});

test("a parameter without a default is missed only if it is needed, and the rest is checked all the same", async () => {
  const parameters = "parameter: {\n  unused: string\n  image: string\n  port: *0 | int\n}\n";
  const root = folder({ ...addon({ ...SHOP, "parameter.cue": parameters }), "v.yaml": "image: a\nport: 1\n" });
  const run = await check(root);
  expect(run.findings.filter(({ severity }) => severity === "error")).toMatchObject([
    {
      file: "shop/parameter.cue",
      line: 3,
      rule: "missing-addon-parameter",
      message: 'addon "shop": missing parameters: image',
    },
    { file: "shop/resources/deep/web.cue", line: 10, rule: "invalid-parameter" },
  ]);
  expect(await check(root, ["shop", "--values", "v.yaml"])).toMatchObject({ status: 0, found: [] });
});

test("an unknown field is dropped as Go drops it, and a name's case does not count", async () => {
  const web = '{name: "web", type: "service", Properties: image: "a",\nenabled: true}';
  const root = folder(addon({ "template.cue": template(web) }));
  expect(await check(root)).toMatchObject({ status: 0, found: ["shop/template.cue:4 unknown-addon-field"] });
  write(root, { "shop/template.cue": template(`${web.slice(0, -1)} // velagate-ignore: unknown-addon-field\n}`) });
  expect((await check(root)).found).toEqual([]);
});

test("its CUE is that of the target release", async () => {
  const root = folder(
    addon({
      "template.cue": 'output: spec: components: [] + [{name: "a", type: "service", properties: image: "a"}]\n',
    }),
  );
  const rules = async (...more) => (await check(root, ["shop", ...more])).findings.map(({ rule }) => rule);
  expect(await rules("--kubevela", "1.10")).toEqual([]);
  expect(await rules("--kubevela", "1.11")).toEqual(["invalid-addon"]);
  expect(await rules()).toEqual(["release-dependent"]);
});

test("a type that a dependency may bring gets a note, until that addon is at hand", async () => {
  const root = folder({
    ...addon({
      "metadata.yaml": metadata("dependencies: [{name: flux}]\n"),
      "template.yaml": application("{}", { type: "chart" }),
    }),
    ...under("flux", { "metadata.yaml": "name: flux\n", "definitions/other.yaml": definition("other", "{}") }),
  });
  expect(await check(root)).toMatchObject({
    status: 0,
    findings: [{ rule: "not-checked", line: 8, message: expect.stringContaining("`flux`") }],
  });
  expect((await check(root, ["shop", "flux"])).found).toEqual(["shop/template.yaml:8 unknown-definition"]);
});

test("--base compares the Application with what the addon built then", async () => {
  const root = repository(addon({ "template.yaml": ledger("acme", "one") }));
  write(root, { "shop/template.yaml": ledger("other", "two") });
  expect((await check(root, ["shop", "--base", "HEAD"])).found).toContain("shop/template.yaml:11 immutable-field");
});

test("other tools' metadata.yaml, a scaffold and a link to the outside make no Application", async () => {
  const root = repository({
    ...addon({ "template.cue": template("") }),
    ...under("charm", { "metadata.yaml": "name: charm\nsummary: a charm\n", "resources/a.txt": "" }),
    ...under("scaffold", { "metadata.yaml": "name: a-{{ .Name }}\n", "template.cue": "output: {{ .Body }}\n" }),
  });
  fs.symlinkSync(folder({ "a.yaml": configMap("a") }), path.join(root, "shop/resources"));
  const { findings } = await check(root, ["charm", "scaffold", "shop"]);
  expect(findings).toMatchObject([
    { file: "shop/template.cue", message: expect.stringContaining("outside the repository") },
  ]);
});

test("values that are no map stop the run, and values that nothing takes are warned of", async () => {
  const root = folder({ ...addon(SHOP), "list.yaml": "[1]\n", "app.yaml": application() });
  expect(await check(root, ["shop", "--values", "list.yaml"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("list.yaml"),
  });
  expect((await check(root, ["app.yaml", "--values", "list.yaml"])).stderr).toContain("--values has no effect");
});

test("a dependency's definition is used before that of an addon which is none, and the addon's own before both", async () => {
  const offering = (name, parameter, rest = "") =>
    under(name, { "metadata.yaml": `name: ${name}\n${rest}`, "definitions/box.yaml": definition("box", parameter) });
  const root = folder({
    ...addon({
      "metadata.yaml": metadata("dependencies: [{name: b}]\n"),
      "template.yaml": application("{}", { type: "box" }),
    }),
    ...offering("a", "{ofA: string}"),
    ...offering("b", "{ofB: string}", "dependencies: [{name: a}]\n"),
    ...offering("z", "{ofZ: string}"),
  });
  const missing = async () =>
    (await check(root, ["shop", "a", "b", "z"])).findings
      .filter(({ rule }) => rule === "missing-parameter")
      .map(({ message }) => message.split(" ").at(-1));
  expect(await missing()).toEqual(["ofB"]);
  write(root, { "shop/definitions/box.yaml": definition("box", "{own: string}") });
  expect(await missing()).toEqual(["own"]);
});

test("a value that does not fit its parameter is an error in the file of values, and is not called missing", async () => {
  const root = folder({ ...addon(SHOP), "a.yaml": "port: 81\n", "b.yaml": 'image: nginx\nport: "80"\n' });
  expect((await check(root, ["shop", "--values", "a.yaml", "--values", "b.yaml"])).findings).toMatchObject([
    { file: "b.yaml", line: 2, rule: "invalid-addon", help: "the parameter is declared at shop/parameter.cue:3" },
  ]);
});

test("a component may lack a name, as long as its objects have theirs", async () => {
  const objects = '[{apiVersion: "v1", kind: "ConfigMap", metadata: name: "a"}]';
  const root = folder(addon({ "template.cue": template(`{type: "k8s-objects", properties: objects: ${objects}}`) }));
  expect(await check(root)).toMatchObject({ status: 0, found: ["shop/template.cue:3 invalid-name"] });
});

test("parameter.cue wins over the older resources/parameter.cue, which serves without it", async () => {
  const older = SHOP["parameter.cue"].replace("*80", "*0");
  const root = folder(addon({ ...SHOP, "resources/parameter.cue": older }));
  expect((await check(root)).found).toEqual([]);
  fs.rmSync(path.join(root, "shop/parameter.cue"));
  expect((await check(root)).findings).toMatchObject([{ rule: "invalid-parameter" }]);
});

test("a CRD that the template's CUE installs judges the addon's own objects", async () => {
  const schema = { openAPIV3Schema: { type: "object", properties: { size: { type: "integer", maximum: 5 } } } };
  const crd = {
    ...{ apiVersion: "apiextensions.k8s.io/v1", kind: "CustomResourceDefinition" },
    metadata: { name: "boxes.example.com" },
    spec: {
      ...{ group: "example.com", scope: "Namespaced", names: { kind: "Box", plural: "boxes" } },
      versions: [{ name: "v1", served: true, storage: true, schema }],
    },
  };
  const box = { apiVersion: "example.com/v1", kind: "Box", metadata: { name: "a" }, size: 9 };
  const components = Object.entries({ crd, box }).map(([name, object]) =>
    JSON.stringify({ name, type: "k8s-objects", properties: { objects: [object] } }),
  );
  const { findings } = await check(folder(addon({ "template.cue": template(components.join(", ")) })));
  expect(findings.filter(({ severity }) => severity === "error")).toMatchObject([
    { rule: "invalid-object", path: expect.stringMatching(/size$/) },
  ]);
});
