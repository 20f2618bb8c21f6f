// Rules about the status blocks of a definition: its health policy, status message and details.
import { application, type Example, type Rule } from "./rule.js";

/** A component definition that renders a Job and has this status block, and an Application that uses it. */
function job(block: string): Example {
  return {
    manifest: application(`
  components:
    - {name: import, type: job}`),
    definition: `job: {
  type: "component"
  attributes: workload: definition: {apiVersion: "batch/v1", kind: "Job"}
  attributes: status: ${block}
}
template: output: {
  apiVersion: "batch/v1"
  kind:       "Job"
  spec: template: spec: {restartPolicy: "Never", containers: [{name: "main", image: "busybox"}]}
}
`,
  };
}

export const HEALTH_RULES = {
  "never-healthy": {
    severity: "warning",
    summary: "A health policy can never be true",
    explanation:
      "Whatever the cluster does with the rendered objects, `isHealth` fails or is false. KubeVela only logs that, and " +
      "the step that applies the component waits for ever. A health policy sees the definition's own objects, and " +
      "`parameter` as it was written, without defaults.",
    failing: job("healthPolicy: isHealth: context.output.status.succeded > 0"),
    passing: job("healthPolicy: isHealth: context.output.status.succeeded > 0"),
  },

  "broken-status": {
    severity: "warning",
    summary: "A status message or the status details can never be evaluated",
    explanation: "KubeVela only logs the failure, and the component shows no message or no details.",
    failing: job('customStatus: message: "\\(context.outputs.job.status.active) running"'),
    passing: job('customStatus: message: "\\(context.output.status.active) running"'),
  },
} satisfies Record<string, Rule>;
