// A gap has a place, a reason and the components that it affects. It is reported, and excuses those components alone.
import { describe, expect, test } from "vitest";
import {
  application,
  definition,
  deploy,
  external,
  findingsOf,
  override,
  read,
  spec,
  step,
  taking,
  topology,
} from "./support.mjs";

/** Both lack their `image`. */
const BARE = ["a", "b"].map((name) => ({ name, type: "site", properties: {} }));
const SUPPLY = override("o", { image: "x" });

function review(policies, steps, options) {
  const findings = findingsOf(
    application(Array.isArray(steps) ? spec(BARE, policies, steps) : { ...spec(BARE), workflow: steps }),
    options,
  );
  const lacking = findings.flatMap(
    ({ rule, message }) => (rule === "missing-parameter" && /^component "(\w)"/.exec(message)?.[1]) || [],
  );
  const gaps = findings.filter(
    ({ rule, message }) => rule === "not-checked" && /, so (missing parameters of|what it does to) /.test(message),
  );
  return { lacking: lacking.sort().join(""), gaps: gaps.map(({ path, message }) => `${path}: ${message}`) };
}

const STEP = "spec.workflow.steps[0]";
const BOTH = "components `a`, `b`";
const excusing = (place, reason, who = BOTH) => `${place}: ${reason}, so missing parameters of ${who} are excused`;
const noting = (place, reason, who = BOTH) => `${place}: ${reason}, so what it does to ${who} was not checked`;
const go = (reason) => `step "go" ${reason}`;

describe("no gap comes of", () => {
  test.each([
    ["a debug policy", [{ name: "p", type: "debug" }], [deploy("go", ["p"])]],
    [
      "a faulty policy that deploy does not read",
      [{ name: "p", type: "garbage-collect", properties: { order: 1 } }],
      [deploy("go", ["p"])],
    ],
    [
      "a policy with a definition that has `components`",
      [{ name: "p", type: "budget", properties: { cores: 1, components: [] } }],
      [deploy("go", ["p"])],
    ],
    ["a step that never runs", [], [deploy("go"), step("never", "deploy2env", undefined, { if: "false" })]],
    [
      "a step in a group that never runs",
      [],
      [deploy("go"), step("g", "step-group", undefined, { if: " false ", subSteps: [step("s", "nowhere")] })],
    ],
    ["a step that applies nothing", [], [deploy("go"), step("say", "announce", { message: "m" })]],
  ])("%s", (_, policies, steps) => {
    expect(review(policies, steps)).toEqual({ lacking: "ab", gaps: [] });
  });
});

