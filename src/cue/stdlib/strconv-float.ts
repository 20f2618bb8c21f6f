import { Decimal } from "../decimal.js";
import { checkStringLength } from "../limits.js";
import { Unsupported } from "./builtin.js";
import { exactDecimal, notFinite, roundToWhole } from "./numbers.js";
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
  if ("bxX".includes(format)) throw new Unsupported("a float with a binary exponent");
  if (!"eEfgG".includes(format)) return `%${format}`;
  const sign = input < 0 ? "-" : "";
  const exact = precision < 0 ? shortest(value, bits) : exactDecimal(value);
  const text = formatDigits(exact, format.toLowerCase(), precision);
  return sign + (format === "E" || format === "G" ? text.toUpperCase() : text);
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
  return `${positional({ text, point: 1 }, places)}e${order < 0 ? "-" : "+"}${String(Math.abs(order)).padStart(2, "0")}`;
}

function positional({ text, point }: Digits, places: number): string {
  const whole = point > 0 ? text.slice(0, point).padEnd(point, "0") : "0";
  const fraction = (point > 0 ? text.slice(point) : "0".repeat(-point) + text).padEnd(places, "0");
  return fraction === "" ? whole : `${whole}.${fraction}`;
}
