import { type Rule, withWeb } from "./rule.js";

export const invalidWorkflow: Rule = {
  severity: "error",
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
};
