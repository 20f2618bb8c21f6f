// Judges what the gaps of two versions hide of one component.
import { lazy } from "../../base/lazy.js";
import type { Delivery } from "../../plan/delivery.js";
import { type Gap, maySupply } from "../../plan/gaps.js";
import { isSame } from "./changes.js";
import { type Comparison, type Difference, fieldOf } from "./comparison.js";
import type { Course } from "./courses.js";
import type { Overwrites } from "./overwrites.js";
import type { Problems } from "./problems.js";

/** What may be deployed in the end. */
export function outcomesOf(course: Course): Delivery[] {
  return [course.sites.flatMap(({ standing }) => standing), course.hidden ?? []].flat();
}

/** One component before and after an update. */
export class History {
  /** The differences in `spec.components` itself, which are all that KubeVela's own webhook compares. */
  private readonly edits = lazy((): Difference[] => {
    const [old, written] = [this.old.written, this.course.written];
    return old && written ? this.overwrites.differences(old, written) : [];
  });

  constructor(
    private readonly comparison: Comparison,
    private readonly overwrites: Overwrites,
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

  /** The old and new outcomes that may meet, of which at least one is at no site. */
  hiddenPairs(): [Delivery, Delivery][] {
    const { old, course } = this;
    const olds = course.hidden ? outcomesOf(old) : [old.hidden ?? []].flat();
    return olds.flatMap((before) => {
      const outcomes = before === old.hidden ? outcomesOf(course) : [course.hidden as Delivery];
      return outcomes.map((after): [Delivery, Delivery] => [before, after]);
    });
  }

  /** Judges what the sites do not show: a component that no step is known to apply, and what gaps may do to it. */
  checkHidden(problems: Problems): void {
    const { old, course } = this;
    const gaps = [...course.gaps, ...old.gaps];
    const isUnapplied = old.sites.length === 0 || course.sites.length === 0;
    const pairs = this.hiddenPairs().map(([before, after]) => this.overwrites.differences(before, after));
    // An edit is harmless if it writes down what an override has deployed so far, or the other way round.
    const isDeployed = (edit: Difference): boolean =>
      pairs.every((differences) => differences.some((each) => fieldOf(each) === fieldOf(edit)));
    for (const edit of isUnapplied ? this.edits().filter(isDeployed) : []) {
      problems.report(edit, { doubt: this.doubt(edit, gaps.find(maySupply)) });
    }
    const outcomes = outcomesOf(course);
    if (gaps.length === 0 || outcomes.length === 0 || !this.mayTurnOutOtherwise()) return;

    for (const difference of pairs.flat()) problems.report(difference, { doubt: this.reasonOf(gaps[0]) });
    const altering = gaps.find(({ hides }) => hides !== "destination");
    const paths = outcomesOf(old).flatMap((parts) => this.comparison.oldValues(parts, old.gaps.some(maySupply)));
    if (!altering || paths.length === 0) return;
    const { component } = outcomes[0];
    const place = course.gaps.includes(altering) ? altering.place : component.place;
    problems.reportHidden(place, component, paths, this.reasonOf(altering));
  }

  /** A gap is taken to do the same as before, unless the update edits something that it depends on. */
  private mayTurnOutOtherwise(): boolean {
    const inputs = this.course.gaps.flatMap(({ step }) => step?.spec.inputs ?? []);
    return (
      this.edits().length > 0 ||
      !isSame(this.old.recipe(), this.course.recipe()) ||
      !inputs.every(({ from }) => this.comparison.sources.isUnchanged(from))
    );
  }
}
