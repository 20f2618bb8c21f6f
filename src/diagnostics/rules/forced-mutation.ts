import { application, type Rule } from "./rule.js";

export const forcedMutation: Rule = {
  severity: "warning",
  summary: "The force annotation let an immutable value change",
  explanation:
    "Remove `app.oam.dev/force-param-mutations` once the change is made: while it stays, no immutable field " +
    "of the Application is protected.",
  failing: {
    old: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}}`),
    manifest: application(
      `
  components:
    - {name: books, type: account, properties: {owner: dev}}`,
      'name: shop\n  annotations: {app.oam.dev/force-param-mutations: "true"}',
    ),
  },
  passing: {
    old: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}}`),
    manifest: application(
      `
  components:
    - {name: books, type: account, properties: {owner: ops}}`,
      'name: shop\n  annotations: {app.oam.dev/force-param-mutations: "true"}',
    ),
  },
};
