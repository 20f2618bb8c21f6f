// The functions of CEL and of its extensions for strings, lists and sets, as Kubernetes offers them.
import { getOwn } from "../../../base/data.js";
import { type Allowance, NotEvaluated } from "../allowance.js";
import { compare, contains, decide, equals, typeName } from "./comparison.js";
import { CONVERSIONS } from "./conversions.js";
import { KUBERNETES_FUNCTIONS } from "./kubernetes.js";
import { byLibrary } from "./library.js";
import { type Functions, fail, list, text, whole } from "./signature.js";
import { CelMap, duration, Failure, known, listTypes, nanosecondsOf, Optional, Typed, type Value } from "./values.js";

const lengthOf = (value: Value): number =>
  typeof value === "string" || value instanceof Uint8Array
    ? value.length / 16
    : Array.isArray(value)
      ? value.length
      : 0;

function concatenation(a: Value[], b: Value[], allowance: Allowance): Value[] {
  const listType = listTypes.get(a);
  if (listType === "map") throw new NotEvaluated("it adds to a list of type `map`");
  const joined = a.concat(listType ? b.filter((item) => !contains(a, item, allowance)) : b);
  if (listType) listTypes.set(joined, listType);
  return joined;
}

export function arithmetic(operator: string, a: Value, b: Value, allowance: Allowance): Value {
  allowance.spend(lengthOf(a) + lengthOf(b));
  if (operator === "+" && Array.isArray(a) && Array.isArray(b)) return concatenation(a, b, allowance);
  const [x, y] = [a, b].map((each) =>
    each instanceof Date ? BigInt(each.getTime()) * 1_000_000n : nanosecondsOf(each),
  );
  if (x === undefined || y === undefined) return byLibrary(`a ${operator} b`, [a, b]);
  const nanoseconds = operator === "+" ? x + y : x - y;
  if (a instanceof Date === b instanceof Date) return duration(nanoseconds);
  if (nanoseconds % 1_000_000n !== 0n) throw new NotEvaluated("it makes a time finer than milliseconds");
  return new Date(Number(nanoseconds / 1_000_000n));
}

export function sorted(items: readonly Value[], keys: readonly Value[], allowance: Allowance): Value[] {
  const order = (a: number, b: number): number => {
    allowance.spend(1 + lengthOf(keys[a]));
    return compare(keys[a], keys[b]);
  };
  return [...items.keys()].sort(order).map((at) => items[at]);
}

function extreme(values: Value, sign: number): Value {
  if (list(values).length === 0) throw new Failure("an empty list has no least or greatest item");
  return list(values).reduce((best, item) => (compare(item, best) * sign > 0 ? item : best));
}

/** CEL counts characters, where JavaScript and the library count UTF-16 units. */
function substring([subject, start, end]: Value[]): string {
  const characters = [...text(subject)];
  const [from, to] = [whole(start), end === undefined ? characters.length : whole(end)];
  const isInside = from >= 0 && from <= to && to <= characters.length;
  return isInside ? characters.slice(from, to).join("") : fail("a substring reaches outside its text");
}

function searchText(name: "indexOf" | "lastIndexOf", [subject, wanted, offset]: Value[]): bigint {
  const characters = [...text(subject)];
  if (offset !== undefined && whole(offset) < 0) fail("a search starts outside its text");
  if (offset !== undefined && whole(offset) >= characters.length) return wanted === "" ? BigInt(whole(offset)) : -1n;
  const from = offset === undefined ? undefined : characters.slice(0, whole(offset)).join("").length;
  const at = text(subject)[name](text(wanted), from);
  return at < 0 ? -1n : size(text(subject).slice(0, at));
}

function search(name: "indexOf" | "lastIndexOf", args: Value[], allowance: Allowance): Value {
  const [items, wanted] = args;
  if (!Array.isArray(items)) return searchText(name, args);
  const isWanted = (item: Value): boolean => equals(item, wanted, allowance);
  return BigInt(name === "indexOf" ? items.findIndex(isWanted) : items.findLastIndex(isWanted));
}

