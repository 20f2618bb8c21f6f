import { type Rule, withWeb } from "./rule.js";

export const ignoredSetting: Rule = {
  severity: "warning",
  summary: "A setting is written but has no effect",
  explanation:
    "Examples are a mode other than `DAG` or `StepByStep`, a sub-step timeout that is no duration, `subSteps` " +
    "outside a `step-group`, an `if` that cannot be evaluated, a topology that no step lists, a selector that names no " +
    "component, and a component that a workflow of `apply-component` steps leaves out.",
  failing: {
    manifest: withWeb(`
  workflow:
    mode: {steps: dag}`),
  },
  passing: {
    manifest: withWeb(`
  workflow:
    mode: {steps: DAG}`),
  },
};
