// Rules about definitions.
import { greeter, type Rule } from "./rule.js";

const scaler = (version: string, replicas: number): string => `apiVersion: core.oam.dev/v1beta1
kind: TraitDefinition
metadata:
  name: fixed-size
spec:
  version: ${version}
  schematic:
    cue:
      template: "patch: spec: replicas: ${replicas}"
`;

export const DEFINITION_RULES = {
  "invalid-definition": {
    severity: "error",
    tags: ["stopsRendering", "aboutWhatIsWritten", "aboutTheDefinition"],
    summary: "A definition does not compile or breaks its kind's rules",
    explanation:
      "It is reported on the definition, and on each Application that uses it. Other Applications are not " +
      "affected.",
    failing: greeter(`
  parameter: text: *"hi" | string
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: paramter.text}`),
    passing: greeter(`
  parameter: text: *"hi" | string
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: parameter.text}`),
  },

  "duplicate-definition": {
    severity: "warning",
    summary: "Two different definitions have one kind, name and version",
    explanation:
      "In a cluster, the one that is applied last replaces the other. velagate checks each Application with the " +
      "one that lies nearest to it, and its findings name that file. If none is nearest, an error that only some of " +
      "them give is a warning. A `.cue` file and the YAML made of it count " +
      "as one definition.",
    failing: { manifest: [scaler("1.0.0", 1), scaler("1.0.0", 2)].join("---\n") },
    passing: { manifest: [scaler("1.0.0", 1), scaler("1.1.0", 2)].join("---\n") },
  },

  "release-dependent": {
    severity: "warning",
    tags: ["aboutTheDefinition"],
    summary: "It fails on one release of KubeVela, and velagate does not know which release you run",
    explanation:
      "KubeVela 1.10 and 1.11 have different versions of CUE, and each refuses some templates that the other " +
      "renders. The message names the release that fails. Once velagate [knows your release](releases.md), the " +
      "finding is an error or goes away.",
    failing: greeter(`
  parameter: size: *1 | matchN(1, [<5, >10])
  output: {apiVersion: "v1", kind: "ConfigMap", data: size: "\\(parameter.size)"}`),
    passing: greeter(`
  parameter: size: *1 | <5 | >10
  output: {apiVersion: "v1", kind: "ConfigMap", data: size: "\\(parameter.size)"}`),
  },

  "legacy-syntax": {
    severity: "warning",
    tags: ["aboutTheDefinition"],
    summary: "A template uses CUE that KubeVela has to rewrite",
    explanation:
      "CUE dropped `+` and `*` on lists. KubeVela 1.11 rewrites them before rendering, but only where it can tell " +
      "from the syntax that both sides are lists, and not in workflow steps. Use `list.Concat` and " +
      "`list.Repeat`, which `velagate def upgrade` writes for you.",
    failing: greeter(`
  words: ["hello"] + ["there"]
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: words[1]}`),
    passing: greeter(`
  words: ["hello", "there"]
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: words[1]}`),
  },

  "suspect-definition": {
    severity: "warning",
    tags: ["aboutTheDefinition"],
    summary: "KubeVela admits a definition that is probably wrong",
    explanation:
      "The definition refers to a parameter that it does not declare, has a misspelt or misplaced marker, or " +
      "has a status block or a step template that cannot work. It is reported on the definition. A step with a faulty " +
      "import does nothing and counts as a success, which is also reported on the Applications that use it.",
    failing: greeter(`
  parameter: {
    // +imutable
    text: *"hi" | string
  }
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: parameter.text}`),
    passing: greeter(`
  parameter: {
    // +immutable
    text: *"hi" | string
  }
  output: {apiVersion: "v1", kind: "ConfigMap", data: text: parameter.text}`),
  },

  "unknown-definition-field": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "A definition has a field that Kubernetes drops",
    explanation:
      "The CustomResourceDefinition of its kind does not have the field, so the cluster stores the definition without it.",
    failing: {
      manifest: `apiVersion: core.oam.dev/v1beta1
kind: TraitDefinition
metadata:
  name: paused
spec:
  appliesToWorkload: [deployments.apps]
  schematic:
    cue:
      template: "patch: spec: paused: true"
`,
    },
    passing: {
      manifest: `apiVersion: core.oam.dev/v1beta1
kind: TraitDefinition
metadata:
  name: paused
spec:
  appliesToWorkloads: [deployments.apps]
  schematic:
    cue:
      template: "patch: spec: paused: true"
`,
    },
  },
} satisfies Record<string, Rule>;