/** At most `limit` pieces, of which the last holds the rest. A negative limit is none. */
function limited(all: string[], separator: string, limit: number): string[] {
  if (limit < 0 || limit >= all.length) return all;
  return limit === 0 ? [] : [...all.slice(0, limit - 1), all.slice(limit - 1).join(separator)];
}

function joinedText(parts: readonly string[], separator: string, allowance: Allowance): string {
  allowance.spend(parts.reduce((sum, part) => sum + part.length + separator.length, 0) / 16);
  return parts.join(separator);
}

function findAll(subject: string, pattern: string, limit: number, allowance: Allowance): string[] {
  const found: string[] = [];
  const matcher = allowance.pattern(pattern, subject).engine().matcher(subject);
  for (let end = -1; found.length !== limit && matcher.find(); end = matcher.end()) {
    // Go passes over an empty match right after another. Each search may read to the end of the text.
    if (matcher.end() !== end) found.push(matcher.group() ?? "");
    allowance.spend(subject.length / 32);
  }
  return found;
}

function flattened(items: Value[], depth: number, allowance: Allowance): Value[] {
  allowance.spend(items.length);
  return items.flatMap((item) =>
    depth > 0 && Array.isArray(known(item)) ? flattened(item as Value[], depth - 1, allowance) : [item],
  );
}

/** Only the clauses that messages commonly use. */
function formatText(template: string, values: Value[], allowance: Allowance): string {
  let next = 0;
  return template.replace(/%(.?)/gs, (_, verb) => {
    if (verb === "%") return "%";
    const value = values[next++] ?? null;
    const isPlain =
      typeof value === "bigint" || (verb === "s" && (typeof value === "string" || typeof value === "boolean"));
    if (!isPlain || (verb !== "s" && verb !== "d"))
      throw new NotEvaluated(`it formats ${typeName(value)} with \`%${verb}\``);
    allowance.spend(lengthOf(value));
    return String(value);
  });
}

function timePart(name: string, nanosecondsPerUnit: number): Functions[string] {
  return (args) => {
    const nanoseconds = nanosecondsOf(args[0]);
    return nanoseconds === undefined
      ? byLibrary(`a.${name}(${args.length > 1 ? "b" : ""})`, args)
      : nanoseconds / BigInt(nanosecondsPerUnit);
  };
}

function optional(value: Value): Value | undefined {
  if (!(value instanceof Optional)) throw new NotEvaluated(`${typeName(value)} is not optional`);
  return value.value;
}

const size = (value: Value): bigint =>
  BigInt(
    value instanceof CelMap
      ? value.keys().length
      : value instanceof Uint8Array || Array.isArray(value)
        ? value.length
        : [...text(value)].length,
  );

function isZero(value: Value): boolean {
  if (typeof value !== "object" || value === null) return !value;
  return size(value) === 0n;
}

const isSubset = (part: Value, all: Value, allowance: Allowance): boolean =>
  decide(list(part), false, (item) => contains(list(all), item, allowance));

const matches: Functions[string] = ([subject, pattern], allowance) =>
  allowance.pattern(text(pattern), text(subject)).test(text(subject));

