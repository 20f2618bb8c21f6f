import { type Rule, withWeb } from "./rule.js";

export const unusedOverride: Rule = {
  severity: "warning",
  summary: "No step lists an override policy",
  explanation:
    "An override acts only inside a `deploy` step that names it in `policies`. Generated steps list every " +
    "override; written ones list what you write.",
  failing: {
    manifest: withWeb(`
  policies:
    - name: large
      type: override
      properties:
        components: [{name: web, properties: {tier: large}}]
  workflow:
    steps:
      - {name: apply, type: apply-component, properties: {component: web}}`),
  },
  passing: {
    manifest: withWeb(`
  policies:
    - name: large
      type: override
      properties:
        components: [{name: web, properties: {tier: large}}]
  workflow:
    steps:
      - {name: deploy, type: deploy, properties: {policies: [large]}}`),
  },
};
