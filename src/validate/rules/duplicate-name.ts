import { type Rule, withWeb } from "./rule.js";

export const duplicateName: Rule = {
  severity: "error",
  summary: "Two components, policies or steps have one name",
  explanation: "Components, policies and steps each have their own name space. Steps and sub-steps share one.",
  failing: {
    manifest: withWeb(`
    - {name: web, type: site, properties: {image: httpd}}`),
  },
  passing: {
    manifest: withWeb(`
    - {name: docs, type: site, properties: {image: httpd}}`),
  },
};
