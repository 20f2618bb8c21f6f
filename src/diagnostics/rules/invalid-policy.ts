import { type Rule, withWeb } from "./rule.js";

export const invalidPolicy: Rule = {
  severity: "error",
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
};
