/** A way in which CUE v0.9.2 differs from v0.14.1. */
export type OldBehaviour = "listArithmetic" | "smallerLibrary";

/** The version of CUE to follow. It is asked only where the answer decides something. */
export interface Dialect {
  has(behaviour: OldBehaviour): boolean;
}

/** CUE v0.14.1. */
export const CURRENT_DIALECT: Dialect = { has: () => false };
