import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { checkOutputs } from "./expressions.js";
import { below, keyOf, type Planner } from "./planner.js";
import type { Step, WrittenWorkflow } from "./workflow.js";

const DURATION = /^[-+]?(0|((\d+(\.\d*)?|\.\d+)(ns|us|µs|μs|ms|s|m|h))+)$/;
/** No real duration is longer, and the limit bounds the cost of matching. */
const LONGEST_DURATION = 200;
const MODES = ["DAG", "StepByStep"];

/** Advice if `text` is not a Go duration. */
export function durationHelp(text: string): string | undefined {
  if (text.length <= LONGEST_DURATION && DURATION.test(text)) return undefined;
  const days = /^(\d{1,6})d$/.exec(text)?.[1];
  if (days) return `there is no unit for days; write \`${Number(days) * 24}h\``;
  return /^\d{1,9}$/.test(text) ? `add a unit, as in \`${text}s\`` : "write one such as `30s`, `5m` or `1h30m`";
}

function checkMode(planner: Planner, mode: string | undefined, place: Place, actual: string): void {
  if (!mode || MODES.includes(mode)) return;
  const help = planner.suggest(mode, () => MODES) ?? "write `DAG` or `StepByStep`";
  planner.report("ignored-setting", place, `${quote(mode)} is no mode, so \`${actual}\` is used`, help);
}

function checkTimeout(planner: Planner, { name, spec: { timeout, type }, item, group }: Step): void {
  const help = timeout && durationHelp(timeout);
  if (!timeout || !help) return;
  // KubeVela's webhook reads only the timeouts of the Application's own top-level steps.
  const rule = group || item.object ? "ignored-setting" : "invalid-workflow";
  planner.report(rule, below(item, "timeout"), `step ${quote(name)}: ${quote(timeout)} is no duration`, help, type);
}

function checkGrouping(planner: Planner, { name, spec, item }: Step): void {
  if (spec.type === "step-group") checkMode(planner, spec.mode, below(item, "mode"), "DAG");
  else {
    for (const field of ["subSteps", "mode"] as const) {
      if (!spec[field]?.length) continue;
      const message = `step ${quote(name)} is no \`step-group\`, so its \`${field}\` does nothing`;
      const help =
        field === "mode" ? "the workflow's own mode is `spec.workflow.mode.steps`" : "use `type: step-group`";
      planner.report("ignored-setting", keyOf(item, field), message, help, spec.type);
    }
  }
}

/** Checks what steps have whatever their type: names, modes, timeouts and outputs. */
export function checkStepSettings(planner: Planner, { all, mode, modePlace }: WrittenWorkflow): void {
  if (mode) {
    checkMode(planner, mode.steps, below(modePlace, "steps"), "StepByStep");
    checkMode(planner, mode.subSteps, below(modePlace, "subSteps"), "DAG");
  }
  if (all.length === 0 || all[0].isGenerated) return;
  const names = new Set<string>();
  for (const step of all) {
    if (names.has(step.name)) {
      const help = "rename one of them; steps and sub-steps share their names";
      const place = step.spec.name ? below(step.item, "name") : step.item;
      planner.report("duplicate-name", place, `two steps are named ${quote(step.name)}`, help, step.spec.type);
    }
    names.add(step.name);
    checkTimeout(planner, step);
    checkGrouping(planner, step);
    checkOutputs(planner, step.spec.outputs, step.item);
  }
}

/** The second name under which a step's status is kept, so that `dependsOn` may name the component that it applies. */
export function aliasOf({ spec: { type, properties }, group }: Step): string | undefined {
  if (!properties || (group && type === "apply-component")) return undefined;
  const alias = properties.name || properties.component;
  return typeof alias === "string" ? alias : undefined;
}
