// The members of `list` and `struct` that work on values which need not be concrete.

import { checkListLength } from "../../base/limits.js";
import { concreteArgument, Halt, intArgument, known, listArgument, wrongArgument } from "../eval/call.js";
import { areIdentical, haveEqualData } from "../eval/equality.js";
import { toConcrete } from "../eval/export.js";
import { link } from "../eval/expression.js";
import { isRegular } from "../eval/label.js";
import { chosen, concrete, select } from "../eval/lookup.js";
import { run } from "../eval/run.js";
import { expressionOf, listOf, structExpression } from "../eval/synthesis.js";
import { Bottom, Builtin, incomplete, isScalar, Kind, kindOf, type Value } from "../eval/value.js";
import { Presence, Vertex, vertexOf } from "../eval/vertex.js";
import { BuiltinError } from "./builtin.js";
import { countFits, fits } from "./matching.js";

function count(value: Value): number {
  const int = intArgument(value);
  if (int < 0) throw new BuiltinError("negative index or count");
  return int;
}

function joined(lists: readonly Vertex[][]): Vertex {
  const length = lists.reduce((sum, items) => sum + items.length, 0);
  checkListLength(length);
  run.budget.spend(length);
  return listOf(lists.flat());
}

function repeat([list, times]: readonly Value[]): Value {
  const [items, copies] = [listArgument(list), count(times)];
  checkListLength(items.length * copies);
  return joined(items.length === 0 ? [] : Array.from({ length: copies }, () => items));
}

function flatten(items: readonly Vertex[], depth: number, into: Vertex[]): Vertex[] {
  run.budget.spend(items.length);
  for (const item of items) {
    const held = depth === 0 ? undefined : chosen(item);
    if (held?.unknown && held.kinds & Kind.List && !held.items) known(held.unknown);
    if (held?.items && !held.error) flatten(held.items, depth - 1, into);
    else checkListLength(into.push(item));
  }
  return into;
}

function slice([list, from, to]: readonly Value[]): Value {
  const [items, low, high] = [listArgument(list), count(from), intArgument(to)];
  if (low > high || high > items.length) throw new BuiltinError("slice bounds out of range");
  return listOf(items.slice(low, high));
}

function lessBy(comparer: Value): (x: Vertex, y: Vertex) => boolean {
  return (x, y) => {
    const pair = structExpression([
      ["x", link(x)],
      ["y", link(y)],
    ]);
    const less = concreteArgument(select(vertexOf(expressionOf(comparer), pair), "less"));
    return typeof less === "boolean" ? less : wrongArgument(less, "a bool as `less`");
  };
}

function sort([list, comparer]: readonly Value[]): Value {
  const isLess = lessBy(comparer);
  return listOf(listArgument(list).toSorted((x, y) => (isLess(x, y) ? -1 : isLess(y, x) ? 1 : 0)));
}

function isSorted([list, comparer]: readonly Value[]): Value {
  const isLess = lessBy(comparer);
  return listArgument(list).every((item, at, items) => at === 0 || !isLess(item, items[at - 1]));
}

function areEqual(a: Vertex, b: Value): boolean {
  const verdict = haveEqualData(a, b);
  return verdict instanceof Bottom ? areIdentical(a, vertexOf(expressionOf(b))) : known(verdict);
}

function contains([list, argument]: readonly Value[]): Value {
  const value = concreteArgument(argument);
  const isOfItsKind = (item: Vertex): boolean => !isScalar(value) || (chosen(item).kinds & kindOf(value)) !== 0;
  return listArgument(list).some((item) => isOfItsKind(item) && areEqual(item, value));
}

/** Equal items have equal fingerprints, so only those need comparing. */
function fingerprint(item: Vertex): string {
  const data = toConcrete(item);
  if (data instanceof Bottom) return "";
  return JSON.stringify(known(data), (_, part: unknown) => {
    if (part instanceof Map) return [...part].sort(([a], [b]) => (a < b ? -1 : 1));
    return typeof part !== "string" && isScalar(part) ? Number(String(part)) : part;
  });
}

