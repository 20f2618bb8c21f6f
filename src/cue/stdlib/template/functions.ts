// The functions that every Go template has. `and` and `or` evaluate their own arguments, so they are not here.
import { Decimal } from "../../decimal.js";
import { compareScalars } from "../../eval/operators.js";
import { isScalar } from "../../eval/value.js";
import { Unsupported } from "../builtin.js";
import { percentEncode } from "../net-url.js";
import { joined, refuse } from "../text.js";
import { escapeHtml, escapeJs, type GoValue, isInt, print, printf, show } from "./format.js";

export const isNil = (value: GoValue): value is null | undefined => value === null || value === undefined;

export function isTrue(value: GoValue): boolean {
  if (value instanceof Decimal) return !value.isZero();
  return typeof value === "object" && value !== null ? lengthOf(value) > 0 : Boolean(value);
}

function lengthOf(value: GoValue): number {
  return value instanceof Map ? value.size : sequenceOf(value).length;
}

/** Go counts, indexes and slices a string by its bytes. */
function sequenceOf(value: GoValue): Exclude<GoValue, undefined>[] | Uint8Array {
  if (typeof value === "string") return Buffer.from(value);
  return Array.isArray(value) || value instanceof Uint8Array ? value : refuse(`${show(value)} has no items`);
}

function position(index: GoValue, limit: number): number {
  return typeof index === "number" && index >= 0 && index <= limit
    ? index
    : refuse(`the index ${show(index)} is out of range`);
}

function index(value: GoValue, key: GoValue): GoValue {
  if (value instanceof Map)
    return typeof key === "string" ? value.get(key) : refuse(`the key ${show(key)} is no string`);
  const items = sequenceOf(value);
  return items[position(key, items.length - 1)];
}

function slice(value: GoValue, ...bounds: GoValue[]): GoValue {
  if (bounds.length > 2) throw new Unsupported("a slice with three indexes");
  const items = sequenceOf(value);
  const high = bounds.length > 1 ? position(bounds[1], items.length) : items.length;
  const part = items.slice(bounds.length > 0 ? position(bounds[0], high) : 0, high);
  return typeof value === "string" ? part.toString() : part;
}

/** The sign of `a - b`. Go compares no int with a float. */
function compare(a: GoValue, b: GoValue): number {
  const areAlike = isInt(a) ? isInt(b) : a instanceof Decimal ? b instanceof Decimal : typeof a === "string";
  const sign =
    areAlike && b !== undefined && a !== undefined && isScalar(a) && isScalar(b) ? compareScalars(a, b) : undefined;
  return sign ?? refuse(`cannot compare ${show(a)} with ${show(b)}`);
}

function areEqual(a: GoValue, b: GoValue): boolean {
  if (isNil(a) || isNil(b)) return isNil(a) && isNil(b);
  return typeof a === "boolean" && typeof b === "boolean" ? a === b : compare(a, b) === 0;
}

/** The text that an escaper works on. */
const textOf = (values: GoValue[]): string => print(values.map((value) => value ?? "<no value>"));

interface TemplateFunction {
  readonly least: number;
  readonly most: number;
  run(...args: GoValue[]): GoValue;
}

const fixed = (count: number, run: TemplateFunction["run"]): TemplateFunction => ({ least: count, most: count, run });
const atLeast = (least: number, run: TemplateFunction["run"]): TemplateFunction => ({
  least,
  most: Number.POSITIVE_INFINITY,
  run,
});

export const FUNCTIONS: ReadonlyMap<string, TemplateFunction> = new Map(
  Object.entries({
    not: fixed(1, (value) => !isTrue(value)),
    len: fixed(1, lengthOf),
    index: atLeast(1, (value, ...keys) => keys.reduce(index, value ?? refuse("index of nil"))),
    slice: atLeast(1, slice),
    eq: atLeast(2, (value, ...others) => others.some((other) => areEqual(value, other))),
    ne: fixed(2, (a, b) => !areEqual(a, b)),
    lt: fixed(2, (a, b) => compare(a, b) < 0),
    le: fixed(2, (a, b) => compare(a, b) <= 0),
    gt: fixed(2, (a, b) => compare(a, b) > 0),
    ge: fixed(2, (a, b) => compare(a, b) >= 0),
    print: atLeast(0, (...values) => print(values)),
    println: atLeast(0, (...values) => `${joined(values, (value) => ` ${show(value)}`).slice(1)}\n`),
    printf: atLeast(1, (format, ...values) =>
      typeof format === "string" ? printf(format, values) : refuse("printf needs a string"),
    ),
    html: atLeast(0, (...values) => escapeHtml(textOf(values))),
    js: atLeast(0, (...values) => escapeJs(textOf(values))),
    urlquery: atLeast(0, (...values) => percentEncode(textOf(values), /[^\w.~ -]/g).replaceAll(" ", "+")),
    call: atLeast(1, () => refuse("data holds no function to call")),
  }),
);
