import { application, type Rule } from "./rule.js";

export const traitNotApplicable: Rule = {
  severity: "warning",
  summary: "A trait is not meant for this workload",
  explanation:
    "The trait's `appliesToWorkloads` does not cover the object that the component renders. KubeVela does not " +
    "enforce this, and applies the trait.",
  failing: {
    manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: pods-only}`),
  },
  passing: {
    manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: quiet}`),
  },
};
