/** A way in which CUE v0.9.2 differs from v0.14.1. */
export type OldBehaviour =
  | "listArithmetic"
  | "smallerLibrary"
  | "oldLibraryEdges"
  | "unusedImports"
  | "importsHideFields"
  | "reservedKeywords"
  | "oldClosedness"
  | "copiesLoseClosedness"
  | "earlyReadsStayOpen"
  | "finishesLetsFirst"
  | "defaultsAllowFields"
  | "oldCycles"
  | "keepsLookalikes"
  | "solvesBounds"
  | "topStaysOpen"
  | "oldFieldOrder";

/** The version of CUE to follow. It is asked only where the answer decides something. */
export interface Dialect {
  has(behaviour: OldBehaviour): boolean;
}

/** CUE v0.14.1. */
export const CURRENT_DIALECT: Dialect = { has: () => false };

/** The predeclared names, packages and members that CUE gained after v0.9.2. */
const NEWER_NAMES = new Set([
  "error",
  "matchN",
  "matchIf",
  "encoding/toml",
  "list.Reverse",
  "list.MatchN",
  "net.URL",
  "net.AbsURL",
]);

/** The members that it lost. */
const OLDER_NAMES = new Set(["uuid.ToString"]);

export function lacks(dialect: Dialect, name: string): boolean {
  return NEWER_NAMES.has(name)
    ? dialect.has("smallerLibrary")
    : OLDER_NAMES.has(name) && !dialect.has("smallerLibrary");
}
