// `validate --server` against a real API server: what only the cluster knows.
import path from "node:path";
import { beforeAll, expect, test } from "vitest";
import { PROGRAM } from "../../scripts/webhook-process.mjs";
import { DEPLOY, RAW, widgets } from "../webhook/in-cluster.mjs";
import { application, eventually, folder } from "../webhook/support.mjs";
import { Cluster, pathOf, run } from "./cluster.mjs";

const OURS = { "app.oam.dev/name": "shop", "app.oam.dev/namespace": "default" };
const core = (kind, metadata, content = {}) => ({ apiVersion: "v1", kind, metadata, ...content });
const service = (name, nodePort) =>
  core("Service", { name, namespace: "default" }, { spec: { type: "NodePort", ports: [{ port: 80, nodePort }] } });

function deployment(name, label, rest = {}, namespace = "default") {
  const template = { metadata: { labels: { app: label } }, spec: { containers: [{ name: "a", image: "a" }] } };
  const spec = { selector: { matchLabels: { app: label } }, template, ...rest };
  return { apiVersion: "apps/v1", kind: "Deployment", metadata: { name, namespace }, spec };
}

let cluster;
beforeAll(async () => {
  cluster = await Cluster.start();
  for (const object of [RAW, DEPLOY]) await cluster.apply(object);
});

/** Stores an object as KubeVela would have for the Application `shop`. */
function deployed(object, labels = OURS) {
  const annotations = { "app.oam.dev/last-applied-configuration": JSON.stringify(object) };
  return cluster.apply({ ...object, metadata: { ...object.metadata, labels, annotations } });
}

async function validate(objects, { policies, flags = ["--server"], kubeconfig = cluster.kubeconfig } = {}) {
  const components = objects.map((properties, at) => ({ name: `part${at}`, type: "raw", properties }));
  const cwd = folder({ "app.json": { ...application({}), spec: { components, policies } } });
  const args = ["validate", "app.json", "-o", "json", "--kubeconfig", kubeconfig, ...flags];
  const { code, stdout, stderr } = await run([...PROGRAM, ...args], { env: cluster.env, cwd });
  expect(stdout, stderr).not.toBe("");
  const { findings } = JSON.parse(stdout).results[0];
  return { code, stdout, findings, found: findings.map(({ severity, rule }) => `${severity} ${rule}`) };
}

test("a port that is taken is an error at the user's line, with --server alone", async () => {
  await cluster.apply(service("first", 30_080));
  expect((await validate([service("second", 30_080)])).findings).toMatchObject([
    {
      rule: "invalid-object",
      severity: "error",
      path: "spec.components[0].properties.spec.ports[0].nodePort",
      message: expect.stringContaining("already allocated"),
    },
  ]);
  expect(await validate([service("second", 30_080)], { flags: [] })).toMatchObject({ code: 0, found: [] });
});

test("it creates nothing and changes nothing", async () => {
  const live = await deployed(deployment("kept", "a"));
  const objects = [service("fresh", 30_081), deployment("kept", "a", { replicas: 7 })];
  expect(await validate(objects)).toMatchObject({ code: 0, found: [] });
  expect((await cluster.call("GET", pathOf(objects[0]))).status).toBe(404);
  expect(await cluster.get(pathOf(live))).toEqual(live);
});

test("a live object is patched as KubeVela would: what was dropped goes, and a selector may not change", async () => {
  await deployed(deployment("live", "a", { strategy: { type: "RollingUpdate", rollingUpdate: { maxSurge: 2 } } }));
  expect((await validate([deployment("live", "a", { strategy: { type: "Recreate" } })])).found).toEqual([]);
  const changed = await validate([deployment("live", "b")]);
  expect(changed).toMatchObject({ code: 1, stdout: expect.stringContaining("field is immutable") });
  const rules = [{ selector: { resourceTypes: ["Deployment"] }, strategy: { recreateFields: ["spec.selector"] } }];
  const policies = [{ name: "anew", type: "resource-update", properties: { rules } }];
  expect((await validate([deployment("live", "b")], { policies })).found).toEqual(["note not-checked"]);
});

