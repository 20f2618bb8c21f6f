import fc from "fast-check";
import { expect, test } from "vitest";
import { formatPath } from "../../src/base/data.js";
import { readApplication } from "../../src/oam/application.js";
import { Catalog } from "../../src/oam/catalog.js";
import { planApplication } from "../../src/plan/index.js";
import { createScope } from "../../src/review/scope.js";

function planOf(spec) {
  const { application } = readApplication({ apiVersion: "core.oam.dev/v1beta1", kind: "Application", spec });
  const scope = createScope(application, { catalog: new Catalog() });
  return { ...planApplication(scope).plan, spent: scope.budget.spent };
}

const site = (name, properties, more) => ({ name, type: "site", properties, ...more });
const override = (name, ...components) => ({ name, type: "override", properties: { components } });
const topology = (name, properties) => ({ name, type: "topology", properties });
const deploy = (name, ...policies) => ({ name, type: "deploy", properties: { policies } });
const range = (count) => Array.from({ length: count }, (_, index) => index);

test("each topology gets a step, and each of its clusters a delivery", () => {
  const { deliveries } = planOf({
    components: [site("a")],
    policies: [
      topology("eu", { clusters: ["paris", "rome", "paris"], namespace: "shop" }),
      topology("us", { clusterLabelSelector: { tier: "1", region: "us" } }),
    ],
  });
  expect(deliveries.map(({ step, cluster, namespace }) => [step, cluster.reason ?? cluster, namespace])).toEqual([
    ["deploy-eu", "paris", "shop"],
    ["deploy-eu", "rome", "shop"],
    ["deploy-us", "the clusters labelled region=us,tier=1", "default"],
  ]);
});

test("replication makes a copy for each key, after the components that it leaves alone", () => {
  const { deliveries } = planOf({
    components: [site("web"), site("db")],
    policies: [{ name: "r", type: "replication", properties: { keys: ["x", "y"], selector: ["web"] } }],
    workflow: { steps: [deploy("go", "r")] },
  });
  expect(deliveries.map(({ component, replicaKey }) => `${component.name}/${replicaKey}`)).toEqual([
    "db/",
    "web/x",
    "web/y",
  ]);
});

test("deliveries share whatever nothing changed", () => {
  const traits = [{ type: "note" }];
  const { deliveries } = planOf({
    components: [site("a", {}, { traits }), site("b", {}), site("c", {})],
    policies: [
      override("common", { name: "b", properties: { port: 1 } }),
      override("prod", { name: "a", properties: { port: 2 } }),
    ],
    workflow: { steps: [deploy("one", "common"), deploy("two", "common", "prod")] },
  });
  const [a1, b1, c1, a2, b2, c2] = deliveries;
  expect(a2.component).not.toBe(a1.component);
  expect(a2.traits[0]).toBe(a1.traits[0]);
  expect(b2.component).toBe(b1.component);
  expect(c2.component).toBe(c1.component);
});

test("every value knows where it was written, and nothing written is changed", () => {
  const spec = {
    components: [
      site(
        "a",
        { image: "x", auth: { user: "u" }, env: [{ name: "A" }] },
        { inputs: [{ from: "v", parameterKey: "auth.key" }] },
      ),
    ],
    policies: [
      override("one", { properties: { env: [{ name: "B" }], auth: { realm: "r" }, image: "y" } }),
      override("two", { name: "a", properties: { image: "z" } }),
    ],
  };
  const before = structuredClone(spec);
  const [{ component }] = planOf(spec).deliveries;
  const origin = (...path) => formatPath(component.originOf(path).path);

  expect(JSON.parse(JSON.stringify(component.properties))).toEqual({
    image: "z",
    auth: { user: "u", realm: "r", key: '<run time: input "v">' },
    env: [{ name: "B" }],
  });
  expect(origin("image")).toBe("spec.policies[1].properties.components[0].properties.image");
  expect(origin("auth", "user")).toBe("spec.components[0].properties.auth.user");
  expect(origin("auth", "realm")).toBe("spec.policies[0].properties.components[0].properties.auth.realm");
  expect(origin("auth", "key", "inner")).toBe("spec.components[0].inputs[0].parameterKey");
  expect(origin("auth", "absent")).toBe("spec.components[0].properties.auth");
  expect(origin("env", 0, "value")).toBe("spec.policies[0].properties.components[0].properties.env[0]");
  expect(spec).toEqual(before);
});

test("keys that JavaScript objects inherit are keys like any other", () => {
  const inputs = [{ from: "v", parameterKey: "constructor.name" }];
  const [{ component }] = planOf({
    components: [site("a", JSON.parse('{"__proto__": {"a": 1}}'), { inputs })],
    policies: [override("o", { properties: JSON.parse('{"__proto__": {"b": 2}}') })],
  }).deliveries;
  expect(JSON.stringify(component.properties)).toBe(
    '{"__proto__":{"a":1,"b":2},"constructor":{"name":"<run time: input \\"v\\">"}}',
  );
});

test("an override's name matches what the regular expression does, however many components there are", () => {
  const text = (letters) => fc.string({ unit: fc.constantFrom(...letters), minLength: 1, maxLength: 5 });
  const names = fc.uniqueArray(text("ab-"), { minLength: 1, maxLength: 40, size: "max" });
  const pattern = fc
    .tuple(fc.constantFrom("", "^"), text("ab-.*"), fc.constantFrom("", "$"))
    .map((parts) => parts.join(""));
  fc.assert(
    fc.property(names, pattern, (all, name) => {
      const components = all.map((each) => site(each));
      const { deliveries } = planOf({ components, policies: [override("o", { name, properties: { hit: true } })] });
      const hit = deliveries
        .filter(({ component }) => component.properties?.hit)
        .map(({ component }) => component.name);
      expect(hit).toEqual(all.filter((each) => new RegExp(name.replaceAll("*", ".*")).test(each)));
    }),
    { seed: 7, numRuns: 500 },
  );
});

const GROWING = {
  "components, each with an override": (count) => ({
    components: range(count).map((index) => site(`c${index}x`)),
    policies: range(count).map((index) => override(`o${index}`, { name: `c${index}x`, properties: { index } })),
  }),
  "overrides of one component": (count) => ({
    components: [site("a", {})],
    policies: range(count).map((index) => override(`o${index}`, { properties: { labels: { [`k${index}`]: "v" } } })),
  }),
  "steps, each selecting a component": (count) => ({
    components: range(count).map((index) => site(`c${index}`)),
    policies: range(count).map((index) => ({
      name: `o${index}`,
      type: "override",
      properties: { selector: [`c${index}`] },
    })),
    workflow: { steps: range(count).map((index) => deploy(`s${index}`, `o${index}`)) },
  }),
  "components in a chain": (count) => ({
    components: range(count).map((index) => site(`c${index}`, {}, { dependsOn: index > 0 ? [`c${index - 1}`] : [] })),
  }),
};

test.each(Object.keys(GROWING))("ten times the %s take about ten times the steps", (name) => {
  const [small, large] = [200, 2000].map((count) => planOf(GROWING[name](count)).spent);
  expect(large / small).toBeGreaterThan(5);
  expect(large / small).toBeLessThan(13);
});
