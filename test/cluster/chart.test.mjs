import { beforeAll, expect, test } from "vitest";
import { parseAllDocuments } from "yaml";
import { CHART, Cluster, output } from "./cluster.mjs";
import { DEPLOYMENT, HOST, NAMESPACE, WEBHOOKS } from "./release.mjs";

let cluster;
beforeAll(async () => {
  cluster = await Cluster.start();
});

const template = (values) => cluster.helm(["template", "velagate", CHART, "-n", NAMESPACE], values);
const render = async (values) => parseAllDocuments(await output(template(values))).map((each) => each.toJS());
const only = (objects, kind) => objects.find((object) => object.kind === kind);

const PREAMBLE = `# Generated from chart/ with its default values, by \`npm run manifests\`.
apiVersion: v1
kind: Namespace
metadata:
  name: ${NAMESPACE}
  labels:
    pod-security.kubernetes.io/enforce: restricted
`;

test("the chart passes helm lint", async () => {
  await output(cluster.helm(["lint", "--strict", CHART]));
});

test("the plain manifests are what the chart gives", async () => {
  await expect(PREAMBLE + (await output(template()))).toMatchFileSnapshot(`${CHART}/../manifests.yaml`);
});

test("the plain manifests apply, and their pod meets the restricted profile", async () => {
  await output(cluster.kubectl(["apply", "-f", `${CHART}/../manifests.yaml`]));
  const { replicas, template } = (await cluster.get(DEPLOYMENT)).spec;
  const pod = (spec) => ({ apiVersion: "v1", kind: "Pod", metadata: { name: "p", namespace: NAMESPACE }, spec });
  expect(replicas).toBe(2);
  await cluster.apply(pod(template.spec), { dryRun: true });
  const lax = pod({ ...template.spec, securityContext: {} });
  await expect(cluster.apply(lax, { dryRun: true })).rejects.toThrow("violates PodSecurity");

  const { webhooks } = await cluster.get(WEBHOOKS);
  const groups = webhooks.flatMap(({ rules }) => rules.flatMap(({ apiGroups }) => apiGroups));
  expect(new Set(groups)).toEqual(new Set(["core.oam.dev"]));
});

test("a stated release goes to the pods, and rights that are not needed are not granted", async () => {
  const resourcesIn = (objects) => objects.flatMap(({ rules = [] }) => rules.flatMap((rule) => rule.resources));
  const optional = ["customresourcedefinitions", "deployments"];
  expect(resourcesIn(await render())).toEqual(expect.arrayContaining(optional));
  const objects = await render({ kubevela: "1.10", rbac: { crds: false } });
  expect(only(objects, "Deployment").spec.template.spec.containers[0].args).toContain("--kubevela=1.10");
  expect(resourcesIn(objects).filter((each) => optional.includes(each))).toEqual([]);
});

test.each([
  [{ replica: 3 }, "replica"],
  [{ webhook: { failurePolicy: "fail" } }, "failurePolicy"],
  [{ certificates: { mode: "mounted" } }, "secretName"],
  [{ config: { mode: "warning" } }, "mode"],
  [{ kubevela: 1.1 }, "kubevela"],
  [{ config: { exempts: {} } }, "exempts"],
])("the values schema refuses %j", async (values, field) => {
  const { code, stderr } = await template(values);
  expect(code).toBe(1);
  expect(stderr).toContain(field);
});

test("the optional objects and settings are valid to the API server", async () => {
  const objects = await render({
    autoscaling: { enabled: true },
    disruptionBudget: { maxUnavailable: "50%" },
    rbac: { schemasInAllNamespaces: true },
    image: { pullSecrets: ["registry"] },
    webhook: { definitions: false, namespaceSelector: { matchLabels: { velagate: "on" } } },
    podLabels: { team: "platform" },
    podAnnotations: { scrape: "true" },
    tolerations: [{ operator: "Exists" }],
  });
  expect(only(objects, "HorizontalPodAutoscaler").spec.scaleTargetRef.name).toBe("velagate");
  expect(only(objects, "Deployment").spec).not.toHaveProperty("replicas");
  await cluster.addNamespace(NAMESPACE);
  await output(cluster.kubectl(["apply", "--dry-run=server", "-f", "-"], ...objects));
});

test("with cert-manager, it issues what the pods mount and injects the CA, and the pods write nothing", async () => {
  const objects = await render({ certificates: { mode: "certManager", issuerRef: { name: "company" } } });
  const { metadata, spec } = only(objects, "Certificate");
  expect(spec).toMatchObject({ dnsNames: [HOST], issuerRef: { name: "company" } });
  expect(only(objects, "Deployment").spec.template.spec.volumes[1].secret.secretName).toBe(spec.secretName);
  expect(only(objects, "ValidatingWebhookConfiguration").metadata.annotations).toEqual({
    "cert-manager.io/inject-ca-from": `${metadata.namespace}/${metadata.name}`,
  });
  const verbs = objects.flatMap(({ rules = [] }) => rules.flatMap((rule) => rule.verbs));
  expect(new Set(verbs)).toEqual(new Set(["get", "list", "watch"]));
});