test("a live object that is not the Application's own is a collision, unless a policy allows it", async () => {
  const [unowned, foreign] = ["unowned", "foreign"].map((name) => core("ConfigMap", { name, namespace: "default" }));
  await cluster.apply(unowned);
  await deployed(foreign, { ...OURS, "app.oam.dev/name": "blog" });
  const messages = async (type) => {
    const policies = type && [
      { name: "a", type, properties: { rules: [{ selector: { resourceTypes: ["ConfigMap"] } }] } },
    ];
    return (await validate([unowned, foreign], { policies })).findings.map(({ message }) => message);
  };
  const [ofNone, ofBlog] = ["belongs to no Application", "Application default/blog"].map((text) =>
    expect.stringContaining(text),
  );
  expect(await messages()).toEqual([ofNone, ofBlog]);
  expect(await messages("take-over")).toEqual([ofBlog]);
  expect(await messages("shared-resource")).toEqual([]);
});

test("Pod Security's warning is passed on", async () => {
  await cluster.addNamespace("strict", { "pod-security.kubernetes.io/warn": "restricted" });
  await eventually(async () => {
    const { found, stdout } = await validate([deployment("lax", "a", {}, "strict")]);
    expect([found, stdout]).toEqual([
      ["warning cluster-warning"],
      expect.stringContaining("would violate PodSecurity"),
    ]);
  });
});

test("a namespace or kind that is missing is a warning, and a note if the Application makes it", async () => {
  const widget = { apiVersion: "example.com/v1", kind: "Widget", spec: { size: 1 } };
  for (const [object, maker] of [
    [core("ConfigMap", { name: "a", namespace: "later" }), core("Namespace", { name: "later" })],
    [widget, widgets({ type: "integer" })],
  ]) {
    expect((await validate([object])).found).toContain("warning invalid-object");
    const { found, stdout } = await validate([maker, object]);
    expect([new Set(found), stdout]).toEqual([new Set(["note not-checked"]), expect.stringContaining("has made its")]);
  }
});

test("what cannot be sent, or may not be, gets a note", async () => {
  const policies = [{ name: "far", type: "topology", properties: { clusters: ["edge"] } }];
  expect((await validate([service("second", 30_080)], { policies })).findings).toMatchObject([
    { rule: "not-checked", message: expect.stringContaining("another cluster") },
  ]);

  const [apiVersion, metadata] = ["rbac.authorization.k8s.io/v1", { name: "reader" }];
  const rules = [{ apiGroups: ["*"], resources: ["*"], verbs: ["get", "list"] }];
  await cluster.apply({ apiVersion, kind: "ClusterRole", metadata, rules });
  const [roleRef, subjects] = [{ kind: "ClusterRole", name: "reader" }, [{ kind: "User", name: "limited" }]];
  await cluster.apply({ apiVersion, kind: "ClusterRoleBinding", metadata, roleRef, subjects });
  const { stdout } = await cluster.kubectl(["config", "view", "--raw", "--flatten", "--minify", "--context=limited"]);
  const kubeconfig = path.join(folder({ kubeconfig: stdout }), "kubeconfig");
  await eventually(async () => {
    expect((await validate([service("second", 30_080)], { kubeconfig })).findings).toMatchObject([
      { rule: "not-checked", message: expect.stringContaining('User "limited" cannot create') },
    ]);
  });
});

test("a policy of the cluster refuses, and its words about a Secret are left out", async () => {
  const [apiVersion, metadata] = ["admissionregistration.k8s.io/v1", { name: "quoting" }];
  const resources = ["secrets", "configmaps"];
  const resourceRules = [{ apiGroups: [""], apiVersions: ["v1"], operations: ["CREATE"], resources }];
  const validations = [{ expression: "!has(object.data)", messageExpression: "'no ' + string(object.data.key)" }];
  const spec = { matchConstraints: { resourceRules }, validations };
  await cluster.apply({ apiVersion, kind: "ValidatingAdmissionPolicy", metadata, spec });
  const binding = { policyName: "quoting", validationActions: ["Deny"] };
  await cluster.apply({ apiVersion, kind: "ValidatingAdmissionPolicyBinding", metadata, spec: binding });
  const holding = (kind) => [core(kind, { name: "quoted" }, { data: { key: "bWFkZS11cA==" } })];
  await eventually(async () => expect((await validate(holding("ConfigMap"))).stdout).toContain("no bWFkZS11cA=="));
  const { found, stdout } = await validate(holding("Secret"));
  expect(found).toEqual(["error invalid-object"]);
  expect(stdout).not.toMatch(/bWFkZS11cA|made-up/);
});
