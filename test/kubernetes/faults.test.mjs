// What a fault says, and how it depends on the cluster's version.
import { describe, expect, test } from "vitest";
import { Unknown } from "../../src/base/data.js";
import { Budget, LimitError } from "../../src/base/limits.js";
import { checkObject, checkUpdate, fieldNames, fieldType, isNamespaced } from "../../src/kubernetes/index.js";
import { EDGES } from "./edges.mjs";
import { sampleOf } from "./generate/cases.mjs";
import { clusterOf, describeFault, faultsOf, isRefusal } from "./verdicts.mjs";

const check = (object, minor = 36) => checkObject(object, clusterOf(minor));
const podWith = (app, spec) => sampleOf("Pod", { spec: { containers: [{ name: "app", ...app }], ...spec } });
const bare = (apiVersion, kind, name = "web") => ({ apiVersion, kind, metadata: { name } });

test.each(EDGES.map((edge, number) => [number, edge.says ?? "accepted", edge]))("edge %i: %s", (_, __, edge) => {
  const refusals = faultsOf(edge, 36).filter(isRefusal);
  if (edge.says)
    expect(refusals.map((fault) => `${describeFault(fault)}; ${fault.help}`).join("\n")).toContain(edge.says);
  else expect(refusals).toEqual([]);
});

describe("a kind that is not served", () => {
  test.each([
    [
      "extensions/v1beta1",
      "Ingress",
      36,
      "removed in Kubernetes 1.22",
      "use `networking.k8s.io/v1`, where a backend is",
    ],
    ["autoscaling/v2beta2", "HorizontalPodAutoscaler", 27, "removed in Kubernetes 1.26", "use `autoscaling/v2`"],
    ["policy/v1beta1", "PodSecurityPolicy", 36, "removed in Kubernetes 1.25", "pod-security.kubernetes.io/enforce"],
    [
      "flowcontrol.apiserver.k8s.io/v1beta3",
      "FlowSchema",
      32,
      "removed in Kubernetes 1.32",
      "use `flowcontrol.apiserver.k8s.io/v1`",
    ],
    ["storage.k8s.io/v1", "VolumeAttributesClass", 33, "needs Kubernetes 1.34, not 1.33", ""],
    ["v1", "Deployment", 36, "has no Deployment in `v1`", "did you mean `apps/v1`?"],
    ["apps/v1", "Deploymnet", 36, "has no Deploymnet", "did you mean `Deployment`?"],
  ])("%s %s on 1.%i", (apiVersion, kind, minor, message, help) => {
    const [fault, ...others] = check(bare(apiVersion, kind), minor);
    expect([fault.class, others]).toEqual(["not-served", []]);
    expect(fault.message).toContain(message);
    expect(fault.help ?? "").toContain(help);
  });
});

test.each([
  ["flowcontrol.apiserver.k8s.io/v1beta3", "FlowSchema", 31, "that Kubernetes 1.32 removes"],
  ["resource.k8s.io/v1beta1", "ResourceClaim", 33, "only if it is turned on"],
  ["coordination.k8s.io/v1", "Lease", 36, "the types of the fields"],
  ["example.com/v1", "Thing", 36, "no CustomResourceDefinition"],
])("says that %s %s is checked only in part", (apiVersion, kind, minor, why) => {
  expect(check(bare(apiVersion, kind), minor)).toMatchObject([
    { class: "not-checked", message: expect.stringContaining(why) },
  ]);
  expect(check(bare(apiVersion, kind, "a/b"), minor).filter(isRefusal)).toMatchObject([{ path: ["metadata", "name"] }]);
});

test("the name of an unknown kind is only doubted, since the kind need not be a custom resource", () => {
  const doubts = (name) =>
    check(bare("example.com/v1", "Thing", name))
      .slice(1)
      .map((fault) => fault.doubt);
  expect(doubts("MyThing")).toEqual([expect.stringContaining("aggregated API")]);
  expect(doubts("board@grafana")).toEqual([]);
});

test("a node port outside the usual range is doubted", () => {
  const withPort = (nodePort) =>
    check(sampleOf("Service", { spec: { type: "NodePort", ports: [{ name: "http", nodePort }] } }));
  expect([8080, 30_000, 32_767, 65_536].map((port) => withPort(port).map(isRefusal))).toEqual([
    [false],
    [],
    [],
    [true],
  ]);
});

