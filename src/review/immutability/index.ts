// Judges an update by the `+immutable` markers, on the values that are deployed.
import type { Problem } from "../../diagnostics/problem.js";
import { withoutVersion } from "../../oam/definition.js";
import type { Plan, Use } from "../../plan/delivery.js";
import type { Site } from "../../plan/places.js";
import type { Version } from "../version.js";
import { Comparison, markersOf } from "./comparison.js";
import { Courses, History } from "./history.js";
import { Problems } from "./problems.js";
import { Renderer } from "./renderer.js";
import { SiteCheck } from "./sites.js";
import { Sources } from "./sources.js";

export { FORCE_ANNOTATION, isForced } from "./problems.js";

/** KubeVela names a policy or step that has no name after its position, which an update may shift. */
const GENERATED_NAME = /-auto-gen-\d+$|^step(-\d+){1,2}$/;

const givenName = ({ name }: Use): string => (GENERATED_NAME.test(name) ? "" : name);

function usesOf({ deliveries, policies, steps }: Plan): Use[] {
  return [...new Set(deliveries.flatMap(({ component, traits }) => [component, ...traits])), ...policies, ...steps];
}

/** The definitions that may have a marker in either version, without their versions. */
function markedTypes(versions: readonly Version[]): Set<string> {
  const types = new Set<string>();
  for (const version of versions) {
    for (const use of new Map(usesOf(version.plan).map((each) => [`${each.kind} ${each.type}`, each])).values()) {
      if (markersOf(use, version)) types.add(withoutVersion(use.type));
    }
  }
  return types;
}

/** The sites that the other version does not have. */
function without(sites: readonly Site[], others: readonly Site[]): Site[] {
  const places = new Set(others.map(({ place }) => place));
  return sites.filter(({ place }) => !places.has(place));
}

export function checkImmutability(before: Version, after: Version): Problem[] {
  const marked = markedTypes([before, after]);
  if (marked.size === 0) return [];
  const isMarked = ({ type }: Use): boolean => marked.has(withoutVersion(type));
  const guarded = new Set(
    [before, after].flatMap(({ plan }) =>
      usesOf(plan)
        .filter(isMarked)
        .map(({ name }) => name),
    ),
  );

  const renderer = new Renderer(after.scope.budget.steps);
  const comparison = new Comparison(before, after, new Sources(before.plan, after.plan), renderer);
  const problems = new Problems(after.scope.application);
  const siteCheck = new SiteCheck(comparison, problems);
  const [olds, courses] = [new Courses(before), new Courses(after)];
  for (const name of guarded) {
    const history = new History(comparison, olds.of(name), courses.of(name));
    siteCheck.checkComponent(history);
    history.checkHidden(problems);
  }
  const [oldSites, sites] = [olds, courses].map((each) => each.sites.filter(({ component }) => guarded.has(component)));
  siteCheck.checkMoves(without(oldSites, sites), without(sites, oldSites));
  for (const kind of ["policies", "steps"] as const) {
    const differences = comparison.lists(before.plan[kind], after.plan[kind].filter(isMarked), givenName);
    for (const difference of differences) problems.report(difference);
  }
  if (!renderer.limit) return problems.all();
  const message = `defaults and traits were not fully compared with the old version: ${renderer.limit.message}`;
  return [...problems.all(), { rule: "unchecked-update", place: { path: ["spec"] }, message }];
}
