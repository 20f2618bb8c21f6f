import { application, type Rule } from "./rule.js";

export const renderFailed: Rule = {
  severity: "error",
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
};
