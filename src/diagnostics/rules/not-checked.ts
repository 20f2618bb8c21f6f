import { application, type Rule } from "./rule.js";

export const notChecked: Rule = {
  severity: "note",
  summary: "Something could not be checked before run time",
  explanation:
    "A provider call, a Terraform module, a policy that rewrites the Application or a CUE feature that " +
    "velagate lacks leaves a value unknown. Only what depends on that value is excused; the rest is still " +
    "checked.",
  failing: {
    manifest: application(`
  components:
    - {name: peek, type: lookup, properties: {source: default}}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}}`),
  },
};
