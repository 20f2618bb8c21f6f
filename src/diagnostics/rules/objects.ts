// Rules about the Kubernetes objects that an Application deploys.
import { greeter, type Rule } from "./rule.js";

export const OBJECT_RULES = {
  "suspect-object": {
    severity: "warning",
    summary: "A rendered object will not deploy as it seems to",
    explanation:
      "KubeVela renders the object, but it has no `apiVersion`, or the kind and name of another of the component's " +
      "objects, or a label or annotation that is no string, " +
      "for which KubeVela drops all that the template gave. Objects are not checked against their Kubernetes schemas.",
    failing: greeter(`
  output: {apiVersion: "v1", kind: "ConfigMap", metadata: labels: version: 2}`),
    passing: greeter(`
  output: {apiVersion: "v1", kind: "ConfigMap", metadata: labels: version: "2"}`),
  },
} satisfies Record<string, Rule>;
