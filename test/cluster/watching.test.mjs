import { spawnSync } from "node:child_process";
import { beforeAll, expect, test } from "vitest";
import { RAW, widgets } from "../webhook/in-cluster.mjs";
import { application, component, DEFINITIONS, eventually } from "../webhook/support.mjs";
import { Cluster, pathOf } from "./cluster.mjs";
import { Release } from "./release.mjs";

let cluster;
let release;
beforeAll(async () => {
  cluster = await Cluster.start();
  for (const definition of DEFINITIONS) await cluster.apply(definition);
  // So that a change is stored at once, however stale the replicas are.
  release = await Release.install(cluster, { webhook: { definitions: false } });
  await release.startPods(2);
  await release.inForce();
});

/** Every replica comes to refuse the object in these words. */
function refusedEverywhere(object, words) {
  return eventually(async () => {
    for (const pod of release.pods) expect((await pod.review(object)).status?.message).toContain(words);
  });
}

/** Milliseconds from storing a definition that needs `parameter` until every replica asks for it. */
async function timeToTakeEffect(parameter) {
  await cluster.apply(component("site", `${parameter}: string`));
  const stored = performance.now();
  await refusedEverywhere(application({}), `missing parameters: ${parameter}`);
  return performance.now() - stored;
}

test("a changed definition takes effect within 2 seconds", async ({ annotate }) => {
  const ms = await timeToTakeEffect("first");
  await annotate(`${Math.round(ms)} ms`);
  expect(ms).toBeLessThan(2_000);
});

test("and within 10 when the watches go silent", async ({ annotate }) => {
  release.uplink.goSilent();
  const ms = await timeToTakeEffect("second");
  await annotate(`${Math.round(ms)} ms`);
  expect(ms).toBeLessThan(10_000);
  expect(await release.pods[0].metric('velagate_watch_failures_total{kind="ComponentDefinition"}')).toBeGreaterThan(0);
});

test("and within 10 after the API server restarts; meanwhile the replicas answer and show their age", async ({
  annotate,
}) => {
  const [pod] = release.pods;
  const age = () => pod.metric('velagate_cache_age_seconds{kind="ComponentDefinition"}');
  await cluster.stop();
  await eventually(async () => expect(await age()).toBeGreaterThan(10));
  expect((await pod.send("/readyz")).status).toBe(200);
  expect((await pod.review(application({ second: "a" }))).allowed).toBe(true);
  // Whether this type exists cannot be known now, so the request is left to failurePolicy.
  await expect(pod.review(application({}, { type: "new" }))).rejects.toThrow(/HTTP 503.*could not tell whether/);

  await cluster.launch();
  const ms = await timeToTakeEffect("third");
  await annotate(`${Math.round(ms)} ms`);
  expect(ms).toBeLessThan(10_000);
  expect(await age()).toBeLessThan(10);
});

test("a definition deleted during a gap is gone after it", async () => {
  release.uplink.goSilent();
  await cluster.json("DELETE", pathOf(DEFINITIONS[1]));
  await refusedEverywhere(application({ size: 1 }, { type: "cube" }), "[unknown-definition]");
});

test("a CRD that changes during a gap is read again after it, and the others stay", async () => {
  const raw = (apiVersion, kind, content) => application({ apiVersion, kind, ...content }, { type: "raw" });
  const widget = raw("example.com/v1", "Widget", { spec: { size: 4 } });
  await cluster.apply(RAW);
  await cluster.apply(widgets({ type: "integer", maximum: 3 }));
  await refusedEverywhere(widget, "at most 3");
  release.uplink.goSilent();
  await cluster.apply(widgets({ type: "integer", maximum: 2 }));
  await refusedEverywhere(widget, "at most 2");
  await refusedEverywhere(raw("core.oam.dev/v9", "Policy"), "does not serve the version");
});

test("a namespace's own definition hides the system's", async () => {
  await cluster.addNamespace("team");
  await cluster.apply(component("site", "own: string", { namespace: "team" }));
  await refusedEverywhere(application({}, { namespace: "team" }), "missing parameters: own");
});

test("a pinned type is judged by its DefinitionRevision", async () => {
  await cluster.apply({
    apiVersion: "core.oam.dev/v1beta1",
    kind: "DefinitionRevision",
    metadata: { name: "site-v7", namespace: "vela-system" },
    spec: { definitionType: "Component", componentDefinition: component("site", "pinned: string") },
  });
  await refusedEverywhere(application({}, { type: "site@v7" }), "missing parameters: pinned");
});

test("Workflow and Policy objects are read", async () => {
  const external = (kind, name, content) =>
    cluster.apply({ apiVersion: "core.oam.dev/v1alpha1", kind, metadata: { name, namespace: "default" }, ...content });
  const deploy = component("deploy", "policies: [...string]");
  await cluster.apply({ ...deploy, kind: "WorkflowStepDefinition", spec: { schematic: deploy.spec.schematic } });
  await external("Policy", "tuned", { type: "override", properties: { components: [{ properties: { third: 5 } }] } });
  await external("Workflow", "flow", { steps: [{ name: "go", type: "deploy", properties: { policies: ["tuned"] } }] });
  const object = application({ third: "a" });
  object.spec.workflow = { ref: "flow" };
  await refusedEverywhere(object, 'Policy "tuned"');
});

test("a Terraform component is judged by its schema ConfigMap", async () => {
  const bucket = component("bucket", "");
  await cluster.apply({ ...bucket, spec: { ...bucket.spec, schematic: { terraform: { configuration: "" } } } });
  const schema = { type: "object", required: ["region"], properties: { region: { type: "string" } } };
  await cluster.apply({
    apiVersion: "v1",
    kind: "ConfigMap",
    metadata: { name: "component-schema-bucket", namespace: "vela-system", labels: { "definition.oam.dev": "schema" } },
    data: { "openapi-v3-json-schema": JSON.stringify(schema) },
  });
  await refusedEverywhere(application({}, { type: "bucket" }), "missing parameters: region");
});

test("Packages are read once their CRD appears", async () => {
  await cluster.define("cue.oam.dev/v1alpha1", "Package");
  await cluster.apply(component("sized", "size: sizes.#Small", { imports: 'import "company/sizes"' }));
  await cluster.apply({
    apiVersion: "cue.oam.dev/v1alpha1",
    kind: "Package",
    metadata: { name: "sizes", namespace: "vela-system" },
    spec: { path: "company/sizes", templates: { "sizes.cue": "package sizes\n#Small: int & <10" } },
  });
  await refusedEverywhere(application({ size: 11 }, { type: "sized" }), "[invalid-parameter]");
});

const canMount =
  spawnSync("unshare", ["--map-root-user", "--mount", "mount", "-t", "tmpfs", "none", "/var/run"]).status === 0;

test.runIf(canMount)("in a pod, the service account is used with no kubeconfig", async () => {
  const [pod] = await release.startPods(1, { inCluster: true });
  expect((await pod.review(application({}))).status.message).toContain("missing parameters: third");
});
