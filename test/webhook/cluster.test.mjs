// What the webhook takes from its cluster: CRDs, and the versions of Kubernetes and KubeVela.
import { describe, expect, test } from "vitest";
import { admissionReview } from "../../scripts/webhook-process.mjs";
import { fail } from "../client/api-server.mjs";
import { controller, deploying, external, serveCluster, widgets } from "./in-cluster.mjs";
import { application, component, eventually } from "./support.mjs";

const raw = (object, metadata) => application(object, { type: "raw", ...metadata });
const widget = (size) => raw({ apiVersion: "example.com/v1", kind: "Widget", spec: { size } });

describe("CRDs", () => {
  test("are watched, also by workers", async () => {
    const { api, webhook } = await serveCluster([widgets({ type: "integer", maximum: 3 })]);
    expect((await webhook.review(widget(4))).status.details.causes).toMatchObject([
      { reason: "invalid-object", field: "spec.components[0].properties.spec.size" },
    ]);
    const large = widget(4);
    large.status = { padding: "x".repeat(300_000) };
    expect((await webhook.review(large)).status.message).toContain("[invalid-object]");

    api.put(widgets({ type: "integer", maximum: 4 }));
    await eventually(async () => expect((await webhook.review(widget(4))).allowed).toBe(true));
    api.remove(widgets());
    await eventually(async () => expect((await webhook.review(widget(5))).allowed).toBe(true));
  });

  test("a rule that is too costly for the main thread is evaluated by a worker", async () => {
    const rules = [{ rule: "self.all(a, self.all(b, a + b < 398))" }];
    const { webhook } = await serveCluster([widgets({ type: "array", "x-kubernetes-validations": rules })]);
    const sizes = Array.from({ length: 200 }, (_, index) => index);
    expect((await webhook.review(widget(sizes))).status?.message).toContain("breaks the rule");
  });

  test("without the right to list them, it is ready, says so once, and gives a note", async () => {
    const prepare = (api) => {
      api.intercept = ({ plural }, reply) => plural === "customresourcedefinitions" && fail(reply, 403, "forbidden");
    };
    const { webhook } = await serveCluster([widgets({ type: "integer", maximum: 3 })], { prepare });
    expect(await webhook.review(widget(4))).toMatchObject({
      allowed: true,
      auditAnnotations: { notes: expect.stringContaining("not-checked") },
    });
    const failures = () => webhook.metric('velagate_watch_failures_total{kind="CustomResourceDefinition"}');
    await eventually(async () => expect(await failures()).toBeGreaterThan(1));
    expect(webhook.log.filter(({ msg }) => msg.includes("may not watch CRDs"))).toHaveLength(1);
  });

  test("a list of them that does not end keeps nothing else waiting", async () => {
    const prepare = (api) => {
      api.intercept = ({ plural }) => plural === "customresourcedefinitions";
    };
    const { webhook } = await serveCluster([], { prepare });
    expect((await webhook.review(application({}))).status.message).toContain("missing parameters: image");
  });
});

test.each([
  ["v1.31.2-eks-7f9249a", true],
  ["v1.32.0+k3s1", false],
])("Kubernetes %s serves flowcontrol v1beta3: %s", async (gitVersion, isServed) => {
  const { webhook } = await serveCluster([], { prepare: (api) => Object.assign(api, { gitVersion }) });
  const spec = { priorityLevelConfiguration: { name: "low" } };
  const object = raw({ apiVersion: "flowcontrol.apiserver.k8s.io/v1beta3", kind: "FlowSchema", spec });
  expect((await webhook.review(object)).allowed).toBe(isServed);
});

describe("the release", () => {
  // Only 1.10 lets an import go unused.
  const LAX = component("lax", "", { imports: 'import "list"' });
  test.each([
    ["the controller's image", [controller("oamdev/vela-core:v1.10.9", "1.11.0")], [], "clean"],
    ["its chart", [controller("localhost:5000/vela-core:latest", "1.11.0")], [], "refused"],
    ["the flag", [controller("oamdev/vela-core:v1.10.9")], ["--kubevela", "1.11"], "refused"],
    ["nowhere", [controller("oamdev/vela-core@sha256:0123")], [], "warned"],
  ])("comes from %s", async (_, objects, args, expected) => {
    const { webhook } = await serveCluster([LAX, ...objects], { args });
    const { allowed, warnings } = await webhook.review(application({}, { type: "lax" }));
    expect(allowed ? (warnings ? "warned" : "clean") : "refused").toBe(expected);
  });
});

