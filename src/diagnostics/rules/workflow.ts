// Rules about how a workflow is put together.
import { type Rule, withWeb } from "./rule.js";

export const WORKFLOW_RULES = {
  "unknown-reference": {
    severity: "error",
    tags: ["stopsRendering"],
    summary: "A name points at nothing",
    explanation:
      "A `dependsOn`, an input's `from`, a step's component, policy or environment, or `workflow.ref` names " +
      "something that does not exist or is out of reach, so the workflow fails or waits for ever. Under " +
      "`deploy`, a component sees only the components of the same step. Pass Workflow and Policy objects along " +
      "with the Application.",
    failing: {
      manifest: withWeb(`
    - {name: docs, type: site, properties: {image: httpd}, dependsOn: [wbe]}`),
    },
    passing: {
      manifest: withWeb(`
    - {name: docs, type: site, properties: {image: httpd}, dependsOn: [web]}`),
    },
  },

  "dependency-cycle": {
    severity: "error",
    summary: "Steps or components wait for each other",
    explanation:
      "Waiting comes from `dependsOn`, from inputs, and from order: once `spec.workflow` is written, steps run " +
      "one after another unless `mode.steps` is `DAG`.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: tell, type: announce, properties: {message: done}, dependsOn: [apply]}
      - {name: apply, type: apply-component, properties: {component: web}}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply, type: apply-component, properties: {component: web}}
      - {name: tell, type: announce, properties: {message: done}, dependsOn: [apply]}`),
    },
  },

  "invalid-workflow": {
    severity: "error",
    tags: ["stopsRendering", "refusesAValue"],
    summary: "KubeVela would refuse the workflow, or a step would fail",
    explanation:
      "This covers what KubeVela reads in Go: a timeout or a `suspend` duration that is no Go duration, `ref` " +
      "beside `steps`, the properties of `deploy` and `apply-component`, and a `parameterKey` that leads " +
      "through a scalar or past the end of a list.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply, type: apply-component, properties: {component: web}, timeout: 1d}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply, type: apply-component, properties: {component: web}, timeout: 24h}`),
    },
  },

  "input-path": {
    severity: "warning",
    tags: ["aboutAValue"],
    summary: "An input will not land where it seems to",
    explanation:
      "A segment of the `parameterKey` is not in the definition, or KubeVela puts the value elsewhere or drops " +
      "it. A key is a CUE path, so `my-key` and `env.0` are dropped. Under `deploy` a key always starts below " +
      "`properties`, and under `deploy2env` and `apply-application` a component's inputs are ignored.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: result}]}
      - name: apply
        type: apply-component
        properties: {component: web}
        inputs: [{from: size, parameterKey: teir}]`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: result}]}
      - name: apply
        type: apply-component
        properties: {component: web}
        inputs: [{from: size, parameterKey: tier}]`),
    },
  },

  "undeployed-component": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "A component is written, but nothing deploys it",
    explanation:
      "A workflow of `apply-component` steps leaves the component out, a step lists overrides whose selectors " +
      "have no component in common, or a `selector`, `clusters` or `keys` list is empty.",
    failing: {
      manifest: withWeb(`
    - {name: docs, type: site, properties: {image: httpd}}
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}`),
    },
    passing: {
      manifest: withWeb(`
    - {name: docs, type: site, properties: {image: httpd}}
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: apply-docs, type: apply-component, properties: {component: docs}}`),
    },
  },

  "ignored-setting": {
    severity: "warning",
    summary: "A setting of a workflow or step has no effect",
    explanation:
      "A mode is neither `DAG` nor `StepByStep`, the timeout of a sub-step is no duration, or `subSteps` stand outside " +
      "a `step-group`.",
    failing: {
      manifest: withWeb(`
  workflow:
    mode: {steps: dag}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    mode: {steps: DAG}`),
    },
  },
} satisfies Record<string, Rule>;
