// TOML is read by a library. It is written here, since the text has to be that of Go's go-toml to the letter.
import { lazyModule } from "../../../base/lazy.js";
import { checkListLength, MAX_NESTING } from "../../../base/limits.js";
import { Decimal } from "../../decimal.js";
import { type Concrete, toInt } from "../../scalar.js";
import { type PurePackage, pure, Unsupported } from "../builtin.js";
import { formatFloat } from "../strconv-float.js";
import { compareText, hex, joined, refuse, toText } from "../text.js";
import { checkDepth } from "./decoded.js";

const library = lazyModule<typeof import("smol-toml")>("smol-toml");

type Table = Map<string, Concrete>;

export function tomlPackage(): PurePackage {
  return {
    Marshal: pure(["data"], (value) => (isSection(value) ? section([], value) : inline(value))),
    Unmarshal: pure(["bytes"], (bytes) => decode(toText(bytes))),
  };
}

const DATE_OR_TIME = /\d{4}-\d\d-\d\d(?:[Tt ]\d\d:[\d:.]+(?:[Zz]|[+-]\d\d:\d\d)?)?|\d\d:\d\d:[\d.]+/g;

/** CUE gives a date as the string that was written, which the library does not keep. */
function spellingOf(date: Date, text: string): string {
  const written = new Set(text.match(DATE_OR_TIME));
  const spellings = [...written].filter((each) => new (library().TomlDate)(each).toISOString() === date.toISOString());
  if (spellings.length !== 1) throw new Unsupported("a date that is spelt in two ways");
  return /[ tz]/.test(spellings[0]) ? refuse(`CUE needs a capital T and Z in the date ${spellings[0]}`) : spellings[0];
}

function decode(text: string): Concrete {
  const convert = (value: unknown, depth: number): Concrete => {
    checkDepth(depth);
    if (typeof value === "bigint") return toInt(value);
    if (typeof value === "number")
      return Number.isFinite(value) ? float(value) : refuse("CUE has no `inf` and no `nan`");
    if (typeof value === "string" || typeof value === "boolean") return value;
    if (value instanceof Date) return spellingOf(value, text);
    if (!Array.isArray(value))
      return new Map(Object.entries(value as object).map(([key, part]) => [key, convert(part, depth + 1)]));
    checkListLength(value.length);
    return value.map((item) => convert(item, depth + 1));
  };
  const { parse, TomlError } = library();
  try {
    return convert(parse(text, { integersAsBigInt: true, maxDepth: MAX_NESTING }), 0);
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    return refuse(`line ${error.line}: ${error.message.split("\n")[0]}`);
  }
}

function float(value: number): Decimal {
  return Math.abs(value) < 1e21 && Number.isInteger(value)
    ? Decimal.parse(floatText(value))
    : Decimal.fromNumber(value);
}

function floatText(value: number): string {
  return formatFloat(value, "f".charCodeAt(0), Number.isInteger(value) ? 1 : -1, 64);
}

/** Whether a value is written under a header, as a table or as an array of tables. */
function isSection(value: Concrete): value is Table | Table[] {
  return (
    value instanceof Map || (Array.isArray(value) && value.length > 0 && value.every((item) => item instanceof Map))
  );
}

/** Go leaves out nulls, and sorts the rest. */
function entriesOf(table: Table): [string, Concrete][] {
  return [...table].filter(([, value]) => value !== null).sort(([a], [b]) => compareText(a, b));
}

function section(path: readonly string[], value: Table | Table[]): string {
  const name = path.map(keyText).join(".");
  if (value instanceof Map) return (path.length > 0 ? `[${name}]\n` : "") + body(path, value);
  return joined(value, (table) => `\n[[${name}]]\n${body(path, table)}`).slice(1);
}

function body(path: readonly string[], table: Table): string {
  const entries = entriesOf(table);
  const pairs = joined(entries, ([key, value]) => (isSection(value) ? "" : `${keyText(key)} = ${inline(value)}\n`));
  const sections = joined(entries, ([key, value]) => (isSection(value) ? `\n${section([...path, key], value)}` : ""));
  return pairs === "" ? sections.slice(1) : pairs + sections;
}

function inline(value: Concrete): string {
  if (value === null) return refuse("TOML has no null");
  if (typeof value === "string") return stringText(value);
  if (value instanceof Decimal) return floatText(value.toNumber());
  if (typeof value === "bigint" && BigInt.asIntN(64, value) !== value) return `'${value}'`;
  if (value instanceof Map)
    return `{${joined(entriesOf(value), ([key, part]) => `, ${keyText(key)} = ${inline(part)}`).slice(2)}}`;
  if (typeof value !== "object") return String(value);
  return `[${joined<Concrete>(value, (item) => `, ${inline(item)}`).slice(2)}]`;
}

function keyText(key: string): string {
  return /^[\w-]+$/.test(key) ? key : stringText(key);
}

// biome-ignore lint/suspicious/noControlCharactersInRegex: a literal string of TOML cannot hold these
const NEEDS_ESCAPES = /['\0-\x08\n-\x1f\x7f]/;

function stringText(text: string): string {
  if (!NEEDS_ESCAPES.test(text)) return `'${text}'`;
  return JSON.stringify(text).replace(/\\\\|\\u00..|\x7f/g, (written) =>
    written === "\\\\" ? written : `\\u${(written.slice(2) || hex(0x7f, 4)).toUpperCase()}`,
  );
}
