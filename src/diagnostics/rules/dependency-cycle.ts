import { type Rule, withWeb } from "./rule.js";

export const dependencyCycle: Rule = {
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
};
