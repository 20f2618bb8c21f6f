import { Decimal } from "../decimal.js";
import { type Int, toInt } from "../scalar.js";
import { Unsupported } from "./builtin.js";

/** A builtin's decimal result is an int whenever it is whole. */
export function narrow(value: Decimal): Int | Decimal {
  return value.isInteger() ? toInt(value.truncated()) : value;
}

/** A builtin's double result, which stays a float. */
export function fromDouble(value: number): Decimal {
  return Number.isFinite(value) ? Decimal.fromNumber(value) : notFinite();
}

/** CUE carries on with NaN or an infinity, which no manifest can hold. */
export function notFinite(): never {
  throw new Unsupported("a number that is not finite");
}

/** The exact value of a finite double. */
export function exactDecimal(value: number): Decimal {
  let scaled = Math.abs(value);
  let halvings = 0;
  for (; !Number.isInteger(scaled); halvings++) scaled *= 2;
  return new Decimal(value < 0 || Object.is(value, -0), BigInt(scaled) * 5n ** BigInt(halvings), -halvings);
}

/** The whole number nearest to `value`. */
export function roundToWhole(value: Decimal, halves: "even" | "away"): bigint {
  const whole = value.truncated();
  if (value.isInteger()) return whole;
  const distance = new Decimal(false, value.magnitude, value.exponent);
  const side = distance.compare(new Decimal(false, absolute(whole) * 10n + 5n, -1));
  const away = side > 0 || (side === 0 && (halves === "away" || whole % 2n !== 0n));
  return away ? whole + BigInt(value.sign()) : whole;
}

export function absolute(value: bigint): bigint {
  return value < 0n ? -value : value;
}

export function binaryExponent(x: number): number {
  const estimate = Math.floor(Math.log2(Math.abs(x)));
  return 2 ** estimate > Math.abs(x) ? estimate - 1 : estimate;
}
