// What two versions of an Application do with one component, and what their gaps hide of that.
import { groupBy } from "../../base/collections.js";
import type { Data } from "../../base/data.js";
import { lazy } from "../../base/lazy.js";
import type { Parts } from "../../plan/delivery.js";
import { type Gap, maySupply } from "../../plan/gaps.js";
import { type Site, sitesOf } from "../../plan/places.js";
import { rewritingGaps } from "../scoped-policies.js";
import type { Version } from "../version.js";
import { isForbidden, isSame } from "./changes.js";
import { type Comparison, type Difference, fieldOf } from "./comparison.js";
import type { Problems } from "./problems.js";
import { recipeOf } from "./sources.js";

/** What one version does with one component. */
export interface Course {
  readonly written: Parts | undefined;
  readonly sites: readonly Site[];
  readonly gaps: readonly Gap[];
  /** The steps that may touch it, in run order, and what else decides the outcome of its gaps. */
  recipe(): Data;
}

export class Courses {
  readonly sites: readonly Site[];
  private readonly byComponent: Map<string, Site[]>;
  private readonly gaps: readonly Gap[];
  private readonly ranks = lazy(() => new Map(this.version.plan.workflow.inRunOrder.map((step, rank) => [step, rank])));

  constructor(private readonly version: Version) {
    this.sites = sitesOf(version.plan);
    this.byComponent = groupBy(this.sites, ({ component }) => component);
    this.gaps = [...version.plan.gaps, ...rewritingGaps(version.scope)];
  }

  of(name: string): Course {
    const { plan, scope } = this.version;
    const sites = this.byComponent.get(name) ?? [];
    scope.budget.spend(this.gaps.length / 16);
    const gaps = this.gaps.filter(({ components }) => components.has(name));
    const recipe = (): Data => {
      const delivering = sites.flatMap(({ deliveries }) => deliveries.flatMap(({ by }) => by ?? []));
      const steps = [...new Set([...delivering, ...gaps.flatMap(({ step }) => step ?? [])])];
      const ranks = this.ranks();
      steps.sort((a, b) => Number(ranks.get(a)) - Number(ranks.get(b)));
      return [steps.map(recipeOf), gaps.map(({ causes }) => [...causes])];
    };
    return { written: plan.asWritten(name), sites, gaps, recipe };
  }
}

/** What may be deployed in the end. Where no step is known to deploy the component, that is the component as written. */
function outcomesOf({ written, sites, gaps }: Course): Parts[] {
  const isAppliedAsWritten = sites.length === 0 || gaps.some(({ hides }) => hides === "destination");
  return [...sites.flatMap(({ standing }) => standing), ...(written && isAppliedAsWritten ? [written] : [])];
}

export class History {
  /** The differences in `spec.components` itself, which are all that KubeVela's own webhook compares. */
  private readonly edits = lazy((): Difference[] => {
    const [old, written] = [this.old.written, this.course.written];
    return old && written ? this.comparison.parts(old, written) : [];
  });

  constructor(
    private readonly comparison: Comparison,
    readonly old: Course,
    readonly course: Course,
  ) {}

  /** Why a gap, if there is one, makes a difference uncertain. It cannot excuse a value that is edited in place. */
  doubt(difference: Difference, gap: Gap | undefined): string | undefined {
    if (!gap) return undefined;
    const isEdit = (edit: Difference): boolean => edit.kind === "changed" && fieldOf(edit) === fieldOf(difference);
    return this.edits().some(isEdit) ? undefined : this.reasonOf(gap);
  }

  private reasonOf(gap: Gap): string {
    return this.course.gaps.includes(gap) ? gap.reason : `in the old version ${gap.reason}`;
  }

  /** Judges what the sites do not show: a component that no step is known to apply, and what gaps may do to it. */
  checkHidden(problems: Problems): void {
    const { old, course, comparison } = this;
    const gaps = [...course.gaps, ...old.gaps];
    const isUnapplied = old.sites.length === 0 || course.sites.length === 0;
    if (gaps.length === 0 && !isUnapplied) return;
    const [olds, outcomes] = [outcomesOf(old), outcomesOf(course)];
    const pairs = olds.flatMap((before) =>
      outcomes.flatMap((after) =>
        before === old.written || after === course.written ? [comparison.parts(before, after)] : [],
      ),
    );
    // An edit is harmless if it writes down what an override has deployed so far, or the other way round.
    if (isUnapplied && pairs.every((differences) => differences.some((each) => each.kind !== "set"))) {
      for (const edit of this.edits()) problems.report(edit, { doubt: this.doubt(edit, gaps.find(maySupply)) });
    }
    if (gaps.length === 0 || outcomes.length === 0 || !this.mayTurnOutOtherwise()) return;

    for (const difference of pairs.flat()) problems.report(difference, { doubt: this.reasonOf(gaps[0]) });
    const altering = gaps.find(({ hides }) => hides !== "destination");
    const paths = olds.flatMap((parts) => comparison.oldValues(parts));
    if (!altering || paths.length === 0) return;
    const { component } = outcomes[0];
    const place = course.gaps.includes(altering) ? altering.place : component.place;
    problems.reportHidden(place, component, paths, this.reasonOf(altering));
  }

  /** A gap is taken to do the same as before, unless the update edits something that it depends on. */
  private mayTurnOutOtherwise(): boolean {
    const inputs = this.course.gaps.flatMap(({ step }) => step?.spec.inputs ?? []);
    return (
      this.edits().some(isForbidden) ||
      !isSame(this.old.recipe(), this.course.recipe()) ||
      !inputs.every(({ from }) => this.comparison.sources.isUnchanged(from))
    );
  }
}