describe("a gap comes of", () => {
  const faulty = (components) => [{ name: "o", type: "override", properties: { components } }];
  const environments = (envs) => [{ name: "e", type: "env-binding", properties: { envs } }];
  const placement = { clusterSelector: { name: "local" } };
  const LATE = "spec.workflow.steps[1]";

  test.each([
    ["an unknown policy", [], [deploy("go", ["o"])], "", excusing(STEP, go("lists an unknown policy"))],
    [
      "a faulty override",
      faulty("a"),
      [deploy("go", ["o"])],
      "",
      excusing("spec.policies[0]", go('lists the faulty policy "o"')),
    ],
    [
      "a faulty entry with a name",
      faulty([{ name: "a", properties: 1 }]),
      [deploy("go", ["o"])],
      "b",
      excusing("spec.policies[0]", go('lists the faulty policy "o"'), "component `a`"),
    ],
    [
      "a faulty entry without one",
      faulty([{ name: "a", properties: 1 }, { properties: 1 }]),
      [deploy("go", ["o"])],
      "",
      excusing("spec.policies[0]", go('lists the faulty policy "o"')),
    ],
    [
      "a misspelt override",
      [{ ...SUPPLY, type: "overide" }],
      [deploy("go", ["o"])],
      "",
      excusing("spec.policies[0]", go('lists the faulty policy "o"')),
    ],
    [
      "a faulty topology",
      [topology("o", { clusters: 1 })],
      [deploy("go", ["o"])],
      "ab",
      noting("spec.policies[0]", go('lists the faulty policy "o"')),
    ],
    [
      "an entry without a type",
      faulty([{ name: "c" }]),
      [deploy("go", ["o"])],
      "",
      excusing(STEP, go("applies an override that lacks a `type`")),
    ],
    [
      "a trait without a type",
      faulty([{ name: "a", traits: [{}] }]),
      [deploy("go", ["o"])],
      "b",
      excusing(STEP, go("applies an override that lacks a `type`"), "component `a`"),
    ],
    [
      "a misspelt `policies`",
      [SUPPLY],
      [step("go", "deploy", { polices: ["o"] })],
      "",
      excusing(STEP, go("has faulty properties")),
    ],
    [
      "policies from an input",
      [SUPPLY],
      [read("m"), step("go", "deploy", {}, taking("policies"))],
      "",
      excusing(LATE, go("gets its policies at run time")),
    ],
    [
      "an environment from an input",
      [],
      [read("m"), step("go", "deploy2env", {}, taking("env"))],
      "",
      excusing(LATE, go("gets its environment at run time")),
    ],
    ["no environment", [], [step("go", "deploy2env", {})], "", excusing(STEP, go("names no environment"))],
    [
      "an unknown environment",
      environments([{ name: "x", placement }]),
      [step("go", "deploy2env", { env: "y" })],
      "",
      excusing(STEP, go("names an unknown environment")),
    ],
    [
      "a faulty environment",
      environments([{ name: "x", placement, patch: 1 }]),
      [step("go", "deploy2env", { env: "x" })],
      "",
      excusing(STEP, go('uses the faulty policy "e"')),
    ],
    ["a step without a definition", [], [step("go", "nowhere")], "ab", noting(STEP, go("has no definition"))],
    [
      "one that lists policies",
      [],
      [step("go", "nowhere", { policies: ["o"] })],
      "",
      excusing(STEP, go("has no definition")),
    ],
    [
      "a step that applies one component in its own way",
      [],
      [step("go", "apply-in", { target: "a" })],
      "ab",
      noting(STEP, go("applies components in its own way"), "component `a`"),
    ],
    [
      "one that lists an override",
      [SUPPLY],
      [step("go", "apply-own-way", { target: "a", policies: ["o"] })],
      "b",
      excusing(STEP, go("applies components in its own way"), "component `a`"),
    ],
    [
      "a misspelt component",
      [],
      [step("go", "apply-component", { component: "c" }), step("b", "apply-component", { component: "b" })],
      "b",
      excusing(STEP, go("names no component of the Application"), "component `a`"),
    ],
    [
      "a whole component from an input",
      [],
      [read("m"), step("go", "builtin-apply-component", {}, taking("value"))],
      "ab",
      noting(LATE, go("gets its component at run time")),
    ],
    [
      "an input for a trait that is not there",
      [],
      [read("m"), step("go", "apply-component", { component: "a" }, taking("traits[0].properties.x"))],
      "b",
      excusing(`${LATE}.inputs[0].parameterKey`, go("has an input that cannot land"), "component `a`"),
    ],
    [
      "a missing Workflow object",
      [],
      { ref: "flow" },
      "",
      excusing("spec.workflow.ref", "the steps of the workflow are not known"),
    ],
  ])("%s", (_, policies, steps, lacking, gap) => {
    expect(review(policies, steps)).toEqual({ lacking, gaps: [gap] });
  });

  test("a gap in one step excuses nothing that another step deploys", () => {
    expect(review([], [deploy("go", ["o"]), deploy("plain")]).lacking).toBe("ab");
  });

  test("a faulty Policy object is the place of its gap", () => {
    const beside = [external("Policy", "o", { type: "override", properties: { components: 1 } })];
    expect(findingsOf(application(spec(BARE, [], [deploy("go", ["o"])])), { beside })).toContainEqual(
      expect.objectContaining({
        rule: "not-checked",
        place: { path: [], object: { kind: "Policy", name: "o", namespace: "default" } },
      }),
    );
  });
});

