// CEL's conversions between types. Text is read and written as Go does, which the library does not.
import { NotEvaluated } from "../allowance.js";
import { formatOf, parseGoDuration } from "../formats.js";
import { byLibrary } from "./library.js";
import { type Functions, fail } from "./signature.js";
import { duration, nanosecondsOf, Typed, type Value } from "./values.js";

function toInt(value: Value): Value {
  if (value instanceof Date) return BigInt(Math.floor(value.getTime() / 1000));
  if (value === "" || (typeof value === "number" && Math.abs(value) >= 2 ** 63)) fail("it is not an int");
  return byLibrary("int(a)", [value]);
}

function toUint(value: Value): Value {
  return typeof value === "string" && !/^\d+$/.test(value) ? fail("it is not a uint") : byLibrary("uint(a)", [value]);
}

function toDouble(value: Value): Value {
  if (typeof value === "string" && /^[+-]?(0[box]|nan$|[\d.]+_)/i.test(value))
    throw new NotEvaluated("it reads a number in an unusual form");
  return byLibrary("double(a)", [value]);
}

function toBool(value: Value): Value {
  if (typeof value !== "string") return value;
  if (/^(1|t|T|true|True|TRUE)$/.test(value)) return true;
  return /^(0|f|F|false|False|FALSE)$/.test(value) ? false : fail("it is not a bool");
}

function doubleText(value: number): string {
  const [digits, exponent] = value.toExponential().split("e");
  const isPlain = exponent === undefined || (Number(exponent) >= -4 && Number(exponent) < 6);
  return isPlain ? String(value) : `${digits}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
}

function toText(value: Value): Value {
  const nanoseconds = nanosecondsOf(value);
  if (nanoseconds !== undefined) return `${(Number(nanoseconds) / 1e9).toFixed(9).replace(/\.?0+$/, "")}s`;
  // The API server would write the zone that the time was given in, which is not kept here.
  if (value instanceof Date) throw new NotEvaluated("it writes a time as text");
  if (value instanceof Typed) return String(value.key);
  return typeof value === "number" ? doubleText(value) : byLibrary("string(a)", [value]);
}

function toTime(value: Value): Value {
  if (typeof value === "string" && !formatOf("datetime")?.test(value)) fail("it is not a time");
  return value instanceof Date ? value : byLibrary("timestamp(a)", [value]);
}

export const CONVERSIONS: Functions = {
  int: ([value]) => toInt(value),
  uint: ([value]) => toUint(value),
  double: ([value]) => toDouble(value),
  bool: ([value]) => toBool(value),
  string: ([value]) => toText(value),
  bytes: ([value]) => byLibrary("bytes(a)", [value]),
  timestamp: ([value]) => toTime(value),
  duration: ([value]) =>
    typeof value === "string" ? duration(parseGoDuration(value) ?? fail("it is not a duration")) : value,
};
