import { Budget } from "../../base/limits.js";
import type { Trail, Vertex } from "./vertex.js";

/** The state of the evaluation under way. Evaluation never waits, so one is enough. */
export const run: {
  budget: Budget;
  /** The vertices that are being expanded, outermost first. */
  readonly stack: Vertex[];
  /** That of the conjunct being evaluated, which the values built inside it inherit. */
  trail: Trail | undefined;
} = { budget: new Budget(Number.POSITIVE_INFINITY), stack: [], trail: undefined };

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
