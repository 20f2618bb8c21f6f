import { application, type Rule } from "./rule.js";

export const unusedIgnore: Rule = {
  severity: "warning",
  summary: "A `velagate-ignore` comment silences nothing",
  explanation:
    "`# velagate-ignore: RULE` silences that rule on its own line or, if it stands alone, on the next. Once the " +
    "finding is gone the comment should go too, or it would hide the next mistake there.",
  failing: {
    manifest: application(`
  components:
    # velagate-ignore: unknown-parameter
    - {name: web, type: site, properties: {image: nginx}}`),
  },
  passing: {
    manifest: application(`
  components:
    # velagate-ignore: unknown-parameter
    - {name: web, type: site, properties: {image: nginx, owner: ops}}`),
  },
};
