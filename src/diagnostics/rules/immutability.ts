// Rules about parameters that are marked `+immutable`.
import { application, type Rule } from "./rule.js";

export const IMMUTABILITY_RULES = {
  "immutable-field": {
    severity: "error",
    tags: ["aboutUpdates"],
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
  },

  "forced-mutation": {
    severity: "warning",
    tags: ["aboutUpdates"],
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
  },

  "immutable-default": {
    severity: "warning",
    tags: ["aboutUpdates"],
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
  },
} satisfies Record<string, Rule>;
