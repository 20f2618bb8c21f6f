import { describe, expect, test } from "vitest";
import { DEPLOYMENT, resource, reviewed, rulesOf } from "./support.mjs";

const withPolicy = (healthPolicy, component) => reviewed([resource({ status: { healthPolicy } })], component);

/** The rules that each component breaks, in one Application that has a component for each set of properties. */
function rulesOfEach(definition, sets) {
  const components = sets.map((properties, at) => ({ name: `c${at}`, type: "thing", properties }));
  const { use } = reviewed([definition], ...components);
  return sets.map((_, at) => rulesOf(use.filter(({ path }) => path.startsWith(`spec.components[${at}]`))));
}

describe("a health policy that can never be true is reported on the definition and on its use", () => {
  test.each([
    ["a misspelt status field", "isHealth: context.output.status.readyReplica > 0", "readyReplica"],
    ["a status field of another kind", "isHealth: context.output.status.succeeded > 0", "succeeded"],
    ["an output that is not rendered", "isHealth: context.outputs.service.spec.clusterIP != null", "outputs"],
    ["a context field that the block does not get", 'isHealth: context.namespace == "default"', "namespace"],
    ["a constant", "isHealth: 1 > 2", "always false"],
    [
      "a guard that never holds",
      "isHealth: *false | bool\nif context.output.status.phase != _|_ {isHealth: true}",
      "false",
    ],
  ])("%s", (_, policy, cause) => {
    const { vet, use } = withPolicy(policy);
    expect(use).toMatchObject([{ rule: "never-healthy", severity: "warning", path: "spec.components[0].type" }]);
    expect(use[0].message).toContain(cause);
    expect(rulesOf(vet)).not.toEqual([]);
  });
});

test.each([
  "isHealth: context.output.status.readyReplicas == context.output.spec.replicas",
  "isHealth: context.output.status.observedGeneration >= context.output.metadata.generation",
  'isHealth: len([for c in context.output.status.conditions if c.type == "Available" {c}]) > 0',
  'isHealth: context.output.metadata.annotations["set-by/controller"] == "yes"',
  "isHealth: context.output.spec.strategy.rollingUpdate != _|_",
  "ready: *0 | int\nif context.output.status.readyReplicas != _|_ {ready: context.output.status.readyReplicas}\nisHealth: ready > 0",
])("what the cluster may make true is not reported: %s", (policy) => {
  expect(withPolicy(policy)).toEqual({ vet: [], use: [] });
});

test("a parameter's default does not reach the policy, so only the Application that omits the property is warned", () => {
  const policy = "isHealth: context.output.status.readyReplicas == parameter.replicas";
  const omitted = withPolicy(policy, { properties: {} });
  expect([rulesOf(omitted.vet), rulesOf(omitted.use)]).toEqual([[], ["never-healthy"]]);
  expect(withPolicy(policy, { properties: { replicas: 2 } }).use).toEqual([]);
});

test("the verdict follows the rendered values, whatever was judged before", () => {
  const definition = resource({ status: { healthPolicy: "isHealth: context.output.spec.replicas > 0" } });
  const counts = [1, 0, 1, 0].map((replicas) => ({ replicas }));
  expect(rulesOfEach(definition, counts)).toEqual([[], ["never-healthy"], [], ["never-healthy"]]);
});

test("the status of a custom resource may hold anything", () => {
  const template = 'output: {apiVersion: "example.com/v1", kind: "Queue"}';
  const status = { healthPolicy: 'isHealth: context.output.status.anything.at.all == "ready"' };
  expect(rulesOf(reviewed([resource({ template, status })]).use)).toEqual([]);
});

describe("a trait", () => {
  const template = 'outputs: settings: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "settings"}';
  const withTrait = (trait, status) =>
    reviewed([resource({ status }), resource({ name: "extra", kind: "TraitDefinition", template, ...trait })], {
      traits: [{ type: "extra" }],
    });

  test("sees its own outputs, and not the workload", () => {
    expect(
      withTrait({ status: { healthPolicy: "isHealth: context.outputs.settings.metadata.uid != _|_" } }).use,
    ).toEqual([]);
    expect(
      withTrait({ status: { healthPolicy: "isHealth: context.output.status.readyReplicas > 0" } }).use,
    ).toMatchObject([{ rule: "never-healthy", path: "spec.components[0].traits[0].type" }]);
  });

  test("that manages the workload takes the component's health policy out of use", () => {
    const status = { healthPolicy: "isHealth: 1 > 2" };
    expect(rulesOf(withTrait({}, status).use)).toEqual(["never-healthy"]);
    expect(rulesOf(withTrait({ manageWorkload: true }, status).use)).toEqual([]);
  });
});

test.each([
  ["customStatus", 'message: "\\(context.output.status.redy) ready"'],
  ["details", "a: 1\na: 2"],
])("a %s block that always fails is reported", (block, text) => {
  expect(rulesOf(reviewed([resource({ status: { [block]: text } })]).use)).toEqual(["broken-status"]);
});

test("a later block may read what an earlier block has set", () => {
  const status = {
    details: "$ready: context.output.status.readyReplicas > 0",
    healthPolicy: "isHealth: context.status.details.$ready",
    customStatus: 'message: "healthy: \\(context.status.healthy)"',
  };
  expect(reviewed([resource({ status })]).use).toEqual([]);
});

describe("a message that a fault of CUE v0.14.1 would empty", () => {
  const stalling = (message) => `let suffix = {if parameter.name == _|_ {""}}\nif suffix == "" {if true {${message}}}`;
  const use = (message) => reviewed([resource({ status: { customStatus: stalling(message) } })]).use;

  test("is not held against the Application", () => {
    expect(use('message: "ready"')).toEqual([]);
  });

  test("is reported for a fault of its own, which every release has", () => {
    expect(use("message: 1")).toMatchObject([{ rule: "broken-status", message: expect.stringMatching(/^component/) }]);
  });
});

test("components that lack a property at different depths get their own messages", () => {
  const definition = resource({ status: { healthPolicy: "isHealth: parameter.probe.path != null" } });
  const { use } = reviewed([definition], {}, { name: "api", type: "thing", properties: { probe: {} } });
  const messages = use.filter(({ rule }) => rule === "never-healthy").map(({ message }) => message);
  expect(messages.map((message) => /\S+(?= is not set)/.exec(message)[0])).toEqual([
    "parameter.probe",
    "parameter.probe.path",
  ]);
});

test("a status that the template writes is overwritten in the cluster, so it decides nothing", () => {
  const template = `parameter: replicas: *1 | int\n${DEPLOYMENT}\noutput: status: readyReplicas: 0`;
  const status = { healthPolicy: "isHealth: context.output.status.readyReplicas > 0" };
  expect(rulesOf(reviewed([resource({ template, status })]).use)).not.toContain("never-healthy");
});
