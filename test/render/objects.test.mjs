import { describe, expect, test } from "vitest";
import { component, dryRun, policy, render, renderWithInput, thing, trait } from "./support.mjs";

const SERVICE = 'outputs: service: {apiVersion: "v1", kind: "Service"}';

describe("metadata", () => {
  test("every object gets KubeVela's labels, a name and a namespace", () => {
    const { objects } = dryRun(
      [
        component("thing", `${thing("")}\n${SERVICE}`),
        trait("Route", 'outputs: route: {apiVersion: "v1", kind: "Namespace"}'),
      ],
      { components: [{ name: "web", type: "thing", traits: [{ type: "Route" }] }] },
      {
        namespace: "prod",
        labels: { team: "a", secret: "b" },
        annotations: { note: "n", "filter.oam.dev/label-keys": "secret" },
      },
    );
    expect(objects[0].metadata).toEqual({
      name: "web",
      namespace: "prod",
      annotations: { note: "n" },
      labels: {
        team: "a",
        "app.oam.dev/name": "shop",
        "app.oam.dev/namespace": "prod",
        "app.oam.dev/component": "web",
        "app.oam.dev/appRevision": "shop-v1",
        "app.oam.dev/resourceType": "WORKLOAD",
        "workload.oam.dev/type": "thing",
      },
    });
    expect(objects[1].metadata.labels).toMatchObject({
      "trait.oam.dev/type": "AuxiliaryWorkload",
      "trait.oam.dev/resource": "service",
    });
    expect(objects[2].metadata.name).toMatch(/^web-route-\w+$/);
    expect(objects[2].metadata.namespace).toBeUndefined();
  });

  test("workloadRefPath points a trait's object at the workload", () => {
    const { objects } = render(thing(""), {
      traits: [{ template: SERVICE, spec: { workloadRefPath: "spec.target" } }],
    });
    expect(objects[1].spec.target).toEqual({ apiVersion: "example.com/v1", kind: "Thing", name: "web" });
  });

  test("a policy renders under its own name", () => {
    const resources = [policy("quota", `parameter: n: int\n${thing("n: parameter.n")}`)];
    const { objects } = dryRun(resources, {
      components: [],
      policies: [{ name: "cap", type: "quota", properties: { n: 2 } }],
    });
    expect(objects).toMatchObject([{ n: 2, metadata: { name: "cap", namespace: "default" } }]);
  });

  test.each([
    ['output: {kind: "Thing"}', /no `apiVersion`/],
    [thing("metadata: labels: {a: 1}"), /label `a`.*drops/],
  ])("%s deploys badly, which is a warning", (template, message) => {
    const { errors, warnings } = render(template);
    expect(errors).toEqual([]);
    expect(warnings).toMatchObject([{ rule: "suspect-object", message: expect.stringMatching(message) }]);
  });
});

test("a component's name has to suit Kubernetes only if an object is named after it", () => {
  expect(render(thing(""), { name: "My_Web" }).warnings).toMatchObject([{ rule: "invalid-name" }]);
  expect(render(thing('metadata: name: "own"'), { name: "My_Web" }).warnings).toEqual([]);
  expect(render(thing('metadata: name: "own"'), { name: "my web" }).warnings).toMatchObject([{ rule: "invalid-name" }]);
});

