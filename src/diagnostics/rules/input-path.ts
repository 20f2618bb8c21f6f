import { type Rule, withWeb } from "./rule.js";

export const inputPath: Rule = {
  severity: "warning",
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
};
