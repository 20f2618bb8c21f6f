// CRDs: where they are found, what they say beyond a schema, and what a faulty one leads to.
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { createValidator } from "../../dist/index.js";
import { folder } from "../webhook/support.mjs";
import { crdOf, resourceOf } from "./custom/cases.mjs";
import { application, DEFINITIONS, findingsOf, raw, validatorWith } from "./support.mjs";

const SIZE = { type: "integer", maximum: 3 };
const QUEUES = crdOf("Queue", { size: SIZE });
const queue = (spec, rest) => ({ ...resourceOf("Queue", spec), ...rest });
const ruled = (...rules) => ({ "x-kubernetes-validations": rules });

const brief = (findings) =>
  findings.map(({ severity, rule, path }) => `${severity} ${rule} ${path.replace(/^spec\.components\[\d\]\./, "")}`);
const TOO_LARGE = ["error invalid-object properties.spec.size"];
const NOTE = "note not-checked type";

async function judged(crd, object, { old, options, ...rest } = {}) {
  return findingsOf(await validatorWith([crd], options), raw(object, rest), old);
}

describe("a CRD is found", () => {
  test.each([
    ["in YAML", stringify(QUEUES)],
    ["with a byte order mark and Windows line ends", `\ufeff${stringify(QUEUES).replaceAll("\n", "\r\n")}`],
    ["after another", `${stringify(crdOf("Topic", {}))}---\n${stringify(QUEUES)}`],
    ["in flow style", stringify(QUEUES, { collectionStyle: "flow" })],
    ["in a list", stringify({ apiVersion: "v1", kind: "List", items: [QUEUES] })],
    ["under an unusual plural", stringify(QUEUES).replaceAll("queues", "lines")],
  ])("%s", async (_, text) => {
    const validator = await createValidator({ definitions: [...DEFINITIONS, folder({ "crds.yaml": text })] });
    expect(brief(findingsOf(validator, raw(queue({ size: 4 }))))).toEqual(TOO_LARGE);
  });

  test("among the inputs", async () => {
    const { results } = (await validatorWith()).validate([raw(queue({ size: 4 })), QUEUES]);
    expect(brief(results[0].findings)).toEqual(TOO_LARGE);
  });

  test("in the Application, where it wins over an older one", async () => {
    const components = [QUEUES, queue({ size: 4 })].map((properties, at) => ({
      name: `c${at}`,
      type: "raw",
      properties,
    }));
    const validator = await validatorWith([crdOf("Queue", { size: { type: "integer" } })]);
    const far = [{ name: "far", type: "topology", properties: { clusters: ["edge"] } }];
    for (const policies of [[], far])
      expect(brief(findingsOf(validator, application({ components, policies })))).toEqual([NOTE, ...TOO_LARGE]);
  });

  test("or else only the metadata is checked, with a note", async () => {
    const findings = await judged(crdOf("Topic", {}), queue({ size: 4 }, { metadata: { labels: { a: "b c" } } }));
    expect(brief(findings).sort()).toEqual(["error invalid-object properties.metadata.labels.a", NOTE]);
  });
});

test("a version that is not served is refused, with those that are", async () => {
  const crd = structuredClone(QUEUES);
  crd.spec.versions.push({ ...crd.spec.versions[0], name: "v2", served: false, storage: false });
  expect(await judged(crd, queue({}, { apiVersion: "example.com/v2" }))).toMatchObject([
    { severity: "error", path: expect.stringMatching(/apiVersion$/), help: expect.stringContaining("example.com/v1") },
  ]);
});

test("the status is not judged if it is written apart", async () => {
  const root = { properties: { status: SIZE } };
  const object = queue(undefined, { status: 4 });
  expect(await judged(crdOf("Queue", {}, { root, subresources: { status: {} } }), object)).toEqual([]);
  expect(brief(await judged(crdOf("Queue", {}, { root }), object))).toEqual(["error invalid-object properties.status"]);
});

test("a rule about changes takes the status of a live object as unknown", async () => {
  const root = {
    properties: { spec: SIZE, status: SIZE },
    ...ruled({ rule: "self.spec == oldSelf.spec || has(oldSelf.status) && oldSelf.status == 0" }),
  };
  const [old, next] = [raw(queue(1)), queue(2)];
  expect(await judged(crdOf("Queue", {}, { root, subresources: { status: {} } }), next, { old })).toEqual([]);
  expect(await judged(crdOf("Queue", {}, { root }), next, { old })).toMatchObject([{ rule: "immutable-object" }]);
});

