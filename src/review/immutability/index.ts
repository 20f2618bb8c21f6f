// Judges an update by the `+immutable` markers, on the values that are deployed.
import { LimitError } from "../../base/limits.js";
import type { Problem } from "../../diagnostics/problem.js";
import { withoutVersion } from "../../oam/definition.js";
import { type Use, usesOf } from "../../plan/delivery.js";
import { partlyCompared } from "../old-version.js";
import type { Version } from "../version.js";
import { Comparison, givenName, markersOf } from "./comparison.js";
import { Courses } from "./courses.js";
import { History } from "./history.js";
import { Overwrites } from "./overwrites.js";
import { Problems } from "./problems.js";
import { Renderer } from "./renderer.js";
import { SiteCheck } from "./sites.js";
import { Sources } from "./sources.js";
import { checkStepWrites } from "./step-writes.js";
import { checkTakeovers } from "./takeovers.js";

export { FORCE_ANNOTATION, isForced } from "./problems.js";

/** The uses that may be deployed. A gap may apply a component as written, whatever overrides do to it elsewhere. */
function everyUse({ plan, scope }: Version): Use[] {
  const names = plan.gaps.length > 0 ? scope.application.spec.components.map(({ name }) => name) : [];
  const parts = [...plan.deliveries, ...names.flatMap((name) => plan.asWritten(name) ?? [])];
  return [...new Set(parts.flatMap(usesOf)), ...plan.policies, ...plan.steps];
}

/** The uses in either version whose definitions may have a marker in either version. */
function markedUses(versions: readonly Version[]): Use[] {
  const uses = versions.map(everyUse);
  const marked = versions.flatMap((version, index) => {
    const oneOfEach = new Map(uses[index].map((use) => [`${use.kind} ${use.type}`, use]));
    return [...oneOfEach.values()].filter((use) => markersOf(use, version));
  });
  const types = new Set(marked.map(({ type }) => withoutVersion(type)));
  return types.size === 0 ? [] : uses.flat().filter(({ type }) => types.has(withoutVersion(type)));
}

function compare(comparison: Comparison, marked: readonly Use[], problems: Problems): void {
  const { before, after } = comparison;
  const isMarked = new Set(marked);
  for (const kind of ["policies", "steps"] as const) {
    const uses = after.plan[kind].filter((use) => isMarked.has(use));
    for (const difference of comparison.lists(before.plan[kind], uses, givenName)) problems.report(difference);
  }
  const overwrites = new Overwrites(comparison);
  const siteCheck = new SiteCheck(comparison, overwrites, problems);
  const [olds, courses] = [new Courses(before), new Courses(after)];
  const histories = [...new Set(marked.map(({ name }) => name))].map(
    (name) => new History(comparison, overwrites, olds.of(name), courses.of(name)),
  );
  for (const history of histories) {
    siteCheck.checkComponent(history);
    history.checkHidden(problems);
  }
  siteCheck.checkMoves(histories);
  checkStepWrites(comparison, histories, problems);
  checkTakeovers(comparison, problems);
}

/** @throws LimitError if the new version's budget is spent. Any other limit is reported as a warning. */
export function checkImmutability(before: Version, after: Version): Problem[] {
  const marked = markedUses([before, after]);
  if (marked.length === 0) return [];
  const { budget, application } = after.scope;
  const renderer = new Renderer(budget.steps);
  const problems = new Problems(application);
  try {
    compare(new Comparison(before, after, new Sources(before, after), renderer), marked, problems);
  } catch (error) {
    if (!(error instanceof LimitError) || budget.spent > budget.steps) throw error;
    return [...problems.all(), partlyCompared(error)];
  }
  return renderer.limit ? [...problems.all(), partlyCompared(renderer.limit)] : problems.all();
}