function uniqueItems([list]: readonly Value[]): Value {
  const groups = new Map<string, Vertex[]>();
  for (const item of listArgument(list)) {
    const key = fingerprint(item);
    const alike = groups.get(key) ?? [];
    if (alike.some((other) => areEqual(other, item))) return false;
    groups.set(key, [...alike, item]);
  }
  return true;
}

function minItems([list, least]: readonly Value[]): Value {
  const wanted = intArgument(least);
  if (listArgument(list).length >= wanted) return true;
  return (concrete(list) as Vertex).isOpenList && incomplete(`the list needs at least ${wanted} items`);
}

export const listBuiltins: readonly Builtin[] = [
  new Builtin("list.Concat", 1, 1, ([lists]) => joined(listArgument(lists).map(listArgument))),
  new Builtin("list.Repeat", 2, 2, repeat),
  new Builtin("list.FlattenN", 2, 2, ([list, depth]) => listOf(flatten(listArgument(list), intArgument(depth), []))),
  new Builtin("list.Take", 2, 2, ([list, n]) => listOf(listArgument(list).slice(0, count(n)))),
  new Builtin("list.Drop", 2, 2, ([list, n]) => listOf(listArgument(list).slice(count(n)))),
  new Builtin("list.Slice", 3, 3, slice),
  new Builtin("list.Reverse", 1, 1, ([list]) => listOf(listArgument(list).toReversed())),
  new Builtin("list.Sort", 2, 2, sort),
  new Builtin("list.SortStable", 2, 2, sort),
  new Builtin("list.IsSorted", 2, 2, isSorted, Kind.List),
  new Builtin("list.Contains", 2, 2, contains, Kind.List),
  new Builtin("list.UniqueItems", 1, 1, uniqueItems, Kind.List),
  new Builtin("list.MinItems", 2, 2, minItems, Kind.List),
  new Builtin("list.MaxItems", 2, 2, ([list, most]) => listArgument(list).length <= intArgument(most), Kind.List),
  new Builtin(
    "list.MatchN",
    3,
    3,
    ([list, n, schema]) =>
      countFits(
        n,
        listArgument(list).map((item) => fits(item, schema)),
      ),
    Kind.List,
  ),
];

export function listBuiltin(name: "Concat" | "Repeat"): Builtin {
  return listBuiltins.find((builtin) => builtin.name === `list.${name}`) as Builtin;
}

/** The members of `list` that are written in CUE. */
export const listSchemas: Readonly<Record<string, string>> = {
  Comparer: "T: _, x: T, y: T, less: bool",
  Ascending: "T: number | string, x: T, y: T, less: x < y",
  Descending: "T: number | string, x: T, y: T, less: x > y",
};

function structArgument(value: Value): { struct: Vertex; size: number; spare: number } {
  const struct = concreteArgument(value);
  if (!(struct instanceof Vertex) || !struct.isStruct) return wrongArgument(struct, "a struct");
  const fields = (struct.arcs ?? []).filter(({ label }) => isRegular(label as string));
  const doubt = struct.unknown ?? fields.find(({ presence }) => presence === Presence.Doubtful)?.doubt;
  if (doubt) throw new Halt(doubt.derived());
  const size = fields.filter(({ presence }) => presence === Presence.Regular).length;
  return { struct, size, spare: fields.length - size };
}

function minFields([value, least]: readonly Value[]): Value {
  const [{ struct, size, spare }, wanted] = [structArgument(value), intArgument(least)];
  if (size >= wanted) return true;
  const canGrow = !struct.isClosed || struct.patterns !== undefined || size + spare >= wanted;
  return canGrow && incomplete(`the struct needs at least ${wanted} fields`);
}

export const structBuiltins: readonly Builtin[] = [
  new Builtin("struct.MinFields", 2, 2, minFields, Kind.Struct),
  new Builtin(
    "struct.MaxFields",
    2,
    2,
    ([value, most]) => structArgument(value).size <= intArgument(most),
    Kind.Struct,
  ),
];
