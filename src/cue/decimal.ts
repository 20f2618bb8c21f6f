import { LimitError } from "../base/limits.js";
import { type Int, toInt } from "./scalar.js";

/** Significant digits that CUE keeps in the result of arithmetic. Literals are not rounded. */
export const PRECISION = 34;
const MAX_EXPONENT = 100_000;
const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;

/** A CUE float: `magnitude` × 10^`exponent`. Trailing zeros and the sign of zero are kept, since CUE prints them. */
export class Decimal {
  constructor(
    readonly negative: boolean,
    readonly magnitude: bigint,
    readonly exponent: number,
  ) {}

  /** Reads digits with an optional sign, point, exponent and `_` separators. */
  static parse(text: string): Decimal {
    const match = DECIMAL.exec(text.replaceAll("_", ""));
    if (match === null) throw new SyntaxError(`invalid number ${JSON.stringify(text)}`);
    const [, sign, whole, fraction = "", exponent = "0"] = match;
    return new Decimal(sign === "-", BigInt(whole + fraction), Number(exponent) - fraction.length);
  }

  static fromInt(value: Int): Decimal {
    return signed(BigInt(value), 0);
  }

  /** The shortest decimal that reads back as this finite double. */
  static fromNumber(value: number): Decimal {
    return Decimal.parse(Object.is(value, -0) ? "-0" : value.toExponential());
  }

  static from(value: Int | Decimal): Decimal {
    return value instanceof Decimal ? value : Decimal.fromInt(value);
  }

  add(other: Decimal): Decimal {
    const exponent = Math.min(this.exponent, other.exponent);
    const sum = this.scaledTo(exponent) + other.scaledTo(exponent);
    if (sum === 0n) return new Decimal(this.negative && other.negative, 0n, exponent);
    return signed(sum, exponent).rounded();
  }

  subtract(other: Decimal): Decimal {
    return this.add(new Decimal(!other.negative, other.magnitude, other.exponent));
  }

  multiply(other: Decimal, precision: number = PRECISION): Decimal {
    const negative = this.negative !== other.negative;
    return new Decimal(negative, this.magnitude * other.magnitude, this.exponent + other.exponent).rounded(precision);
  }

  /** `other` must not be zero. */
  divide(other: Decimal): Decimal {
    return this.quotient(other, PRECISION).trimmed();
  }

  /** A quotient with all of its `precision` digits, even if they are zeros. */
  quotient(other: Decimal, precision: number): Decimal {
    const exponent = this.exponent - other.exponent;
    if (this.isZero()) return new Decimal(false, 0n, exponent);
    // At least one digit more than is kept, so that the truncated quotient rounds as the exact one would.
    const shift = Math.max(0, precision + 1 + other.digits() - this.digits());
    const magnitude = (this.magnitude * powerOfTen(shift)) / other.magnitude;
    return new Decimal(this.negative !== other.negative, magnitude, exponent - shift).rounded(precision);
  }

  negate(): Decimal {
    return new Decimal(!this.negative && !this.isZero(), this.magnitude, this.exponent);
  }

  /** -1, 0 or 1. */
  compare(other: Decimal): number {
    const sign = this.sign();
    if (sign !== other.sign()) return sign < other.sign() ? -1 : 1;
    if (sign === 0) return 0;
    const orders = this.exponent + this.digits() - (other.exponent + other.digits());
    if (orders !== 0) return orders > 0 ? sign : -sign;
    const exponent = Math.min(this.exponent, other.exponent);
    const difference = this.scaledTo(exponent) - other.scaledTo(exponent);
    return difference === 0n ? 0 : difference < 0n ? -1 : 1;
  }

  sign(): number {
    return this.isZero() ? 0 : this.negative ? -1 : 1;
  }

  isZero(): boolean {
    return this.magnitude === 0n;
  }

  isInteger(): boolean {
    if (this.exponent >= 0 || this.isZero()) return true;
    return -this.exponent < this.digits() && this.magnitude % powerOfTen(-this.exponent) === 0n;
  }

  floor(): Int {
    return toInt(this.truncated() - (this.negative && !this.isInteger() ? 1n : 0n));
  }

  ceil(): Int {
    return toInt(this.truncated() + (this.negative || this.isInteger() ? 0n : 1n));
  }

  toNumber(): number {
    return Number(`${this.negative ? "-" : ""}${this.magnitude}e${this.exponent}`);
  }

  /** The text that interpolation gives: `1.50`, `1E+3`, `1.2E-7`. */
  toString(): string {
    const sign = this.negative ? "-" : "";
    const digits = this.magnitude.toString();
    const order = this.exponent + digits.length - 1;
    if (this.exponent === 0) return sign + digits;
    if (this.exponent < 0 && (order >= -6 || (this.isZero() && this.exponent >= -2000))) {
      const padded = digits.padStart(1 - this.exponent, "0");
      return `${sign}${padded.slice(0, this.exponent)}.${padded.slice(this.exponent)}`;
    }
    const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
    return `${sign}${mantissa}E${order < 0 ? "" : "+"}${order}`;
  }

  toJsonText(): string {
    return this.toString();
  }

  /** At most `precision` digits, halves rounded away from zero. */
  rounded(precision: number = PRECISION): Decimal {
    const digits = this.digits();
    checkExponent(this.exponent + digits - 1);
    if (digits <= precision) return this;
    const unit = powerOfTen(digits - precision);
    const magnitude = (this.magnitude + unit / 2n) / unit;
    return new Decimal(this.negative, magnitude, this.exponent + digits - precision).rounded(precision);
  }

  digits(): number {
    return this.magnitude.toString().length;
  }

  /** The whole part, with its sign. */
  truncated(): bigint {
    if (this.exponent >= 0) return this.scaledTo(0);
    if (-this.exponent >= this.digits()) return 0n;
    return this.scaledTo(this.exponent) / powerOfTen(-this.exponent);
  }

  /** The signed coefficient that this number has with a smaller or equal exponent. */
  scaledTo(exponent: number): bigint {
    const scaled = this.magnitude * powerOfTen(this.exponent - exponent);
    return this.negative ? -scaled : scaled;
  }

  /** Drops trailing zeros, but leaves one where there was a fraction, as CUE does after a division. */
  private trimmed(): Decimal {
    let { magnitude, exponent } = this;
    if (magnitude === 0n) exponent = 0;
    else for (; magnitude % 10n === 0n; exponent++) magnitude /= 10n;
    if (this.exponent < 0 && exponent >= 0) return new Decimal(this.negative, magnitude * 10n, exponent - 1);
    return new Decimal(this.negative, magnitude, exponent);
  }
}

function signed(coefficient: bigint, exponent: number): Decimal {
  return new Decimal(coefficient < 0n, coefficient < 0n ? -coefficient : coefficient, exponent);
}

export function powerOfTen(exponent: number): bigint {
  checkExponent(exponent);
  return 10n ** BigInt(exponent);
}

function checkExponent(exponent: number): void {
  if (!(Math.abs(exponent) <= MAX_EXPONENT)) throw new LimitError(`a number's exponent would pass ${MAX_EXPONENT}`);
}
