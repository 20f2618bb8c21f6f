import { application, type Rule } from "./rule.js";

export const immutableDefault: Rule = {
  severity: "warning",
  summary: "A first value differs from the default in use so far",
  explanation:
    "Setting an immutable parameter for the first time is allowed, yet what is deployed changes from the " +
    "default to the new value.",
  failing: {
    old: application(`
  components:
    - {name: books, type: account, properties: {}}`),
    manifest: application(`
  components:
    - {name: books, type: account, properties: {class: fast}}`),
  },
  passing: {
    old: application(`
  components:
    - {name: books, type: account, properties: {}}`),
    manifest: application(`
  components:
    - {name: books, type: account, properties: {class: standard}}`),
  },
};
