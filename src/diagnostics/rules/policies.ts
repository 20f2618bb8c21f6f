// Rules about the policies that KubeVela has built in.
import { application, type Rule, withWeb } from "./rule.js";

export const POLICY_RULES = {
  "invalid-policy": {
    severity: "error",
    tags: ["stopsRendering"],
    summary: "KubeVela would refuse a policy",
    explanation:
      "Built-in policies are judged by the Go types that KubeVela reads them into. `override`, `topology` and " +
      "`replication` allow no unknown field once a step lists them. Every policy but `debug` needs " +
      "`properties`. An override entry that matches no component adds one, so it needs a `type`.",
    failing: {
      manifest: withWeb(`
  policies:
    - {name: here, type: topology, properties: {cluster: [local]}}`),
    },
    passing: {
      manifest: withWeb(`
  policies:
    - {name: here, type: topology, properties: {clusters: [local]}}`),
    },
  },

  "unused-override": {
    severity: "warning",
    summary: "No step lists an override policy",
    explanation:
      "An override acts only inside a `deploy` step that names it in `policies`. Generated steps list every " +
      "override; written ones list what you write.",
    failing: {
      manifest: withWeb(`
  policies:
    - name: large
      type: override
      properties:
        components: [{name: web, properties: {tier: large}}]
  workflow:
    steps:
      - {name: apply, type: apply-component, properties: {component: web}}`),
    },
    passing: {
      manifest: withWeb(`
  policies:
    - name: large
      type: override
      properties:
        components: [{name: web, properties: {tier: large}}]
  workflow:
    steps:
      - {name: deploy, type: deploy, properties: {policies: [large]}}`),
    },
  },

  "override-match": {
    severity: "warning",
    summary: "An override's name also matches other components",
    explanation:
      "KubeVela reads the name as an unanchored regular expression, so `web` also matches `web-api`. Write " +
      "`^web$` to match one component, or `web*` to say that more are meant.",
    failing: {
      manifest: withWeb(`
    - {name: web-api, type: site, properties: {image: api}}
  policies:
    - name: large
      type: override
      properties:
        components: [{name: web, properties: {tier: large}}]`),
    },
    passing: {
      manifest: withWeb(`
    - {name: web-api, type: site, properties: {image: api}}
  policies:
    - name: large
      type: override
      properties:
        components: [{name: ^web$, properties: {tier: large}}]`),
    },
  },

  "unused-policy": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "No step lists a topology or replication policy",
    explanation: "Once `spec.workflow` has steps, these policies act only in a `deploy` step that names them.",
    failing: {
      manifest: withWeb(`
  policies:
    - {name: where, type: topology, properties: {clusters: [local]}}
  workflow:
    steps:
      - {name: out, type: deploy, properties: {policies: []}}`),
    },
    passing: {
      manifest: withWeb(`
  policies:
    - {name: where, type: topology, properties: {clusters: [local]}}
  workflow:
    steps:
      - {name: out, type: deploy, properties: {policies: [where]}}`),
    },
  },

  "unmatched-selector": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "A selector or an override entry picks nothing",
    explanation:
      "KubeVela passes over a name or type that no component has, so the policy does not reach what it was " +
      "written for.",
    failing: {
      manifest: withWeb(`
  policies:
    - {name: change, type: override, properties: {selector: [web, wbe]}}`),
    },
    passing: {
      manifest: withWeb(`
  policies:
    - {name: change, type: override, properties: {selector: [web]}}`),
    },
  },

  "merged-traits": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "An override gives two traits of one type the same properties",
    explanation:
      "When an override matches a component, KubeVela keeps one set of properties for each trait type: that " +
      "of the last trait.",
    failing: {
      manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: quiet}
        - {type: quiet}
  policies:
    - {name: change, type: override, properties: {components: [{name: web, properties: {image: httpd}}]}}`),
    },
    passing: {
      manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: quiet}
  policies:
    - {name: change, type: override, properties: {components: [{name: web, properties: {image: httpd}}]}}`),
    },
  },

  "ignored-policy-setting": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "KubeVela passes over a setting of a built-in policy",
    explanation: "The value is not among those that the policy knows, or another field takes precedence over it.",
    failing: {
      manifest: withWeb(`
  policies:
    - {name: where, type: topology, properties: {clusters: [local], clusterLabelSelector: {tier: gold}}}`),
    },
    passing: {
      manifest: withWeb(`
  policies:
    - {name: where, type: topology, properties: {clusters: [local]}}`),
    },
  },

  "gated-setting": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "A setting works only behind a feature gate",
    explanation:
      "KubeVela reads some older fields only when its controller runs with a feature gate that is off by default.",
    failing: {
      manifest: withWeb(`
  policies:
    - {name: where, type: topology, properties: {clusterSelector: {tier: gold}}}`),
    },
    passing: {
      manifest: withWeb(`
  policies:
    - {name: where, type: topology, properties: {clusterLabelSelector: {tier: gold}}}`),
    },
  },
} satisfies Record<string, Rule>;
