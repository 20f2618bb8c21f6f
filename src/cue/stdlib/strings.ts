import { checkListLength, checkStringLength, MAX_LIST_LENGTH } from "../../base/limits.js";
import { type PurePackage, predicate, pure } from "./builtin.js";
import { codePoint, compareText, refuse, SPACES } from "./text.js";

const SPACE = new RegExp(`[${SPACES}]`);
const WORD = new RegExp(`[^${SPACES}]+`, "g");
const WORD_START = new RegExp(`(?<=^|[${SPACES}]).`, "gsu");
const NOT_ASCII = /[^\0-\x7f]/;

export function stringsPackage(): PurePackage {
  return {
    ByteAt: pure(["bytes", "int"], (bytes, index) => bytes[index] ?? refuse("index out of range")),
    ByteSlice: pure(["bytes", "int", "int"], (bytes, start, end) => {
      checkRange(start, end, bytes.length);
      return bytes.subarray(start, end);
    }),
    Runes: pure(["string"], (text) => split(text, "", -1).map(codePoint)),
    MinRunes: predicate(["string", "int"], (text, least) => countRunes(text) >= least),
    MaxRunes: predicate(["string", "int"], (text, most) => countRunes(text) <= most),
    SliceRunes: pure(["string", "int", "int"], (text, start, end) => {
      checkRange(start, end, countRunes(text));
      return text.slice(offsetOfRune(text, start), offsetOfRune(text, end));
    }),
    ToTitle: pure(["string"], (text) => text.replace(WORD_START, titleRune)),
    ToCamel: pure(["string"], (text) => text.replace(WORD_START, lowerRune)),
    ToUpper: pure(["string"], (text) => (NOT_ASCII.test(text) ? text.replace(/./gsu, upperRune) : text.toUpperCase())),
    ToLower: pure(["string"], (text) => (NOT_ASCII.test(text) ? text.replace(/./gsu, lowerRune) : text.toLowerCase())),
    Compare: pure(["string", "string"], compareText),
    Count: pure(["string", "string"], count),
    Contains: predicate(["string", "string"], (text, part) => text.includes(part)),
    ContainsAny: predicate(["string", "string"], (text, runes) => indexAny(text, runes, "first") >= 0),
    HasPrefix: predicate(["string", "string"], (text, prefix) => text.startsWith(prefix)),
    HasSuffix: predicate(["string", "string"], (text, suffix) => text.endsWith(suffix)),
    Index: pure(["string", "string"], (text, part) => byteOffset(text, text.indexOf(part))),
    LastIndex: pure(["string", "string"], (text, part) => byteOffset(text, text.lastIndexOf(part))),
    IndexAny: pure(["string", "string"], (text, runes) => indexAny(text, runes, "first")),
    LastIndexAny: pure(["string", "string"], (text, runes) => indexAny(text, runes, "last")),
    Split: pure(["string", "string"], (text, separator) => split(text, separator, -1)),
    SplitN: pure(["string", "string", "int"], split),
    SplitAfter: pure(["string", "string"], (text, separator) => splitAfter(text, separator, -1)),
    SplitAfterN: pure(["string", "string", "int"], splitAfter),
    Fields: pure(["string"], fields),
    Join: pure(["strings", "string"], (parts, separator) => {
      checkStringLength(parts.reduce((sum, part) => sum + part.length + separator.length, -separator.length));
      return parts.join(separator);
    }),
    Repeat: pure(["string", "int"], (text, times) => {
      if (times < 0) refuse("negative count");
      checkStringLength(text.length * times);
      return text === "" ? "" : text.repeat(times);
    }),
    Replace: pure(["string", "string", "string", "int"], replace),
    Trim: pure(["string", "string"], (text, runes) => trimEnd(trimStart(text, among(runes)), among(runes))),
    TrimLeft: pure(["string", "string"], (text, runes) => trimStart(text, among(runes))),
    TrimRight: pure(["string", "string"], (text, runes) => trimEnd(text, among(runes))),
    TrimSpace: pure(["string"], (text) => trimEnd(trimStart(text, isSpace), isSpace)),
    TrimPrefix: pure(["string", "string"], (text, part) => (text.startsWith(part) ? text.slice(part.length) : text)),
    TrimSuffix: pure(["string", "string"], (text, part) =>
      text.endsWith(part) ? text.slice(0, text.length - part.length) : text,
    ),
  };
}

