import { application, type Rule } from "./rule.js";

export const unknownParameter: Rule = {
  severity: "warning",
  summary: "The definition does not declare a property",
  explanation:
    "Parameters are open, so KubeVela accepts the property and nothing reads it. It is most often misspelt or " +
    "indented wrongly.",
  failing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, prot: 8080}}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, port: 8080}}`),
  },
};
