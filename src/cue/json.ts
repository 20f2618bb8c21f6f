import { checkStringLength } from "../base/limits.js";
import { Decimal } from "./decimal.js";
import type { Concrete } from "./scalar.js";

const LINE_SEPARATORS = /[\u2028\u2029]/g;
const NEEDS_ESCAPES = /[^ !#-[\]-~]/;

/** Compact JSON, to the letter as CUE marshals it. */
export function toJsonText(value: Concrete): string {
  if (typeof value === "string") return quoteJson(value);
  if (typeof value !== "object" || value === null) return String(value);
  if (value instanceof Decimal) return value.toJsonText();
  if (value instanceof Uint8Array) return `"${Buffer.from(value).toString("base64")}"`;
  // Joining gives one flat string, where `+=` would keep every piece alive until the end.
  const parts: string[] = [];
  let length = -1;
  const append = (part: string): void => {
    parts.push(part);
    length += part.length + 1;
    checkStringLength(length);
  };
  if (Array.isArray(value)) {
    for (const item of value) append(toJsonText(item));
    return `[${parts.join(",")}]`;
  }
  for (const [key, field] of value) append(`${quoteJson(key)}:${toJsonText(field)}`);
  return `{${parts.join(",")}}`;
}

export function quoteJson(text: string): string {
  if (!NEEDS_ESCAPES.test(text)) return `"${text}"`;
  return JSON.stringify(text).replace(LINE_SEPARATORS, (character) => `\\u${character.charCodeAt(0).toString(16)}`);
}
