// Lists and maps that are made from other lists and maps.
import { named, when } from "./conditionals.js";
import { KitError } from "./error.js";
import { asLetClauses, inFrame } from "./frames.js";
import { and, eq, len, lt } from "./operators.js";
import { expressionOf, given, type Referent, reference, referentOf, resultOf } from "./reference.js";
import { ANY_SHAPE, listShape, SCALAR } from "./shape.js";
import { loopOver, spreadItems, spreadMembers, waysThrough, withLaterKeysWinning } from "./spreads.js";
import { type Clause, comprehension, index, list, struct, variable } from "./syntax.js";
import { asExpression, asFields, itemsUnder } from "./terms.js";
import type {
  DataOf,
  Fields,
  ItemOf,
  Items,
  KeyOf,
  MayBeDropped,
  Operand,
  OptionalRef,
  Present,
  Ref,
  Reference,
  Scalar,
  Value,
} from "./types.js";

type Visitor<C, V> = (item: Ref<ItemOf<C>>, key: Ref<KeyOf<C>>) => V;

/** Runs the callback once, for the item that stands for all. @returns Its result, and the clauses to repeat it under. */
function visit(
  name: string,
  collection: unknown,
  visitor: (item: never, key: never) => unknown,
): [Referent, Clause[][]] {
  const { term, shape, title, isAsWritten } = referentOf(collection, name);
  if (shape.kind === "scalar") throw new KitError(`${name} needs a list or a map, and \`${title}\` is neither`);
  if (typeof visitor !== "function") throw new KitError(`${name} takes a callback, which is given each item`);
  const loop = loopOver(term, title, shape.kind !== "map" && !shape.fields);
  const [result, frame] = inFrame(() => {
    const item = given({ term: variable(loop.item), shape: shape.item ?? ANY_SHAPE, title: `${title}[]`, isAsWritten });
    return referentOf(visitor(item, given({ term: variable(loop.key), shape: SCALAR, title: "key" })), name);
  });
  return [result, waysThrough(term, loop).map((way) => [...way, ...asLetClauses(frame)])];
}

/** A list with the callback's result for each item of a list or a map. A dropped result leaves no item. */
export function each<C extends object, const V extends Value>(
  collection: Reference<C>,
  make: Visitor<C, V>,
): Ref<DataOf<V>[]> {
  const [{ term, shape }, ways] = visit("each", collection, make);
  return resultOf("each", list(ways.flatMap((way) => itemsUnder(way, term))), listShape(shape));
}

/** An object with the fields that the callback gives for all items. Their keys are computed, with `field`. */
export function eachField<C extends object>(
  collection: Reference<C>,
  make: Visitor<C, Fields | Reference<object> | MayBeDropped<object>>,
): Ref<Record<string, never>> {
  const [{ term }, ways] = visit("eachField", collection, make);
  const body = withLaterKeysWinning([spreadMembers(term)]);
  return resultOf("eachField", struct(ways.map((way) => comprehension(way, body))), ANY_SHAPE);
}

/** An object with one field, whose key may be a reference. Spread it into another object with `...`. */
export function field<const V extends Value>(key: Operand<string>, value: V): Ref<Record<string, DataOf<V>>> {
  const label = typeof key === "string" ? key : expressionOf(key, "field");
  const { term, shape } = referentOf(value, "field");
  return resultOf("field", struct(asFields(label, term)), { kind: "map", item: shape });
}

/** The same as `{...a, ...b}`, which TypeScript refuses for a reference that has optional fields. */
export function merge(...objects: (Fields | Reference<object> | MayBeDropped<object>)[]): Ref<Record<string, never>> {
  const entries = objects.map((object) => spreadMembers(referentOf(object, "merge").term));
  return resultOf("merge", struct(withLaterKeysWinning(entries)), ANY_SHAPE);
}

/** The item of a list at a position, or the value of a map under a key. */
export function at<C extends object>(
  collection: Present<C>,
  key: Operand<[C] extends [never] ? string | number : KeyOf<C>>,
): OptionalRef<ItemOf<C>> {
  const { term, shape, title, isAsWritten } = referentOf(collection, "at");
  const item = index(asExpression(term), expressionOf(key, "at"));
  return reference({ term: item, shape: shape.item ?? ANY_SHAPE, title: `${title}[]`, isAsWritten });
}

export function filter<C extends object>(
  collection: Reference<C>,
  keeps: Visitor<C, Operand<boolean>>,
): Ref<ItemOf<C>[]> {
  return each(collection, (item, key) => when(keeps(item, key), item as Reference<unknown>)) as never;
}

type List = Reference<readonly unknown[]> | MayBeDropped<readonly unknown[]> | readonly (Value | Items<unknown>)[];

/** The same as `[...a, ...b]`, as a reference that other functions take. */
export function concat<const Lists extends readonly List[]>(...lists: Lists): Ref<ItemOf<DataOf<Lists[number]>>[]> {
  const { term, shape } = referentOf(
    lists.flatMap((each) => [...(each as Iterable<unknown>)]),
    "concat",
  );
  return resultOf("concat", term, shape);
}

/** The items of a list's lists. */
export function flatten<T>(lists: Reference<readonly (readonly T[])[]>): Ref<T[]> {
  const { term, shape, title } = referentOf(lists, "flatten");
  const loop = loopOver(term, title, true);
  const items = waysThrough(term, loop).flatMap((way) => spreadItems(variable(loop.item), way));
  return resultOf("flatten", list(items), listShape(shape.item?.item));
}

/** The first of each group of items that have the same key. */
export function dedupe<T>(items: Reference<readonly T[]>, keyOf?: (item: Ref<T>) => Operand<Scalar>): Ref<T[]> {
  const key = (item: unknown): Reference<never> => (keyOf ? keyOf(item as Ref<T>) : item) as Reference<never>;
  const { type } = referentOf(items, "dedupe").term;
  const all = (type === "index" || type === "variable" ? items : named("candidates", items)) as Reference<unknown[]>;
  return filter(all, (item, position) => {
    const earlier = each(all, (other, before) => when(and(lt(before, position), eq(key(other), key(item))), before));
    return eq(len(earlier), 0);
  }) as never;
}
