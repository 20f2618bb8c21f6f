import { application, type Example, greeter, withWeb } from "./rule.js";

const withGreeting = (properties: string): Example => ({
  ...greeter(`
  parameter: {
    // +deprecated=use \`greeting\`
    text?: string
    greeting?: string
  }
  output: {apiVersion: "v1", kind: "ConfigMap", data: parameter}`),
  manifest: application(`
  components:
    - {name: hello, type: greeter, properties: ${properties}}`),
});

export const GOVERNANCE_RULES = {
  "forbidden-type": {
    severity: "error",
    tags: ["aboutWhatIsWritten"],
    summary: "The config does not allow a type in this namespace",
    explanation:
      "It covers every component, trait, policy and step type that is written in the Application, in its overrides, " +
      "or in the Workflow and Policy objects that it uses. Steps that KubeVela generates are exempt. The `reason` in " +
      "the config is shown as help.",
    failing: { manifest: withWeb(""), config: "types:\n  site: {allowed: false, reason: use `service`}\n" },
    passing: { manifest: withWeb(""), config: 'types:\n  "*": {allowed: false}\n  site: {allowed: true}\n' },
  },
  deprecated: {
    severity: "warning",
    tags: ["aboutWhatIsWritten"],
    summary: "A deprecated definition or parameter is used",
    explanation:
      'A definition is deprecated by the label `custom.definition.oam.dev/deprecated: "true"`, and a parameter by the ' +
      "marker `+deprecated=ADVICE` above it. A description that says so does not count.",
    failing: withGreeting("{text: hello}"),
    passing: withGreeting("{greeting: hello}"),
  },
  "cluster-warning": {
    severity: "warning",
    summary: "The cluster warns of an object in a dry run",
    explanation:
      "With `--server`, this passes on what the API server and its admission plugins say of an object that they accept, " +
      "such as a pod template that Pod Security would not let run.",
  },
  "definition-in-use": {
    severity: "warning",
    summary: "A definition is deleted while Applications use it",
    explanation:
      "KubeVela can no longer reconcile those Applications. The same holds for a Policy or Workflow object. Only the " +
      "webhook reports this, and as an error it refuses the deletion. `velagate def usage NAME` lists every use.",
  },
} as const;