test("a WorkflowRun is reviewed, also on the route of KubeVela's own webhook", async () => {
  const { webhook } = await serveCluster([]);
  const run = external("WorkflowRun", "run", { spec: { workflowSpec: deploying() } });
  run.spec.workflowSpec.steps[0].type = "absent";
  const { body } = await webhook.send("/validating-core-oam-dev-v1alpha1-workflowruns", admissionReview(run));
  expect(JSON.parse(body).response.status.details).toMatchObject({
    kind: "WorkflowRun",
    causes: [{ reason: "unknown-definition", field: "spec.workflowSpec.steps[0].type" }],
  });
  expect((await webhook.review({ ...run, status: { suspend: true } }, run)).allowed).toBe(true);
});

test("a fault is traced to its property even where that takes a worker", async () => {
  const imports = 'import "list"\n_side: list.Range(0, 60, 1)';
  const data = '{n: "\\(len([for x in _side for y in _side if x+y < 0 {x}]))", port: parameter.port + 1}';
  const { webhook } = await serveCluster([component("slow", "port: int\n[string]: int", { imports, data })]);
  const decoys = Object.fromEntries(Array.from({ length: 15 }, (_, index) => [`decoy${index}`, 81]));
  const { status } = await webhook.review(application({ port: 80, ...decoys }, { type: "slow" }));
  expect(status.details.causes).toMatchObject([{ field: "spec.components[0].properties.port" }]);
});

test("a placeholder is taken for the real value", async () => {
  const { webhook } = await serveCluster([]);
  const object = raw({ apiVersion: "v1", kind: "ConfigMap", metadata: { name: "{{ .name }}" } });
  expect((await webhook.review(object)).status.details.causes).toMatchObject([{ reason: "invalid-object" }]);
});

describe("an update", () => {
  const claim = (storageClassName, metadata) => {
    const spec = { storageClassName, accessModes: ["ReadWriteOnce"], resources: { requests: { storage: "1Gi" } } };
    return raw({ apiVersion: "v1", kind: "PersistentVolumeClaim", spec }, metadata);
  };

  test("is judged with the status of the stored Application", async () => {
    const { webhook } = await serveCluster([]);
    const stored = (status, phase) => ({
      ...claim("fast", { generation: 1 }),
      status: { status, observedGeneration: 1, workflow: { finished: true, steps: [{ name: "web", phase }] } },
    });
    expect((await webhook.review(claim("slow"), stored("running", "succeeded"))).allowed).toBe(false);
    expect(await webhook.review(claim("slow"), stored("workflowFailed", "failed"))).toMatchObject({
      allowed: true,
      warnings: expect.arrayContaining([expect.stringContaining("[immutable-object]")]),
    });
  });

  test("is compared by a worker if only the old version is costly", async () => {
    const imports = 'import "list"\n_side: list.Range(0, parameter.size, 1)';
    const data = '{count: "\\(len([for x in _side for y in _side if x+y == 9 {x}]))"}, immutable: true';
    const { webhook } = await serveCluster([component("frozen", "size: int", { imports, data })]);
    const version = (size) => application({ size }, { type: "frozen" });
    const { status } = await webhook.review(version(1), version(300));
    expect(status?.details.causes).toMatchObject([{ reason: "immutable-object" }]);
  });

  test("of only the metadata of an Application that is now refused is admitted, and so is its deletion", async () => {
    const { webhook } = await serveCluster([]);
    const stored = claim("Not_A_Class");
    expect((await webhook.review(stored)).allowed).toBe(false);
    expect((await webhook.review(claim("Not_A_Class", { labels: { team: "a" } }), stored)).allowed).toBe(true);
    expect((await webhook.review(null, stored, { operation: "DELETE" })).allowed).toBe(true);
  });

  test.each([0, 300_000])("sees the last digit of a large integer, beside %d other bytes", async (padding) => {
    const { webhook } = await serveCluster([component("account", "// +immutable\nid: int")]);
    const version = (id) => application({ id }, { type: "account" });
    const body = JSON.stringify({ ...admissionReview(version(3), version(2)), padding: "x".repeat(padding) });
    const reply = await webhook.send("/validate", body.replace(/"id":(\d)/g, '"id":900719925474099$1'));
    expect(JSON.parse(reply.body).response.status.message).toContain(
      "current: 9007199254740992, new: 9007199254740993",
    );
  });
});
