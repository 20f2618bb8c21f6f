export const definitionOf = (kind, template, spec = {}) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind,
  metadata: { name: "own" },
  spec: { ...spec, schematic: { cue: { template } } },
});

export const componentDefinition = (template) =>
  definitionOf("ComponentDefinition", template, { workload: { type: "autodetects.core.oam.dev" } });

/** The `output` of a template that shows one value. */
export const configMapOf = (expression) =>
  `output: {apiVersion: "v1", kind: "ConfigMap", data: value: "\\(${expression})"}\n`;

/** An Application with one component of the type `own`. */
export const applicationOf = (properties = {}, more = {}) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "Application",
  metadata: { name: "app" },
  spec: { components: [{ name: "a", type: "own", properties }], ...more },
});
