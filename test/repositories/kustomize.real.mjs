import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { application, folder, repository, validate, write } from "../cli/support.mjs";
import { tool } from "../cluster/tools.mjs";
import { ledger, pathWith } from "./support.mjs";

// To try the program `kustomize`, name it in this variable.
const { VELAGATE_TEST_KUSTOMIZE: kustomize } = process.env;
const PROGRAMS = kustomize ? { kustomize } : { kubectl: tool("kubectl") };
const check = (root, args = ["."], env = {}) => validate(root, args, { env: { PATH: pathWith(PROGRAMS), ...env } });
const faults = ({ found }) => found.filter((each) => !each.endsWith("not-checked"));

const base = (text) => ({ "base/kustomization.yaml": "resources: [app.yaml]\n", "base/app.yaml": text });
const overlay = (rest) => `resources: [../base]\n${rest}`;
const setting = (field, value) => `patches:
  - target: {kind: Application}
    patch: |
      - op: add
        path: /spec/components/0/properties/${field}
        value: ${value}
`;

test("a base may be incomplete, and a patch is no Application", async () => {
  const root = folder({
    ...base(application("{port: 80}")),
    "prod/kustomization.yaml": overlay(`namePrefix: prod-\n${setting("image", "nginx")}  - path: labels.yaml\n`),
    "prod/labels.yaml": "apiVersion: core.oam.dev/v1beta1\nkind: Application\nmetadata: {name: blog, labels: {a: b}}\n",
  });
  expect(await check(root)).toMatchObject({
    status: 0,
    results: [{ file: "prod/kustomization.yaml", name: "prod-blog" }],
  });
  expect((await check(root, ["base"])).found).toEqual(["base/app.yaml:9 missing-parameter"]);
});

test("a base is judged as it stands if a kustomization deploys it unchanged", async () => {
  const root = folder({
    ...base(application("{port: 80}")),
    "dev/kustomization.yaml": overlay(setting("image", "nginx")),
    "prod/kustomization.yaml": overlay(""),
  });
  expect((await check(root)).found).toEqual(["base/app.yaml:9 missing-parameter"]);
  expect(await check(root, ["prod"])).toMatchObject({
    found: ["base/app.yaml:9 missing-parameter"],
    results: [{ file: "prod/kustomization.yaml" }],
  });
});

test("a finding names the base, the patch or the kustomization that wrote the value", async () => {
  const root = folder({
    ...base(application("{image: nginx, prot: 1}")),
    "a/kustomization.yaml": overlay("namespace: a\n"),
    "b/kustomization.yaml": overlay("patches: [{path: p.yaml}]\n"),
    "b/p.yaml": `# Replaces the components.\n${application("{image: 7}")}`,
    "c/kustomization.yaml": overlay(setting("port", "many")),
    "kustomization.yaml": "resources: [a, b]\n",
  });
  const run = await check(root);
  expect(run.found).toEqual([
    "base/app.yaml:9 unknown-parameter",
    "b/p.yaml:10 invalid-parameter",
    "c/kustomization.yaml:6 invalid-parameter",
    "base/app.yaml:9 unknown-parameter",
  ]);
  expect(run.findings[0].help).toContain("as built from a/kustomization.yaml");
});

test("components, built-in plugins, generators, links and files above the folder are taken in", async () => {
  const transformer =
    "apiVersion: builtin\nkind: PatchTransformer\nmetadata: {name: p}\ntarget: {kind: Application}\npath: port.json\n";
  const root = folder({
    ...base(application("{}")),
    "parts/image/Kustomization": `apiVersion: kustomize.config.k8s.io/v1alpha1\nkind: Component\n${setting("image", "nginx")}`,
    "shared/plugin.yaml": transformer,
    "shared/settings.env": "A=1\n",
    "prod/port.json": '[{"op": "add", "path": "/spec/components/0/properties/port", "value": 0}]\n',
    "prod/kustomization.yaml": `resources: [linked]
components: [../parts/image]
transformers: [../shared/plugin.yaml]
configMapGenerator: [{name: m, envs: [../shared/settings.env], files: [copy=port.json]}]
commonAnnotations: {path: "https://example.invalid/only-a-text"}
`,
  });
  fs.symlinkSync("../base", path.join(root, "prod/linked"));
  expect((await check(root)).found).toEqual(["prod/port.json:1 invalid-parameter"]);
});

test("when Kustomize fails, the error has its words", async () => {
  const root = folder({ ...base(application()), "prod/kustomization.yaml": overlay("patches: [{path: gone.yaml}]\n") });
  const { status, findings } = await check(root);
  expect(status).toBe(1);
  expect(findings).toMatchObject([{ rule: "not-rendered", message: expect.stringMatching(/\sprod\/gone\.yaml/) }]);
});

test("--base compares each overlay with what it built then", async () => {
  const tenant = (name) => overlay(setting("governance/tenant", name));
  const root = repository({
    ...base(ledger("nobody")),
    "dev/kustomization.yaml": tenant("a"),
    "prod/kustomization.yaml": tenant("b"),
  });
  write(root, { "base/app.yaml": ledger("overwritten") });
  expect(faults(await check(root, [".", "--base", "HEAD"]))).toEqual([]);
  write(root, { "prod/kustomization.yaml": tenant("a") });
  for (const checked of [".", "prod"])
    expect(faults(await check(root, [checked, "--base", "HEAD"]))).toEqual([
      "prod/kustomization.yaml:6 immutable-field",
    ]);
});

test("a change cannot hide in a new kustomization", async () => {
  const root = repository({ "base/app.yaml": ledger("acme") });
  write(root, { "base/kustomization.yaml": `resources: [app.yaml]\n${setting("governance/tenant", "other")}` });
  expect(faults(await check(root, [".", "--base", "HEAD"]))).toEqual(["base/kustomization.yaml:6 immutable-field"]);
});

test("a remote base is fetched only with --allow-remote", async () => {
  const requests = [];
  const server = http
    .createServer((request, reply) => requests.push(request.url) && reply.end(application()))
    .listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => server.close().closeAllConnections());
  const root = folder({
    "kustomization.yaml": `resources:\n  - http://127.0.0.1:${server.address().port}/app.yaml\n${setting("port", 0)}`,
  });
  expect((await check(root)).found).toEqual(["kustomization.yaml:2 not-rendered"]);
  expect(requests).toEqual([]);
  expect((await check(root, [".", "--allow-remote"], { VELAGATE_OFFLINE: "" })).found).toEqual([
    "kustomization.yaml:7 invalid-parameter",
  ]);
});
