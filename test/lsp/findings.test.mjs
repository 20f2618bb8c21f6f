import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { archive, chart, folder, velagate, write } from "../cli/support.mjs";
import { brief, CRD, editorOn, HEAD, labels, PROJECT, REPLICAS, SERVICE, SOUND } from "./support.mjs";

const isEmpty = ({ length }) => length === 0;
const hasAny = ({ length }) => length > 0;

test("a fault is underlined as it is typed, in UTF-16 units, and goes when it is mended", async () => {
  const editor = await editorOn();
  const line = "        env: [{name: 😀é, value: 5}]";
  editor.type("app.yaml", `${SOUND}${line}\n`);
  const character = line.indexOf("5");
  const range = { start: { line: 11, character }, end: { line: 11, character: character + 1 } };
  const [found, ...others] = await editor.diagnostics("app.yaml");
  expect(found).toMatchObject({ range, code: "invalid-parameter", severity: 1, source: "velagate" });
  expect(found.message).toMatch(/expected a string.*\nhelp: quote it/);
  expect(others).toEqual([]);

  editor.apply("app.yaml", [{ range, newText: "five" }]);
  expect(await editor.diagnostics("app.yaml")).toEqual([]);

  const marked = `\ufeff${SOUND.replace("v1beta1", "v1alpha2").replaceAll("\n", "\r\n")}`;
  editor.type("app.yaml", marked);
  expect((await editor.diagnostics("app.yaml"))[0].range.start).toEqual({ line: 0, character: marked.indexOf("core") });
});

test("findings of an earlier text are never sent for a later one", async () => {
  const editor = await editorOn();
  editor.type("app.yaml", `${SOUND}        port: high\n`);
  await editor.diagnostics("app.yaml", hasAny);
  editor.type("app.yaml", SOUND);
  // The file that was edited last is checked first, while the findings of app.yaml are still the old ones.
  editor.type("other.yaml", SOUND.replace("shop", "other"));
  await editor.diagnostics("app.yaml", isEmpty);
  expect(editor.heard.filter(({ version }) => version === 2).flatMap(({ diagnostics }) => diagnostics)).toEqual([]);
});

test("definitions get findings too, and a closed file loses its own", async () => {
  const editor = await editorOn();
  editor.type("definitions/service.cue", SERVICE.replace("spec: parameter", "spec: parameter.imag"));
  editor.type("definitions/replicas.yaml", REPLICAS.replace("parameter.count", "paramter.count"));
  expect(brief(await editor.diagnostics("definitions/service.cue"))).toContainEqual(expect.stringMatching(/^23 /));
  expect(brief(await editor.diagnostics("definitions/replicas.yaml"))).toContainEqual(expect.stringMatching(/^9 /));
  editor.close("definitions/replicas.yaml");
  expect(await editor.diagnostics("definitions/replicas.yaml")).toEqual([]);
});

test.each([
  ["that the config names", PROJECT],
  ["that lies in the repository", { "definitions/service.cue": SERVICE, "crd.yaml": CRD }],
])("an edit of a definition %s checks the Applications again, saved or not", async (_, files) => {
  const editor = await editorOn(files);
  const stricter = SERVICE.replace("pull?:", "pull:");
  editor.type("app.yaml", SOUND);
  expect(await editor.diagnostics("app.yaml")).toEqual([]);
  editor.type("definitions/service.cue", stricter);
  expect(brief(await editor.diagnostics("app.yaml", hasAny))).toEqual(["9 missing-parameter"]);
  editor.close("definitions/service.cue");
  await editor.diagnostics("app.yaml", isEmpty);

  write(editor.root, { "definitions/service.cue": stricter });
  expect(editor.heard).toContainEqual(expect.objectContaining({ method: "client/registerCapability" }));
  editor.notify("workspace/didChangeWatchedFiles", {
    changes: [{ uri: editor.uri("definitions/service.cue"), type: 2 }],
  });
  expect(brief(await editor.diagnostics("app.yaml", hasAny))).toEqual(["9 missing-parameter"]);
});

test("a definition counts before its file is first saved", async () => {
  const editor = await editorOn();
  editor.type("app.yaml", SOUND.replace("type: service", "type: draft"));
  expect(brief(await editor.diagnostics("app.yaml"))).toEqual(["8 unknown-definition"]);
  editor.type("definitions/draft.cue", SERVICE.replace("service:", "draft:"));
  expect(await editor.diagnostics("app.yaml", isEmpty)).toEqual([]);
});

