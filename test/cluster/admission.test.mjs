import fs from "node:fs";
import path from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import {
  controller,
  DEPLOY,
  deploying,
  external,
  override,
  RAW,
  widgets,
  withWorkflow,
} from "../webhook/in-cluster.mjs";
import { application, component, DEFINITIONS, eventually, FORCE } from "../webhook/support.mjs";
import { Cluster, output, pathOf } from "./cluster.mjs";
import { quietPort } from "./network.mjs";
import { NAMESPACE, Release } from "./release.mjs";

let cluster;
let release;
beforeAll(async () => {
  cluster = await Cluster.start();
  for (const definition of [...DEFINITIONS, DEPLOY, RAW]) await cluster.apply(definition);
  await cluster.apply(controller("oamdev/vela-core:v1.10.9"));
  await cluster.addNamespace("trial");
  release = await Release.install(cluster, { config: { namespaces: { trial: { mode: "warn" } } } });
  await release.startPods(2);
  await release.inForce();
});

const apply = (...objects) => cluster.kubectl(["apply", "-f", "-"], ...objects);
const exists = async (object) => (await cluster.call("GET", pathOf(object))).status === 200;

function patchAsInManual(name) {
  const manual = fs.readFileSync(path.join(import.meta.dirname, "../../docs/operations.md"), "utf8");
  const [, patch] = new RegExp(`kubectl patch validatingwebhookconfiguration ${name} -p '([^']+)'`).exec(manual);
  return output(cluster.kubectl(["patch", "validatingwebhookconfiguration", name, "-p", patch]));
}

test("the chart's service account can do no more than it needs", async () => {
  const as = `--as=system:serviceaccount:${NAMESPACE}:velagate`;
  const can = async (words) => (await cluster.kubectl(["auth", "can-i", as, ...words.split(" ")])).stdout.trim();
  expect(await can("watch componentdefinitions -A")).toBe("yes");
  for (const words of [
    "list secrets -n velagate",
    "create secrets -n velagate",
    "get secrets/other -n velagate",
    "list configmaps -n default",
    "list deployments -n default",
    "update applications -n default",
    "patch validatingwebhookconfigurations/other",
  ]) {
    expect(await can(words), words).toBe("no");
  }
  for (const pod of release.pods) expect(JSON.stringify(pod.log)).not.toContain("answered 403");
});

test("the pods judge by the versions of the cluster and of KubeVela's controller", () => {
  const versions = expect.objectContaining({ kubernetesVersion: "1.36", kubevela: "1.10.9" });
  for (const pod of release.pods) expect(pod.log).toContainEqual(versions);
});

test("a custom resource is judged by the cluster's CRD", async () => {
  await cluster.apply(widgets({ type: "integer", maximum: 3 }));
  const widget = { apiVersion: "example.com/v1", kind: "Widget", spec: { size: 4 } };
  const create = () => cluster.apply(application(widget, { type: "raw", name: "widget" }), { dryRun: true });
  await eventually(() => expect(create()).rejects.toThrow(/properties\.spec\.size.*\[invalid-object\]/));
});

test("a WorkflowRun is reviewed", async () => {
  const run = external("WorkflowRun", "run", { spec: { workflowSpec: { steps: [{ name: "go", type: "absent" }] } } });
  expect((await apply(run)).stderr).toMatch(/The WorkflowRun "run" is invalid.*steps\[0\]\.type/s);
});

test("edits of a Policy and a Workflow are reviewed against their Applications, and their labels are free", async () => {
  const [policy, flow] = [override({ tenant: "first" }), external("Workflow", "flow", deploying("tuned"))];
  const user = withWorkflow(application({ image: "a", tenant: "acme" }, { name: "user" }), { ref: "flow" });
  await output(apply(policy, flow, user));
  for (const edited of [override({ tenant: "second" }), { ...flow, ...deploying() }]) {
    const { code, stderr } = await apply(edited);
    expect(code).toBe(1);
    expect(stderr).toContain('immutable field cannot be changed (current: "first"');
  }
  await output(apply(override({ tenant: "first", image: "b" })));
  await cluster.patch(pathOf(flow), { metadata: { labels: { team: "a" } } });
});

