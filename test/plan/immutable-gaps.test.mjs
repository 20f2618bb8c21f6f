// What the immutability check says when a gap, a malformed old version or a limit hides part of an update.
import { describe, expect, test } from "vitest";
import {
  application,
  apply,
  brief,
  definition,
  deploy,
  emit,
  findingsOf,
  MAYBE,
  override,
  PROBE,
  put,
  read,
  spec,
  step,
  taking,
  topology,
  update,
  vault,
  zone,
} from "./support.mjs";

const [OPS, DEV] = [{ owner: "ops" }, { owner: "dev" }];
const REFUSED = ["immutable-field owner"];
const WARNED = ["possible-mutation owner"];
const HIDDEN = ["possible-mutation"];
const verdict = (...args) => brief(update(...args));
const messages = (...args) => update(...args).map(({ message }) => message);

describe("a step that applies a component as it is written", () => {
  const own = (cluster = "paris", target = "a") => step(`own-${target}`, "apply-in", { target, cluster });
  const by = (component, ...steps) => spec(component, [override("dev", DEV), override("ops", OPS)], steps);

  test("cannot excuse an edit in place", () => {
    expect(verdict(by(vault(OPS), own()), by(vault(DEV), own()))).toEqual(REFUSED);
    expect(verdict(spec(vault(OPS)), by(vault(DEV), own()))).toEqual(REFUSED);
    expect(verdict(by(vault(OPS), own()), spec(vault(DEV)))).toEqual(REFUSED);
    expect(verdict(by(vault(OPS), own()), by(vault({}), own()))).toEqual(REFUSED);
  });

  test("nor a second trait", () => {
    const zoned = (...traits) => by(vault(OPS, { traits }), own());
    expect(verdict(zoned(zone("x")), zoned(zone("x"), zone("y")))).toEqual(["immutable-field zone"]);
    expect(verdict(zoned(), zoned(put(DEV)))).toEqual(["immutable-field"]);
  });

  test("may go anywhere with the same values", () => {
    expect(verdict(spec(vault(OPS)), by(vault(OPS), own()))).toEqual([]);
    expect(verdict(by(vault(OPS), own()), by(vault({ ...OPS, size: "large" }), own("rome")))).toEqual([]);
  });

  test("for one component, is no gap for another that an override changes", () => {
    const pair = (...steps) => by([vault(OPS), vault(OPS, { name: "b" })], deploy("go", ["dev"]), ...steps);
    expect(verdict(pair(), pair(own("paris", "b")))).toEqual([]);
  });

  test("may undo an override", () => {
    expect(messages(by(vault(OPS), deploy("go", ["dev"])), by(vault(OPS), own()))).toEqual([
      'immutable field `owner` may change (current: "dev", new: "ops"), since step "own-a" applies components in its own way',
    ]);
    expect(verdict(by(vault(OPS), deploy("go", ["dev"])), by(vault(OPS), deploy("go", ["dev"]), own()))).toEqual(
      WARNED,
    );
  });

  test("may have left a value that an override now changes", () => {
    expect(messages(by(vault(OPS), own()), by(vault(OPS), deploy("go", ["dev"])))).toEqual([
      'immutable field `owner` may change (current: "ops", new: "dev"), since in the old version step "own-a" applies components in its own way',
    ]);
  });

  test("may take over a value that an override gave, once it is written down", () => {
    expect(verdict(by(vault(OPS), deploy("go", ["dev"])), by(vault(DEV), own()))).toEqual([]);
    expect(verdict(by(vault(OPS), own()), by(vault(DEV), deploy("go", ["ops"])))).toEqual([]);
  });

  test("an edit that matches what only one cluster got is a possible change for the other", () => {
    const policies = [override("dev", DEV), topology("rome", { clusters: ["rome"] })];
    const old = spec(vault(OPS), policies, [deploy("here"), deploy("there", ["rome", "dev"])]);
    expect(verdict(old, by(vault(DEV), own()))).toEqual(WARNED);
  });

  test("beside an override, is taken to do as before until the steps or the component are edited", () => {
    const both = (properties, ...steps) => by(vault(properties), PROBE, ...steps);
    const go = deploy("go", ["dev"]);
    expect(verdict(both(OPS, own(), go), both({ ...OPS, size: "large" }, own(), go))).toEqual([]);
    const edits = [
      both(OPS, go, own()),
      both(OPS, own("rome"), go),
      both(OPS, own(), { ...go, ...MAYBE }),
      both({ owner: "qa" }, own(), go),
      { ...both(OPS, own(), go), workflow: { mode: { steps: "DAG" }, steps: [PROBE, own(), go] } },
    ];
    for (const edited of edits) expect(verdict(both(OPS, own(), go), edited)).toContain(WARNED[0]);
  });

  test("deploys a trait that every override disables", () => {
    const without = override("o", {}, { traits: [{ type: "zone", disable: true }] });
    const site = (name) =>
      spec(
        { name: "a", type: "site", properties: { image: "x" }, traits: [zone(name)] },
        [without],
        [deploy("go", ["o"]), own()],
      );
    expect(verdict(site("x"), site("y"))).toEqual(["possible-mutation zone"]);
  });

  test("may give the workload to a component of another name or type", () => {
    const renamed = (properties) => spec(vault(properties, { name: "b" }), [], [own("paris", "b")]);
    expect(verdict(by(vault(OPS), own()), renamed({ ...DEV, name: "a" }))).toEqual(WARNED);
    expect(verdict(by(vault(OPS), own()), renamed(DEV))).toEqual([]);
    expect(verdict(by(vault(OPS), own()), by(vault(DEV, { type: "account" }), own()))).toEqual(WARNED);
  });

  test("has no bearing on another component", () => {
    const pair = (properties, steps) =>
      spec([vault(properties), vault({}, { name: "b" })], [override("dev", DEV)], steps);
    expect(verdict(pair(OPS, [deploy("go")]), pair(OPS, [deploy("go", ["dev"]), own("paris", "b")]))).toEqual(REFUSED);
  });
});

