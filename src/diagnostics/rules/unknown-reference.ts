import { type Rule, withWeb } from "./rule.js";

export const unknownReference: Rule = {
  severity: "error",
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
};
