import { Unknown } from "../../base/data.js";
import type { Scalar } from "../scalar.js";
import { describe } from "./describe.js";
import { expanded } from "./expand.js";
import { toConcrete } from "./export.js";
import { concrete, membersOf } from "./lookup.js";
import { areEqualScalars } from "./operators.js";
import { run } from "./run.js";
import { Bottom, Bound, type Constraint, conflict, Fault, isScalar, type Value } from "./value.js";
import { Presence, Status, Vertex } from "./vertex.js";

function whyNotConcrete(value: Scalar | Vertex): Bottom | undefined {
  const data = value instanceof Vertex && value.status === Status.Expanded ? toConcrete(value) : undefined;
  return data instanceof Bottom && data.fault !== Fault.Cycle ? data : undefined;
}

/** `==` where an operand is a struct or a list. Only lists compare, and anything with `null`. */
export function compareValues(a: Scalar | Vertex, b: Scalar | Vertex): boolean | Bottom | Unknown {
  const obstacle = whyNotConcrete(a) ?? whyNotConcrete(b);
  if (obstacle) return obstacle;
  if (a === null || b === null) return false;
  if (a instanceof Vertex && b instanceof Vertex && a.items && b.items) return haveEqualData(a, b);
  return conflict(() => `cannot compare ${describe(a)} with ${describe(b)}`);
}

/** Whether two values are the same data once defaults are taken. */
export function haveEqualData(left: Value, right: Value): boolean | Bottom | Unknown {
  run.budget.spend(1);
  const [a, b] = [concrete(left), concrete(right)];
  if (a instanceof Bottom) return a;
  if (b instanceof Bottom) return b;
  if (a instanceof Unknown) return a.derived();
  if (b instanceof Unknown) return b.derived();
  if (isScalar(a) || isScalar(b)) return isScalar(a) && isScalar(b) && areEqualScalars(a, b);
  if (a.isStruct !== b.isStruct) return false;
  const [ours, theirs] = [membersOf(a), membersOf(b)];
  if (!Array.isArray(ours)) return ours;
  if (!Array.isArray(theirs)) return theirs;
  if (ours.length !== theirs.length) return false;
  for (const [at, member] of ours.entries()) {
    const other = a.isStruct ? b.find(member.label as string) : theirs[at];
    const verdict = other?.presence === Presence.Regular && haveEqualData(member, other);
    if (verdict !== true) return verdict;
  }
  return true;
}

function areSameConstraint(a: Constraint, b: Constraint): boolean {
  if (a instanceof Bound || b instanceof Bound) {
    return a instanceof Bound && b instanceof Bound && a.operator === b.operator && areEqualScalars(a.limit, b.limit);
  }
  return (
    a.builtin === b.builtin && a.args.every((arg, at) => arg === b.args[at] || haveEqualData(arg, b.args[at]) === true)
  );
}

function areSameSets<T>(a: readonly T[] = [], b: readonly T[] = [], areSame: (x: T, y: T) => boolean): boolean {
  return a.every((x) => b.some((y) => areSame(x, y))) && b.every((y) => a.some((x) => areSame(x, y)));
}

/** Optional fields can unfold for ever, so past this depth they are taken to be equal. */
const MAX_OPTIONAL_DEPTH = 4;

/** Whether two values, concrete or not, are the same, so that a disjunction needs only one of them. */
export function areIdentical(left: Vertex, right: Vertex, optionalDepth: number = 0): boolean {
  run.budget.spend(1);
  const [a, b] = [expanded(left), expanded(right)];
  if (a === b) return true;
  if (a.error || b.error) return a.error !== undefined && b.error !== undefined;
  if (a.kinds !== b.kinds || a.isStruct !== b.isStruct || a.isClosed !== b.isClosed) return false;
  if (a.scalar !== undefined || b.scalar !== undefined) {
    const haveSameFields = a.arcs?.length === b.arcs?.length;
    return haveSameFields && a.scalar !== undefined && b.scalar !== undefined && areEqualScalars(a.scalar, b.scalar);
  }
  if (!a.unknown !== !b.unknown || a.isOpenList !== b.isOpenList || a.items?.length !== b.items?.length) return false;
  if ((a.arcs?.length ?? 0) !== (b.arcs?.length ?? 0)) return false;
  const areSame = (x: Vertex, y: Vertex): boolean => areIdentical(x, y, optionalDepth);
  const isSameField = (arc: Vertex): boolean => {
    const other = b.find(arc.label as string);
    if (other?.presence !== arc.presence) return false;
    if (arc.presence === Presence.Regular) return areSame(arc, other);
    return optionalDepth >= MAX_OPTIONAL_DEPTH || areIdentical(arc, other, optionalDepth + 1);
  };
  return (
    (a.isStruct || a.items !== undefined || areSameSets(a.constraints, b.constraints, areSameConstraint)) &&
    areSameSets(a.choice?.survivors, b.choice?.survivors, areSame) &&
    areSameSets(a.choice?.defaults, b.choice?.defaults, areSame) &&
    (a.items ?? []).every((item, at) => areSame(item, (b.items as Vertex[])[at])) &&
    (a.arcs ?? []).every(isSameField)
  );
}
