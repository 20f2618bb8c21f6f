import { application, type Rule, withWeb } from "./rule.js";

export const limitExceeded: Rule = {
  severity: "error",
  summary: "The input passes a limit of size, nesting or work",
  explanation:
    "The limits lie far above real use, and keep one input from stalling the validator. What lies past a " +
    "limit is not checked.",
  failing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, env: []}}
  workflow:
    steps:
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: result}]}
      - name: apply
        type: apply-component
        properties: {component: web}
        inputs: [{from: size, parameterKey: "env[9000000]"}]`),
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
