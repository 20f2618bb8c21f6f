import type { Path } from "../base/data.js";
import { type Budget, LimitError } from "../base/limits.js";
import { didYouMean } from "../base/nearest.js";
import type { ObjectRef, Place, Problem, RuleCode } from "../diagnostics/problem.js";
import type { Application } from "../oam/application.js";
import type { Catalog } from "../oam/catalog.js";
import type { Definition } from "../oam/definition.js";
import type { Use } from "./delivery.js";
import { Gaps } from "./gaps.js";

export interface PlanScope {
  readonly application: Application;
  readonly catalog: Catalog;
  resolve(use: Pick<Use, "kind" | "type">): Definition | undefined;
  readonly budget: Budget;
}

/**
 * Work is names matched, values merged and list items padded. It counts against the budget of evaluation steps too, but
 * keeps more memory than evaluation, so it has a lower limit. 2,000 components with an override each take about 20,000.
 */
const MAX_WORK = 2_000_000;

/** Each search for a near name reads every name, so only the first few findings get one. */
const MAX_SUGGESTIONS = 50;

export function below(place: Place, ...keys: Path): Place {
  const path = [...place.path, ...keys];
  return place.object ? { path, object: place.object } : { path };
}

export function keyOf(place: Place, ...keys: Path): Place {
  return { ...below(place, ...keys), atKey: true };
}

/** What the stages of planning one Application share. */
export class Planner {
  readonly problems: Problem[] = [];
  readonly absent: ObjectRef[] = [];
  readonly gaps: Gaps = new Gaps(this);
  private reported: Set<string> | undefined;
  private work = 0;
  private suggestions = 0;

  constructor(readonly scope: PlanScope) {}

  /** Many steps may meet one fault, which is kept once. */
  report(rule: RuleCode, place: Place, message: string, help?: string, type?: string): void {
    const key = `${place.object?.name} ${place.path.join("/")} ${message}`;
    this.spend(10);
    this.reported ??= new Set();
    if (this.reported.has(key)) return;
    this.reported.add(key);
    this.problems.push({ rule, place, message, help, type });
  }

  suggest(name: string, candidates: () => Iterable<string>): string | undefined {
    return this.suggestions++ < MAX_SUGGESTIONS ? didYouMean(name, candidates()) : undefined;
  }

  spend(work: number): void {
    this.scope.budget.spend(work);
    this.work += work;
    if (this.work > MAX_WORK) throw new LimitError(`planning the workflow would take more than ${MAX_WORK} steps`);
  }
}
