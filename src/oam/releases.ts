// The release lines of KubeVela that we judge by, and all that differs between them.
import type { Dialect } from "../cue/dialect.js";
import { withDialect } from "../cue/eval/run.js";

export const RELEASES = ["1.10", "1.11"] as const;
export type Release = (typeof RELEASES)[number];
export const [OLDEST_RELEASE, NEWEST_RELEASE] = RELEASES;

/** Each difference, with the line that has it. */
const DIFFERENCES = {
  // The language. 1.10 has CUE v0.9.2, and 1.11 has v0.14.1.
  /** `+` joins lists, and `*` repeats them. */
  listArithmetic: "1.10",
  /** `matchN`, `error`, `list.Reverse`, `encoding/toml` and the like do not exist yet. */
  smallerLibrary: "1.10",
  /** `yaml.Unmarshal` takes integers of any size and refuses `089`, and `path.Match` reads `**` as `*`. */
  oldLibraryEdges: "1.10",
  /** A file without a `package` clause may import what it does not use. */
  unusedImports: "1.10",
  /** A top-level field may have the name of an import, and that name then means the package. */
  importsHideFields: "1.10",
  /** `a.for` and `if!: 1` do not parse. */
  reservedKeywords: "1.10",
  /** An embedded definition closes one level, `close` waits for data, and a comprehension does not widen what it embeds. */
  oldClosedness: "1.10",
  /** A definition allows the fields of a condition that holds under its defaults, even if the data makes it false. */
  defaultsAllowFields: "1.10",
  /** A reference to a field of a closed struct gets an open copy, in which more alternatives of a disjunction fit. */
  copiesLoseClosedness: "1.10",
  /** `*b.x | 0` is `_` if `b` is declared further down, and only a condition that does not hold would give it `x`. */
  earlyReadsStayOpen: "1.10",
  /** A condition with nested conditions can compute with `let s = {if p.x == _|_ {""}}`. */
  finishesLetsFirst: "1.10",
  /** A `let` cannot call its own struct, `if x == _|_ {x: 1}` fails even beside `x: int`, and an alternative may rest on a cycle. */
  oldCycles: "1.10",
  /** Alternatives that give the same data stay apart if their patterns or item types differ. */
  keepsLookalikes: "1.10",
  /** Bounds that leave one number give that number. */
  solvesBounds: "1.10",
  /** `_ & {if false {a: 1}}` is still `_`, and no struct. */
  topStaysOpen: "1.10",
  /** `json.Marshal` and `yaml.Marshal` order the fields of a merged struct by another rule. */
  oldFieldOrder: "1.10",

  // The controller.
  /** It has `vela/helm`, and offers `vela/config` to components and traits. */
  moreProviders: "1.11",
  /** `op.#CreateConfig` fails in an Application, as the other functions of `vela/op` for configs do on both lines. */
  opCannotCreateConfigs: "1.11",
  /** A policy with a `scope` rewrites the Application. On 1.10 it is rendered like any other policy. */
  scopedPolicies: "1.11",
  /** A trait of the stage `PostDispatch` is rendered late, and sees the workload's `status`. */
  liveStatusForTraits: "1.11",
  /** Each item of `errs` that is a string with text is an error. On 1.11 all items count, or none if one is no string. */
  skipsEmptyErrs: "1.10",
  /** A step sees `context.appLabels` as `null` if the Application has no labels. */
  nullLabelsForSteps: "1.10",
  /** A fault anywhere in a `healthPolicy` makes the component unhealthy. On 1.10 only `isHealth` has to have a value. */
  strictHealthPolicy: "1.11",
  /** It rewrites list arithmetic and `error` labels before it compiles a template. */
  rewritesLegacyCue: "1.11",
} as const satisfies Record<string, Release>;

export type Difference = keyof typeof DIFFERENCES;

/**
 * The release that one review judges by. Code asks `has` instead of comparing versions, and asks as late as it can:
 * if the user's release is not known, a review that asked is run again for the other line.
 */
export class Target implements Dialect {
  /** Whether the other line might have given another result. */
  hasMattered = false;

  constructor(readonly release: Release = NEWEST_RELEASE) {}

  has(difference: Difference): boolean {
    this.hasMattered = true;
    return DIFFERENCES[difference] === this.release;
  }
}

/** Runs an action with the evaluator set to the CUE of a release. */
export function onRelease<T>(target: Target, action: (target: Target) => T): T {
  return withDialect(target, () => action(target));
}

/** The major and minor number of a version such as `1.10`, `v1.10.9` or `1.11.0-alpha.2`. */
function lineOf(version: string): [major: number, minor: number] | undefined {
  const match = /^v?(\d+)\.(\d+)(\.\d+)?([-+].*)?$/.exec(version.trim());
  return match ? [Number(match[1]), Number(match[2])] : undefined;
}

/** The line to judge a version by: its own, or else the nearest. Undefined if the text is no version. */
export function releaseOf(version: string | undefined): Release | undefined {
  const line = version === undefined ? undefined : lineOf(version);
  if (!line) return undefined;
  const [major, minor] = line;
  return major < 1 || (major === 1 && minor <= 10) ? OLDEST_RELEASE : NEWEST_RELEASE;
}

/** Whether a version belongs to one of our lines, and is not just judged as one. */
export function isKnownLine(version: string): boolean {
  return lineOf(version)?.join(".") === releaseOf(version);
}