describe("versions", () => {
  test("a rule that a feature gate loosens refuses before the gate, doubts while it is off, and then passes", () => {
    const pod = podWith({ env: [{ name: "1st" }] });
    expect(check(pod, 29).map(({ doubt, versioned }) => [doubt, versioned])).toEqual([[undefined, true]]);
    expect(check(pod, 31)).toMatchObject([{ doubt: expect.stringContaining("RelaxedEnvironmentVariableValidation") }]);
    expect(check(pod, 32)).toEqual([]);
  });

  test("what no feature gate allows is certain in every version", () => {
    for (const minor of [27, 31, 36]) {
      expect(check(podWith({ env: [{ name: "a=b" }] }), minor).filter(isRefusal)).toMatchObject([{ versioned: false }]);
    }
  });

  test("a field is unknown before it was added, and noted while it needs a gate", () => {
    const pod = podWith({}, { hostnameOverride: "web" });
    expect(check(pod, 33)).toMatchObject([
      { class: "unknown-field", help: "it came with Kubernetes 1.34", versioned: true },
    ]);
    expect(check(pod, 34)).toMatchObject([{ class: "not-checked", path: ["spec", "hostnameOverride"] }]);
    expect(check(pod, 35)).toEqual([]);
  });

  test("a hook whose only action needs a gate is doubted", () => {
    const faults = check(podWith({ lifecycle: { preStop: { sleep: { seconds: 1 } } } }), 29);
    expect(faults.at(-1)).toMatchObject({ class: "invalid", doubt: expect.stringContaining("`sleep`") });
  });

  test("a removed field is known until its removal", () => {
    const policy = sampleOf("NetworkPolicy", { status: {} });
    expect(check(policy, 27)).toEqual([]);
    expect(check(policy, 28)).toMatchObject([{ class: "unknown-field", help: "Kubernetes 1.28 removed it" }]);
  });

  test("1.27 and 1.28 lack what came with 1.29", () => {
    const pod = podWith({ env: [{ name: "A", valueFrom: { fieldRef: { fieldPath: "status.hostIPs" } } }] });
    const service = sampleOf("Service", { spec: { externalIPs: ["192.0.2.1"], externalTrafficPolicy: "Local" } });
    expect([27, 28, 29].map((minor) => check(pod, minor).map(isRefusal))).toEqual([[true], [false], []]);
    expect([28, 29].map((minor) => check(service, minor).map(isRefusal))).toEqual([[true], []]);
  });

  test("the pods of a StatefulSet are doubted where the server does not look at them", () => {
    const set = sampleOf("StatefulSet", {
      spec: { template: { spec: { containers: [{ name: "Side", image: "a" }] } } },
    });
    expect(check(set, 33)).toMatchObject([{ doubt: expect.stringContaining("refuses only its pods") }]);
    expect(check(set, 34).map(isRefusal)).toEqual([true]);
  });
});

test("an unknown field comes with the nearest name", () => {
  expect(check(podWith({ imagePullPolcy: "Always" }))).toMatchObject([
    {
      class: "unknown-field",
      path: ["spec", "containers", 0, "imagePullPolcy"],
      help: "did you mean `imagePullPolicy`?",
    },
  ]);
});

test("a fault in a list whose live items a patch cannot tell apart is only doubted", () => {
  const withSecondPort = (port) => sampleOf("Service", { spec: { ports: [{ name: "b", port, protocol: "UDP" }] } });
  const refusals = (port) => {
    const object = withSecondPort(port);
    object.spec.ports[1].name = "http";
    return checkObject(object, clusterOf(36), withSecondPort(port)).map(isRefusal);
  };
  expect([80, 81].map(refusals)).toEqual([[false], [true]]);
});

test("a StorageClass has at most 512 parameters", () => {
  const withParameters = (length) => sampleOf("StorageClass", { parameters: { ...Array(length).fill("a") } });
  expect([512, 513].map((length) => check(withParameters(length)).map(isRefusal))).toEqual([[], [true]]);
});

test("a namespace is checked only where there is one", () => {
  const metadata = { namespace: "Team_A" };
  expect(check(sampleOf("ConfigMap", { metadata }))).toMatchObject([{ path: ["metadata", "namespace"] }]);
  expect(check(sampleOf("ClusterRole", { metadata }))).toEqual([]);
});

test("a fault that more fields could not mend counts in a fragment too", () => {
  const fragment = { ...bare("apps/v1", "Deployment"), spec: { replicas: -1 } };
  const certain = check(fragment).filter((fault) => !fault.absent);
  expect(certain).toMatchObject([{ path: ["spec", "replicas"] }]);
});

