// Rules about what a workflow step does when it runs.
import { application, type Example, type Rule, withWeb } from "./rule.js";

/** A step definition called `gate`, from the lines of its template, and an Application with one such step. */
function gate(template: string, step: string = "properties: {count: 30}"): Example {
  return {
    manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: check, type: gate, ${step}}`),
    definition: `import "vela/builtin"

gate: type: "workflow-step"
template: {${template}
}
`,
  };
}

const LIMIT = `
  parameter: count: int
  if parameter.count > 10 {
    stop: builtin.#Fail & {$params: message: "over the limit"}
  }`;

const PAUSE = `
  parameter: time: string
  pause: builtin.#Suspend & {$params: duration: parameter.time}`;

function saying(call: string, parameters: string = "count: int"): string {
  return `
  parameter: {${parameters}}
  say: builtin.${call} & {$params: message: "\\(parameter.count) items"}`;
}

/** A trait called `memo` whose output has this name, and a component with two such traits. */
function twoMemos(outputName: string): Example {
  return {
    manifest: application(`
  components:
    - name: web
      type: site
      properties: {image: nginx}
      traits:
        - {type: memo, properties: {name: first}}
        - {type: memo, properties: {name: second}}`),
    definition: `memo: type: "trait"
template: {
  parameter: name: string
  outputs: ${outputName}: {apiVersion: "v1", kind: "ConfigMap", metadata: name: parameter.name}
}
`,
  };
}

export const STEP_RULES = {
  "step-failed": {
    severity: "error",
    tags: ["aboutAbsence"],
    summary: "A step that is certain to run would fail, or wait for ever",
    explanation:
      "A provider call has arguments that KubeVela refuses, the step reaches a `#Fail`, or it has no `timeout` and " +
      "waits for a condition that can never hold. Two outputs of one name with different values make the workflow " +
      "hang too. A step is certain to run if the workflow cannot succeed without it.",
    failing: gate(LIMIT),
    passing: gate(LIMIT, "properties: {count: 3}"),
  },

  "step-may-fail": {
    severity: "warning",
    tags: ["aboutAbsence"],
    summary: "A step would fail if it ran, or if run-time values went one way",
    explanation:
      "The workflow succeeds as long as a step with a faulty call is skipped. Such a step often handles a failure, so its own fault " +
      "would show at the worst time. A `#Fail` or an endless wait in such a step is taken to be meant. Two " +
      "outputs of one name get this warning if only run time can tell whether their values differ, and so does a " +
      "faulty call that the step leaves out if an input turns out to be null.",
    failing: gate(PAUSE, `properties: {time: 1d}, if: 'status["apply-web"].failed'`),
    passing: gate(PAUSE, `properties: {time: 24h}, if: 'status["apply-web"].failed'`),
  },

  "idle-step": {
    severity: "warning",
    summary: "A step succeeds without making a call that its template holds",
    explanation:
      "KubeVela makes the calls that it finds in a step, and overlooks errors around them. It finds none where the " +
      "package lacks the function, or below a condition or loop that cannot be evaluated.",
    failing: gate(saying("#Mesage")),
    passing: gate(saying("#Message")),
  },

  "unread-parameter": {
    severity: "warning",
    summary: "A step lacks a required parameter that its template does not read",
    explanation:
      "KubeVela needs a value only for what a step passes to a provider, so the step runs. The definition should " +
      "make the parameter optional, or use it.",
    failing: gate(saying("#Message", "count: int, ticket: string")),
    passing: gate(saying("#Message", "count: int, ticket?: string")),
  },

  "duplicate-output": {
    severity: "warning",
    summary: "Two traits of a component, or a trait and its component, give an output the same name",
    explanation:
      "KubeVela's own webhook refuses such an Application. Its controller applies both objects, but a later trait, " +
      "a health policy or a `valueFrom` cannot tell them apart.",
    failing: twoMemos("memo"),
    passing: twoMemos("(parameter.name)"),
  },

  "step-without-properties": {
    severity: "warning",
    summary: "A step has no `properties` at all, yet needs some",
    explanation:
      "KubeVela's manual writes steps this way in its examples, so it is no error, though the step fails when " +
      "it runs. An `apply-component` step like this is taken to apply every component.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply, type: apply-component}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply, type: apply-component, properties: {component: web}}`),
    },
  },

  "skipped-step": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "A step's `if` cannot be evaluated",
    explanation: "KubeVela skips a step whose condition is faulty, and goes on with the workflow.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: tell, type: announce, properties: {message: done}, if: 'status.apply-web.succeeded'}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: tell, type: announce, properties: {message: done}, if: 'status["apply-web"].succeeded'}`),
    },
  },

  "null-output": {
    severity: "warning",
    splitFrom: "ignored-setting",
    summary: "An output can have no value",
    explanation:
      "KubeVela gives an output the value null when its `valueFrom` cannot be evaluated, and the step succeeds.",
    failing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: "result +"}]}`),
    },
    passing: {
      manifest: withWeb(`
  workflow:
    steps:
      - {name: apply-web, type: apply-component, properties: {component: web}}
      - {name: pick, type: emit, properties: {value: large}, outputs: [{name: size, valueFrom: "result"}]}`),
    },
  },
} satisfies Record<string, Rule>;
