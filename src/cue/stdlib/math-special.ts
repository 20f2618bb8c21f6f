import { Decimal } from "../decimal.js";
import { Unsupported } from "./builtin.js";
import { expOfFixed, fixedLog, fromFixed, ONE, toFixed } from "./math-decimal.js";
import { exactDecimal } from "./numbers.js";

export const PI_DIGITS = "3.14159265358979323846264338327950288419716939937510582097494459";
export const SQRT_PI_DIGITS = "1.77245385090551602729816748334114518279754945612238712821380779";
const EULER_GAMMA_DIGITS = "0.57721566490153286060651209008240243104215933593992";

/** Past this, the Bessel series cancel more places than we carry. */
const MAX_BESSEL_ARGUMENT = 60;
const MAX_BESSEL_ORDER = 40;

const constant = (digits: string): bigint => toFixed(Decimal.parse(digits));
const fixed = (value: number): bigint => toFixed(exactDecimal(value));
const times = (a: bigint, b: bigint): bigint => (a * b) / ONE;
const over = (a: bigint, b: bigint): bigint => (a * ONE) / b;
const toDouble = (value: bigint): number => fromFixed(value).toNumber();

/** By its Taylor series, for |x| up to 8. */
function fixedErf(x: bigint): bigint {
  const square = times(x, x);
  let sum = 0n;
  for (let term = x, n = 0n; term !== 0n; term = -times(term, square) / ++n) sum += term / (2n * n + 1n);
  return over(2n * sum, constant(SQRT_PI_DIGITS));
}

export function erf(x: number): number {
  if (Math.abs(x) < 1e-20) return (x * 2) / Number(SQRT_PI_DIGITS);
  return Math.abs(x) > 8 ? Math.sign(x) : toDouble(fixedErf(fixed(x)));
}

export function erfc(x: number): number {
  if (x < -8) return 2;
  if (x > 28) return 0;
  if (x <= 8) return toDouble(ONE - fixedErf(fixed(x)));
  let fraction = fixed(x);
  for (let n = 60n; n > 0n; n--) fraction = fixed(x) + over((n * ONE) / 2n, fraction);
  const divisor = fromFixed(times(fraction, constant(SQRT_PI_DIGITS)));
  return expOfFixed(-times(fixed(x), fixed(x)))
    .divide(divisor)
    .toNumber();
}

/** By Newton's method, which cannot overshoot from 0 because erf is concave. */
export function inverseErf(y: number): number {
  if (Math.abs(y) >= 1) return Number.NaN;
  if (Math.abs(y) < 1e-20) return (y * Number(SQRT_PI_DIGITS)) / 2;
  for (let x = 0n, previous = Number.NaN; ; ) {
    const estimate = toDouble(x);
    if (estimate === previous) return estimate;
    previous = estimate;
    x += times(fixed(y) - fixedErf(x), fixed((Math.exp(estimate ** 2) * Number(SQRT_PI_DIGITS)) / 2));
  }
}

/** By Stirling's series at x + n, where it is exact enough, divided by x (x + 1) ... (x + n - 1). */
export function gamma(x: number): number {
  if (x > 172 || (x <= 0 && Number.isInteger(x))) return Number.NaN;
  if (x < -200) return 0;
  if (Math.abs(x) < 1e-20) return 1 / x;
  let z = fixed(x);
  let divisor = Decimal.fromInt(1);
  for (; z < 1000n * ONE; z += ONE) divisor = divisor.multiply(fromFixed(z));
  const inverse = over(ONE, z);
  const square = times(inverse, inverse);
  const correction = times(inverse, ONE / 12n - times(square, ONE / 360n - square / 1260n));
  const halfLogOfTau = fixedLog(fromFixed(2n * constant(PI_DIGITS))) / 2n;
  const logarithm = times(z - ONE / 2n, fixedLog(fromFixed(z))) - z + halfLogOfTau + correction;
  return expOfFixed(logarithm).divide(divisor).toNumber();
}

/** The terms (-1)^k (x/2)^(2k+n) / (k! (k+n)!), whose sum is J_n(x). */
function besselTerms(order: number, x: number): bigint[] {
  if (Math.abs(x) > MAX_BESSEL_ARGUMENT || order > MAX_BESSEL_ORDER) throw new Unsupported("a large Bessel function");
  const half = fixed(x) / 2n;
  let term = ONE;
  for (let n = 1; n <= order; n++) term = times(term, half) / BigInt(n);
  const terms: bigint[] = [];
  for (let k = 1; term !== 0n; k++) {
    terms.push(term);
    term = -times(term, times(half, half)) / BigInt(k * (k + order));
  }
  return terms;
}

export function besselJ(order: number, x: number): number {
  if (order < 0) return besselJ(-order, -x);
  return toDouble(besselTerms(order, x).reduce((sum, term) => sum + term, 0n));
}

export function besselY(order: number, x: number): number {
  if (x <= 1e-40) return Number.NaN;
  if (order < 0) return (order % 2 === 0 ? 1 : -1) * besselY(-order, x);
  const terms = besselTerms(order, x);
  const half = fixed(x) / 2n;
  let weight = 2n * (fixedLog(fromFixed(half)) + constant(EULER_GAMMA_DIGITS));
  for (let n = 1; n <= order; n++) weight -= ONE / BigInt(n);
  let sum = 0n;
  for (const [k, term] of terms.entries()) {
    sum += times(term, weight);
    weight -= ONE / BigInt(k + 1) + ONE / BigInt(k + 1 + order);
  }
  // Less the finite sum of (n-k-1)! / k! (x/2)^(2k-n), for k below n.
  let pole = ONE;
  for (let n = 0; n < order; n++) pole = over(pole, half) * BigInt(n || 1);
  for (let k = 0; k < order; k++) {
    sum -= pole;
    pole = times(pole, times(half, half)) / BigInt((k + 1) * (order - k - 1) || 1);
  }
  return toDouble(over(sum, constant(PI_DIGITS)));
}
