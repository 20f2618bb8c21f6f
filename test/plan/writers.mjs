// A definition of each kind that writes one named ConfigMap, with a marker on its owner or without.
import { apply, definition, spec, step } from "./support.mjs";

const OBJECT = `{
  apiVersion: "v1"
  kind: "ConfigMap"
  metadata: {name: parameter.object, namespace: "default"}
  if parameter.owner != _|_ {data: owner: parameter.owner}
}`;

const TEMPLATES = {
  Component: `output: {apiVersion: "v1", kind: "ConfigMap"}\noutputs: badge: ${OBJECT}`,
  Trait: `outputs: pin: ${OBJECT}`,
  Policy: `output: ${OBJECT}`,
  WorkflowStep: `import "vela/kube"\nrun: kube.#Apply & {$params: value: ${OBJECT}}`,
};

export const KINDS = Object.keys(TEMPLATES);

const parameters = (marker) => `parameter: {
  object: *"badge" | string
  ${marker}
  owner?: string
  ${marker}
  unrendered?: string
}`;

export const beside = Object.entries(TEMPLATES).flatMap(([kind, template]) => [
  definition(kind, "marked", `${template}\n${parameters("// +immutable")}`),
  definition(kind, "plain", `${template}\n${parameters("")}`),
]);

export const writer = (kind, name, properties, type = "marked") => ({ kind, name, type, properties });

/** The `spec` with these writers. A trait gets a component of its name. */
export function writing(...writers) {
  const ofKind = (wanted) => writers.filter(({ kind }) => kind === wanted).map(({ kind, ...use }) => use);
  const components = [
    ...ofKind("Component"),
    ...ofKind("Trait").map(({ name, ...trait }) => ({ name, type: "vault", traits: [trait] })),
  ];
  const steps = [
    ...components.map(({ name }) => apply(`apply-${name}`, { properties: { component: name } })),
    ...ofKind("WorkflowStep").map(({ name, type, properties }) => step(name, type, properties)),
  ];
  return spec(components, ofKind("Policy"), steps);
}
