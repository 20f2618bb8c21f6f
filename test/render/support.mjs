import { createValidator } from "../../dist/index.js";

// These tests are about the text of objects, so many of their objects and properties serve no purpose.
const validator = await createValidator({ config: { rules: { "unused-parameter": "off" } } });

/** A kind that takes any fields. */
const THINGS = {
  apiVersion: "apiextensions.k8s.io/v1",
  kind: "CustomResourceDefinition",
  metadata: { name: "things.example.com" },
  spec: {
    group: "example.com",
    names: { kind: "Thing", plural: "things" },
    scope: "Namespaced",
    versions: [
      {
        name: "v1",
        served: true,
        schema: { openAPIV3Schema: { type: "object", "x-kubernetes-preserve-unknown-fields": true } },
      },
    ],
  },
};

function definition(kind, name, template, spec) {
  const schematic = { cue: { template } };
  return { apiVersion: "core.oam.dev/v1beta1", kind, metadata: { name }, spec: { schematic, ...spec } };
}

export const component = (name, template, spec) =>
  definition("ComponentDefinition", name, template, { workload: { type: "autodetects.core.oam.dev" }, ...spec });
export const trait = (name, template, spec) => definition("TraitDefinition", name, template, spec);
export const policy = (name, template, spec) => definition("PolicyDefinition", name, template, spec);
export const step = (name, template, spec) => definition("WorkflowStepDefinition", name, template, spec);

/** Renders an Application called `shop` with the resources that stand beside it. */
export function dryRun(resources, spec, metadata = {}) {
  const application = {
    apiVersion: "core.oam.dev/v1beta1",
    kind: "Application",
    metadata: { name: "shop", ...metadata },
    spec,
  };
  const [{ findings, objects }] = validator.dryRun([THINGS, ...resources, application]);
  const at = (level) => findings.filter(({ severity }) => severity === level);
  return {
    findings,
    errors: at("error"),
    warnings: at("warning"),
    notes: at("note"),
    objects: objects.map(({ object }) => object),
  };
}

/** Renders one component, `web`, from a template and the templates of its traits. */
export function render(template, { properties, traits = [], beside = [], ...rest } = {}) {
  const uses = traits.map((each) => (typeof each === "string" ? { template: each } : each));
  const resources = [
    component("thing", template),
    ...uses.map((use, at) => trait(`t${at}`, use.template, use.spec)),
    ...beside,
  ];
  const web = {
    name: "web",
    type: "thing",
    properties,
    traits: uses.map((use, at) => ({ type: `t${at}`, properties: use.properties })),
    ...rest,
  };
  return dryRun(resources, { components: [web] });
}

/** Renders `web` with one property that arrives at run time. */
export function renderWithInput(template, parameterKey, { properties, traits = [] } = {}) {
  const resources = [component("source", thing("")), component("thing", template)];
  const result = dryRun([...resources, ...traits.map((text, at) => trait(`t${at}`, text))], {
    components: [
      { name: "first", type: "source", outputs: [{ name: "late", valueFrom: "output.status.late" }] },
      {
        name: "web",
        type: "thing",
        properties,
        inputs: [{ from: "late", parameterKey }],
        traits: traits.map((_, at) => ({ type: `t${at}` })),
      },
    ],
  });
  return { ...result, objects: result.objects.slice(1) };
}

export const thing = (fields) => `output: {apiVersion: "example.com/v1", kind: "Thing", ${fields}}`;