describe("context", () => {
  test("is that of a first deployment", () => {
    const fields =
      "spec: [context.name, context.appName, context.appRevisionNum, context.cluster, context.clusterVersion.minor]";
    expect(render(thing(fields)).objects[0].spec).toEqual(["web", "shop", 1, "local", 36]);
  });

  test("is whole for a template that passes it on", () => {
    expect(render(`let c = context\n${thing("spec: c.namespace")}`).objects[0].spec).toBe("default");
  });

  test("shows a trait what came before it", () => {
    const reader =
      'outputs: seen: {apiVersion: "v1", kind: context.outputs.service.kind, a: context.output.a, of: context.componentType}';
    const { objects } = render(thing(""), { traits: [`patch: a: 1\n${SERVICE}`, reader] });
    expect(objects[2]).toMatchObject({ kind: "Service", a: 1, of: "thing" });
  });

  test("has a live status only for a PostDispatch trait", () => {
    const template = "patch: ready: context.output.status.ready";
    expect(render(thing(""), { traits: [template] }).errors).toMatchObject([{ rule: "render-failed" }]);
    expect(render(thing(""), { traits: [{ template, spec: { stage: "PostDispatch" } }] }).errors).toEqual([]);
  });

  test("differs between the clusters of one component", () => {
    const resources = [
      component("thing", thing("at: context.cluster")),
      { ...component("deploy", "parameter: {...}"), kind: "WorkflowStepDefinition" },
    ];
    const { objects } = dryRun(resources, {
      components: [{ name: "web", type: "thing" }],
      policies: [{ name: "both", type: "topology", properties: { clusters: ["east", "west"] } }],
    });
    expect(objects.map(({ at }) => at)).toEqual(["east", "west"]);
  });
});

describe("failures", () => {
  test.each([
    ["no output", "x: 1", /no `output`/],
    ["no kind", 'output: {apiVersion: "v1"}', /no `kind`/],
    ["a conflict outside the objects", `${thing("")}\n_n: context.name & "db"`, /_n: conflicting values/],
    [
      "an optional parameter that is used",
      `parameter: a?: int\n${thing("a: parameter.a")}`,
      /output\.a: parameter\.a is optional/,
    ],
    ["errs", `${thing("")}\nerrs: ["too small"]`, /too small/],
  ])("%s", (_, template, message) => {
    const { errors, objects } = render(template);
    expect(errors).toMatchObject([{ rule: "render-failed", message: expect.stringMatching(message) }]);
    expect(objects).toEqual([]);
  });

  test("errs that is incomplete or no list of strings is ignored", () => {
    for (const errs of ["[string]", "[1]", '"text"']) expect(render(`${thing("")}\nerrs: ${errs}`).errors).toEqual([]);
  });

  test("an unused incomplete field fails only once there is a trait", () => {
    const template = `${thing("")}\nspare: string`;
    expect(render(template).errors).toEqual([]);
    expect(render(template, { traits: ["patch: a: 1"] }).errors).toMatchObject([
      { message: expect.stringContaining("spare") },
    ]);
  });

  test("outputs keep their members beside a comprehension that lacks its input", () => {
    const template = `parameter: more?: [...string]\n${SERVICE}\noutputs: {for name in parameter.more {(name): {}}}`;
    expect(render(thing(""), { traits: [template] }).objects).toHaveLength(2);
  });

  test("a trait is still checked after its component has failed, and is not blamed for that", () => {
    const traits = ["patch: a: context.output.a", { template: "parameter: n: int", properties: { n: "x" } }];
    const { errors } = render(`parameter: a: int\n${thing("a: parameter.a")}`, { traits });
    expect(errors.map(({ rule }) => rule).sort()).toEqual(["invalid-parameter", "missing-parameter"]);
  });
});

describe("run-time values", () => {
  test("are marked in the objects, with all that depends on them", () => {
    const template = `parameter: {tag: string, n: 1}\n${thing('spec: {image: "app:\\(parameter.tag)", n: parameter.n, if parameter.tag == "x" {extra: 1}}')}`;
    const { objects, notes } = renderWithInput(template, "tag");
    expect(objects[0].spec).toEqual({ image: '<run time: input "late">', n: 1, extra: '<run time: input "late">' });
    expect(notes).toMatchObject([{ rule: "not-checked", path: "spec.components[1].inputs[0].parameterKey" }]);
  });

  test("an errs entry that hangs on one does not fail", () => {
    const template = `parameter: n: int\n${thing("")}\nerrs: [if parameter.n > 1 {"too many"}]`;
    expect(renderWithInput(template, "n").errors).toEqual([]);
  });
});
