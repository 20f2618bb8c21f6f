// Judges by the user's release of KubeVela, or by both lines if it is not known.
import type { Problem } from "../diagnostics/problem.js";
import { RULES } from "../diagnostics/rules/index.js";
import { isKnownLine, OLDEST_RELEASE, onRelease, type Release, releaseOf, Target } from "../oam/releases.js";
import { severityFor } from "./config.js";
import { placeKey } from "./finding.js";
import type { ReviewSettings } from "./settings.js";

/** What one review found, before it has severities. */
export interface Examination {
  readonly problems: readonly (Problem & { readonly templateLine?: number })[];
  /** The namespace whose severities apply. */
  readonly namespace: string;
}

type Found = Examination["problems"][number];

const keyOf = ({ rule, place, templateLine, message }: Found): string =>
  `${rule} ${placeKey(place)} ${templateLine} ${message}`;

const isFailure = ({ rule }: Found): boolean => RULES[rule].severity === "error";

function without(problems: readonly Found[], others: readonly Found[]): Found[] {
  const keys = new Set(others.map(keyOf));
  return problems.filter((problem) => !keys.has(keyOf(problem)));
}

/**
 * Words a problem that only one line has.
 * @param otherFails Whether the other line has a failure of its own. Then no release would deploy this, so a failure
 * stays an error. And a lesser problem may be missing there only because the failure came first.
 */
function onlyOn(release: Release, problem: Found, otherFails: boolean, isError: boolean): Found {
  if (otherFails && !isFailure(problem)) return problem;
  if (otherFails || !isError) return { ...problem, message: `on KubeVela ${release}: ${problem.message}` };
  const hint = "name your release with `--kubevela`, or with `kubevela` in the config";
  return {
    ...problem,
    rule: "release-dependent",
    message: `this fails on KubeVela ${release}: ${problem.message}`,
    help: problem.help === undefined ? hint : `${problem.help}; or ${hint}`,
  };
}

function merge<T extends Examination>(results: Record<Release, T>, { config = {} }: ReviewSettings): T {
  const { "1.10": older, "1.11": newer } = results;
  const [olderOnly, newerOnly] = [without(older.problems, newer.problems), without(newer.problems, older.problems)];
  const [olderFails, newerFails] = [olderOnly.some(isFailure), newerOnly.some(isFailure)];
  // A rule that the config has lowered keeps its code, and so its severity.
  const isError = (problem: Found): boolean =>
    isFailure(problem) && severityFor(config, problem.rule, newer.namespace, problem.type) === "error";
  const problems = [
    ...without(newer.problems, newerOnly),
    ...olderOnly.map((problem) => onlyOn("1.10", problem, newerFails, isError(problem))),
    ...newerOnly.map((problem) => onlyOn("1.11", problem, olderFails, isError(problem))),
  ];
  return { ...(newerFails && !olderFails ? older : newer), problems };
}

function otherLineNote(version: string, release: Release): Problem {
  const message = `KubeVela ${version} was judged as ${release}, the nearest release that velagate knows`;
  return { rule: "not-checked", place: { path: ["apiVersion"] }, message };
}

/**
 * Runs a review for the release in the settings. If there is none, and the review met something that differs between
 * the lines, it runs again for the other line. All but the problems then comes from a line on which it works.
 */
export function acrossReleases<T extends Examination>(settings: ReviewSettings, examine: (target: Target) => T): T {
  const { kubevela = "" } = settings;
  const release = releaseOf(kubevela);
  const target = new Target(release);
  const result = onRelease(target, examine);
  if (release === undefined) {
    if (!target.hasMattered) return result;
    return merge({ "1.10": onRelease(new Target(OLDEST_RELEASE), examine), "1.11": result }, settings);
  }
  return isKnownLine(kubevela)
    ? result
    : { ...result, problems: [...result.problems, otherLineNote(kubevela, release)] };
}
