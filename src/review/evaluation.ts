// Judges all that a plan delivers by its definitions.
import { UNKNOWN_REST, Unknown } from "../base/data.js";
import { listNames } from "../base/nearest.js";
import { withBudget } from "../cue/eval/run.js";
import type { Problem } from "../diagnostics/problem.js";
import { Template, templateOf } from "../oam/template.js";
import type { Delivery, Plan, Use } from "../plan/delivery.js";
import type { Output } from "../render/assembly.js";
import { componentObjects, policyObjects, type RenderedObject } from "../render/objects.js";
import { placeKey } from "./finding.js";
import type { Scope } from "./scope.js";
import { Trial } from "./trial.js";

/** What is kept of a trial. Its CUE values are let go, since an Application may have thousands. */
interface Outcome {
  readonly problems: readonly Problem[];
  readonly outputs: readonly Pick<Output, "name" | "trait" | "data">[];
}

function outcomeOf({ problems, isRendered, assembly }: Trial): Outcome {
  const shown = isRendered ? assembly.outputs.filter(({ name }) => name !== UNKNOWN_REST) : [];
  return { problems, outputs: shown.map(({ name, trait, data }) => ({ name, trait, data })) };
}

/** Tries each delivery, or takes the outcome of one that its templates cannot tell from it. */
function tryDeliveries(deliveries: readonly Delivery[], scope: Scope): Outcome[] {
  const numbers = new Map<Use, number>();
  const outcomes = new Map<string, Outcome>();
  const numberOf = (use: Use): number => {
    if (!numbers.has(use)) numbers.set(use, numbers.size);
    return numbers.get(use) as number;
  };
  const reads = (use: Use, field: string): boolean => {
    const definition = scope.resolve(use);
    const template = definition && !definition.isTerraform && templateOf(definition, scope.catalog);
    return template instanceof Template ? template.readsContext(field) : true;
  };
  const keyOf = (delivery: Delivery): string => {
    const uses = [delivery.component, ...delivery.traits];
    const placement = (["cluster", "namespace", "replicaKey"] as const).map((field) => {
      const value = uses.some((use) => reads(use, field)) ? delivery[field] : "";
      return value instanceof Unknown ? [value.reason] : value;
    });
    return JSON.stringify([uses.map(numberOf), placement]);
  };
  const hasRepeats = new Set(deliveries.map(({ component }) => component)).size < deliveries.length;
  return deliveries.map((delivery) => {
    if (!hasRepeats) return outcomeOf(new Trial(scope).deliver(delivery));
    const key = keyOf(delivery);
    const outcome = outcomes.get(key) ?? outcomeOf(new Trial(scope).deliver(delivery));
    outcomes.set(key, outcome);
    return outcome;
  });
}

/** Each problem once, naming its steps if the component is fine in others. */
function deliveryProblems(deliveries: readonly Delivery[], outcomes: readonly Outcome[]): Problem[] {
  if (outcomes.every(({ problems }) => problems.length === 0)) return [];
  const stepsOfComponent = new Map<string, Set<string>>();
  const found = new Map<string, { problem: Problem; steps: Set<string>; all: Set<string> }>();
  for (const [at, { component, step = "" }] of deliveries.entries()) {
    const all = stepsOfComponent.get(component.name) ?? new Set();
    stepsOfComponent.set(component.name, all.add(step));
    for (const problem of outcomes[at].problems) {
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

export function evaluatePlan(plan: Plan, scope: Scope): { problems: Problem[]; objects(): RenderedObject[] } {
  return withBudget(scope.budget, () => {
    const { application } = scope;
    const delivered = tryDeliveries(plan.deliveries, scope);
    const applied = plan.policies.map((policy) => outcomeOf(new Trial(scope).applyPolicy(policy)));
    const problems = [
      ...deliveryProblems(plan.deliveries, delivered),
      ...applied.flatMap((outcome) => outcome.problems),
      ...plan.steps.flatMap((step) => new Trial(scope).runStep(step).problems),
    ];
    const objects = (): RenderedObject[] => [
      ...plan.policies.flatMap(({ name }, at) => policyObjects(application, name, applied[at].outputs)),
      ...plan.deliveries.flatMap((delivery, at) =>
        componentObjects(
          application,
          delivery,
          delivered[at].outputs,
          delivery.traits.map((trait) => scope.resolve(trait)),
        ),
      ),
    ];
    return { problems, objects };
  });
}
