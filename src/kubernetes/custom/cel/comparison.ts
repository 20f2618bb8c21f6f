// Equality and order of CEL values.
import { Unknown } from "../../../base/data.js";
import { type Allowance, NotEvaluated } from "../allowance.js";
import { CelMap, Failure, known, listTypes, nanosecondsOf, Optional, Typed, UNDECIDED, type Value } from "./values.js";

export function typeName(value: Value): string {
  if (typeof value !== "object")
    return { bigint: "int", number: "double", boolean: "bool" }[typeof value as string] ?? "string";
  if (known(value) === null) return "null_type";
  if (value instanceof Typed) return value.type;
  if (value instanceof Optional) return "optional_type";
  if (value instanceof Date) return "google.protobuf.Timestamp";
  if (value instanceof Uint8Array) return "bytes";
  return Array.isArray(value) ? "list" : value instanceof CelMap ? "map" : "uint";
}

function numberIn(value: Value): number | bigint | undefined {
  if (typeof value === "bigint" || typeof value === "number") return value;
  return typeof value === "object" && typeName(value) === "uint" ? (value?.valueOf() as bigint) : undefined;
}

/** Below, at or above zero, as `a` is less than, equal to or more than `b`. */
export function compare(a: Value, b: Value): number {
  const order = <T>(x: T, y: T): number => (x < y ? -1 : x > y ? 1 : 0);
  const [x, y] = [numberIn(a) ?? nanosecondsOf(a), numberIn(b) ?? nanosecondsOf(b)];
  if (x !== undefined && y !== undefined) return order(x, y);
  // Only a field that is an int or a string can bring two types together in a rule that the API server compiled.
  if (typeName(a) !== typeName(b)) throw new Failure(`it compares ${typeName(a)} with ${typeName(b)}`);
  if (typeof a === "string" || a instanceof Uint8Array)
    return Buffer.compare(Buffer.from(a), Buffer.from(b as typeof a));
  if (typeof a === "boolean" || a instanceof Date) return order(Number(a), Number(b));
  throw new NotEvaluated(`${typeName(a)} has no order`);
}

/** As CEL's `&&` or `||` over all items: one that gives `decisive` settles it, even if another fails or is unknown. */
export function decide<T>(items: Iterable<T>, decisive: boolean, test: (item: T) => boolean): boolean {
  let pending: Failure | NotEvaluated | undefined;
  for (const item of items) {
    try {
      if (test(item) === decisive) return decisive;
    } catch (thrown) {
      if (thrown instanceof Failure) pending ??= thrown;
      else if (thrown === UNDECIDED) pending = UNDECIDED;
      else throw thrown;
    }
  }
  if (pending) throw pending;
  return !decisive;
}

export function contains(list: readonly Value[], value: Value, allowance: Allowance): boolean {
  return decide(list, true, (item) => equals(item, value, allowance));
}

export function equals(a: Value, b: Value, allowance: Allowance): boolean {
  allowance.spend(typeof a === "string" ? 1 + a.length / 256 : 1);
  if (a instanceof Unknown || b instanceof Unknown) throw UNDECIDED;
  if (typeof a === "string" || typeof a === "boolean" || a === null || a === b) return a === b;
  const both = (x: Value | undefined, y: Value | undefined): boolean =>
    x === undefined || y === undefined ? known(x) === known(y) : equals(x, y, allowance);
  if (Array.isArray(a)) {
    if (!Array.isArray(b) || a.length !== b.length) return false;
    const isInOrder = (): boolean => decide(b.keys(), false, (at) => both(a[at], b[at]));
    const isInAnyOrder = (): boolean => listTypes.has(a) && decide(b, false, (item) => contains(a, item, allowance));
    return decide([isInOrder, isInAnyOrder], true, (test) => test());
  }
  if (a instanceof CelMap) {
    return (
      b instanceof CelMap && decide(new Set([...a.keys(), ...b.keys()]), false, (key) => both(a.get(key), b.get(key)))
    );
  }
  if (a instanceof Optional) return b instanceof Optional && both(a.value, b.value);
  if (a instanceof Typed) return b instanceof Typed && a.type === b.type && a.key === b.key;
  const isComparable = typeName(a) === typeName(b) || (numberIn(a) !== undefined && numberIn(b) !== undefined);
  return isComparable && compare(a, b) === 0;
}