test("an unknown value beside a fault does not hide it", () => {
  const pod = podWith({ ports: [{ name: "a" }, { name: "a", containerPort: 81 }] });
  pod.spec.containers[0].ports = [
    { name: "a", containerPort: new Unknown("an input") },
    new Unknown("an input"),
    { name: "a", containerPort: 81 },
  ];
  expect(check(pod).map(describeFault)).toEqual([
    'invalid spec.containers[0].ports[2].name: the name "a" is used twice',
  ]);
});

describe("what the cluster fills in", () => {
  test.each([
    ["Service", { clusterIP: "10.96.0.9" }],
    ["PersistentVolumeClaim", { storageClassName: "fast" }],
    ["PersistentVolumeClaim", { volumeName: "disk" }],
    ["Pod", { nodeName: "node-1" }],
  ])("is doubted if an update of a %s sets %j", (kind, spec) => {
    const faults = checkUpdate(sampleOf(kind), sampleOf(kind, { spec }), clusterOf(36));
    expect(faults).toMatchObject([
      { class: "immutable", path: ["spec", ...Object.keys(spec)], doubt: expect.any(String) },
    ]);
  });

  test.each([
    ["Job", "selector", true],
    ["PersistentVolumeClaim", "volumeName", false],
    ["Pod", "nodeName", false],
  ])("is lost if a %s is replaced", (kind, key, isCertain) => {
    const faults = checkUpdate(sampleOf(kind), sampleOf(kind), clusterOf(36), { replaced: true });
    expect(faults.map((fault) => [fault.path, isRefusal(fault)])).toEqual([[["spec", key], isCertain]]);
  });
});

describe("no fault shows a Secret's data", () => {
  const SECRET = "hunter2";
  const sealed = (part) => sampleOf("Secret", { immutable: true, ...part });
  test.each([
    { object: sealed({ data: { key: `${SECRET}!` } }) },
    { object: sealed({ data: SECRET }) },
    { object: sealed({ stringData: SECRET }) },
    { object: sealed({ stringData: { key: 7654321 } }) },
    { object: sealed({ type: "kubernetes.io/dockerconfigjson", stringData: { ".dockerconfigjson": SECRET } }) },
    { old: sealed({ stringData: { key: SECRET } }), object: sealed({ stringData: { key: `${SECRET}b` } }) },
    { old: sealed({ data: { key: btoa(SECRET) } }), object: sealed({ data: { key: btoa(`${SECRET}bc`) } }) },
  ])("%#", (generated) => {
    const faults = faultsOf(generated, 36);
    expect(faults.some(isRefusal)).toBe(true);
    expect(JSON.stringify(faults)).not.toMatch(/hunter|aHVudGVy|7654321/);
  });
});

test("a map may have keys that JavaScript's objects have", () => {
  const keys = '{"__proto__": "a", "constructor": "b", "toString": "c"}';
  const map = { ...sampleOf("ConfigMap"), data: JSON.parse(keys) };
  expect(check(map)).toEqual([]);
  expect(check({ ...map, constructor: "x" }).map((fault) => fault.class)).toEqual(["unknown-field"]);
  expect(faultsOf({ old: { ...map, immutable: true }, object: { ...map, immutable: true } }, 36)).toEqual([]);
});

test("the work counts against the review's budget", () => {
  const env = Array.from({ length: 1000 }, (_, index) => ({ name: `V${index}` }));
  expect(() => checkObject(podWith({ env }), { ...clusterOf(36), budget: new Budget(1000) })).toThrow(LimitError);
});

test("tells the type and the names of fields, status included", () => {
  const typeOf = (...path) => fieldType("apps/v1", "Deployment", path);
  const container = ["spec", "template", "spec", "containers", 0];
  expect(typeOf("status", "readyReplicas")).toBe("integer");
  expect(typeOf("status", "ready")).toBe("absent");
  expect(typeOf("status", "conditions")).toBe("array");
  expect(typeOf(...container, "resources", "limits", "cpu")).toBe("quantity");
  expect(typeOf("spec", "strategy", "rollingUpdate", "maxSurge")).toBeUndefined();
  expect(fieldType("example.com/v1", "Thing", ["status"])).toBeUndefined();
  expect(fieldNames("batch/v1", "Job", ["status"])).toContain("succeeded");
  expect(isNamespaced("rbac.authorization.k8s.io/v1beta1", "ClusterRole", clusterOf(36))).toBe(false);
});