describe("a component that no step applies", () => {
  const idle = (component) => spec(component, [], [PROBE]);

  test("keeps its values, since a later workflow may apply it", () => {
    expect(verdict(idle(vault(OPS)), idle(vault(DEV)))).toEqual(REFUSED);
    expect(verdict(spec(vault(OPS)), idle(vault(DEV)))).toEqual(REFUSED);
  });

  test("deploys nothing", () => {
    expect(verdict(spec(vault(OPS), [override("dev", DEV)]), idle(vault(OPS)))).toEqual([]);
    expect(verdict(spec(vault(OPS)), idle(vault({ ...DEV, name: "a" }, { name: "b" })))).toEqual([]);
  });
});

describe("a step that may change what it applies", () => {
  const changing = (owner) => step("own", "apply-changed", { target: "a", owner });
  const by = (properties, ...steps) => spec(vault(properties), [], steps);

  test("gets a warning at the step when it is added or edited", () => {
    expect(update(spec(vault(OPS)), by(OPS, changing("dev")))).toMatchObject([
      {
        rule: "possible-mutation",
        type: "vault",
        path: "spec.workflow.steps[0]",
        message:
          'the immutable values of component "a" (`owner`) may change, since step "own" applies components in its own way',
        help: "make sure that the deployed values stay",
      },
    ]);
    expect(messages(by({}, changing("ops")), by({}, changing("dev")))).toEqual([
      expect.stringContaining("(`owner`, `class`)"),
    ]);
  });

  test("and at the component when it is removed", () => {
    expect(update(by(OPS, changing("dev")), spec(vault(OPS)))).toMatchObject([
      { path: "spec.components[0]", message: expect.stringContaining('since in the old version step "own"') },
    ]);
  });

  test("gets none while it stays, or if there was no value to keep", () => {
    expect(verdict(by(OPS, changing("dev")), by({ ...OPS, size: "large" }, changing("dev")))).toEqual([]);
    expect(verdict(spec(vault({})), by({}, changing("dev")))).toEqual([]);
    expect(verdict(spec([]), by(OPS, changing("dev")))).toEqual([]);
    expect(verdict(by(OPS, changing("dev")), spec([]))).toEqual([]);
  });

  test("gets a warning when the source of its input is edited", () => {
    const fed = (name) =>
      by(OPS, read(name), { ...changing("ops"), inputs: [{ from: "context.name" }, ...taking("owner").inputs] });
    const plain = (name) => by(OPS, read(name), { ...changing("ops"), ...taking("owner") });
    expect(verdict(plain("m"), plain("m"))).toEqual([]);
    expect(verdict(plain("m"), plain("n"))).toEqual(HIDDEN);
    expect(verdict(fed("m"), fed("m"))).toEqual([]);
    expect(verdict(plain("m"), fed("m"))).toEqual(HIDDEN);
  });

  test("may supply a value that is removed, but cannot excuse an edit in place", () => {
    expect(verdict(spec(vault(OPS)), by({}, changing("ops")))).toEqual([...WARNED, ...HIDDEN]);
    expect(verdict(spec(vault(OPS)), by(DEV, changing("ops")))).toEqual([...REFUSED, ...HIDDEN]);
  });

  test("an edit of one field does not make the removal of another certain", () => {
    const findings = verdict(spec(vault({ ...OPS, class: "fast" })), by({ class: "slow" }, changing("ops")));
    expect(findings).toEqual(["immutable-field class", ...WARNED, ...HIDDEN]);
  });
});