test("two run-time values in a set need not be equal", async () => {
  const crd = crdOf("Queue", { tags: { type: "array", items: { type: "string" }, "x-kubernetes-list-type": "set" } });
  const outputs = [{ name: "tag", valueFrom: "output.$returns.value.data.tag" }];
  const inputs = [0, 1].map((at) => ({ from: "tag", parameterKey: `spec.tags[${at}]` }));
  const steps = [
    { name: "look", type: "read-object", properties: { name: "a" }, outputs },
    { name: "go", type: "apply-component", properties: { component: "a" }, inputs },
  ];
  const findings = await judged(crd, queue({ tags: ["a", "a"] }), { steps });
  expect(findings.filter(({ rule }) => rule === "invalid-object")).toEqual([]);
});

test("a CRD whose YAML does not parse gets a note with its line", async () => {
  const definitions = [...DEFINITIONS, folder({ "crds.yaml": `${stringify(QUEUES)}  extra: [\n` })];
  expect(findingsOf(await createValidator({ definitions }), raw(queue({ size: 4 })))).toMatchObject([
    { severity: "note", message: expect.stringMatching(/is malformed: .*crds\.yaml:\d+/) },
  ]);
});

test("the replicas of a kind that scales cannot be negative", async () => {
  const subresources = { scale: { specReplicasPath: ".spec.size", statusReplicasPath: ".status.size" } };
  const crd = crdOf("Queue", { size: SIZE }, { subresources });
  expect(brief(await judged(crd, queue({ size: -1 })))).toEqual(TOO_LARGE);
  expect(await judged(crd, queue({ size: 0 }))).toEqual([]);
});

test("a misspelt field or choice gets the nearest name", async () => {
  const crd = crdOf("Queue", { order: { type: "string", enum: ["Oldest", "Newest"] }, size: SIZE });
  expect((await judged(crd, queue({ order: "oldest", siez: 1 }))).map(({ help }) => help)).toEqual([
    expect.stringContaining("did you mean `Oldest`?"),
    expect.stringContaining("did you mean `size`?"),
  ]);
});

test("on another cluster, whose CRD may differ, only a fault of the metadata is an error", async () => {
  const policies = [{ name: "far", type: "topology", properties: { clusters: ["edge"] } }];
  expect(brief(await judged(QUEUES, queue({ size: 4 }, { metadata: { name: "A" } }), { policies })).sort()).toEqual([
    "error invalid-object properties.metadata.name",
    "warning cluster-dependent-object properties.spec.size",
  ]);
});

test.each([
  ["1.33", { type: "string", format: "k8s-short-name" }, "A"],
  ["1.35", { type: "integer", format: "int32" }, 2 ** 31],
])("Kubernetes %s ignores the format in %j", async (kubernetesVersion, schema, size) => {
  expect(await judged(crdOf("Queue", { size: schema }), queue({ size }), { options: { kubernetesVersion } })).toEqual(
    [],
  );
});

describe("a value that the CRD has come to forbid", () => {
  const old = raw(queue({ size: 4 }));
  const next = (size) => queue({ size }, { metadata: { name: "a", labels: { a: "b" } } });
  test.each([
    ["may stay", 4, "1.30", "warning"],
    ["may not stay before Kubernetes 1.30", 4, "1.29", "error"],
    ["may not change to another such", 5, "1.30", "error"],
  ])("%s", async (_, size, kubernetesVersion, severity) => {
    expect(await judged(QUEUES, next(size), { old, options: { kubernetesVersion } })).toMatchObject([{ severity }]);
  });
});

