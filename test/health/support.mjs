import { createValidator } from "../../dist/index.js";

const validator = await createValidator();

export const DEPLOYMENT = `output: {
  apiVersion: "apps/v1"
  kind: "Deployment"
  spec: {
    replicas: parameter.replicas
    selector: matchLabels: app: context.name
    template: {metadata: labels: app: context.name, spec: containers: [{name: "main", image: "nginx"}]}
  }
}`;

/** A definition as a resource. By default it is a component that renders a Deployment. */
export function resource({ name = "thing", kind = "ComponentDefinition", template, status, ...spec } = {}) {
  return {
    apiVersion: "core.oam.dev/v1beta1",
    kind,
    metadata: { name },
    spec: {
      ...(kind === "ComponentDefinition" && { workload: { type: "autodetects.core.oam.dev" } }),
      ...spec,
      status,
      schematic: { cue: { template: template ?? `parameter: replicas: *1 | int\n${DEPLOYMENT}` } },
    },
  };
}

/** The findings on these definitions, and those on an Application with these components. */
export function reviewed(definitions, component = {}, ...more) {
  const application = {
    apiVersion: "core.oam.dev/v1beta1",
    kind: "Application",
    metadata: { name: "app" },
    spec: { components: [{ name: "web", type: "thing", ...component }, ...more] },
  };
  const { results } = validator.validate([...definitions, application]);
  const findingsOf = (isWanted) => results.filter(isWanted).flatMap(({ findings }) => findings);
  return {
    vet: findingsOf(({ kind }) => kind !== "Application"),
    use: findingsOf(({ kind }) => kind === "Application"),
  };
}

export const rulesOf = (findings) => findings.filter(({ severity }) => severity !== "note").map(({ rule }) => rule);
