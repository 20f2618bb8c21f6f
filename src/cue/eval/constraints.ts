// Bounds and validators.
import { Unknown } from "../../base/data.js";
import { Decimal } from "../decimal.js";
import { type Scalar, toInt } from "../scalar.js";
import { invoke } from "./call.js";
import { describe } from "./describe.js";
import { applyBinary, areEqualScalars, compareScalars, isNumeric } from "./operators.js";
import { run } from "./run.js";
import { addValue } from "./unify.js";
import {
  BasicType,
  Bottom,
  Bound,
  type Constraint,
  conflict,
  isScalar,
  Kind,
  kindOf,
  Validator,
  type Value,
} from "./value.js";
import type { Vertex } from "./vertex.js";

/** Why a concrete value breaks a constraint, if it does. What cannot be known is let through. */
export function violation(constraint: Constraint, value: Scalar | Vertex): Bottom | undefined {
  let verdict: Value = true;
  if (constraint instanceof Validator) verdict = invoke(constraint.builtin, [value, ...constraint.args]);
  else if (isScalar(value)) verdict = applyBinary(constraint.operator, value, constraint.limit);
  if (verdict === true || verdict instanceof Unknown) return undefined;
  if (verdict instanceof Bottom) return verdict;
  return conflict(() => `${describe(value)} does not satisfy ${describe(constraint)}`);
}

/** Whether a scalar unifies with a value that has no parts. */
export function admits(value: Value, scalar: Scalar): boolean {
  if (isScalar(value)) return kindOf(value) === kindOf(scalar) && areEqualScalars(value, scalar);
  if (value instanceof BasicType) return (value.kinds & kindOf(scalar)) !== 0;
  if (!(value instanceof Bound || value instanceof Validator)) return false;
  return (value.kinds & kindOf(scalar)) !== 0 && !violation(value, scalar);
}

/** Checks a scalar, or else that the bounds leave room for one. Structs and lists are checked with their children. */
export function checkConstraints(vertex: Vertex, constraints: readonly Constraint[]): void {
  const { scalar } = vertex;
  for (const constraint of constraints) {
    const error =
      scalar === undefined ? contradiction(constraint, constraints, vertex.kinds) : violation(constraint, scalar);
    if (error) vertex.fail(error);
  }
  if (scalar !== undefined || vertex.error || constraints.length < 2) return;
  const only = onlyValue(constraints, vertex.kinds);
  if (only === undefined || !run.dialect.has("solvesBounds")) return;
  addValue(vertex, only);
  if (vertex.scalar !== undefined) checkConstraints(vertex, constraints);
}

function contradiction(lower: Constraint, all: readonly Constraint[], kinds: Kind): Bottom | undefined {
  if (!(lower instanceof Bound) || lower.operator[0] !== ">") return undefined;
  const upper = all.find(
    (other) => other instanceof Bound && other.operator[0] === "<" && !leavesRoom(lower, other, kinds),
  );
  return upper && conflict(() => `incompatible bounds ${describe(lower)} and ${describe(upper)}`);
}

/** The lowest and highest int between two bounds. */
function intsBetween(lower: Bound, upper: Bound, kinds: Kind): [bigint, bigint] | undefined {
  if (kinds !== Kind.Int || !isNumeric(lower.limit) || !isNumeric(upper.limit)) return undefined;
  const round = (limit: number | bigint | Decimal, isUp: boolean): bigint =>
    BigInt(limit instanceof Decimal ? (isUp ? limit.ceil() : limit.floor()) : limit);
  return [
    lower.operator === ">=" ? round(lower.limit, true) : round(lower.limit, false) + 1n,
    upper.operator === "<=" ? round(upper.limit, false) : round(upper.limit, true) - 1n,
  ];
}

/** The one value that a pair of bounds leaves, if any pair does. */
function onlyValue(constraints: readonly Constraint[], kinds: Kind): Scalar | undefined {
  const bounds = constraints.filter((each) => each instanceof Bound);
  for (const lower of bounds.filter(({ operator }) => operator[0] === ">")) {
    for (const upper of bounds.filter(({ operator }) => operator[0] === "<")) {
      const ints = intsBetween(lower, upper, kinds);
      if (ints ? ints[0] === ints[1] : compareScalars(lower.limit, upper.limit) === 0)
        return ints ? toInt(ints[0]) : lower.limit;
    }
  }
  return undefined;
}

function leavesRoom(lower: Bound, upper: Bound, kinds: Kind): boolean {
  const ints = intsBetween(lower, upper, kinds);
  if (ints) return ints[0] <= ints[1];
  const sign = compareScalars(lower.limit, upper.limit) ?? -1;
  return sign < 0 || (sign === 0 && lower.operator === ">=" && upper.operator === "<=");
}