test("typing brings in changes on disk that the editor does not report", async () => {
  const editor = await editorOn(PROJECT, { capabilities: {} });
  editor.type("app.yaml", SOUND);
  await editor.diagnostics("app.yaml");
  fs.rmSync(path.join(editor.root, "definitions/service.cue"));
  let found = [];
  while (found.length === 0) {
    editor.type("app.yaml", SOUND);
    found = await editor.diagnostics("app.yaml");
  }
  expect(brief(found)).toEqual(["8 unknown-definition"]);
});

test("an edit of the config counts at once, and a broken config is marked while the last good one serves", async () => {
  const editor = await editorOn();
  const config = (rules) => `${PROJECT[".velagate.yaml"]}rules:\n  ${rules}\n`;
  editor.type("app.yaml", `${SOUND}        port: high\n`);
  expect(await editor.diagnostics("app.yaml")).toMatchObject([{ severity: 1 }]);
  editor.type(".velagate.yaml", config("invalid-parameter: warning"));
  await editor.diagnostics("app.yaml", ([{ severity }]) => severity === 2);

  editor.type(".velagate.yaml", config("invalid-paramter: note"));
  const [fault] = await editor.diagnostics(".velagate.yaml", hasAny);
  expect(fault).toMatchObject({ range: { start: { line: 2, character: 2 } } });
  expect(fault.message).toMatch(/^rules.*unknown rule/);
  editor.type("app.yaml", `${SOUND}        port: low\n`);
  expect(await editor.diagnostics("app.yaml")).toMatchObject([{ severity: 2 }]);
  editor.close(".velagate.yaml");
  await editor.diagnostics(".velagate.yaml", isEmpty);
});

test("with a config that never worked, an Application says that it is not checked", async () => {
  const editor = await editorOn({ ".velagate.yaml": "definitions: [nowhere]\n" });
  editor.type("app.yaml", SOUND);
  expect(await editor.diagnostics("app.yaml")).toMatchObject([
    { code: "not-checked", message: expect.stringContaining("nowhere: no such file") },
  ]);
  expect(await editor.diagnostics(".velagate.yaml")).toHaveLength(1);
});

test("each file goes by its nearest config, and a stray file by the flags", async () => {
  const lax = "definitions: [../definitions]\nrules: {invalid-parameter: off}\n";
  const editor = await editorOn({ ...PROJECT, "lax/.velagate.yaml": lax });
  const faulty = `${SOUND}        port: high\n`;
  for (const name of ["lax/app.yaml", "apps/app.yaml", "untitled:Untitled-1"]) editor.type(name, faulty);
  expect(await editor.diagnostics("lax/app.yaml")).toEqual([]);
  expect(brief(await editor.diagnostics("apps/app.yaml"))).toEqual(["12 invalid-parameter"]);
  expect(brief(await editor.diagnostics("untitled:Untitled-1"))).toEqual(["12 invalid-parameter"]);

  const stray = await editorOn({}, { folders: [], args: ["-d", path.join(editor.root, "definitions")] });
  stray.type("app.yaml", faulty);
  expect(brief(await stray.diagnostics("app.yaml"))).toEqual(["12 invalid-parameter"]);
});

test("a folder that is added to the editor brings its definitions", async () => {
  const editor = await editorOn({ "definitions/service.cue": SERVICE, "crd.yaml": CRD }, { folders: [] });
  editor.type("apps/app.yaml", SOUND);
  expect(brief(await editor.diagnostics("apps/app.yaml"))).toEqual([expect.stringMatching(/^8 /)]);
  const event = { added: [{ uri: editor.uri("."), name: "" }], removed: [] };
  editor.notify("workspace/didChangeWorkspaceFolders", { event });
  expect(await editor.diagnostics("apps/app.yaml", isEmpty)).toEqual([]);
});

test("a Policy's fault is shown in its own file, once", async () => {
  const policy =
    "apiVersion: core.oam.dev/v1alpha1\nkind: Policy\nmetadata: {name: where}\ntype: topology\nproperties:\n  clusters: local\n";
  const editor = await editorOn({ ...PROJECT, "policy.yaml": policy });
  const user = `${SOUND}  workflow:\n    steps: [{name: go, type: deploy, properties: {policies: [where]}}]\n`;
  for (const name of ["a.yaml", "b.yaml"]) editor.type(name, user.replace("shop", name[0]));
  await Promise.all(["a.yaml", "b.yaml"].map((name) => editor.diagnostics(name)));
  expect(brief(await editor.diagnostics("policy.yaml")).filter((each) => /invalid/.test(each))).toEqual([
    "6 invalid-policy",
  ]);
  editor.type("policy.yaml", policy.replace("local", "[local]"));
  await editor.diagnostics("policy.yaml", isEmpty);
});

