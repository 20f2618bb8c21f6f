import { type Rule, withWeb } from "./rule.js";

export const stepWithoutProperties: Rule = {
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
};
