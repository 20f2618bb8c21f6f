import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { PROGRAM } from "../../scripts/webhook-process.mjs";
import { RAW, widgets } from "../webhook/in-cluster.mjs";
import { application, component, eventually, folder, launch } from "../webhook/support.mjs";
import { Cluster, output, run } from "./cluster.mjs";

/** More than one page. */
const WORKING = 230;

let cluster;
beforeAll(async () => {
  cluster = await Cluster.start();
  for (const name of ["team", "platform"]) await cluster.addNamespace(name);
  await cluster.apply(component("site", "image: string", { data: "image: parameter.image" }));
  await cluster.apply(component("site", "region: string", { namespace: "platform" }));
  for (let n = 0; n < WORKING; n++) await cluster.apply(application({ image: "a" }, { name: `app-${n}` }));
  await cluster.apply(application({}, { namespace: "team" }));
});

const velagate = (line, files, env = cluster.env) => run([...PROGRAM, ...line.split(" ")], { env, cwd: folder(files) });

describe("audit", () => {
  test("checks every page, in the cluster that kubectl uses", async () => {
    const { code, stdout } = await velagate("audit -o json");
    const { results, summary } = JSON.parse(stdout);
    expect([code, summary.checked]).toEqual([1, WORKING + 1]);
    expect(results.filter(({ valid }) => !valid)).toMatchObject([
      { namespace: "team", name: "shop", findings: [{ rule: "missing-parameter" }] },
    ]);
  });

  test.each(["text", "sarif", "junit", "github", "gitlab"])("reports as %s", async (format) => {
    const { code, stdout } = await velagate(`audit -n team -o ${format}`);
    expect(code).toBe(1);
    expect(stdout).toContain("missing parameters: image");
    expect(stdout).toContain("team/Application/shop");
    expect(stdout).not.toMatch(/undefined|NaN/);
  });

  test("passes a namespace that is in order, and has nothing to check in an empty one", async () => {
    await output(velagate("audit -n default"));
    expect(await velagate("audit -n platform")).toMatchObject({ code: 2, stderr: expect.stringContaining("nothing") });
  });

  test("follows the config's severities, but shows what a lenient mode lets through", async () => {
    await output(velagate("audit -c c.yaml", { "c.yaml": "rules: {missing-parameter: warning}" }));
    expect((await velagate("audit -c c.yaml", { "c.yaml": "mode: warn" })).code).toBe(1);
  });

  test("with -d, shows what a new definition would break", async () => {
    const { stdout } = await velagate("audit -d site.json -o json", { "site.json": component("site", "tag: string") });
    expect(JSON.parse(stdout).summary.invalid).toBe(WORKING + 1);
  });

  test("merges the files of KUBECONFIG, and passes on the API server's refusal", async () => {
    const first = path.join(folder({ first: "current-context: limited" }), "first");
    const { code, stderr } = await velagate(
      "audit",
      {},
      { KUBECONFIG: [first, cluster.kubeconfig].join(path.delimiter) },
    );
    expect(code).toBe(2);
    expect(stderr).toMatch(/^error: .*403.*User "limited" cannot list/);
  });
});

test("validate and dry-run take definitions from the cluster", async () => {
  const files = { "good.json": application({ image: "a" }), "bad.json": application({}) };
  const source = `--kubeconfig ${cluster.kubeconfig}`;
  expect((await velagate(`validate bad.json ${source}`, files)).stdout).toContain("missing parameters: image");
  const { results } = JSON.parse(await output(velagate(`dry-run -f good.json -o json ${source}`, files)));
  expect(results[0].objects[0].object.data).toEqual({ image: "a" });
});

test("audit and dry-run judge a custom resource by the cluster's CRD", async () => {
  const object = { apiVersion: "example.com/v1", kind: "Widget", spec: { size: 4 } };
  const widget = application(object, { type: "raw", namespace: "widgets" });
  await cluster.addNamespace("widgets");
  for (const each of [RAW, widgets({ type: "integer", maximum: 3 }), widget]) await cluster.apply(each);
  for (const line of ["audit -n widgets", `dry-run --validate -f app.json --kubeconfig ${cluster.kubeconfig}`]) {
    const { code, stdout, stderr } = await velagate(line, { "app.json": widget });
    expect([code, stdout + stderr]).toEqual([1, expect.stringContaining("4 must be at most 3")]);
  }
});

test("credentials may come from an exec plugin, as on managed clusters", async () => {
  const apiVersion = "client.authentication.k8s.io/v1";
  const credential = JSON.stringify({ apiVersion, kind: "ExecCredential", status: { token: "admin" } });
  const first = {
    users: [{ name: "plugin", user: { exec: { apiVersion, command: "echo", args: [credential] } } }],
    contexts: [{ name: "managed", context: { cluster: "test", user: "plugin" } }],
    "current-context": "managed",
  };
  const KUBECONFIG = ["first", cluster.kubeconfig].join(path.delimiter);
  await output(velagate("audit -n default", { first }, { ...cluster.env, KUBECONFIG }));
});

test("serve takes another system namespace", async () => {
  const webhook = await launch(["--kubeconfig", cluster.kubeconfig, "--system-namespace", "platform"]).listening;
  webhook.tls = { rejectUnauthorized: false };
  const { status } = await eventually(() => webhook.review(application({})));
  expect(status.message).toContain("missing parameters: region");
});
