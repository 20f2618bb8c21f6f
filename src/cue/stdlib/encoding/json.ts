import { checkListLength, checkStringLength } from "../../../base/limits.js";
import { Decimal } from "../../decimal.js";
import { toJsonText } from "../../json.js";
import { type Concrete, toInt } from "../../scalar.js";
import { type PurePackage, predicate, pure } from "../builtin.js";
import { hex, joined, refuse, toText } from "../text.js";
import { addField, asList, checkDepth } from "./decoded.js";

/** Cuts any text into tokens. `JSON.parse` judges the grammar, but would lose field order and digits. */
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|true|false|null|-?\d+(?:\.\d+)?(?:[eE][+-]?\d+)?|[^ \t\r\n]/gs;

export function jsonPackage(): PurePackage {
  return {
    Valid: predicate(["bytes"], (bytes) => isValid(toText(bytes))),
    Marshal: pure(["data"], toJsonText),
    MarshalStream: pure(["data"], (values) => joined(asList(values), (value) => `${toJsonText(value)}\n`)),
    Unmarshal: pure(["bytes"], (bytes) => parseJson(toText(bytes))),
    UnmarshalStream: pure(["bytes"], (bytes) => documents(toText(bytes)).map(parseJson)),
    Compact: pure(["bytes"], (bytes) => joined(validTokens(toText(bytes)), String)),
    Indent: pure(["bytes", "string", "string"], (bytes, prefix, unit) => indent(toText(bytes), prefix, unit)),
    HTMLEscape: pure(["bytes"], (bytes) => {
      const text = toText(bytes).replace(/[<>&\u2028\u2029]/g, (character) => `\\u${hex(character.charCodeAt(0), 4)}`);
      checkStringLength(text.length);
      return text;
    }),
  };
}

export function parseJson(text: string): Concrete {
  const tokens = validTokens(text);
  const next = (): string => tokens.next().value ?? "";
  const read = (token: string, depth: number): Concrete => {
    checkDepth(depth);
    if (token === "[") {
      const items: Concrete[] = [];
      for (let item = next(); item !== "]"; item = next()) {
        if (item !== ",") checkListLength(items.push(read(item, depth + 1)));
      }
      return items;
    }
    if (token === "{") {
      const fields = new Map<string, Concrete>();
      for (let key = next(); key !== "}"; key = next()) {
        if (key !== "," && next() === ":") addField(fields, JSON.parse(key), read(next(), depth + 1));
      }
      return fields;
    }
    if (/^-?\d+$/.test(token)) return toInt(BigInt(token));
    if (token[0] === "-") return Decimal.parse(token.slice(1)).negate();
    return /^\d/.test(token) ? Decimal.parse(token) : JSON.parse(token);
  };
  return read(next(), 0);
}

function isValid(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

function* validTokens(text: string): Generator<string, undefined> {
  if (!isValid(text)) refuse("invalid JSON");
  for (const [token] of text.matchAll(TOKEN)) yield token;
}

function documents(text: string): string[] {
  const found: string[] = [];
  let depth = 0;
  let start = 0;
  for (const { 0: token, index } of text.matchAll(TOKEN)) {
    if (token === "{" || token === "[") depth++;
    if (token === "}" || token === "]") depth--;
    if (depth > 0) continue;
    checkListLength(found.push(text.slice(start, index + token.length)));
    start = index + token.length;
  }
  return depth === 0 ? found : refuse("invalid JSON");
}

function indent(text: string, prefix: string, unit: string): string {
  let depth = 0;
  let justOpened = false;
  const newline = (): string => {
    checkStringLength(unit.length * depth);
    return `\n${prefix}${unit.repeat(depth)}`;
  };
  const body = joined(validTokens(text), (token) => {
    const closes = token === "}" || token === "]";
    if (closes) depth--;
    const before = closes !== justOpened ? newline() : "";
    justOpened = token === "{" || token === "[";
    if (justOpened) depth++;
    return before + token + (token === "," ? newline() : token === ":" ? " " : "");
  });
  return body + text.slice(text.trimEnd().length);
}
