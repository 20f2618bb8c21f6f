// Rules about properties and the templates that take them.
import { application, type Example, greeter, type Rule } from "./rule.js";

function limits(properties: string): Example {
  const { definition } = greeter(`
  parameter: {cpu?: int, memory?: string}
  output: {apiVersion: "v1", kind: "ResourceQuota"}
  if parameter.cpu != _|_ && parameter.memory != _|_ {
    output: spec: hard: {cpu: parameter.cpu, memory: parameter.memory}
  }`);
  const manifest = application(`
  components:
    - {name: hello, type: greeter, properties: ${properties}}`);
  return { definition, manifest };
}

export const TEMPLATE_RULES = {
  "missing-parameter": {
    severity: "error",
    tags: ["stopsRendering", "aboutAValue", "aboutAbsence", "refusesAValue"],
    summary: "A required parameter has no value",
    explanation:
      "A parameter of a component, trait, policy or step is required if it is not optional and has no default. " +
      "Each workflow step is judged alone, after its own overrides and inputs: a value that only one `deploy` " +
      "step gets does not excuse another.",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {port: 8080}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, port: 8080}}`),
    },
  },

  "invalid-parameter": {
    severity: "error",
    tags: ["stopsRendering", "aboutWhatIsWritten", "aboutAValue", "refusesAValue"],
    summary: "A value breaks the definition's constraints",
    explanation:
      "The value breaks a type, bound, pattern, enum, validator or closed struct. The finding points at where " +
      "the value was written, which may be an override.",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, port: 70000}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, port: 8080}}`),
    },
  },

  "render-failed": {
    severity: "error",
    tags: ["stopsRendering", "aboutAbsence", "aboutTheDefinition"],
    summary: "The parameters fit, yet rendering fails",
    explanation:
      "The template cannot produce its objects, a trait's patch conflicts with the workload, or the " +
      "definition's own `errs` list is not empty.",
    failing: {
      manifest: application(`
  components:
    - {name: scale, type: ranged, properties: {low: 3, high: 2}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: scale, type: ranged, properties: {low: 2, high: 3}}`),
    },
  },

  "unknown-parameter": {
    severity: "warning",
    tags: ["aboutWhatIsWritten", "aboutAValue"],
    summary: "The definition does not declare a property",
    explanation:
      "Parameters are open, so KubeVela accepts the property and nothing reads it. It is most often misspelt or " +
      "indented wrongly.",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, prot: 8080}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, port: 8080}}`),
    },
  },

  "unused-parameter": {
    severity: "warning",
    summary: "A property is set, but the template makes no use of its value",
    explanation:
      "The definition declares the parameter, and with these properties nothing that it renders depends on the value. " +
      "Often the template needs a second property beside it. A comparison counts as a use, and a test for presence does not. " +
      "A property that is set to its default is not reported.",
    failing: limits("{cpu: 2}"),
    passing: limits("{cpu: 2, memory: 1Gi}"),
  },

  "trait-conflict": {
    severity: "warning",
    summary: "Two traits of a component declare a conflict",
    explanation: "One trait's `conflictsWith` names the other. KubeVela does not enforce this, and applies both.",
    failing: {
      manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: note, properties: {text: hello}}
        - {type: quiet}`),
    },
    passing: {
      manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: quiet}`),
    },
  },

  "trait-not-applicable": {
    severity: "warning",
    summary: "A trait is not meant for this workload",
    explanation:
      "The trait's `appliesToWorkloads` does not cover the object that the component renders. KubeVela does not " +
      "enforce this, and applies the trait.",
    failing: {
      manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: pods-only}`),
    },
    passing: {
      manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: quiet}`),
    },
  },
} satisfies Record<string, Rule>;
