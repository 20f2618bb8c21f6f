// Judges all that a plan delivers by its definitions.
import { type DataObject, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { listNames } from "../base/nearest.js";
import { withBudget } from "../cue/eval/run.js";
import type { Problem } from "../diagnostics/problem.js";
import { Template, templateOf } from "../oam/template.js";
import type { Delivery, Plan, Use } from "../plan/delivery.js";
import type { Step } from "../plan/workflow.js";
import type { Output } from "../render/assembly.js";
import { liveView } from "../render/live.js";
import { componentObjects, policyObjects, type RenderedObject } from "../render/objects.js";
import { isAboutAbsence } from "./excuses.js";
import { placeKey } from "./finding.js";
import { Playback, takesInputs } from "./playback.js";
import type { Scope } from "./scope.js";
import { tryStep } from "./step-trial.js";
import { Trial } from "./trial.js";

/** What is kept of a trial. Its CUE values are let go, since an Application may have thousands. */
interface Outcome {
  readonly problems: readonly Problem[];
  readonly outputs: readonly Pick<Output, "name" | "trait" | "data">[];
  /** Whether there may be more outputs than these. */
  readonly isPartial: boolean;
}

function outcomeOf({ problems, isRendered, assembly }: Trial): Outcome {
  const shown = isRendered ? assembly.outputs.filter(({ name }) => name !== UNKNOWN_REST) : [];
  const outputs = shown.map(({ name, trait, data }) => ({ name, trait, data }));
  return { problems, outputs, isPartial: shown.length < assembly.outputs.length };
}

/** Tries each delivery once, and takes its outcome for those that the templates cannot tell from it. */
class Deliveries {
  private readonly outcomes = new Map<Delivery | string, Outcome>();
  private readonly numbers = new Map<Use, number>();
  private readonly hasRepeats: boolean;

  constructor(
    all: readonly Delivery[],
    private readonly scope: Scope,
  ) {
    this.hasRepeats = new Set(all.map(({ component }) => component)).size < all.length;
  }

  outcomeOf(delivery: Delivery): Outcome {
    const key = this.hasRepeats ? this.keyOf(delivery) : delivery;
    const outcome = this.outcomes.get(key) ?? outcomeOf(new Trial(this.scope).deliver(delivery));
    this.outcomes.set(key, outcome);
    return outcome;
  }

  objectsOf(delivery: Delivery): RenderedObject[] {
    const { scope } = this;
    const traits = delivery.traits.map((trait) => scope.resolve(trait));
    return componentObjects(scope.application, delivery, this.outcomeOf(delivery).outputs, traits);
  }

  /** The `output` and `outputs` that a `valueFrom` reads. */
  readBack(delivery: Delivery): DataObject | undefined {
    const { outputs, isPartial } = this.outcomeOf(delivery);
    if (outputs.length === 0) return undefined;
    const unknown = new Unknown("the live objects of a component");
    const named: DataObject = isPartial ? { [UNKNOWN_REST]: unknown } : {};
    const live: DataObject = {};
    for (const [at, { object }] of this.objectsOf(delivery).entries()) {
      const { name } = outputs[at];
      const view = liveView(object, { isFresh: true });
      if (name === undefined) live.output = view;
      else setOwn(named, name, Object.hasOwn(named, name) ? unknown : view);
    }
    return Object.keys(named).length > 0 ? { ...live, outputs: named } : live;
  }

  private keyOf(delivery: Delivery): string {
    const uses = [delivery.component, ...delivery.traits];
    const placement = (["cluster", "namespace", "replicaKey"] as const).map((field) => {
      const value = uses.some((use) => this.reads(use, field)) ? delivery[field] : "";
      return value instanceof Unknown ? [value.reason] : value;
    });
    return JSON.stringify([uses.map((use) => this.numberOf(use)), placement]);
  }

  private numberOf(use: Use): number {
    if (!this.numbers.has(use)) this.numbers.set(use, this.numbers.size);
    return this.numbers.get(use) as number;
  }

  private reads(use: Use, field: string): boolean {
    const definition = this.scope.resolve(use);
    const template = definition && !definition.isTerraform && templateOf(definition, this.scope);
    return template instanceof Template ? template.readsContext(field) : true;
  }
}

/** Each problem once, naming its steps if the component is fine in others. */
function deliveryProblems(deliveries: readonly Delivery[], problemsOfEach: readonly (readonly Problem[])[]): Problem[] {
  if (problemsOfEach.every((problems) => problems.length === 0)) return [];
  const stepsOfComponent = new Map<string, Set<string>>();
  const found = new Map<string, { problem: Problem; steps: Set<string>; all: Set<string> }>();
  for (const [at, { component, step = "" }] of deliveries.entries()) {
    const all = stepsOfComponent.get(component.name) ?? new Set();
    stepsOfComponent.set(component.name, all.add(step));
    for (const problem of problemsOfEach[at]) {
      const key = `${placeKey(problem.place)} ${problem.message}`;
      const entry = found.get(key) ?? { problem, steps: new Set(), all };
      found.set(key, entry);
      entry.steps.add(step);
    }
  }
  return [...found.values()].map(({ problem, steps, all }) => {
    if (steps.size === all.size || steps.has("")) return problem;
    return {
      ...problem,
      message: `${problem.message} (in ${steps.size === 1 ? "step" : "steps"} ${listNames(steps, 5)})`,
    };
  });
}

export interface Evaluation {
  /** The plan with the values that travel in the place of its inputs, as far as they are known. */
  readonly plan: Plan;
  readonly problems: Problem[];
  objects(): RenderedObject[];
  /** Whether a step runs, by its condition and the steps that it depends on. */
  runsOf(step: Step): Step["runs"];
}

/** Most Applications have generated steps and no outputs, and so nothing to play. */
function needsPlayback({ workflow, deliveries }: Plan): boolean {
  return (
    workflow.all[0]?.isGenerated === false ||
    deliveries.some((delivery) => delivery.outputs.length > 0 || takesInputs(delivery))
  );
}

export function evaluatePlan(planned: Plan, scope: Scope): Evaluation {
  return withBudget(scope.budget, () => {
    const tried = new Deliveries(planned.deliveries, scope);
    const playback = needsPlayback(planned) ? new Playback(planned, scope, (each) => tried.readBack(each)) : undefined;
    const plan = playback?.settled() ?? planned;
    const problemsOf = (delivery: Delivery): readonly Problem[] => {
      const { problems } = tried.outcomeOf(delivery);
      // What a delivery under a gap lacks may come from what could not be planned.
      const sure = delivery.gap ? problems.filter((problem) => !isAboutAbsence(problem)) : problems;
      return playback?.arrivals.explain(sure, [delivery.component, ...delivery.traits]) ?? sure;
    };
    const delivered = deliveryProblems(plan.deliveries, plan.deliveries.map(problemsOf));
    const applied = plan.policies.map((policy) => outcomeOf(new Trial(scope).applyPolicy(policy)));
    const problems = [...delivered, ...applied.flatMap((outcome) => outcome.problems), ...(playback?.problems ?? [])];
    const objects = (): RenderedObject[] => {
      const all = plan.policies.flatMap((policy, at) => policyObjects(scope.application, policy, applied[at].outputs));
      for (const delivery of plan.deliveries) for (const object of tried.objectsOf(delivery)) all.push(object);
      return playback ? all.concat(playback.objects) : all;
    };
    return { plan, problems, objects, runsOf: (step) => playback?.schedule.runsOf(step) ?? step.runs };
  });
}

/** The objects of one step as its properties stand, whatever the workflow around it. */
export function objectsOfStep(step: Use, scope: Scope): readonly RenderedObject[] {
  return withBudget(scope.budget, () => tryStep(step, scope).objects);
}

/** The objects of one delivery as its properties stand, whatever the workflow around it. */
export function objectsOfDelivery(delivery: Delivery, scope: Scope): RenderedObject[] {
  return withBudget(scope.budget, () => new Deliveries([delivery], scope).objectsOf(delivery));
}