function checkRange(start: number, end: number, length: number): void {
  if (start < 0 || start > end || end > length) refuse("index out of range");
}

function runeWidth(text: string, at: number): number {
  return (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1;
}

function countRunes(text: string): number {
  let runes = 0;
  for (let at = 0; at < text.length; at += runeWidth(text, at)) runes++;
  return runes;
}

function offsetOfRune(text: string, index: number): number {
  let at = 0;
  for (let runes = 0; runes < index; runes++) at += runeWidth(text, at);
  return at;
}

function byteOffset(text: string, offset: number): number {
  return offset < 0 ? -1 : Buffer.byteLength(text.slice(0, offset));
}

// Go maps one rune to one rune, where JavaScript would turn "ß" into "SS".
function upperRune(rune: string): string {
  const upper = rune.toUpperCase();
  return countRunes(upper) === 1 ? upper : rune;
}

function lowerRune(rune: string): string {
  return String.fromCodePoint(codePoint(rune.toLowerCase()));
}

/** The four digraphs have a title case of their own, and Georgian letters have none. */
function titleRune(rune: string): string {
  if (/[\u10d0-\u10ff]/.test(rune)) return rune;
  return [..."ǅǈǋǲ"].find((digraph) => digraph.toLowerCase() === rune.toLowerCase()) ?? upperRune(rune);
}

function count(text: string, part: string): number {
  if (part === "") return countRunes(text) + 1;
  let found = 0;
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) found++;
  return found;
}

function indexAny(text: string, runes: string, which: "first" | "last"): number {
  const wanted = among(runes);
  let found = -1;
  let at = 0;
  for (const rune of text) {
    if (wanted(rune)) found = at;
    if (found >= 0 && which === "first") break;
    at += rune.length;
  }
  return byteOffset(text, found);
}

/** At most `limit` parts, of which the last holds the rest. A negative limit is none. */
function split(text: string, separator: string, limit: number): string[] {
  if (limit === 0 || (text === "" && separator === "")) return [];
  const parts: string[] = [];
  let start = 0;
  while (parts.length + 1 !== limit && parts.length <= MAX_LIST_LENGTH) {
    const end = separator === "" ? start + runeWidth(text, start) : text.indexOf(separator, start);
    if (end < 0 || end >= text.length) break;
    parts.push(text.slice(start, end));
    start = end + separator.length;
  }
  checkListLength(parts.push(text.slice(start)));
  return parts;
}

function splitAfter(text: string, separator: string, limit: number): string[] {
  return split(text, separator, limit).map((part, index, all) => (index + 1 < all.length ? part + separator : part));
}

function fields(text: string): string[] {
  const words: string[] = [];
  for (const [word] of text.matchAll(WORD)) checkListLength(words.push(word));
  return words;
}

function replace(text: string, old: string, replacement: string, limit: number): string {
  const found = count(text, old);
  let left = limit < 0 ? found : Math.min(limit, found);
  checkStringLength(text.length + left * (replacement.length - old.length));
  return text.replaceAll(old === "" ? /(?:)/gu : old, () => (left-- > 0 ? replacement : old));
}

function among(runes: string): (rune: string) => boolean {
  const set = new Set(runes);
  return (rune) => set.has(rune);
}

function isSpace(rune: string): boolean {
  return SPACE.test(rune);
}

function trimStart(text: string, unwanted: (rune: string) => boolean): string {
  let start = 0;
  for (const rune of text) {
    if (!unwanted(rune)) break;
    start += rune.length;
  }
  return text.slice(start);
}

function trimEnd(text: string, unwanted: (rune: string) => boolean): string {
  let end = text.length;
  while (end > 0) {
    const start = end - runeWidth(text, end - 2);
    if (!unwanted(text.slice(start, end))) break;
    end = start;
  }
  return text.slice(0, end);
}
