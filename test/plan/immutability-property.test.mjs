// Random updates are played on a model of the controller that shares no code with the planner. The model knows what
// the review cannot: which clusters have which labels, what conditions and reads give, and which parallel step is last.
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  deploy,
  external,
  MAYBE,
  override,
  PROBE,
  put,
  replication,
  rulesAt,
  spec,
  step,
  taking,
  topology,
  update,
  vault,
  zone,
} from "./support.mjs";
import * as writers from "./writers.mjs";

const CLUSTERS = ["local", "paris", "rome"];
const one = fc.constantFrom;
const often = (usual, ...others) => one(usual, usual, usual, ...others);
const owner = one("ops", "dev");

const STEP = {
  kind: often("deploy", "roll-out", "apply-component", "apply-component", "apply-in", "apply-changed", "apply-all"),
  where: often(undefined, "paris", "rome", { region: "eu" }, { region: "us" }, { region: "eu", tier: "1" }),
  owner: often(undefined, "ops", "dev"),
  zone: often(undefined, undefined, "x", "y"),
  keys: often(undefined, undefined, ["k"], ["l"], ["k", "l"]),
  input: often(undefined, { known: "ops" }, { known: "dev" }, { read: "m" }, { read: "n" }),
  condition: often(undefined, undefined, "never", "maybe", "after-skipped"),
  isPolicyObject: fc.boolean(),
};
const APPLICATION = {
  type: often("vault", "vault", "vault@v1.0.0"),
  owner: one("ops", "ops", "dev", undefined),
  traits: fc.array(one({ zone: "x" }, { zone: "y" }, { owner: "ops" }, { owner: "dev" }), { maxLength: 2 }),
  isParallel: often(false, true),
  isWorkflowObject: often(false, true),
};
const steps = fc.array(fc.record({ ...STEP, name: one("s", "t", "u", "v") }), { minLength: 1, maxLength: 3 });
const version = fc.record({ ...APPLICATION, steps });

const changeOf = (fields) =>
  fc.oneof(...Object.entries(fields).map(([key, values]) => values.map((value) => ({ [key]: value }))));

/** Unrelated versions differ in plain sight. A few small edits are what slips through. */
const edit = fc.oneof(
  changeOf(APPLICATION).map((change) => ({ change })),
  { weight: 3, arbitrary: fc.record({ at: fc.nat(2), stepChange: changeOf(STEP) }) },
  fc.record({ at: fc.nat(3), insert: steps.map(([first]) => first) }),
  fc.record({ at: fc.nat(2), remove: fc.constant(true) }),
  fc.constant({ reverse: true }),
);

function edited(model, { change, at, stepChange, insert, remove, reverse }) {
  let list = model.steps.map((each, index) => (index === at % model.steps.length ? { ...each, ...stepChange } : each));
  if (insert) list = list.toSpliced(at, 0, insert);
  if (remove && list.length > 1) list = list.toSpliced(at % list.length, 1);
  return { ...model, ...change, steps: reverse ? list.toReversed() : list };
}

const distinct = (model) => ({ ...model, steps: [...new Map(model.steps.map((each) => [each.name, each])).values()] });
const takesPolicies = ({ kind }) => kind === "deploy" || kind === "roll-out";

function policiesOf({ name, where, owner, zone: zoneName, keys }) {
  const traits = zoneName && [zone(zoneName)];
  const placement = typeof where === "string" ? { clusters: [where] } : { clusterLabelSelector: where };
  return [
    (owner || traits) && override(`${name}-values`, owner ? { owner } : {}, traits && { traits }),
    where && topology(`${name}-where`, placement),
    keys && replication(`${name}-copies`, ...keys),
  ].filter(Boolean);
}

function stepsOf(each) {
  const { name, kind, where, input, condition } = each;
  const more = { never: { if: "false" }, maybe: MAYBE, "after-skipped": { dependsOn: ["skipped"] } }[condition];
  const cluster = typeof where === "string" ? where : "local";
  if (takesPolicies(each)) {
    const policies = policiesOf(each).map((policy) => policy.name);
    return { ...deploy(name, policies, more), type: kind };
  }
  if (kind === "apply-all") return step(name, kind, {}, more);
  if (kind === "apply-in") return step(name, kind, { target: "a", cluster }, more);
  if (kind === "apply-changed") return step(name, kind, { target: "a", owner: each.owner ?? "ops" }, more);
  const applying = step(
    name,
    kind,
    { component: "a", cluster },
    { ...more, ...(input && taking("owner", `${name}Out`)) },
  );
  if (!input) return applying;
  const [type, properties, valueFrom] = input.known
    ? ["emit", { value: input.known }, "result"]
    : ["read-object", { name: input.read }, "output.$returns.value.data.owner"];
  return [step(`${name}-give`, type, properties, { outputs: [{ name: `${name}Out`, valueFrom }] }), applying];
}

