// An object stays in its cluster, and the update gives it to another component, policy or step.
import { describe, expect, test } from "vitest";
import { apply, brief, deploy, read, spec, step, taking, topology, update, vault } from "./support.mjs";
import { beside, KINDS, writer, writing } from "./writers.mjs";

const [OPS, DEV] = [{ owner: "ops" }, { owner: "dev" }];
const REFUSED = ["immutable-field owner"];
const review = (old, edited) => update(old, edited, { beside });
const verdict = (old, edited) => brief(review(old, edited));
const mayChange = (why) => `immutable field \`owner\` may change (current: "ops", new: "dev"), since ${why}`;

describe.each(KINDS)("a %s under a new name", (kind) => {
  const renamed = (from, to) => verdict(writing(writer(kind, "p", from)), writing(writer(kind, "q", to)));

  test("may not change or remove the value in the object that it takes over", () => {
    expect(renamed(OPS, DEV)).toEqual(REFUSED);
    expect(renamed(OPS, {})).toEqual(REFUSED);
  });

  test("may keep the value, set it for the first time, or write another object", () => {
    expect(renamed(OPS, OPS)).toEqual([]);
    expect(renamed({}, DEV)).toEqual([]);
    expect(renamed(OPS, { ...DEV, object: "other" })).toEqual([]);
  });

  test("may change a marked value that the object does not hold", () => {
    expect(renamed({ ...OPS, unrendered: "x" }, { ...DEV, unrendered: "y" })).toEqual(REFUSED);
  });
});

describe("a writer of another type", () => {
  const old = writing(writer("Component", "p", OPS));

  test.each([
    ["Component", 'component "q"', "spec.components[0]"],
    ["Trait", 'component "q"', "spec.components[0]"],
    ["Policy", 'policy "q"', "spec.policies[0]"],
    ["WorkflowStep", 'step "q"', "spec.workflow.steps[0]"],
  ])("gets a warning, since its parameters may mean something else: %s", (kind, subject, path) => {
    expect(review(old, writing(writer(kind, "q", DEV, "plain")))).toMatchObject([
      {
        rule: "possible-mutation",
        path,
        message: mayChange(`${subject} takes over ConfigMap "badge" from component "p"`),
      },
    ]);
  });

  test("gets none if it leaves the field alone, or if the old writer had no marker", () => {
    expect(verdict(old, writing(writer("Policy", "q", {}, "plain")))).toEqual([]);
    expect(verdict(writing(writer("Policy", "p", OPS, "plain")), writing(writer("Policy", "q", DEV)))).toEqual([]);
  });

  test("gets one if it takes the place of a trait of the same component", () => {
    expect(verdict(writing(writer("Trait", "p", OPS)), writing(writer("Trait", "p", DEV, "plain")))).toEqual([
      "possible-mutation",
    ]);
  });

  test("gets one under the name of the old policy too", () => {
    expect(verdict(writing(writer("Policy", "p", OPS)), writing(writer("Policy", "p", DEV, "plain")))).toEqual([
      "possible-mutation",
    ]);
  });
});

test("two components may not swap their objects", () => {
  const pair = (first, second) =>
    spec([vault({ ...OPS, name: first }), vault({ ...DEV, name: second }, { name: "b" })]);
  expect(verdict(pair("x", "y"), pair("y", "x"))).toEqual([...REFUSED, ...REFUSED]);
});

test("a second writer is refused when it comes, and not again while it stays", () => {
  const [first, second] = [writer("Policy", "p", OPS), writer("Policy", "q", DEV)];
  expect(verdict(writing(first), writing(first, second))).toEqual(REFUSED);
  expect(verdict(writing(first, second), writing(first, second))).toEqual([]);
});

test("a marker in the new version of the definition counts", () => {
  const old = spec([vault(OPS, { type: "vault@v1.0.0" })]);
  const edited = spec([...old.components, vault({ ...DEV, name: "a" }, { name: "b" })]);
  expect(verdict(old, edited)).toEqual([...REFUSED, "immutable-default class"]);
});

describe("where and whether the new writer is applied", () => {
  const component = (name, properties) => ({ name, type: "marked", properties });
  const sent = (name, properties, placement) => spec(component(name, properties), [topology("t", placement)]);
  const old = sent("p", OPS, { clusters: ["paris"] });

  test("another cluster has another object", () => {
    expect(verdict(old, sent("q", DEV, { clusters: ["paris"] }))).toEqual(REFUSED);
    expect(verdict(old, sent("q", DEV, { clusters: ["rome"] }))).toEqual([]);
    expect(verdict(old, sent("q", DEV, { clusters: ["paris"], namespace: "shop" }))).toEqual([]);
  });

  test("a selector may pick the same cluster", () => {
    expect(review(old, sent("q", DEV, { clusterLabelSelector: { region: "eu" } }))).toMatchObject([
      { message: mayChange('component "q" may take over ConfigMap "badge" from component "p"') },
    ]);
  });

  test("a component that no step applies takes nothing over", () => {
    const local = writing(writer("Component", "p", OPS));
    const by = (...steps) => spec(component("q", DEV), [], steps);
    expect(verdict(local, by(apply("go", { properties: { component: "q" }, if: "false" })))).toEqual([]);
    expect(verdict(local, by(step("idle", "emit", { value: 1 })))).toEqual([]);
  });

  test("a value from run time stays as long as its source does", () => {
    const fed = (name, source) =>
      spec(
        component(name, {}),
        [],
        [read(source), apply("go", { properties: { component: name }, ...taking("owner") })],
      );
    expect(verdict(fed("p", "m"), fed("q", "m"))).toEqual([]);
    expect(verdict(fed("p", "m"), fed("q", "n"))).toEqual(["possible-mutation owner"]);
  });

  test("a gap may supply the value that seems to be removed", () => {
    const late = spec(component("q", {}), [], [read("settings"), deploy("go", [], taking("policies"))]);
    expect(verdict(writing(writer("Component", "p", OPS)), late)).toEqual(["possible-mutation owner"]);
  });
});
