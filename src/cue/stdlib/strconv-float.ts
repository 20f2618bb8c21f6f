import { checkStringLength } from "../../base/limits.js";
import { Decimal } from "../decimal.js";
import { binaryExponent, exactDecimal, notFinite, roundToWhole } from "./numbers.js";
import { refuse } from "./text.js";

/** Significant digits without trailing zeros, and how many of them stand before the point. */
interface Digits {
  text: string;
  point: number;
}

/** Go's `strconv.FormatFloat`. `verb` is a character code, and a negative precision asks for the fewest digits. */
export function formatFloat(input: number, verb: number, precision: number, bits: number): string {
  if (verb < 0 || verb > 255) refuse(`${verb} is not a byte`);
  if (bits !== 32 && bits !== 64) refuse(`invalid bit size ${bits}`);
  checkStringLength(precision);
  const value = Math.abs(bits === 32 ? Math.fround(input) : input);
  if (!Number.isFinite(value)) notFinite();
  const format = String.fromCharCode(verb);
  if (!"beEfgGxX".includes(format)) return `%${format}`;
  const text = formatMagnitude(value, format.toLowerCase(), precision, bits);
  return (input < 0 ? "-" : "") + ("EGX".includes(format) ? text.toUpperCase() : text);
}

function formatMagnitude(value: number, format: string, precision: number, bits: number): string {
  if (format === "x") return hexadecimal(value, precision);
  if (format !== "b")
    return formatDigits(precision < 0 ? shortest(value, bits) : exactDecimal(value), format, precision);
  const exponent =
    bits === 32 ? Math.max(binaryExponent(value) - 23, -149) : Math.max(binaryExponent(value) - 52, -1074);
  return `${value / 2 ** exponent}p${signedExponent(exponent, 1)}`;
}

function hexadecimal(value: number, precision: number): string {
  const exponent = value === 0 ? 0 : binaryExponent(value);
  const unit = 16 ** (precision < 0 ? 13 : Math.min(precision, 13));
  const mantissa = Number(roundToWhole(exactDecimal((value / 2 ** exponent) * unit), "even")) / unit;
  if (mantissa === 2) return hexadecimal(2 ** (exponent + 1), precision);
  const digits = positional({ text: mantissa.toString(16).replace(".", ""), point: 1 }, precision);
  return `0x${digits}p${signedExponent(exponent, 2)}`;
}

function signedExponent(exponent: number, width: number): string {
  return (exponent < 0 ? "-" : "+") + String(Math.abs(exponent)).padStart(width, "0");
}

function formatDigits(value: Decimal, format: string, precision: number): string {
  const all = digitsOf(value);
  const keep = (count: number): Digits => (precision < 0 || count >= all.text.length ? all : rounded(value, count));
  if (format === "e") return scientific(keep(precision + 1), precision);
  if (format === "f") return positional(keep(all.point + precision), precision);
  const significant = Math.max(precision, 1);
  const digits = keep(significant);
  const order = digits.text === "" ? 0 : digits.point - 1;
  return order < -4 || order >= (precision < 0 ? 6 : significant) ? scientific(digits, -1) : positional(digits, -1);
}

function shortest(value: number, bits: number): Decimal {
  for (let digits = 0; bits === 32 && digits < 9; digits++) {
    const text = value.toExponential(digits);
    if (Math.fround(Number(text)) === value) return Decimal.parse(text);
  }
  return Decimal.fromNumber(value);
}

function digitsOf(value: Decimal): Digits {
  if (value.isZero()) return { text: "", point: 0 };
  return { text: value.magnitude.toString().replace(/0+$/, ""), point: value.digits() + value.exponent };
}

function rounded(value: Decimal, count: number): Digits {
  const dropped = value.digits() - count;
  const kept = roundToWhole(new Decimal(false, value.magnitude, -dropped), "even");
  return digitsOf(new Decimal(false, kept, value.exponent + dropped));
}

function scientific({ text, point }: Digits, places: number): string {
  const order = text === "" ? 0 : point - 1;
  return `${positional({ text, point: 1 }, places)}e${signedExponent(order, 2)}`;
}

function positional({ text, point }: Digits, places: number): string {
  const whole = point > 0 ? text.slice(0, point).padEnd(point, "0") : "0";
  const fraction = (point > 0 ? text.slice(point) : "0".repeat(-point) + text).padEnd(places, "0");
  return fraction === "" ? whole : `${whole}.${fraction}`;
}
