import { application, type Rule } from "./rule.js";

export const immutableField: Rule = {
  severity: "error",
  summary: "An update changes or removes a `+immutable` value",
  explanation:
    "What is deployed to one cluster and namespace is compared before and after the update, overrides " +
    "included. Setting a value for the first time is allowed. The annotation " +
    '`app.oam.dev/force-param-mutations: "true"` lets a change through.',
  failing: {
    old: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}}`),
    manifest: application(`
  components:
    - {name: books, type: account, properties: {owner: dev}}`),
  },
  passing: {
    old: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}}`),
    manifest: application(`
  components:
    - {name: books, type: account, properties: {owner: ops, class: standard}}`),
  },
};
