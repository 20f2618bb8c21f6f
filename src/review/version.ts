import { lazy } from "../base/lazy.js";
import type { ObjectRef, Problem } from "../diagnostics/problem.js";
import type { Plan } from "../plan/delivery.js";
import { planApplication } from "../plan/index.js";
import type { RenderedObject } from "../render/objects.js";
import { type Evaluation, evaluatePlan } from "./evaluation.js";
import { takesInputs } from "./playback.js";
import type { Scope } from "./scope.js";

/** One version of an Application, the new or the old. It is planned at once, and evaluated when first asked. */
export class Version {
  private readonly planned: Plan;
  /** What planning found. */
  readonly problems: readonly Problem[];
  /** What was looked for and not found. */
  readonly absent: ObjectRef[];
  private readonly hasInputs: boolean;
  readonly evaluation = lazy((): Evaluation => evaluatePlan(this.planned, this.scope));
  /** What it deploys, as far as it renders. */
  readonly objects = lazy((): RenderedObject[] => this.evaluation().objects());

  /** @throws LimitError */
  constructor(readonly scope: Scope) {
    const planning = planApplication(scope);
    this.planned = planning.plan;
    this.problems = planning.problems;
    this.absent = planning.absent;
    const { deliveries, steps } = planning.plan;
    this.hasInputs = deliveries.some(takesInputs) || steps.some(({ inputs }) => inputs.length > 0);
  }

  /** What every check judges: the plan, with the known values of its inputs. @throws LimitError */
  get plan(): Plan {
    return this.hasInputs ? this.evaluation().plan : this.planned;
  }
}

/** The Application before an update. */
export interface OldVersion {
  /** As it was given, with its `status`. */
  readonly object: unknown;
  /** It is `undefined` if it cannot be planned, which the review reports. */
  version(): Version | undefined;
  /** What keeps it from being compared in full. */
  problems(): readonly Problem[];
  /** Whether a review of it alone finds an error. This costs a whole review. */
  isRefused(): boolean;
}
