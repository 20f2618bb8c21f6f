// Plays a workflow in the order in which it runs, so that each value that travels is known before it is needed.
import { type Data, type DataObject, dataAt, merged, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { quote } from "../base/shape.js";
import { dataExpression } from "../cue/eval/expression.js";
import { chosen } from "../cue/eval/lookup.js";
import { type Vertex, vertexOf } from "../cue/eval/vertex.js";
import type { Problem, RuleCode } from "../diagnostics/problem.js";
import type { Delivery, Plan, PlannedOutput, Use } from "../plan/delivery.js";
import { isPlainPath } from "../plan/expressions.js";
import { parseParameterKey } from "../plan/parameter-key.js";
import { below } from "../plan/planner.js";
import { durationHelp } from "../plan/step-settings.js";
import { PlannedUse, unknownInput } from "../plan/use.js";
import type { Step } from "../plan/workflow.js";
import { contextOf } from "../render/context.js";
import type { RenderedObject } from "../render/objects.js";
import type { Runs } from "../steps/condition.js";
import { stepFields } from "../steps/context.js";
import { inBrief, NoValue, OutputSource } from "../steps/outputs.js";
import { Schedule } from "../steps/schedule.js";
import { type Clash, inOrderOfNeed, placeOfVariables, type Variable, Variables } from "../steps/variables.js";
import { Arrivals } from "./arrivals.js";
import type { Scope } from "./scope.js";
import { tryStep } from "./step-trial.js";

/** The `output` and `outputs` of a component as a cluster would give them back, if it renders. */
export type ReadBack = (delivery: Delivery) => DataObject | undefined;

const WHOLE_CONTEXT = { readsContext: (): boolean => true };
const AT_RUN_TIME = new Unknown("a step that applies a component", true);

/** These steps hand a component's outputs to the whole workflow. Any other keeps them among its own components. */
function sharesOutputs({ spec: { type } }: Step): boolean {
  return type === "apply-component" || type === "builtin-apply-component";
}

/** The `parameter` of the step that KubeVela makes of an `apply-component` step. */
function parameterOf({ component, traits }: Delivery): DataObject {
  const written = ({ type, properties }: Use): DataObject => (properties ? { type, properties } : { type });
  const more = { [UNKNOWN_REST]: AT_RUN_TIME.derived() };
  return { value: { name: component.name, ...written(component), traits: traits.map(written), ...more }, ...more };
}

export function takesInputs({ component, traits }: Delivery): boolean {
  return component.inputs.length > 0 || traits.some(({ inputs }) => inputs.length > 0);
}

function inputsOf({ spec, applied = [] }: Step): string[] {
  return [spec, ...applied.map(({ links }) => links)].flatMap(({ inputs = [] }) => inputs.map(({ from }) => from));
}

export class Playback {
  readonly problems: Problem[] = [];
  /** What the steps themselves apply. */
  readonly objects: RenderedObject[] = [];
  readonly arrivals = new Arrivals();
  /** Those whose inputs now have values, by what was planned. */
  private readonly deliveries = new Map<Delivery, Delivery>();
  private readonly steps = new Map<Use, Use>();
  private readonly variables = new Variables();
  readonly schedule: Schedule;

  constructor(
    private readonly plan: Plan,
    private readonly scope: Scope,
    private readonly readBack: ReadBack,
  ) {
    this.schedule = new Schedule(plan.workflow, scope.target);
    const deliveriesOf = new Map<Step | undefined, Delivery[]>(plan.workflow.all.map((step) => [step, []]));
    for (const delivery of plan.deliveries) deliveriesOf.get(delivery.by)?.push(delivery);
    for (const step of plan.workflow.all) {
      const applied = sharesOutputs(step) ? (deliveriesOf.get(step) ?? []) : [];
      for (const { outputs } of [step, ...applied]) for (const output of outputs) this.variables.declare(output);
    }
    for (const step of plan.workflow.inRunOrder) {
      const runs = this.decide(step);
      const deliveries = deliveriesOf.get(step) ?? [];
      if (sharesOutputs(step)) this.applyComponents(step, deliveries, runs);
      else this.deploy(step, deliveries, runs);
      if (step.use) this.runDefined(step, step.use, runs);
      else if (step.spec.type === "suspend" && runs !== "never") this.runPause(step, runs);
    }
  }

  /** The plan with values in the place of its inputs. */
  settled(): Plan {
    const { plan } = this;
    return {
      ...plan,
      deliveries: plan.deliveries.map((delivery) => this.deliveries.get(delivery) ?? delivery),
      steps: plan.steps.map((step) => this.steps.get(step) ?? step),
    };
  }

  private contextOf(step: Step): DataObject {
    return contextOf(WHOLE_CONTEXT, this.scope, stepFields(this.scope, step.name, step.group?.name));
  }

  private report(rule: RuleCode, step: Step, place: Problem["place"], message: string, help?: string): void {
    this.problems.push({ rule, place, message, help, type: step.spec.type });
  }

  private decide(step: Step): Runs {
    const { runs, fault } = this.schedule.decide(step, () => {
      const inputs: DataObject = {};
      for (const from of inputsOf(step)) {
        const value = this.variables.has(from) ? this.variables.read(from)?.value : this.readOwn(step, from);
        setOwn(inputs, from, value === undefined ? unknownInput(from) : value);
      }
      const parameter = sharesOutputs(step) ? AT_RUN_TIME : (step.spec.properties ?? {});
      return { inputs, parameter, context: this.contextOf(step) };
    });
    if (fault) {
      const message = `step ${quote(step.name)} is always skipped, because its \`if\` fails: ${fault.reason}`;
      this.report("skipped-step", step, below(step.item, "if"), message, fault.help);
    }
    return runs;
  }

  /** An input may also name a part of its step's own `context` or `parameter`. */
  private readOwn(step: Step, from: string): Data | undefined {
    const path = parseParameterKey(from);
    if ("reason" in path) return undefined;
    if (path[0] === "context") return dataAt(this.contextOf(step), path.slice(1));
    return path[0] === "parameter" && !sharesOutputs(step) ? dataAt(step.spec.properties, path.slice(1)) : undefined;
  }

  /** The use with the values of the workflow's outputs in the place of its inputs. */
  private settle(step: Step, use: Use, runs: Runs): Use {
    if (runs === "never") return use;
    return use.withValues((input) => {
      const { from } = input;
      if (!this.variables.has(from)) return this.readOwn(step, from);
      const variable = this.variables.read(from);
      if (!variable) return undefined;
      if (variable.value !== undefined) return this.arrivals.land(input, variable as Variable, runs);
      // A step that waits for an input has not started, so its `timeout` does not end the wait.
      if (runs === "always") {
        const message = `step ${quote(step.name)} would wait for ever: output ${quote(variable.output.name)} of ${variable.giver} has no part ${quote(from)}`;
        this.report(
          "step-failed",
          step,
          input.place,
          message,
          "name the whole output in `from`, or a part that it has",
        );
      }
      return undefined;
    });
  }

  private settleDelivery(delivery: Delivery, settle: (use: Use) => Use): Delivery {
    if (!takesInputs(delivery)) return delivery;
    const settled = { ...delivery, component: settle(delivery.component), traits: delivery.traits.map(settle) };
    this.deliveries.set(delivery, settled);
    return settled;
  }

  /** Offers a step's outputs to the steps after it. With no `root`, their values stay unknown. */
  private offer(
    step: Step,
    giver: string,
    outputs: readonly PlannedOutput[],
    root: Vertex | undefined,
    runs: Runs,
  ): void {
    const source = root && new OutputSource(root, () => this.contextOf(step), this.scope.target);
    for (const output of outputs) {
      const { name, valueFrom, place } = output;
      const reason = `output ${quote(name)}`;
      const value =
        runs === "never"
          ? new NoValue("its step is always skipped")
          : source
            ? source.readWithFallback(valueFrom, reason)
            : new Unknown(reason, true);
      const held = value instanceof NoValue ? { value: null, whyNull: value.reason } : { value };
      const clash = this.variables.set(merged(held, { output, giver, mayBeSkipped: runs === "maybe" }));
      if (clash) this.reportClash(step, output, clash);
      if (!(value instanceof NoValue) || runs === "never" || value.isUnparsed) continue;
      const message = `output ${quote(name)} will be null, because \`${inBrief(valueFrom)}\` gives nothing: ${value.reason}`;
      this.report("null-output", step, place, message, value.help);
    }
  }

  private reportClash(step: Step, { name, place }: PlannedOutput, { earlier, isCertain }: Clash): void {
    const [rule, verb] = isCertain ? (["step-failed", "would"] as const) : (["step-may-fail", "may"] as const);
    const message = `the workflow ${verb} hang at step ${quote(step.name)}: ${earlier.giver} has the output ${quote(name)} too, and KubeVela cannot store a second value`;
    const help = "give each output its own name; even a skipped step sets its outputs, to null";
    this.report(rule, step, { ...place, path: [...place.path.slice(0, -1), "name"] }, message, help);
  }

  private runDefined(step: Step, written: Use, runs: Runs): void {
    const use = this.settle(step, written, runs);
    const hasTimeout = Boolean(step.spec.timeout || step.group?.spec.timeout);
    const { root, problems, objects } = tryStep(use, this.scope, {
      runs,
      hasTimeout,
      groupName: step.group?.name,
      step,
    });
    this.steps.set(written, use);
    for (const problem of this.arrivals.explain(problems, [use])) this.problems.push(problem);
    for (const object of objects) this.objects.push(object);
    this.offer(step, `step ${quote(step.name)}`, step.outputs, root, runs);
  }

  /** `suspend` needs no definition. If there is one, KubeVela runs it, and it may refuse what the planner lets pass. */
  private runPause(step: Step, runs: Runs): void {
    this.checkTravellingDuration(step, runs);
    const { duration: _, ...properties } = step.spec.properties ?? {};
    const use = PlannedUse.written("workflow-step", "suspend", step.name, properties, step.item);
    if (Object.keys(properties).length === 0 || !this.scope.resolve(use)) return;
    const { problems } = tryStep(use, this.scope, { runs, hasTimeout: false, groupName: step.group?.name });
    this.problems.push(...problems.filter(({ rule }) => rule === "step-failed" || rule === "step-may-fail"));
  }

  /** The planner checks a duration that is written. */
  private checkTravellingDuration(step: Step, runs: Runs): void {
    const { inputs = [] } = step.spec;
    const at = inputs.findLastIndex(({ parameterKey }) => parameterKey === "duration");
    const variable = at < 0 ? undefined : this.variables.read(inputs[at].from);
    const value = variable?.value;
    if (!variable || value === undefined || value === null || value === "" || value instanceof Unknown) return;
    const help = durationHelp(typeof value === "string" ? value : JSON.stringify(value));
    if (!help && typeof value === "string") return;
    const origin = `\`valueFrom: ${inBrief(variable.output.valueFrom)}\` of ${variable.giver}`;
    const message = `step ${quote(step.name)} would fail, because ${origin} gives no duration`;
    const rule = runs === "always" ? "step-failed" : "step-may-fail";
    this.report(rule, step, below(step.item, "inputs", at, "parameterKey"), message, help);
  }

  private rootOf(delivery: Delivery, more: DataObject = {}): Vertex | undefined {
    const live = this.readBack(delivery);
    return live && chosen(vertexOf(dataExpression(merged(live, more))));
  }

  private applyComponents(step: Step, deliveries: readonly Delivery[], runs: Runs): void {
    for (const written of deliveries) {
      const delivery = this.settleDelivery(written, (use) => this.settle(step, use, runs));
      const outputs = deliveries.length === 1 ? [...step.outputs, ...delivery.outputs] : delivery.outputs;
      if (outputs.length === 0) continue;
      const root = this.rootOf(delivery, { apply: AT_RUN_TIME, parameter: parameterOf(delivery) });
      this.offer(step, `component ${quote(delivery.component.name)}`, outputs, root, runs);
    }
  }

  /** Under `deploy`, a `valueFrom` that finds nothing gives no null. It fails the step. */
  private deploy(step: Step, deliveries: readonly Delivery[], runs: Runs): void {
    if (runs === "never" || deliveries.every(({ outputs }) => outputs.length === 0)) return;
    const taken = new Set(deliveries.flatMap(({ component }) => component.inputs.map(({ from }) => from)));
    const variables = new Map<string, Variable | undefined>();
    for (const written of inOrderOfNeed(deliveries)) {
      const keyOf = (name: string, replicaKey: string): string => `${placeOfVariables(written, replicaKey)}/${name}`;
      const delivery = this.settleDelivery(written, (use) =>
        use.withValues((input) => {
          const variable = variables.get(keyOf(input.from, written.replicaKey)) ?? variables.get(keyOf(input.from, ""));
          return variable && this.arrivals.land(input, variable, runs);
        }),
      );
      const root = delivery.outputs.length > 0 ? this.rootOf(delivery) : undefined;
      const source = root && new OutputSource(root, () => ({}), this.scope.target);
      const giver = `component ${quote(delivery.component.name)}`;
      for (const output of delivery.outputs) {
        const { name, valueFrom, place } = output;
        const value = isPlainPath(valueFrom) ? source?.read(valueFrom, `output ${quote(name)}`) : undefined;
        const key = keyOf(name, written.replicaKey);
        const isKnown = value !== undefined && !(value instanceof NoValue) && !variables.has(key);
        variables.set(key, isKnown ? { value, output, giver } : undefined);
        if (!(value instanceof NoValue)) continue;
        const isFatal = runs === "always" && taken.has(name);
        const verdict = isFatal ? `step ${quote(step.name)} would fail` : `output ${quote(name)} gives nothing`;
        const message = `${verdict}, because the \`valueFrom\` \`${inBrief(valueFrom)}\` of ${giver} finds nothing: ${value.reason}`;
        this.report(isFatal ? "step-failed" : "null-output", step, place, message, value.help);
      }
    }
  }
}
