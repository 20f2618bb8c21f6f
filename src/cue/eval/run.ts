import { Budget } from "../../base/limits.js";
import { CURRENT_DIALECT, type Dialect } from "../dialect.js";
import type { Trail, Vertex } from "./vertex.js";

/** The state of the evaluation under way. Evaluation never waits, so one is enough. */
export const run: {
  budget: Budget;
  dialect: Dialect;
  /** The vertices that are being expanded, outermost first. */
  readonly stack: Vertex[];
  /** That of the conjunct being evaluated, which the values built inside it inherit. */
  trail: Trail | undefined;
} = { budget: new Budget(Number.POSITIVE_INFINITY), dialect: CURRENT_DIALECT, stack: [], trail: undefined };

/** Values are lazy, so whatever looks at one does so inside this call. */
export function withBudget<T>(budget: Budget, action: () => T): T {
  const outer = run.budget;
  run.budget = budget;
  try {
    return action();
  } finally {
    run.budget = outer;
  }
}

/** Makes all evaluation inside this call follow a version of CUE. What it evaluates must be compiled for the same. */
export function withDialect<T>(dialect: Dialect, action: () => T): T {
  const outer = run.dialect;
  run.dialect = dialect;
  try {
    return action();
  } finally {
    run.dialect = outer;
  }
}
