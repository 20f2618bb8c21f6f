import { application, type Rule } from "./rule.js";

export const duplicateKey: Rule = {
  severity: "warning",
  summary: "A YAML key is written twice",
  explanation: "The last value wins, as in kubectl, and the first is lost.",
  failing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, image: httpd}}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: httpd}}`),
  },
};