describe("policies that arrive at run time", () => {
  const late = (properties, values, source = read("m")) =>
    spec(vault(properties), [override("o", values)], [source, step("go", "deploy", {}, taking("policies"))]);

  test("may be any, so an edit of an override or of their source gets a warning", () => {
    expect(verdict(late(OPS, OPS), late(OPS, OPS))).toEqual([]);
    expect(verdict(late(OPS, OPS), late(OPS, DEV))).toEqual(HIDDEN);
    expect(verdict(late(OPS, DEV), late(OPS, DEV, read("n")))).toEqual(HIDDEN);
    expect(verdict(late(OPS, DEV, emit([])), late(OPS, DEV, emit(["o"])))).toEqual(HIDDEN);
  });

  test("may supply a value that is removed, before or after the update", () => {
    expect(verdict(spec(vault(OPS)), late({}, OPS))).toEqual([...WARNED, ...HIDDEN]);
    expect(verdict(late(OPS, DEV), spec(vault(OPS), [override("o", DEV)]))).toEqual([...WARNED, ...HIDDEN]);
  });

  test("cannot excuse an edit in place", () => {
    expect(verdict(late(OPS, {}), late(DEV, {}))).toEqual([...REFUSED, ...HIDDEN]);
  });
});

describe("a policy that rewrites the Application", () => {
  const images = (image) => [{ name: "images", type: "default-image", properties: { image } }];

  test("gets a warning when it is added or edited", () => {
    expect(update(spec(vault(OPS)), spec(vault(OPS), images("x")))).toMatchObject([
      {
        path: "spec.policies[0]",
        message: expect.stringContaining('the policy "default-image" rewrites the Application'),
      },
    ]);
    expect(verdict(spec(vault(OPS), images("x")), spec(vault(OPS), images("y")))).toEqual(HIDDEN);
    expect(verdict(spec(vault(OPS), images("x")), spec(vault({ ...OPS, size: "large" }), images("x")))).toEqual([]);
  });

  test("gets none if it only sets labels", () => {
    expect(verdict(spec(vault(OPS)), spec(vault(OPS), [{ name: "team", type: "team-label" }]))).toEqual([]);
  });

  test("a global one gets a warning when the Application opts out, or edits what it reads", () => {
    const template =
      "parameter: {}\noutput: components: [for each in context.appComponents {each & {properties: size: context.appAnnotations.size}}]";
    const beside = [definition("Policy", "everywhere", template, { global: true, scope: "Application" })];
    const same = spec(vault(OPS));
    const edited = (annotations) => verdict(same, same, { beside, oldAnnotations: { size: "s" }, annotations });
    expect(edited({ size: "s" })).toEqual([]);
    expect(edited({ size: "l" })).toEqual(HIDDEN);
    expect(edited({ size: "s", "policy.oam.dev/skip-global": "true" })).toEqual(HIDDEN);
  });
});

