import { application, type Rule } from "./rule.js";

export const traitConflict: Rule = {
  severity: "warning",
  summary: "Two traits of a component declare a conflict",
  explanation: "One trait's `conflictsWith` names the other. KubeVela does not enforce this, and applies both.",
  failing: {
    manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: note, properties: {text: hello}}
        - {type: quiet}`),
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
