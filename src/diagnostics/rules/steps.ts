// Rules about what a workflow step does when it runs.
import { type Rule, withWeb } from "./rule.js";

export const STEP_RULES = {
  "step-without-properties": {
    severity: "warning",
    summary: "A step has no `properties` at all, yet needs some",
    explanation:
      "KubeVela's manual writes steps this way in its examples, so it is no error, though the step fails when " +
      "it runs. An `apply-component` step like this is taken to apply every component.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply, type: apply-component}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply, type: apply-component, properties: {component: web}}`),
    },
  },

  "skipped-step": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "A step's `if` cannot be evaluated",
    explanation: "KubeVela skips a step whose condition is faulty, and goes on with the workflow.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: tell, type: announce, properties: {message: done}, if: 'status.apply-web.succeeded'}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: tell, type: announce, properties: {message: done}, if: 'status["apply-web"].succeeded'}`),
    },
  },

  "null-output": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "An output can have no value",
    explanation:
      "KubeVela gives an output the value null when its `valueFrom` cannot be evaluated, and the step succeeds.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: "result +"}]}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: "result"}]}`),
    },
  },
} satisfies Record<string, Rule>;
