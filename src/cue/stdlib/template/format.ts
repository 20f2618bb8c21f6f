// Writes values as Go's `fmt` and the escapers of `text/template` do.
import { checkStringLength } from "../../../base/limits.js";
import { Decimal } from "../../decimal.js";
import type { Concrete } from "../../scalar.js";
import { Unsupported } from "../builtin.js";
import { isPrintable, quoteString } from "../strconv.js";
import { formatFloat } from "../strconv-float.js";
import { codePoint, compareText, hex, joined } from "../text.js";

/** `undefined` is the value of a key that is missing. */
export type GoValue = Concrete | undefined;

export const isInt = (value: GoValue): value is number | bigint =>
  typeof value === "number" || typeof value === "bigint";

export function sortedEntries(map: ReadonlyMap<string, Concrete>): [string, Concrete][] {
  return [...map].sort(([a], [b]) => compareText(a, b));
}

function floatText(value: Decimal, verb: string, precision: number): string {
  return formatFloat(value.toNumber(), verb.charCodeAt(0), precision, 64);
}

/** The verb `%v`. */
export function show(value: GoValue): string {
  if (value === null || value === undefined) return "<nil>";
  if (typeof value !== "object") return String(value);
  if (value instanceof Decimal) {
    const size = Math.abs(value.toNumber());
    return floatText(value, size !== 0 && (size < 1e-4 || size >= 1e21) ? "e" : "f", -1);
  }
  if (value instanceof Map)
    return `map[${joined(sortedEntries(value), ([key, part]) => ` ${key}:${show(part)}`).slice(1)}]`;
  return `[${joined<Concrete>(value, (item) => ` ${show(item)}`).slice(1)}]`;
}

/** `fmt.Sprint`, which puts a space between two operands unless one is a string. */
export function print(values: readonly GoValue[]): string {
  const isSpaced = (at: number): boolean =>
    at > 0 && typeof values[at] !== "string" && typeof values[at - 1] !== "string";
  return joined(values.entries(), ([at, value]) => (isSpaced(at) ? " " : "") + show(value));
}

const RADIXES: Readonly<Record<string, number>> = { d: 10, v: 10, x: 16, X: 16, o: 8, b: 2 };

/** @returns Undefined where Go would print a complaint, or follow a rule that we lack. */
function converted(value: GoValue, verb: string, precision: number | undefined): string | undefined {
  if (typeof value === "string" && "svq".includes(verb)) {
    const text = precision === undefined ? value : [...value].slice(0, precision).join("");
    return verb === "q" ? quoteString(text) : text;
  }
  if (value instanceof Decimal && "feEgG".includes(verb))
    return floatText(value, verb, precision ?? (/g/i.test(verb) ? -1 : 6));
  if (precision !== undefined) return undefined;
  if (isInt(value) && Object.hasOwn(RADIXES, verb)) {
    const digits = value.toString(RADIXES[verb]);
    return verb === "X" ? digits.toUpperCase() : digits;
  }
  return verb === "v" || (verb === "t" && typeof value === "boolean") ? show(value) : undefined;
}

/** `fmt.Sprintf`, for the usual verbs and flags. */
export function printf(format: string, values: readonly GoValue[]): string {
  let [used, length] = [0, format.length];
  const text = format.replace(
    /%([-+0]*)(\d*)(?:\.(\d*))?(.?)/gs,
    (directive, flags: string, width: string, precision: string | undefined, verb: string) => {
      if (verb === "%") return "%";
      const value = values[used++];
      const isNumber = isInt(value) || value instanceof Decimal;
      const isPlain =
        used <= values.length && verb !== "" && (isNumber || typeof value !== "object" || flags + width === "");
      const plain = isPlain
        ? converted(value, verb, precision === undefined ? undefined : Number(precision))
        : undefined;
      if (plain === undefined) throw new Unsupported(`${directive} with this argument`);
      const signed = isNumber && flags.includes("+") && verb !== "v" && plain[0] !== "-" ? `+${plain}` : plain;
      const missing = Math.max(0, Number(width) - [...signed].length);
      length += signed.length + missing;
      checkStringLength(length);
      if (flags.includes("-")) return signed + " ".repeat(missing);
      if (!flags.includes("0")) return " ".repeat(missing) + signed;
      return signed.replace(isNumber ? /^[+-]?/ : /^/, (sign) => sign + "0".repeat(missing));
    },
  );
  if (used < values.length) throw new Unsupported("more arguments than printf has verbs");
  return text;
}

const HTML_ESCAPES: Readonly<Record<string, string>> = {
  "\0": "\ufffd",
  '"': "&#34;",
  "'": "&#39;",
  "&": "&amp;",
  "<": "&lt;",
  ">": "&gt;",
};

export function escapeHtml(text: string): string {
  return joined(text, (character) => HTML_ESCAPES[character] ?? character);
}

export function escapeJs(text: string): string {
  return joined(text, (character) => {
    if ("\\'\"".includes(character)) return `\\${character}`;
    const isSafe = !"<>&=".includes(character) && (character === "\x7f" || isPrintable(character));
    return isSafe ? character : `\\u${hex(codePoint(character), 4).toUpperCase()}`;
  });
}