describe("kubectl", () => {
  test("shows every error with its path and help", async () => {
    const object = application({ image: 5 }, { name: "refused" });
    object.spec.components.push({ name: "api", type: "site", properties: {} });
    const { code, stderr } = await apply(object);
    expect(code).toBe(1);
    expect(stderr).toContain('The Application "refused" is invalid');
    expect(stderr).toMatch(/\* spec\.components\[0\]\.properties\.image: .*expected a string.*\n {2}help: quote it/);
    expect(stderr).toContain('* spec.components[1].properties: component "api": missing parameters: image');
    expect(await exists(object)).toBe(false);
  });

  test("shows warnings", async () => {
    const { code, stderr } = await apply(application({ image: "a", tenent: "b" }, { name: "warned" }));
    expect(code).toBe(0);
    expect(stderr).toMatch(/^Warning: spec\.components\[0\]\.properties\.tenent: .*`tenant`/);
  });

  test("shows errors as warnings where the chart's config says warn", async () => {
    const { code, stderr } = await apply(application({}, { namespace: "trial" }));
    expect(code).toBe(0);
    expect(stderr).toMatch(/^Warning: .*missing parameters: image/);
  });

  test("an immutable change is refused, and a forced one passes into the audit log", async () => {
    await output(apply(application({ image: "a", tenant: "acme" })));
    const changed = { image: "a", tenant: "other" };
    const refused = await apply(application(changed));
    expect(refused.code).toBe(1);
    expect(refused.stderr).toContain('immutable field cannot be changed (current: "acme", new: "other")');

    const forced = await apply(application(changed, { annotations: FORCE }));
    expect(forced).toMatchObject({ code: 0, stderr: expect.stringContaining("[forced-mutation]") });
    await eventually(() => {
      const trail = cluster
        .auditEvents()
        .map(({ annotations }) => annotations?.["applications.velagate.internal/forced"]);
      expect(JSON.parse(trail.find(Boolean))).toEqual({ user: "admin", fields: [expect.stringContaining("tenant")] });
    });
  });

  test("a server-side dry run gets the verdict and stores nothing", async () => {
    const dryRun = (object) => cluster.kubectl(["apply", "--dry-run=server", "-f", "-"], object);
    const object = application({ image: "a" }, { name: "dry" });
    expect(await output(dryRun(object))).toContain("server dry run");
    expect(await exists(object)).toBe(false);
    expect((await dryRun(application({}, { name: "dry" }))).stderr).toContain("missing parameters: image");
  });
});

describe("definitions", () => {
  test("a broken one is refused", async () => {
    const { code, stderr } = await apply(component("broken", "size: integer"));
    expect(code).toBe(1);
    expect(stderr).toMatch(/The ComponentDefinition "broken" is invalid.*integer/s);
  });

  test("a change names the running Applications that it would break", async () => {
    await cluster.apply(component("queue", "size?: int"));
    await cluster.apply(application({ size: 1 }, { type: "queue", name: "fits" }));
    await cluster.apply(application({}, { type: "queue", name: "orders" }));
    const { code, stderr } = await apply(component("queue", "size: int"));
    expect(code).toBe(0);
    expect(stderr).toContain("Warning: this change would break 1 running Application: default/orders\n");
    expect(stderr).toContain("default/orders: spec.components[0].properties [missing-parameter]");
  });

  test("deleting one that is in use names its users", async () => {
    const { code, stderr } = await cluster.kubectl(["delete", "-f", "-"], component("queue", ""));
    expect(code).toBe(0);
    expect(stderr).toMatch(/^Warning: .*is used by default\/fits, default\/orders.*\[definition-in-use\]/);
  });

  test("one that arrives with its Application is found, though no watch has told of it", async () => {
    release.uplink.goSilent();
    const [definition, object] = [
      component("fresh", "size: int"),
      application({ size: 1 }, { type: "fresh", name: "f" }),
    ];
    await output(apply(definition, object));
    expect(await exists(object)).toBe(true);
  });
});

test("KubeVela's own check of Applications is handed over by the command in the manual", async () => {
  const name = "kubevela-vela-core-admission";
  const rule = { apiGroups: ["core.oam.dev"], apiVersions: ["*"], operations: ["CREATE"], resources: ["applications"] };
  // It refuses everything, since nothing listens there.
  const webhook = {
    name: "validating.core.oam.dev.v1beta1.applications",
    clientConfig: { url: `https://127.0.0.1:${await quietPort()}/` },
    rules: [rule],
    sideEffects: "None",
    admissionReviewVersions: ["v1"],
  };
  const kind = "ValidatingWebhookConfiguration";
  await cluster.apply({ apiVersion: "admissionregistration.k8s.io/v1", kind, metadata: { name }, webhooks: [webhook] });
  const create = () => cluster.apply(application({ image: "a" }, { name: "handed-over" }), { dryRun: true });
  await eventually(() => expect(create()).rejects.toThrow(webhook.name));

  await patchAsInManual(name);
  await eventually(create);
});

test("with every replica down, changes are refused, yet finalizers come off and deletions go through", async () => {
  const object = application({ image: "a" }, { name: "leaving", finalizers: ["example.com/hold"] });
  await cluster.apply(object);
  await release.stopPods();
  const change = cluster.patch(pathOf(object), application({ image: "b" }, { name: "leaving" }));
  await expect(change).rejects.toThrow("failed calling webhook");

  await cluster.patch(pathOf(object), { metadata: { labels: { checked: "no" } } });
  await cluster.json("DELETE", pathOf(object));
  await cluster.patch(pathOf(object), { metadata: { finalizers: null } });
  expect(await exists(object)).toBe(false);

  await cluster.patch(pathOf(override()), { metadata: { labels: { checked: "no" } } });
  await expect(cluster.apply(override({ image: "c" }))).rejects.toThrow("failed calling webhook");
  for (const each of [override(), RAW]) await cluster.json("DELETE", pathOf(each));
});

test("the manual's way out lets writes through, and an upgrade closes it again", async () => {
  const create = () => cluster.apply(application({}, { name: "unchecked" }), { dryRun: true });
  await patchAsInManual("velagate");
  await eventually(create);
  await release.upgrade({}, "--reuse-values", "--force-conflicts");
  await eventually(() => expect(create()).rejects.toThrow("failed calling webhook"));
});
