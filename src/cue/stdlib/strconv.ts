import { lazy } from "../../base/lazy.js";
import { checkStringLength, LimitError } from "../../base/limits.js";
import type { Decimal } from "../decimal.js";
import { type Int, toInt } from "../scalar.js";
import { type PurePackage, predicate, pure } from "./builtin.js";
import { absolute, fromDouble, notFinite } from "./numbers.js";
import { formatFloat } from "./strconv-float.js";
import { codePoint, hex, quoted, refuse } from "./text.js";
import { unquote } from "./unquote.js";

const DIGITS = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const MAX_FORMATTED_BITS = 100_000;
const PREFIX_BASES: Readonly<Record<string, number>> = { "0x": 16, "0o": 8, "0b": 2 };
const printablePattern = lazy(() => /[\p{L}\p{M}\p{N}\p{P}\p{S} ]/u);
const graphicPattern = lazy(() => /[\p{L}\p{M}\p{N}\p{P}\p{S}\p{Zs}]/u);
const ASCII = /[ -~]/;

export function strconvPackage(): PurePackage {
  return {
    IntSize: 64,
    ParseBool: predicate(["string"], (text) => {
      if (/^(?:1|t|T|true|True|TRUE)$/.test(text)) return true;
      return /^(?:0|f|F|false|False|FALSE)$/.test(text) ? false : invalid(text);
    }),
    FormatBool: pure(["bool"], String),
    Atoi: pure(["string"], (text) => parseInteger(text, 10, 64, "signed")),
    ParseInt: pure(["string", "int", "int"], (text, base, bits) => parseInteger(text, base, bits, "signed")),
    ParseUint: pure(["string", "int", "int"], (text, base, bits) => parseInteger(text, base, bits, "unsigned")),
    ParseFloat: pure(["string", "int"], parseDouble),
    FormatInt: pure(["bigint", "int"], formatInteger),
    FormatUint: pure(["bigint", "int"], formatInteger),
    FormatFloat: pure(["double", "int", "int", "int"], formatFloat),
    Quote: pure(["string"], quoteString),
    QuoteToASCII: pure(["string"], (text) => quote(text, '"', ASCII)),
    QuoteToGraphic: pure(["string"], (text) => quote(text, '"', graphicPattern())),
    QuoteRune: pure(["int"], (rune) => quote(runeText(rune) ?? "\ufffd", "'", printablePattern())),
    QuoteRuneToASCII: pure(["int"], (rune) => quote(runeText(rune) ?? "\ufffd", "'", ASCII)),
    QuoteRuneToGraphic: pure(["int"], (rune) => quote(runeText(rune) ?? "\ufffd", "'", graphicPattern())),
    IsPrint: predicate(["int"], (rune) => printablePattern().test(runeText(rune) ?? "")),
    IsGraphic: predicate(["int"], (rune) => graphicPattern().test(runeText(rune) ?? "")),
    Unquote: pure(["string"], unquote),
  };
}

function invalid(text: string): never {
  refuse(`parsing ${quoted(text)}: invalid syntax`);
}

function outOfRange(text: string): never {
  refuse(`parsing ${quoted(text)}: value out of range`);
}

/** Base 0 takes the base from a prefix and allows `_` between digits. */
function parseInteger(text: string, base: number, bits: number, kind: "signed" | "unsigned"): Int {
  if (base !== 0 && (base < 2 || base > 36)) refuse(`invalid base ${base}`);
  if (bits < 0 || bits > 64) refuse(`invalid bit size ${bits}`);
  let digits = kind === "signed" ? text.replace(/^[+-]/, "") : text;
  if (!/^\w+$/.test(digits)) invalid(text);
  let radix = base;
  if (base === 0) {
    if (/^_|__|_$/.test(digits)) invalid(text);
    const prefixed = digits.length > 2 ? PREFIX_BASES[digits.slice(0, 2).toLowerCase()] : undefined;
    radix = prefixed ?? (digits[0] === "0" ? 8 : 10);
    digits = digits.slice(prefixed === undefined ? 0 : 2).replaceAll("_", "");
  }
  const negative = text[0] === "-";
  const bound = (1n << BigInt((bits || 64) - (kind === "signed" ? 1 : 0))) + (negative ? 1n : 0n);
  let value = 0n;
  for (const character of digits) {
    const digit = Number.parseInt(character, radix);
    if (Number.isNaN(digit)) invalid(text);
    value = value * BigInt(radix) + BigInt(digit);
    if (value >= bound) outOfRange(text);
  }
  return toInt(negative ? -value : value);
}

function parseDouble(text: string, bits: number): Decimal {
  if (/^(?:[+-]?inf(?:inity)?|nan)$/i.test(text)) notFinite();
  const isHex = /^[+-]?0x/i.test(text);
  if ((isHex ? /(?<![\da-fx])_|_(?![\da-f])/i : /(?<!\d)_|_(?!\d)/).test(text)) invalid(text);
  const plain = text.replaceAll("_", "");
  const parts = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)$/i.exec(plain);
  let value = Number(plain);
  if (parts !== null) {
    const [, sign, whole, fraction = "", exponent] = parts;
    value = Number(`${sign}1`) * Number(`0x${whole}${fraction}`) * 2 ** (Number(exponent) - 4 * fraction.length);
  } else if (!/^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(plain)) invalid(text);
  if (bits === 32) value = Math.fround(value);
  return Number.isFinite(value) ? fromDouble(value) : outOfRange(text);
}

function formatInteger(value: bigint, base: number): string {
  if (base < 2 || base > DIGITS.length) refuse(`invalid base ${base}`);
  if (base <= 36) return value.toString(base);
  if (absolute(value) >> BigInt(MAX_FORMATTED_BITS) > 0n) {
    throw new LimitError(`a formatted integer would pass ${MAX_FORMATTED_BITS} bits`);
  }
  let text = "";
  for (let rest = absolute(value); rest > 0n; rest /= BigInt(base)) text = DIGITS[Number(rest % BigInt(base))] + text;
  return (value < 0n ? "-" : "") + (text || "0");
}

function runeText(rune: number): string | undefined {
  if (Math.abs(rune) >= 2 ** 32) refuse(`${rune} overflows a rune`);
  return rune < 0 || rune > 0x10ffff || (rune >= 0xd800 && rune <= 0xdfff) ? undefined : String.fromCodePoint(rune);
}

export function quoteString(text: string): string {
  return quote(text, '"', printablePattern());
}

export function isPrintable(character: string): boolean {
  return printablePattern().test(character);
}

function quote(text: string, mark: string, kept: RegExp): string {
  let length = text.length;
  const body = text.replace(/["'\\]|[^ -~]/gu, (rune) => {
    const written = rune === mark || rune === "\\" ? `\\${rune}` : kept.test(rune) ? rune : escapeRune(codePoint(rune));
    length += written.length - rune.length;
    checkStringLength(length);
    return written;
  });
  return mark + body + mark;
}

function escapeRune(rune: number): string {
  if (rune >= 7 && rune <= 13) return `\\${"abtnvfr"[rune - 7]}`;
  if (rune < 0x80) return `\\x${hex(rune, 2)}`;
  return rune > 0xffff ? `\\U${hex(rune, 8)}` : `\\u${hex(rune, 4)}`;
}
