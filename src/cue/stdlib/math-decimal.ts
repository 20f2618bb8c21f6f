import { Decimal, PRECISION, powerOfTen } from "../decimal.js";
import { absolute, notFinite } from "./numbers.js";
import { refuse } from "./text.js";

/** Series are summed in fixed point, with enough spare places that results round correctly to 34 digits. */
export const PLACES = 100;
export const ONE = 10n ** BigInt(PLACES);
const GUARDED_PRECISION = PRECISION + 10;
const MAX_EXP_ARGUMENT = 23_000n * ONE;

export function toFixed(value: Decimal): bigint {
  return new Decimal(value.negative, value.magnitude, value.exponent + PLACES).truncated();
}

export function fromFixed(value: bigint, exponent = 0): Decimal {
  return new Decimal(value < 0n, absolute(value), exponent - PLACES);
}

/** ln(x) = 2 atanh((x - 1) / (x + 1)), which converges well for x between 1 and 10. */
function logOfMantissa(mantissa: bigint): bigint {
  const ratio = ((mantissa - ONE) * ONE) / (mantissa + ONE);
  const square = (ratio * ratio) / ONE;
  let sum = 0n;
  for (let power = ratio, odd = 1n; power !== 0n; power = (power * square) / ONE, odd += 2n) sum += power / odd;
  return 2n * sum;
}

let knownLogOfTen: bigint | undefined;

function logOfTen(): bigint {
  knownLogOfTen ??= logOfMantissa(10n * ONE);
  return knownLogOfTen;
}

export function fixedLog(value: Decimal): bigint {
  if (value.isZero()) notFinite();
  if (value.negative) refuse("invalid operation");
  const mantissa = toFixed(new Decimal(false, value.magnitude, 1 - value.digits()));
  return logOfMantissa(mantissa) + BigInt(value.exponent + value.digits() - 1) * logOfTen();
}

/** e^x, not yet rounded. */
export function expOfFixed(x: bigint): Decimal {
  if (absolute(x) > MAX_EXP_ARGUMENT) refuse("exponent out of range");
  const tens = x / logOfTen();
  const rest = x - tens * logOfTen();
  let sum = 0n;
  for (let term = ONE, n = 1n; term !== 0n; term = (term * rest) / (ONE * n++)) sum += term;
  return fromFixed(sum, Number(tens));
}

export function exp(value: Decimal): Decimal {
  return expOfFixed(toFixed(value)).rounded();
}

export function log(value: Decimal): Decimal {
  return fromFixed(fixedLog(value)).rounded();
}

export function log10(value: Decimal): Decimal {
  return fromFixed((fixedLog(value) * ONE) / logOfTen()).rounded();
}

export function cubeRoot(value: Decimal): Decimal {
  if (value.isZero()) return value;
  const root = expOfFixed(fixedLog(new Decimal(false, value.magnitude, value.exponent)) / 3n).rounded();
  return value.negative ? root.negate() : root;
}

export function power(base: Decimal, exponent: Decimal): Decimal {
  if (base.isZero()) {
    if (exponent.isZero()) refuse("invalid operation");
    return exponent.negative ? notFinite() : Decimal.fromInt(0);
  }
  if (!exponent.isInteger()) return expOfFixed((fixedLog(base) * toFixed(exponent)) / ONE).rounded();
  const times = absolute(exponent.truncated());
  if (times >= powerOfTen(PRECISION)) refuse("exponent out of range");
  let result = Decimal.fromInt(1);
  for (const bit of times.toString(2)) {
    result = result.multiply(result, GUARDED_PRECISION);
    if (bit === "1") result = result.multiply(base, GUARDED_PRECISION);
  }
  return (exponent.sign() < 0 ? Decimal.fromInt(1).quotient(result, GUARDED_PRECISION) : result).rounded();
}
