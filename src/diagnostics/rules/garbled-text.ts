import { application, type Rule } from "./rule.js";

export const garbledText: Rule = {
  severity: "warning",
  summary: "A value holds bytes that are not UTF-8",
  explanation:
    "kubectl reads UTF-8, and UTF-16 with a byte-order mark. From a file in another encoding, such as Windows-1252 " +
    "or GBK, it deploys the character U+FFFD in place of each letter that it cannot read.",
  failing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, labels: {city: K\ufffdln}}}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, labels: {city: K\u00f6ln}}}`),
  },
};
