import { once } from "node:events";
import http from "node:http";
import { expect, onTestFinished, test } from "vitest";
import {
  application,
  archive,
  commit,
  DEFINITIONS,
  definition,
  folder,
  repository,
  validate,
  velagate,
  write,
} from "../cli/support.mjs";
import { tool } from "../cluster/tools.mjs";
import { CHART, ledger, pathWith, under } from "./support.mjs";

// To try another version, such as Helm 3, name its program in this variable.
const HELM = process.env.VELAGATE_TEST_HELM ?? tool("helm");
const check = (root, args = ["."], env = {}) =>
  validate(root, args, { env: { PATH: pathWith({ helm: HELM }), ...env } });
const shop = (more = {}) => under("shop", { ...CHART, ...more });

test("a chart is rendered, and its templates are not judged as they are written", async () => {
  const run = await check(folder(shop({ "templates/other.yaml": "{{ if .Values.x }}\nkind: [\n{{ end }}\n" })));
  expect(run).toMatchObject({ status: 0, found: [], results: [{ file: "shop/templates/app.yaml", name: "shop" }] });
});

test("a finding names the template's line, through blocks and loops, and the last values win", async () => {
  const root = folder({
    ...shop(),
    "a.yaml": "port: 81\nenv: [{name: A, value: a}, {name: B, value: 2}]\n",
    "b.yaml": "port: 0\nworkers: [{name: one, port: 80}, {name: two, port: many}]\n",
  });
  const run = await check(root, ["shop", "--values", "a.yaml", "--values", "b.yaml"]);
  expect(run.found).toEqual([14, 17, 24].map((line) => `shop/templates/app.yaml:${line} invalid-parameter`));
});

test("naming one template checks it with the chart's definitions and Policies, and no other template", async () => {
  const deploying = `${application("{size: 1}", { type: '"{{ .Chart.Name }}-box"', name: "a" })}  workflow:
    steps: [{name: go, type: deploy, properties: {policies: [tune]}}]
`;
  const root = folder(
    shop({
      "templates/app.yaml": CHART["templates/app.yaml"].replace("image:", "imag:"),
      "templates/a.yaml": deploying,
      "templates/box.yaml": definition("{{ .Chart.Name }}-box", "{size: int}").replace(
        "data: parameter",
        'data: size: "\\(parameter.size)"',
      ),
      "templates/tune.yaml":
        "apiVersion: core.oam.dev/v1alpha1\nkind: Policy\nmetadata: {name: tune}\ntype: override\nproperties:\n  components:\n    - properties:\n        size: {{ .Values.image }}\n",
    }),
  );
  const run = await validate(root, ["shop/templates/a.yaml"], {
    env: { PATH: pathWith({ helm: HELM }) },
    definitions: [`${import.meta.dirname}/../fixtures/definitions`],
  });
  expect(run.found).toEqual(["shop/templates/tune.yaml:8 invalid-parameter"]);
});

test("Applications are found in subcharts, in packed library charts, in dependencies nearby and in values", async () => {
  const library = {
    "Chart.yaml": "apiVersion: v2\nname: lib\nversion: 1.0.0\ntype: library\n",
    "templates/_app.tpl": `{{- define "lib.app" }}\n${application("{}", { name: "{{ .Chart.Name }}" })}{{- end }}\n`,
  };
  const user = (name, repository) => ({
    "Chart.yaml": `apiVersion: v2\nname: ${name}\nversion: 1.0.0\ndependencies: [{name: lib, version: 1.0.0, repository: "${repository}"}]\n`,
    "templates/app.yaml": '{{ include "lib.app" . }}\n',
  });
  const root = folder({
    ...under("lib", library),
    ...under("near", user("near", "file://../lib")),
    ...under("packed", { ...user("packed", ""), "charts/lib-1.0.0.tgz": archive(under("lib", library)) }),
    ...under("umbrella", {
      "Chart.yaml": "apiVersion: v2\nname: umbrella\nversion: 1.0.0\n",
      "values.yaml": "shop: {port: 0}\n",
    }),
    ...under("umbrella/charts", shop()),
    ...under("values", {
      "Chart.yaml": "apiVersion: v2\nname: values\nversion: 1.0.0\n",
      "values.yaml": `extra:\n${application("{}").replace(/^(?=.)/gm, "  ")}`,
      "templates/extra.yaml": "{{ toYaml .Values.extra }}\n",
    }),
  });
  expect((await check(root)).found).toEqual([
    "near/templates/app.yaml:1 missing-parameter",
    "packed/templates/app.yaml:1 missing-parameter",
    "umbrella/charts/shop/templates/app.yaml:14 invalid-parameter",
    "values/templates/extra.yaml:1 missing-parameter",
  ]);
});