describe("a step's role is read from its syntax tree", () => {
  const OP = 'import "vela/op"\n';
  const PARAMETER = 'parameter: {policies: *[] | [...string], names: [...string], target: *"a" | string}\n';
  const using = (body, properties = { policies: ["o"] }, imports = OP) =>
    review([SUPPLY], [step("go", "own", properties)], {
      beside: [definition("WorkflowStep", "own", `${imports}${PARAMETER}${body}`)],
    });
  const OVERRIDDEN = { lacking: "b", gaps: [] };
  const AS_WRITTEN = { lacking: "ab", gaps: [] };
  const REST = "parallelism: 1, ignoreTerraformComponent: true";

  test.each([
    ["plainly", `run: op.#Deploy & {policies: parameter.policies, ${REST}}`],
    ["before a comment", `run: op.#Deploy & {\npolicies: parameter.policies // as given\n${REST}}`],
    ["in parentheses, by index", `run: op.#Deploy & ({policies: (parameter["policies"]), ${REST}})`],
    ["in a second declaration", `run: op.#Deploy\nrun: {policies: parameter.policies, ${REST}}`],
    ["beside an embedding", `run: {op.#Deploy, policies: parameter.policies, ${REST}}`],
    [
      "through a let and a field",
      `let given = parameter.policies\n_call: {policies: given, ${REST}}\nrun: op.#Deploy & _call`,
    ],
    [
      "under a test for presence",
      `run: op.#Deploy & {if parameter.policies != _|_ {policies: parameter.policies}, ${REST}}`,
    ],
    ["as all of the parameters", "run: op.#Deploy & parameter"],
    ["as a literal", `run: op.#Deploy & {policies: ["o"], ${REST}}`],
    [
      "in a call that is written out",
      `run: {#do: "deploy", #provider: "multicluster", $params: {policies: parameter.policies, ${REST}}}`,
    ],
  ])("policies that are passed on %s are applied", (_, body) => {
    expect(using(body)).toEqual(OVERRIDDEN);
  });

  test("under whatever name the package is imported", () => {
    expect(
      using(
        `run: m.#Deploy & {$params: {policies: parameter.policies, ${REST}}}`,
        undefined,
        'import m "vela/multicluster"\n',
      ),
    ).toEqual(OVERRIDDEN);
  });

  test("a parameter of another name counts, and so does its default", () => {
    expect(using("run: op.#Deploy & {policies: parameter.names}", { names: ["o"] })).toEqual(OVERRIDDEN);
    expect(using('parameter: more: *["o"] | [...string]\nrun: op.#Deploy & {policies: parameter.more}', {})).toEqual(
      OVERRIDDEN,
    );
    expect(using("run: op.#Deploy & {policies: parameter.policies}", {})).toEqual(AS_WRITTEN);
  });

  test.each([
    ["a comment", "// op.#Deploy & {policies: parameter.policies}\nsaid: 1"],
    ["a string", 'said: "op.#Deploy & {policies: parameter.policies}"'],
    ["a definition of the template's own", "own: #Deploy: {...}\nrun: own.#Deploy & {policies: parameter.policies}"],
  ])("a call that is only named in %s is none", (_, body) => {
    expect(using(body, undefined, "")).toEqual(AS_WRITTEN);
  });

  test.each([
    ["are computed", "run: op.#Deploy & {policies: [for each in parameter.policies {each}]}"],
    ["hold a parameter", "run: op.#Deploy & {policies: [parameter.target]}"],
    ["stand under a condition", 'run: op.#Deploy & {if parameter.target == "a" {policies: parameter.policies}}'],
    [
      "stand under a test of another parameter",
      "run: op.#Deploy & {if parameter.names != _|_ {policies: parameter.policies}}",
    ],
    ["are given twice", "run: op.#Deploy & {policies: parameter.policies, policies: parameter.names}"],
    ["are given elsewhere", "#Call: op.#Deploy\nrun: #Call & {policies: parameter.policies}"],
    ["refer to themselves", "_a: _b\n_b: _a\nrun: op.#Deploy & {policies: _a}"],
  ])("policies that %s are a gap", (_, body) => {
    expect(using(body)).toEqual({ lacking: "", gaps: [excusing(STEP, go("gets its policies at run time"))] });
  });

  test("inline policies excuse what is missing only if they may hold properties", () => {
    const inline = (entry) =>
      using(
        `run: op.#Deploy & {policies: [], inlinePolicies: [{type: "override", properties: components: [${entry}]}]}`,
      );
    expect(inline('{properties: image: "x"}')).toEqual({
      lacking: "",
      gaps: [excusing(STEP, go("adds policies of its own"))],
    });
    expect(inline("{traits: []}")).toEqual({ lacking: "ab", gaps: [noting(STEP, go("adds policies of its own"))] });
  });

  const OWN_WAY = go("applies components in its own way");
  const LOAD = "load: op.#Load\n";

  test.each([
    [
      "by a parameter",
      "run: op.#ApplyComponent & {value: load.value[parameter.target]}",
      "ab",
      noting(STEP, OWN_WAY, "component `a`"),
    ],
    [
      "by a literal",
      'run: op.#ApplyComponent & {value: load.value["b"]}',
      "ab",
      noting(STEP, OWN_WAY, "component `b`"),
    ],
    [
      "in a loop",
      'for name, each in load.value {"\\(name)": op.#ApplyComponent & {value: each}}',
      "ab",
      noting(STEP, OWN_WAY),
    ],
    [
      "with more properties",
      'run: op.#ApplyComponent & {value: load.value["a"] & {properties: image: "x"}}',
      "b",
      excusing(STEP, OWN_WAY, "component `a`"),
    ],
    ["from elsewhere", 'run: op.#ApplyComponent & {value: {name: "a"}}', "", excusing(STEP, OWN_WAY)],
    [
      "in two calls",
      'one: op.#ApplyComponent & {value: load.value["a"]}\ntwo: op.#ApplyApplication',
      "ab",
      noting(STEP, OWN_WAY),
    ],
  ])("a component that is applied %s", (_, body, lacking, gap) => {
    expect(using(LOAD + body, {})).toEqual({ lacking, gaps: [gap] });
  });

  test("a step that applies all the rest leaves no gap, unless its exceptions arrive at run time", () => {
    expect(using("run: op.#ApplyRemaining & {exceptions: parameter.names}", { names: ["a"] })).toEqual(AS_WRITTEN);
    expect(using("run: op.#ApplyRemaining & {exceptions: [for each in parameter.names {each}]}", {})).toEqual({
      lacking: "ab",
      gaps: [noting(STEP, go("picks its components at run time"))],
    });
  });
});

describe("what a scoped policy rewrites is read from its syntax tree", () => {
  const lacking = (template) => {
    const beside = [definition("Policy", "own", `parameter: {}\n${template}`, { scope: "Application" })];
    return review([{ name: "p", type: "own" }], [deploy("go")], { beside }).lacking;
  };

  test.each([
    ["output: components: context.appComponents", ""],
    ['if context.name != "" {output: {if true {policies: []}}}', ""],
    ["_all: components: []\noutput: _all", ""],
    ['output: {("compo" + "nents"): []}', ""],
    ['// output: components: []\noutput: labels: components: "components: []"', "ab"],
  ])("%s", (template, expected) => {
    expect(lacking(template)).toBe(expected);
  });

  test("a template that only mentions a label in a comment is not excused by a policy that sets labels", () => {
    const template =
      'parameter: image: string // context.appLabels\noutput: {apiVersion: "v1", kind: "ConfigMap", data: a: parameter.image}';
    const app = application(spec({ name: "a", type: "own", properties: {} }, [{ name: "team", type: "team-label" }]));
    expect(findingsOf(app, { beside: [definition("Component", "own", template)] })).toContainEqual(
      expect.objectContaining({ rule: "missing-parameter" }),
    );
  });
});
