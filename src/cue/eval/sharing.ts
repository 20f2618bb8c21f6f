// A literal such as `*"TCP" | "UDP"` has one value, which all reviews share. No review may pay for another, or its
// verdict would depend on what ran before it. So a shared value is worked out in full at once, and is free to all.
import { Budget, LimitError } from "../../base/limits.js";
import type { Dialect } from "../dialect.js";
import { expanded } from "./expand.js";
import type { Disjunction, List, Struct } from "./expression.js";
import { run } from "./run.js";
import { findConflict } from "./validate.js";
import { type Vertex, vertexOf } from "./vertex.js";

/** The free work for one literal, apart from the literals inside it. It keeps that work linear in the text. */
const MAX_FREE_STEPS = 1000;

/** A value that differs between versions of CUE cannot be shared either. */
const NO_DIALECT: Dialect = {
  has(): never {
    throw new LimitError("a literal depends on the version of CUE");
  },
};

/** Expands all that a later look could, optional fields and rejected alternatives included. */
function settle(start: Vertex): void {
  const vertex = expanded(start);
  // A forward that leads to no candidate leads to another shared value, which is settled already.
  if (start.forward && !start.forward.origin) return;
  findConflict(vertex);
  const { arcs = [], items = [], choice } = vertex;
  for (const parts of [arcs, items, choice?.survivors ?? [], choice?.rejected ?? []]) parts.forEach(settle);
}

function workOut(literal: Struct | List | Disjunction): void {
  const outer = { ...run };
  Object.assign(run, { budget: new Budget(MAX_FREE_STEPS), dialect: NO_DIALECT, stack: [], trail: undefined });
  try {
    literal.shared = vertexOf(literal);
    settle(literal.shared);
  } catch (error) {
    literal.shared = error instanceof LimitError ? null : undefined;
    if (!(error instanceof LimitError)) throw error;
  } finally {
    Object.assign(run, outer);
  }
}

/** The shared value of a literal, unless it takes too much work. Then each use evaluates it, and pays. */
export function sharedValueOf(literal: Struct | List | Disjunction): Vertex | undefined {
  if (literal.shared === undefined) workOut(literal);
  if (!literal.shared && run.dialect === NO_DIALECT)
    throw new LimitError("a literal holds another that cannot be shared");
  return literal.shared ?? undefined;
}
