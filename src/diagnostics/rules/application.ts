// Rules about an Application as a whole.
import { application, type Rule, withWeb } from "./rule.js";

export const APPLICATION_RULES = {
  "invalid-application": {
    severity: "error",
    tags: ["stopsRendering"],
    summary: "The object does not fit the Application's own schema",
    explanation:
      "A field outside `properties` is unknown, missing or of the wrong kind, which the API server refuses. A " +
      "null field counts as absent. The annotations `app.oam.dev/autoUpdate` and `app.oam.dev/publishVersion` " +
      "also exclude each other.",
    failing: {
      manifest: withWeb(`
  traits:
    - {type: note, properties: {text: hello}}`),
    },
    passing: {
      manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: note, properties: {text: hello}}`),
    },
  },

  "unknown-definition": {
    severity: "error",
    tags: ["stopsRendering", "aboutWhatIsWritten"],
    summary: "A `type` resolves to nothing",
    explanation:
      "Definitions are looked for in the Application's namespace, then in the system namespace. `name@v1.2.3` " +
      'means that version, and with `app.oam.dev/autoUpdate: "true"`, `name@v1` means the highest 1.x. An ' +
      "override policy cannot name a version.",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: stie, properties: {image: nginx}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}}`),
    },
  },

  "duplicate-name": {
    severity: "error",
    tags: ["aboutWhatIsWritten"],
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
  },

  "invalid-name": {
    severity: "warning",
    summary: "Kubernetes would refuse a name",
    explanation:
      "The name or namespace of the Application, or the name of a component, which objects are named after, is " +
      "missing or no Kubernetes name. It is no error, since pipelines often fill names in later.",
    failing: {
      manifest: application(
        `
  components:
    - {name: web, type: site, properties: {image: nginx}}`,
        "name: my_shop",
      ),
    },
    passing: {
      manifest: application(
        `
  components:
    - {name: web, type: site, properties: {image: nginx}}`,
        "name: my-shop",
      ),
    },
  },

  "mixed-versions": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "An Application names two versions of one definition",
    explanation:
      "KubeVela keeps one definition of each name with an Application, so the last version named renders them all.",
    failing: {
      manifest: application(`
  components:
    - {name: orders, type: queue@v1.0.0, properties: {topic: shop}}
    - {name: mails, type: queue@v2.0.0, properties: {topic: shop, region: eu}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: orders, type: queue@v2.0.0, properties: {topic: shop, region: eu}}
    - {name: mails, type: queue@v2.0.0, properties: {topic: shop, region: eu}}`),
    },
  },

  "limit-exceeded": {
    severity: "error",
    tags: ["stopsRendering"],
    summary: "The input passes a limit of size, nesting or work",
    explanation:
      "The limits lie far above real use, and keep one input from stalling the validator. What lies past a " +
      "limit is not checked.",
    failing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx, env: []}}
  workflow:
    steps:
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: result}]}
      - name: apply
        type: apply-component
        properties: {component: web}
        inputs: [{from: size, parameterKey: "env[9000000]"}]`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: result}]}
      - name: apply
        type: apply-component
        properties: {component: web}
        inputs: [{from: size, parameterKey: tier}]`),
    },
  },

  "not-checked": {
    severity: "note",
    summary: "Something could not be checked before run time",
    explanation:
      "A provider call, a Terraform module, a policy that rewrites the Application or a CUE feature that " +
      "velagate lacks leaves a value unknown. Only what depends on that value is excused; the rest is still " +
      "checked.",
    failing: {
      manifest: application(`
  components:
    - {name: peek, type: lookup, properties: {source: default}}`),
    },
    passing: {
      manifest: application(`
  components:
    - {name: web, type: site, properties: {image: nginx}}`),
    },
  },
} satisfies Record<string, Rule>;
