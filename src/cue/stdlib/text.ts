import { checkStringLength } from "../../base/limits.js";
import { BuiltinError } from "./builtin.js";

/** What Go counts as white space, for use inside a character class. */
export const SPACES = "\\t-\\r \\x85\\xa0\\u1680\\u2000-\\u200a\\u2028\\u2029\\u202f\\u205f\\u3000";

export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

export function toText(bytes: Uint8Array): string {
  return asBuffer(bytes).toString();
}

/** Orders strings by their UTF-8 bytes, which differs from `<` past U+FFFF. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  return (a.codePointAt(at) ?? -1) < (b.codePointAt(at) ?? -1) ? -1 : 1;
}

export function codePoint(character: string): number {
  return character.codePointAt(0) ?? 0;
}

export function hex(value: number, width: number): string {
  return value.toString(16).padStart(width, "0");
}

/** Quotes a user's text for a message, cut short if it is long. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}...` : text);
}

export function refuse(message: string): never {
  throw new BuiltinError(message);
}

/** Concatenates the text of each item, within the limit on strings. */
export function joined<T>(items: Iterable<T>, write: (item: T) => string): string {
  let text = "";
  for (const item of items) {
    text += write(item);
    checkStringLength(text.length);
  }
  return text;
}