describe("a rule", () => {
  const withRules = (...rules) => {
    const crd = crdOf("Queue", { least: { type: "integer" }, most: { type: "integer" }, size: SIZE });
    Object.assign(crd.spec.versions[0].schema.openAPIV3Schema.properties.spec, ruled(...rules));
    return crd;
  };
  const rule = "self.least <= self.most";
  const BACKWARDS = queue({ least: 2, most: 1 });

  test.each([
    [{}, `it breaks the rule "${rule}" of its CRD`],
    [{ message: "out of order" }, "spec: out of order"],
    [{ message: "out of order", fieldPath: ".least" }, "spec.least: out of order"],
    [{ message: "out of order", messageExpression: "'above ' + string(self.most)" }, "spec: above 1"],
    [{ message: "out of order", messageExpression: "string(self.size)" }, "spec: out of order"],
  ])("with %j says %s", async (more, words) => {
    expect(await judged(withRules({ rule, ...more }), BACKWARDS)).toMatchObject([
      { path: expect.stringMatching(/\.(least|most)$/), message: expect.stringContaining(words) },
    ]);
  });

  test("at the top reads the object's name", async () => {
    const crd = crdOf("Queue", {}, { root: ruled({ rule: "self.metadata.name == 'only'" }) });
    expect(brief(await judged(crd, queue({})))).toEqual(["error invalid-object properties.metadata.name"]);
  });

  test("is not evaluated on a value of the wrong type", async () => {
    const findings = await judged(withRules({ rule }), queue({ least: "2", most: 1 }));
    expect(brief(findings)).toEqual(["error invalid-object properties.spec.least"]);
  });

  test.each([
    ["self.least.isLucky()", "the function `isLucky` is not known"],
    ["self.least <", "it does not parse"],
    ["self.least", "it gives neither true nor false"],
    ["self.least ? true : false", "a condition is neither true nor false"],
    ["self.least.all(x, x > 0)", "int has no items"],
    ["self.least.hasValue()", "int is not optional"],
    ["other > 1", "`other` is not known"],
  ])("%s is a note, and the next rule still counts", async (faulty, reason) => {
    const findings = await judged(withRules({ rule: faulty }, { rule }), BACKWARDS);
    expect(findings.map(({ severity }) => severity).sort()).toEqual(["error", "note"]);
    expect(findings.find(({ severity }) => severity === "note").message).toContain(reason);
  });

  test.each([
    [rule, []],
    [`${rule} || self.size == 0`, []],
    [`${rule} && self.size == 0`, ["error"]],
    ["[self.least] == [0]", []],
    ["self == {'size': 0}", ["error"]],
    ["self.size == 0", ["error"]],
  ])("%s, where `least` comes at run time, gives %j", async (text, expected) => {
    const outputs = [{ name: "least", valueFrom: "output.$returns.value.metadata.generation" }];
    const inputs = [{ from: "least", parameterKey: "spec.least" }];
    const steps = [
      { name: "look", type: "read-object", properties: { name: "a" }, outputs },
      { name: "go", type: "apply-component", properties: { component: "a" }, inputs },
    ];
    const findings = await judged(withRules({ rule: text }), queue({ most: 1, size: 1 }), { steps });
    expect(findings.map(({ severity }) => severity).filter((severity) => severity !== "note")).toEqual(expected);
  });
});

describe("a malformed CRD gets a note that names the place, and other objects are still checked", () => {
  const withSize = (size) => crdOf("Queue", { size });
  test.each([
    [withSize({ type: "whole" }), "size.type names no type"],
    [withSize({ type: "integer", maximum: "3" }), "size.maximum is not a number"],
    [withSize({ $ref: "#/size" }), "size.$ref is not allowed in a CRD"],
    [withSize({ type: "object", required: "a" }), "size.required is not a list"],
    [withSize({ type: "object", properties: [] }), "size.properties is not a map"],
    [withSize("integer"), "size is not a schema"],
    [withSize(ruled({ rule: true })), "rule is not a string"],
    [withSize({ type: "string", pattern: "(?=a)" }), 'the pattern "(?=a)" could not be checked'],
    [crdOf("Queue", {}, { schema: undefined }), "openAPIV3Schema is not a schema"],
    [crdOf("Queue", {}, { served: "yes" }), "spec.versions is not a list of versions"],
  ])("%#", async (crd, words) => {
    const components = [
      { name: "a", type: "raw", properties: queue({ size: "a" }) },
      { name: "web", type: "server", properties: { memory: "512MB" } },
    ];
    expect(findingsOf(await validatorWith([crd]), application({ components }))).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ severity: "note", message: expect.stringContaining(words) }),
        expect.objectContaining({ severity: "error", path: "spec.components[1].properties.memory" }),
      ]),
    );
  });
});