test("it says nothing about other YAML, patches and excluded files, and renders no chart", async () => {
  const patch = `${HEAD}    - name: web\n      properties: {port: 1}\n`;
  const silent = {
    "compose.yaml": "services: [\n  a: : b\n",
    "argo.yaml": "apiVersion: argoproj.io/v1alpha1\nkind: Application\nspec: [\n",
    "mixed.yaml": `kind: ConfigMap\ndata: {\n---\n${SOUND}`,
    "overlay/patch.yaml": patch,
    "old/app.yaml": patch,
    "values.cue": "a: 1 +\n",
  };
  const editor = await editorOn({
    ...PROJECT,
    ...silent,
    ".velagate.yaml": "definitions: [definitions]\nexclude: [old]\n",
    "overlay/kustomization.yaml": "patches:\n  - path: patch.yaml\n",
    "chart/Chart.yaml": "name: shop\n",
  });
  editor.type("chart/templates/app.yaml", `${SOUND}        port: {{ .Values.port }}\n`);
  editor.type("broken.yaml", `${SOUND}        port: [\n`);
  for (const [name, text] of Object.entries(silent)) editor.type(name, text);
  expect(brief(await editor.diagnostics("chart/templates/app.yaml"))).toEqual(["1 not-checked"]);
  expect(await editor.diagnostics("broken.yaml")).toMatchObject([{ code: "invalid-yaml" }]);
  for (const name of ["argo.yaml", "mixed.yaml", "overlay/patch.yaml", "old/app.yaml"])
    expect(await editor.diagnostics(name), name).toEqual([]);
  expect(editor.heard.filter(({ uri = "" }) => /compose|values/.test(uri))).toEqual([]);
  expect(await editor.ask("completion", "argo.yaml", 0)).toEqual([]);
  expect(await editor.actions("argo.yaml", 3)).toEqual([]);
});

test("the built-ins are downloaded only when the user asks, and until then their types are no errors", async () => {
  const asked = [];
  const index = "entries:\n  vela-core:\n    - {name: vela-core, version: 1.10.0, urls: [core.tgz]}\n";
  const packed = archive(chart());
  const server = http.createServer(({ url }, response) => {
    asked.push(url);
    response.end(url === "/index.yaml" ? index : packed);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  onTestFinished(() => server.close());
  const config = `builtins: {repository: "http://127.0.0.1:${server.address().port}"}\n`;
  const editor = await editorOn({ ".velagate.yaml": config }, { env: { VELAGATE_OFFLINE: "" } });
  editor.type("app.yaml", `${HEAD}    - {name: web, type: webservice}\n`);
  expect(await editor.diagnostics("app.yaml")).toMatchObject([{ code: "not-checked", severity: 3 }]);
  const actions = await editor.actions("app.yaml", 7, ["quickfix"]);
  expect(actions.map(({ title }) => title)).toEqual(["Download KubeVela's definitions"]);
  expect(asked).toEqual([]);

  await editor.take("app.yaml", actions[0]);
  expect(editor.heard.filter(({ method }) => method === "window/showMessage")).toEqual([]);
  await editor.diagnostics("app.yaml", (found) => brief(found).includes("7 missing-parameter"));
});

test("completion answers while a template runs away, which then ends as a finding", async () => {
  const loops = "[for a in list.Range(0, 3000, 1) for b in list.Range(0, 3000, 1) if a < 0 {b}]";
  const runaway = `import "list"\n${SERVICE.replace("spec: parameter", `spec: parameter, more: ${loops}`)}`;
  const editor = await editorOn({ ...PROJECT, "definitions/service.cue": runaway });
  expect(labels(await editor.askAt("completion", `${SOUND}        ‸`))).toContain("port");
  expect(editor.heard.filter(({ diagnostics }) => diagnostics)).toEqual([]);
  expect(await editor.diagnostics("app.yaml")).toMatchObject([{ code: "limit-exceeded" }]);
  editor.type("definitions/service.cue", SERVICE);
  await editor.diagnostics("app.yaml", isEmpty);
});

test("it ends as the protocol says, and takes no cluster", async () => {
  const editor = await editorOn();
  await editor.connection.sendRequest("shutdown");
  editor.notify("exit");
  expect(await editor.exited).toEqual([0, null]);
  expect(await velagate(folder(), ["lsp", "--kubeconfig", "any"])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("asks no cluster"),
  });
});
