import { parseTime } from "../time-layout.js";

export type PlainKind = "null" | "bool" | "int" | "float" | "timestamp" | "str";

const INTEGER = /^[+-]?(?:0[xX][\da-fA-F]+|0[oO]?[0-7]+|0[bB][01]+|[1-9]\d*|0)$/;
const FLOAT = /^[+-]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][+-]?\d+)?$/;
const TIMESTAMP_LAYOUTS = ["2006-1-2T15:4:5Z07:00", "2006-1-2t15:4:5Z07:00", "2006-1-2 15:4:5", "2006-1-2"];

/** What the YAML library that CUE uses takes an unquoted scalar for. */
export function plainKind(text: string): PlainKind {
  if (/^(?:|~|null|Null|NULL)$/.test(text)) return "null";
  if (/^(?:true|True|TRUE|false|False|FALSE)$/.test(text)) return "bool";
  if (!/^[-+.\d]/.test(text)) return "str";
  if (isNotFinite(text)) return "float";
  if (text[0] === "." && /(?<!\d)_|_(?!\d)/.test(text)) return "str";
  if (/^\d{4}-/.test(text) && TIMESTAMP_LAYOUTS.some((layout) => parseTime(layout, text))) return "timestamp";
  const digits = text.replaceAll("_", "");
  if (INTEGER.test(digits)) {
    const value = integerValue(digits);
    if (value >= -(2n ** 63n) && value < 2n ** (text[0] === "+" ? 63n : 64n)) return "int";
  }
  return FLOAT.test(digits) && Number.isFinite(Number(digits)) ? "float" : "str";
}

export function isNotFinite(text: string): boolean {
  return /^(?:[+-]?\.(?:inf|Inf|INF)|\.(?:nan|NaN|NAN))$/.test(text);
}

/** A leading zero means octal. */
export function integerValue(digits: string): bigint {
  const magnitude = BigInt(digits.replace(/^[+-]/, "").replace(/^0(?=\d)/, "0o"));
  return digits[0] === "-" ? -magnitude : magnitude;
}