/** A name that begins with a dot is a method, whose receiver is its first argument. */
const FUNCTIONS: Functions = {
  size: ([value]) => size(value),
  ".size": ([value]) => size(value),
  dyn: ([value]) => value,
  type: ([value]) => new Typed("type", typeName(value)),
  ...CONVERSIONS,
  ".getHours": timePart("getHours", 36e11),
  ".getMinutes": timePart("getMinutes", 6e10),
  ".getSeconds": timePart("getSeconds", 1e9),
  ".getMilliseconds": timePart("getMilliseconds", 1e6),

  matches,
  ".matches": matches,
  ".find": ([subject, pattern], allowance) => findAll(text(subject), text(pattern), 1, allowance)[0] ?? "",
  ".findAll": ([subject, pattern, limit = -1n], allowance) =>
    findAll(text(subject), text(pattern), whole(limit), allowance),
  ".lowerAscii": ([subject]) => text(subject).replace(/[A-Z]+/g, (run) => run.toLowerCase()),
  ".upperAscii": ([subject]) => text(subject).replace(/[a-z]+/g, (run) => run.toUpperCase()),
  ".substring": substring,
  ".charAt": ([subject, at]) => [...text(subject), ""][whole(at)] ?? fail(`there is no character ${at}`),
  ".indexOf": (args, allowance) => search("indexOf", args, allowance),
  ".lastIndexOf": (args, allowance) => search("lastIndexOf", args, allowance),
  ".split": ([subject, separator, limit = -1n], allowance) => {
    allowance.spend(text(subject).length / 4);
    const parts = separator === "" ? [...text(subject)] : text(subject).split(text(separator));
    return limited(parts, text(separator), whole(limit));
  },
  ".join": ([items, separator = ""], allowance) => joinedText(list(items).map(text), text(separator), allowance),
  ".replace": ([subject, old, replacement, limit = -1n], allowance) => {
    // The empty string is found before and after each character.
    const parts = old === "" ? ["", ...text(subject), ""] : text(subject).split(text(old));
    const kept = limited(parts, text(old), whole(limit) < 0 ? -1 : whole(limit) + 1);
    return joinedText(kept, text(replacement), allowance);
  },
  ".format": ([template, values], allowance) => formatText(text(template), list(values), allowance),
  "strings.quote": ([subject]) => JSON.stringify(text(subject)),

  ".isSorted": ([items]) => list(items).every((item, at, all) => at === 0 || compare(all[at - 1], item) <= 0),
  ".sum": ([items], allowance) =>
    list(items).length === 0 ? 0n : list(items).reduce((sum, item) => arithmetic("+", sum, item, allowance)),
  ".min": ([items]) => extreme(items, -1),
  ".max": ([items]) => extreme(items, 1),
  ".sort": ([items], allowance) => sorted(list(items), list(items), allowance),
  ".reverse": ([items]) => list(items).toReversed(),
  ".distinct": ([items], allowance) =>
    list(items).filter((item, at, all) => !contains(all.slice(0, at), item, allowance)),
  ".flatten": ([items, depth = 1n], allowance) => flattened(list(items), whole(depth), allowance),
  ".slice": ([items, start, end]) => {
    const isInside = whole(start) >= 0 && whole(start) <= whole(end) && whole(end) <= list(items).length;
    return isInside ? list(items).slice(whole(start), whole(end)) : fail("a slice reaches outside its list");
  },
  "lists.range": ([count], allowance) => {
    allowance.spend(Math.abs(whole(count)));
    return Array.from({ length: whole(count) }, (_, index) => BigInt(index));
  },
  "sets.contains": ([all, part], allowance) => isSubset(part, all, allowance),
  "sets.equivalent": ([a, b], allowance) => isSubset(a, b, allowance) && isSubset(b, a, allowance),
  "sets.intersects": ([a, b], allowance) => decide(list(a), true, (item) => contains(list(b), item, allowance)),

  "optional.of": ([value]) => new Optional(value),
  "optional.ofNonZeroValue": ([value]) => new Optional(isZero(value) ? undefined : value),
  "optional.none": () => new Optional(undefined),
  ".hasValue": ([value]) => optional(value) !== undefined,
  ".value": ([value]) => optional(value) ?? fail("an optional value is not set"),
  ".first": ([items]) => new Optional(known(list(items).at(0))),
  ".last": ([items]) => new Optional(known(list(items).at(-1))),
};

/** What the library does as the API server does. */
const BY_LIBRARY = /^\.(contains|startsWith|endsWith|trim|get(FullYear|Month|Date|DayOf(Year|Month|Week)))$/;

export function callFunction(name: string, args: Value[], allowance: Allowance): Value {
  allowance.spend(args.reduce((sum: number, each) => sum + lengthOf(each), 0));
  if (BY_LIBRARY.test(name)) return byLibrary(`a${name}(${args.length > 1 ? "b" : ""})`, args);
  const found = getOwn(FUNCTIONS, name) ?? getOwn(KUBERNETES_FUNCTIONS, name);
  if (!found || (args.length === 0 && !/^format\.|\.none$/.test(name)))
    throw new NotEvaluated(`the function \`${name.replace(/^\./, "")}\` is not known`);
  return found(args, allowance);
}
