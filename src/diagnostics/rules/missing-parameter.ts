import { application, type Rule } from "./rule.js";

export const missingParameter: Rule = {
  severity: "error",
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
};
