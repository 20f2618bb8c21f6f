import { application, type Rule } from "./rule.js";

export const invalidParameter: Rule = {
  severity: "error",
  summary: "A value breaks the definition's constraints",
  explanation:
    "The value breaks a type, bound, pattern, enum, validator or closed struct. The finding points at where " +
    "the value was written, which may be an override.",
  failing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, port: 70000}}`),
  },
  passing: {
    manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, port: 8080}}`),
  },
};
