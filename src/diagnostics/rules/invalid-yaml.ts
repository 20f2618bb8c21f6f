import { application, type Rule } from "./rule.js";

export const invalidYaml: Rule = {
  severity: "error",
  summary: "The file does not parse",
  explanation:
    "The file is not YAML or JSON that kubectl could read. A Helm template must be rendered first, as in " +
    "`helm template . | velagate validate -`.",
  failing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}}`),
  },
};