describe("an old version of the wrong shape", () => {
  const review = (old) => findingsOf(application(spec(vault(DEV))), { old });
  const summary = (old) => review(old).map(({ rule, path }) => `${rule} ${path}`);

  test.each([
    ["dependsOn", spec(vault(OPS, { dependsOn: "b" }))],
    ["dependsOn[0]", spec([vault(OPS, { dependsOn: [1, 2], unknown: 1 })])],
    ["externalRevision", spec([vault({}, { name: "b" }), vault(OPS, { externalRevision: 1 })])],
    ["scopes", spec(vault(OPS, { scopes: [] }))],
    ["timeout", spec(vault(OPS), [], [apply("go", { timeout: 5 })])],
    ["meta", spec(vault(OPS), [], [apply("go", { meta: "x" })])],
  ])("is compared without its %s, which decides no value", (field, old) => {
    const findings = review(application(old));
    expect(summary(application(old))).toEqual([
      "not-checked spec",
      "immutable-field spec.components[0].properties[owner]",
    ]);
    expect(findings[0].message).toMatch(
      /^the old version is malformed \(`spec\..*\), and was compared without that field$/,
    );
    expect(findings[0].message).toContain(`.${field}\`: `);
  });

  test("is compared as it is if it only has unknown fields", () => {
    expect(summary(application(spec(vault(OPS, { unknown: 1 }))))).toEqual([
      "immutable-field spec.components[0].properties[owner]",
    ]);
  });

  test("gets a warning that names the fault otherwise", () => {
    expect(review(application(spec(vault(OPS, { dependsOn: "b", traits: "zone" }))))).toMatchObject([
      {
        rule: "unchecked-update",
        severity: "warning",
        path: "spec",
        message: expect.stringMatching(
          /^the update was not compared with the old version.*: it is malformed \(`spec.components\[0\].traits`: expected a list/,
        ),
        help: expect.stringContaining("the version that is deployed"),
      },
    ]);
    expect(review("text")).toMatchObject([{ message: expect.stringContaining("it is malformed (expected a map") }]);
  });

  test("or if it has a great many faults", () => {
    const many = Array.from({ length: 101 }, (_, index) => vault(OPS, { name: `c${index}`, dependsOn: "b" }));
    expect(summary(application(spec(many)))).toEqual(["unchecked-update spec"]);
    expect(summary(application(spec(many.slice(1))))).toEqual(["not-checked spec"]);
  });
});

describe("limits", () => {
  const COSTLY =
    'import "list"\n_work: len([for x in list.Range(0, parameter.n, 1) for y in list.Range(0, parameter.n, 1) {x}])';
  const beside = [
    definition("WorkflowStep", "toil", `${COSTLY}\nparameter: n: int\nresult: "\\(_work)"`),
    definition("Trait", "toil", `${COSTLY}\nparameter: n: int\npatch: data: work: "\\(_work)"`),
  ];
  const options = { beside, steps: 5000 };
  const toil = step("toil", "toil", { n: 200 }, { outputs: [{ name: "who", valueFrom: "result" }] });
  const warning = (start) => ({
    rule: "unchecked-update",
    path: "spec",
    message: expect.stringMatching(new RegExp(`^${start}.*more than 5000 steps$`)),
  });

  test("an old version whose inputs pass a limit does not refuse the update that mends it", () => {
    const old = spec(vault({}), [], [toil, apply("go", taking("owner"))]);
    expect(update(old, spec(vault(OPS)), options)).toMatchObject([warning("the update was not compared")]);
  });

  test("nor does one whose steps do", () => {
    const old = spec(vault(OPS), [], [toil, apply("go"), apply("again")]);
    expect(update(old, spec(vault(OPS)), { ...options, mayFail: true })).toMatchObject([
      warning("the update was not fully compared"),
    ]);
  });

  test("what was found before the limit is kept", () => {
    const budget = (payer) => [{ name: "p", type: "budget", properties: { cores: 1, payer } }];
    const old = spec(vault(OPS), budget("x"), [toil, apply("go"), apply("again")]);
    expect(update(old, spec(vault(OPS), budget("y")), { ...options, mayFail: true })).toMatchObject([
      { rule: "immutable-field" },
      warning("the update was not fully compared"),
    ]);
  });

  test("nor one whose traits do, and its properties are still compared", () => {
    const old = spec(vault(OPS, { traits: [{ type: "toil", properties: { n: 200 } }] }));
    expect(update(old, spec(vault(DEV)), { ...options, mayFail: true })).toMatchObject([
      { rule: "immutable-field" },
      warning("the update was not fully compared"),
    ]);
  });

  test("nor one whose defaults do, which only the comparison works out", () => {
    const template = `${COSTLY}\nparameter: {\nn: int\n// +immutable\na: *_work | int\n}\noutput: {apiVersion: "v1", kind: "ConfigMap"}`;
    const sized = (n) => spec({ name: "a", type: "costly", properties: { n } });
    const found = update(sized(200), sized(1), { beside: [definition("Component", "costly", template)], steps: 5000 });
    expect(found).toMatchObject([warning("the update was not fully compared")]);
  });

  test("a new version that makes the comparison pass its limit is refused", () => {
    const selectors = (key) =>
      Array.from({ length: 80 }, (_, index) =>
        topology(`t${index}`, { clusterLabelSelector: { [`${key}${index}`]: "x" } }),
      );
    const [old, edited] = ["a", "b"].map((key) => application(spec(vault(OPS), selectors(key))));
    expect(findingsOf(edited, options)).toEqual([]);
    expect(findingsOf(edited, { ...options, old }).map(({ rule }) => rule)).toEqual(["limit-exceeded"]);
  });

  test("a thousand replicas of one step are compared one by one", () => {
    const keys = Array.from({ length: 1000 }, (_, index) => `k${index}`);
    const copies = (properties) =>
      spec(
        vault(properties),
        [{ name: "r", type: "replication", properties: { keys, selector: ["a"] } }],
        [deploy("go", ["r"])],
      );
    expect(
      verdict(copies({ ...OPS, perReplica: true }), copies({ ...DEV, perReplica: true }), { steps: 200_000 }),
    ).toEqual(REFUSED);
  });
});
