import type { Decimal } from "./decimal.js";

/** A CUE int: a `number` whenever it is a safe integer, so that equal ints are `===`. */
export type Int = number | bigint;

/** A concrete CUE value without parts. A `Decimal` is a float, and a `Uint8Array` is bytes. */
export type Scalar = null | boolean | string | Int | Decimal | Uint8Array;

/** A concrete CUE value. A struct is a `Map`, which keeps the order of its fields. */
export type Concrete = Scalar | Concrete[] | Map<string, Concrete>;

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

export function toInt(value: bigint): Int {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}
