// Rules about parameters that are marked `+immutable`.
import { application, type Rule } from "./rule.js";

export const IMMUTABILITY_RULES = {
  "immutable-field": {
    severity: "error",
    tags: ["aboutUpdates"],
    summary: "An update changes or removes a `+immutable` value",
    explanation:
      "What is deployed to one cluster and namespace is compared before and after the update, however it gets " +
      "there: through an override, an input, a replica, a Policy or Workflow object, or a trait that writes over " +
      "it. Setting a value for the first time is allowed. The annotation " +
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
    summary: "An immutable parameter leaves the default in use so far",
    explanation:
      "Setting an immutable parameter for the first time is allowed, yet what is deployed changes from the " +
      "default to the new value. So it does when the default itself changes, with the definition's version or " +
      "with another parameter.",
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

  "possible-mutation": {
    severity: "warning",
    tags: ["aboutUpdates"],
    summary: "An update may change a `+immutable` value, and only run time can tell",
    explanation:
      "The value comes from an input whose source was edited, a label selector may pick a cluster that holds " +
      "another value, a condition decides which of two steps deploys last, or a step or policy does something " +
      "to the component that cannot be known beforehand. Make this rule an error to refuse such updates.",
    failing: {
      old: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}}
  policies:
    - {name: where, type: topology, properties: {clusters: [paris]}}`),
      manifest: application(`
  components:
    - {name: books, type: account, properties: {owner: dev}}
  policies:
    - {name: where, type: topology, properties: {clusterLabelSelector: {region: eu}}}`),
    },
    passing: {
      old: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}}
  policies:
    - {name: where, type: topology, properties: {clusters: [paris]}}`),
      manifest: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}}
  policies:
    - {name: where, type: topology, properties: {clusterLabelSelector: {region: eu}}}`),
    },
  },

  "unchecked-update": {
    severity: "warning",
    tags: ["aboutUpdates"],
    summary: "The update could not be compared with the old version",
    explanation:
      "The old version does not have the shape of an Application, or the comparison passed a limit. This is no " +
      "error, since an update is the only way to mend the old version.",
    failing: {
      old: application(`
  components:
    - {name: books, type: account, properties: {owner: ops}, traits: mirror}`),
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
    - {name: books, type: account, properties: {owner: ops}}`),
    },
  },
} satisfies Record<string, Rule>;
