// A webhook that watches a stand-in for an API server, and objects as a real cluster holds them.
import path from "node:path";
import { expect, onTestFinished } from "vitest";
import { ApiServer } from "../client/api-server.mjs";
import { component, DEFINITIONS, eventually, folder, launch } from "./support.mjs";

const { schematic } = component("deploy", "policies: [...string]").spec;

export const DEPLOY = {
  apiVersion: "core.oam.dev/v1beta1",
  kind: "WorkflowStepDefinition",
  metadata: { name: "deploy", namespace: "vela-system" },
  spec: { schematic },
};

export function external(kind, name, content, namespace = "default") {
  return { apiVersion: "core.oam.dev/v1alpha1", kind, metadata: { name, namespace }, ...content };
}

export function override(properties, name = "tuned") {
  return external("Policy", name, { type: "override", properties: { components: [{ name: "web", properties }] } });
}

export const deploying = (...policies) => ({ steps: [{ name: "go", type: "deploy", properties: { policies } }] });

export const withWorkflow = (object, workflow) => ({ ...object, spec: { ...object.spec, workflow } });

/** The Deployment that KubeVela's chart makes. */
export function controller(image, chartVersion = "0.1.0") {
  const labels = { "controller.oam.dev/name": "vela-core", "app.kubernetes.io/version": chartVersion };
  const pod = { metadata: { labels }, spec: { containers: [{ name: "kubevela", image }] } };
  return {
    apiVersion: "apps/v1",
    kind: "Deployment",
    metadata: { name: "kubevela-vela-core", namespace: "vela-system", labels },
    spec: { selector: { matchLabels: labels }, template: pod },
  };
}

/** A CRD of the kind Widget, whose `spec.size` has this schema. */
export function widgets(size) {
  const spec = { type: "object", description: "What is wanted.", properties: { size } };
  const schema = { openAPIV3Schema: { type: "object", properties: { spec } } };
  return {
    apiVersion: "apiextensions.k8s.io/v1",
    kind: "CustomResourceDefinition",
    metadata: { name: "widgets.example.com" },
    spec: {
      group: "example.com",
      scope: "Namespaced",
      names: { kind: "Widget", plural: "widgets" },
      versions: [{ name: "v1", served: true, storage: true, schema }],
    },
  };
}

/** A component that deploys its properties as they are. */
export const RAW = {
  ...component("raw", ""),
  spec: { ...component("raw", "").spec, schematic: { cue: { template: "output: parameter\nparameter: {...}\n" } } },
};

/** Both last as long as the test. `prepare` gets the API server before the webhook starts. */
export async function serveCluster(objects, { config = {}, args = [], prepare } = {}) {
  const api = await ApiServer.start([...DEFINITIONS, DEPLOY, RAW, ...objects]);
  prepare?.(api);
  const home = folder({ kubeconfig: api.kubeconfig(), "config.json": config });
  const files = ["--kubeconfig", path.join(home, "kubeconfig"), "--config", path.join(home, "config.json")];
  const webhook = await launch([...files, ...args]).listening;
  onTestFinished(() => webhook.stop());
  webhook.tls = { rejectUnauthorized: false };
  await eventually(async () => expect((await webhook.send("/readyz")).status).toBe(200));
  return { api, webhook };
}
