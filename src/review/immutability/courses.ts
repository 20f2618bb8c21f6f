// What one version of an Application does with each component, as far as that is known.
import { groupBy } from "../../base/collections.js";
import { type Data, Unknown } from "../../base/data.js";
import type { Delivery } from "../../plan/delivery.js";
import type { Gap } from "../../plan/gaps.js";
import { sitesOf, type Visit, type VisitedSite } from "../../plan/places.js";
import type { Step } from "../../plan/workflow.js";
import { rewritingGaps } from "../scoped-policies.js";
import type { Version } from "../version.js";
import { recipeOf } from "./sources.js";

/** What one version does with one component. */
export interface Course {
  /** The component as `spec.components` has it, on its way to a cluster that is not known. */
  readonly written: Delivery | undefined;
  readonly sites: readonly VisitedSite[];
  /** `written`, if the component may be deployed so though no site shows it. */
  readonly hidden: Delivery | undefined;
  readonly gaps: readonly Gap[];
  /** The steps that may touch it, in run order, and what else decides the outcome of its gaps. */
  recipe(): Data;
}

const ANY_CLUSTER = new Unknown("a cluster that a step picks", true);

export class Courses {
  private readonly deliveries: Map<string, Delivery[]>;
  private readonly gaps: readonly Gap[];
  private readonly ranks: Map<Step, number>;

  constructor(private readonly version: Version) {
    const { plan, scope } = version;
    this.deliveries = groupBy(plan.deliveries, ({ component }) => component.name);
    this.gaps = [...plan.gaps, ...rewritingGaps(scope)];
    this.ranks = new Map(plan.workflow.inRunOrder.map((step, rank) => [step, rank]));
  }

  /** @throws LimitError */
  of(name: string): Course {
    const { plan, scope } = this.version;
    scope.budget.spend(this.gaps.length / 16);
    const gaps = this.gaps.filter(({ components }) => components.has(name));
    const visits = this.visitsOf(name);
    const recipe = (): Data => {
      const steps = new Set([...visits, ...gaps].flatMap(({ step }) => step ?? []));
      const inRunOrder = [...steps].sort((a, b) => this.byRank(a, b));
      const order = inRunOrder.slice(1).map((step, index) => plan.workflow.comesAfter(step, inRunOrder[index]));
      const runs = inRunOrder.map((step) => this.version.evaluation().runsOf(step));
      return [inRunOrder.map(recipeOf), order, runs, gaps.map(({ causes }) => [...causes])];
    };
    const written = this.written(name);
    const isHidden = visits.length === 0 || gaps.some(({ hides }) => hides === "destination");
    return { written, sites: sitesOf(visits, plan.workflow), hidden: isHidden ? written : undefined, gaps, recipe };
  }

  private byRank(a: Step, b: Step): number {
    return Number(this.ranks.get(a)) - Number(this.ranks.get(b));
  }

  private visitsOf(name: string): Visit[] {
    const made = (this.deliveries.get(name) ?? []).flatMap((delivery) =>
      delivery.by ? { delivery, step: delivery.by } : [],
    );
    // Evaluating the old version is costly, and tells nothing new of a sole step without a condition.
    const isPlain = made.every(({ step }) => step === made[0].step && step.runs === "always");
    const visits = made.flatMap((visit) => {
      const runs = isPlain ? "always" : this.version.evaluation().runsOf(visit.step);
      return runs === "never" ? [] : { ...visit, isCertain: runs === "always" };
    });
    return visits.sort((a, b) => this.byRank(a.step, b.step));
  }

  private written(name: string): Delivery | undefined {
    const { plan, scope } = this.version;
    const parts = plan.asWritten(name);
    const placement = { cluster: ANY_CLUSTER, namespace: scope.application.namespace, replicaKey: "" };
    return parts && { ...parts, ...placement, step: undefined, by: undefined, outputs: [], gap: undefined };
  }
}
