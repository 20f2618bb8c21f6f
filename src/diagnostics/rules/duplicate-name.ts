import { type Rule, withWeb } from "./rule.js";

export const duplicateName: Rule = {
  severity: "error",
  summary: "Two components, policies or steps have one name",
  explanation:
    "Components, policies and steps each have their own name space. Steps and sub-steps share one. Built-in " +
    "policies that KubeVela finds by type, such as `garbage-collect`, may share a name.",
  failing: {
    manifest: withWeb(`
    - {name: web, type: site, properties: {image: httpd}}`),
  },
  passing: {
    manifest: withWeb(`
    - {name: docs, type: site, properties: {image: httpd}}`),
  },
};