/** The `spec` of a model, and the objects beside it. */
function manifestsOf(model) {
  const traits = model.traits.map((trait) => (trait.zone ? zone(trait.zone) : put(trait)));
  const component = vault(model.owner ? { owner: model.owner } : {}, { type: model.type, traits });
  const [own, beside] = [[], []];
  for (const each of model.steps.filter(takesPolicies)) {
    for (const { name, ...policy } of policiesOf(each)) {
      if (each.isPolicyObject && each.kind === "deploy") beside.push(external("Policy", name, policy));
      else own.push({ name, ...policy });
    }
  }
  const all = [PROBE, step("skipped", "emit", { value: 1 }, { if: "false" }), ...model.steps.flatMap(stepsOf)];
  const written = spec(component, own, all, model.isParallel ? "DAG" : undefined);
  if (!model.isWorkflowObject) return { spec: written, beside };
  return {
    spec: { ...written, workflow: { ref: "flow" } },
    beside: [...beside, external("Workflow", "flow", written.workflow)],
  };
}

const labels = fc.record({ region: one("eu", "us"), tier: one("1", "2") });
const world = fc.record({
  labels: fc.record(Object.fromEntries(CLUSTERS.map((cluster) => [cluster, labels]))),
  reads: fc.record({ m: owner, n: owner }),
  conditionHolds: fc.boolean(),
  finishingOrder: fc.shuffledSubarray(["s", "t", "u", "v"], { minLength: 4 }),
});

function clustersOf(each, { labels }) {
  const { kind, where } = each;
  if (typeof where === "string" && kind !== "apply-all" && kind !== "apply-changed") return [where];
  if (typeof where !== "object" || !takesPolicies(each)) return ["local"];
  return CLUSTERS.filter((cluster) => Object.entries(where).every(([key, value]) => labels[cluster][key] === value));
}

/** What one step makes of the component: its marked parameter, and the data of its object. */
function rendered(model, each, { reads }) {
  if (each.kind === "apply-changed") return { given: each.owner ?? "ops", owner: each.owner ?? "ops" };
  let { owner: given, traits } = model;
  if (each.kind === "apply-component" && each.input) given = each.input.known ?? reads[each.input.read];
  if (takesPolicies(each)) {
    given = each.owner ?? given;
    if (each.zone) traits = [...traits, { zone: each.zone }];
  }
  return Object.assign({ given, owner: given }, ...traits);
}

/** What each cluster holds when the workflow has ended. Every replica is one object, since the template ignores the key. */
function deployed(model, world) {
  const rank = ({ name }) => world.finishingOrder.indexOf(name);
  const order = model.isParallel ? model.steps.toSorted((a, b) => rank(a) - rank(b)) : model.steps;
  const run = order.filter(({ condition }) => !condition || (condition === "maybe" && world.conditionHolds));
  return new Map(run.flatMap((each) => clustersOf(each, world).map((name) => [name, rendered(model, each, world)])));
}

function hasMutation(old, model, world) {
  const isMarked = [old, model].some(({ type }) => type === "vault");
  const before = deployed(old, world);
  return [...deployed(model, world)].some(([cluster, now]) => {
    const was = before.get(cluster) ?? {};
    const ownerChanges = isMarked && was.given !== undefined && was.owner !== now.owner;
    return ownerChanges || (was.zone !== undefined && now.zone !== undefined && was.zone !== now.zone);
  });
}

function review(old, model) {
  const [before, after] = [old, model].map(manifestsOf);
  return update(before.spec, after.spec, { beside: after.beside, oldBeside: before.beside });
}

/** `FUZZ_RUNS` and `FUZZ_SEED` search further. */
const RUNS = { numRuns: Number(process.env.FUZZ_RUNS ?? 4000), seed: Number(process.env.FUZZ_SEED ?? 1) };

test("if a marked value differs in what reaches one place, the review is never clean", () => {
  let mutations = 0;
  const edits = fc.array(edit, { minLength: 1, maxLength: 3 });
  const worlds = fc.array(world, { minLength: 3, maxLength: 3 });
  const property = fc.property(version.map(distinct), edits, worlds, (old, edits, worlds) => {
    const model = distinct(edits.reduce(edited, old));
    if (!worlds.some((each) => hasMutation(old, model, each))) return;
    mutations++;
    expect(review(old, model), JSON.stringify([old, model].map(manifestsOf))).not.toEqual([]);
  });
  fc.assert(property, RUNS);
  expect(mutations).toBeGreaterThan(RUNS.numRuns / 20);
});

test("an Application that is applied again as it is, is never refused", () => {
  const property = fc.property(version.map(distinct), (model) => {
    expect(rulesAt("error", review(model, model))).toEqual([]);
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 40 });
});

test("nor is the review clean if another writer changes a marked value in an object that stays", () => {
  const fields = { kind: one(...writers.KINDS), name: one("p", "q", "r"), type: often("marked", "plain") };
  const writer = fc.record({ ...fields, properties: fc.record({ owner, object: one("x", "y") }) });
  const distinctWriters = fc
    .uniqueArray(writer, { selector: ({ properties }) => properties.object, minLength: 1, maxLength: 2 })
    .filter((all) => new Set(all.map(({ name }) => name)).size === all.length);
  const changes = (was, now) =>
    was.type === "marked" &&
    was.properties.object === now.properties.object &&
    was.properties.owner !== now.properties.owner;
  const property = fc.property(distinctWriters, distinctWriters, (olds, news) => {
    fc.pre(olds.some((was) => news.some((now) => changes(was, now))));
    expect(update(writers.writing(...olds), writers.writing(...news), { beside: writers.beside })).not.toEqual([]);
  });
  fc.assert(property, { ...RUNS, numRuns: RUNS.numRuns / 10 });
});
