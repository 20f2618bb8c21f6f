import { type Rule, withWeb } from "./rule.js";

export const overrideMatch: Rule = {
  severity: "warning",
  summary: "An override's name also matches other components",
  explanation:
    "KubeVela reads the name as an unanchored regular expression, so `web` also matches `web-api`. Write " +
    "`^web$` to match one component, or `web*` to say that more are meant.",
  failing: {
    manifest: withWeb(`
    - {name: web-api, type: site, properties: {image: api}}
  policies:
    - name: large
      type: override
      properties:
        components: [{name: web, properties: {tier: large}}]`),
  },
  passing: {
    manifest: withWeb(`
    - {name: web-api, type: site, properties: {image: api}}
  policies:
    - name: large
      type: override
      properties:
        components: [{name: ^web$, properties: {tier: large}}]`),
  },
};
