import { lazy } from "../base/lazy.js";
import type { ObjectRef, Problem } from "../diagnostics/problem.js";
import type { Plan } from "../plan/delivery.js";
import { planApplication } from "../plan/index.js";
import type { RenderedObject } from "../render/objects.js";
import { evaluatePlan } from "./evaluation.js";
import { isAboutAbsence } from "./excuses.js";
import type { Scope } from "./scope.js";

type Evaluation = ReturnType<typeof evaluatePlan>;

/** Deliveries under a gap are evaluated apart, since what they lack is no fault. */
function evaluate(plan: Plan, scope: Scope): Evaluation {
  const tentative = plan.deliveries.filter(({ gap }) => gap);
  if (tentative.length === 0) return evaluatePlan(plan, scope);
  const certain = evaluatePlan({ ...plan, deliveries: plan.deliveries.filter(({ gap }) => !gap) }, scope);
  const rest = evaluatePlan({ ...plan, deliveries: tentative, policies: [], steps: [] }, scope);
  return {
    problems: [...certain.problems, ...rest.problems.filter((problem) => !isAboutAbsence(problem))],
    objects: () => [...certain.objects(), ...rest.objects()],
  };
}

/** One version of an Application, the new or the old. It is planned at once, and evaluated when first asked. */
export class Version {
  /** What every check judges. */
  readonly plan: Plan;
  /** What planning found. */
  readonly problems: readonly Problem[];
  /** What was looked for and not found. */
  readonly absent: ObjectRef[];
  readonly evaluation = lazy((): Evaluation => evaluate(this.plan, this.scope));
  /** What it deploys, as far as it renders. */
  readonly objects = lazy((): RenderedObject[] => this.evaluation().objects());

  /** @throws LimitError */
  constructor(readonly scope: Scope) {
    const planning = planApplication(scope);
    this.plan = planning.plan;
    this.problems = planning.problems;
    this.absent = planning.absent;
  }
}

/** The Application before an update. */
export interface OldVersion {
  /** As it was given, with its `status`. */
  readonly object: unknown;
  /** It is `undefined` if it cannot be planned, which the review reports. */
  version(): Version | undefined;
  /** Whether a review of it alone finds an error. This costs a whole review. */
  isRefused(): boolean;
}