test("Applications are found in a List, in JSON and in a file that a template runs", async () => {
  const app = (name) =>
    `{"apiVersion": "core.oam.dev/v1beta1", "kind": "Application", "metadata": {"name": {{ quote "${name}" }} }, "spec": {"components": [{"name": "a", "type": "service"}]} }\n`;
  const chart = (name, files) => under(name, { "Chart.yaml": CHART["Chart.yaml"], ...files });
  const root = folder({
    ...chart("list", { "templates/a.yaml": `apiVersion: v1\nkind: List\nitems:\n  - ${app("list")}` }),
    ...chart("json", { "templates/a.json": app("json") }),
    ...chart("run", {
      "templates/a.yaml": '{{ tpl (.Files.Get "apps/a.yaml") . }}\n',
      "apps/a.yaml": application("{}", { name: "{{ .Release.Name }}" }),
    }),
  });
  expect((await check(root)).found).toEqual([
    "json/templates/a.json:1 missing-parameter",
    "list/templates/a.yaml:4 missing-parameter",
    "run/templates/a.yaml:1 missing-parameter",
  ]);
});

test("when Helm fails, the error has its words and the line that it names", async () => {
  const demanding = CHART["templates/app.yaml"].replace(
    "{{ .Values.port }}",
    '{{ required "say which zone" .Values.zone }}',
  );
  const lacking = `${CHART["Chart.yaml"]}dependencies: [{name: far, version: 1.0.0, repository: "oci://example.invalid"}]\n`;
  const run = await check(
    folder({ ...shop({ "templates/app.yaml": demanding }), ...under("z", shop({ "Chart.yaml": lacking })) }),
  );
  expect(run.status).toBe(1);
  expect(run.findings).toMatchObject([
    {
      file: "shop/templates/app.yaml",
      line: 14,
      rule: "not-rendered",
      message: expect.stringContaining("say which zone"),
    },
    { rule: "not-rendered", help: expect.stringContaining("helm dependency build") },
  ]);
});

test("a template that prints nothing gets a note, and one that asks for KubeVela's API is told yes", async () => {
  const behind = (condition) => `{{- if ${condition} }}\n${application("{}")}{{- end }}\n`;
  const root = folder(
    shop({
      "templates/app.yaml": behind(".Values.on"),
      "templates/b.yaml": behind('.Capabilities.APIVersions.Has "core.oam.dev/v1beta1"'),
    }),
  );
  expect((await check(root)).found).toEqual([
    "shop/templates/app.yaml:1 not-checked",
    "shop/templates/b.yaml:10 missing-parameter",
  ]);
});

test("--base renders the earlier chart with the earlier values, and --only-new knows its faults", async () => {
  const files = shop({ "templates/ledger.yaml": ledger("{{ .Values.tenant }}") });
  const root = repository({ ...files, "prod.yaml": "tenant: acme\nport: 0\n" });
  const args = ["shop", "--values", "prod.yaml", "--base", "HEAD", "--only-new"];
  const errors = async () => (await check(root, args)).found.filter((each) => !each.endsWith("not-checked"));
  expect(await errors()).toEqual([]);
  write(root, { "prod.yaml": "tenant: other\nport: 0\n" });
  expect(await errors()).toEqual(["shop/templates/ledger.yaml:11 immutable-field"]);
  commit(write(root, { "shop/templates/_helpers.tpl": "{{ broken" }));
  write(root, files);
  expect(await errors()).toContain("shop/templates/ledger.yaml:4 unchecked-update");
});

test("dry-run prints what a chart's Application deploys", async () => {
  const root = folder({ ...shop(), "v.yaml": "image: httpd\n" });
  const run = await velagate(root, ["dry-run", "-f", "shop", "--values", "v.yaml", "-d", DEFINITIONS], {
    env: { PATH: pathWith({ helm: HELM }) },
  });
  expect(run).toMatchObject({ status: 0, stdout: expect.stringContaining("image: httpd") });
});

test("a remote schema is fetched only with --allow-remote", async () => {
  const requests = [];
  const server = http
    .createServer((request, reply) => requests.push(request.url) && reply.end("{}"))
    .listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const root = folder(
    shop({ "values.schema.json": JSON.stringify({ $ref: `http://127.0.0.1:${server.address().port}/s.json` }) }),
  );
  expect((await check(root)).found).toEqual(["shop/values.schema.json:1 not-rendered"]);
  expect((await check(root, [".", "--allow-remote", "--offline"], { VELAGATE_OFFLINE: "" })).status).toBe(1);
  expect(requests).toEqual([]);
  expect((await check(root, [".", "--allow-remote"], { VELAGATE_OFFLINE: "" })).status).toBe(0);
  expect(requests).toContain("/s.json");
});

test("a template that runs on and on is stopped", async () => {
  const endless = "{{ range until 100000 }}{{ range until 100000 }}{{ end }}{{ end }}";
  const run = await check(folder(shop({ "templates/slow.yaml": endless })), ["."], { VELAGATE_RENDER_TIMEOUT: "1" });
  expect(run.findings).toMatchObject([{ rule: "not-rendered", message: expect.stringContaining("more than 1 s") }]);
});
