// How a trait's patch meets the workload.
import { KitError, unknownName } from "./error.js";
import { expressionOf, referentOf, resultOf } from "./reference.js";
import { ANY_SHAPE, listShape } from "./shape.js";
import { list, TOP } from "./syntax.js";
import type { Fields, Items, MayBeDropped, Operand, Reference, Value } from "./types.js";

function marked(name: string, marker: string, value: unknown): MayBeDropped<unknown> {
  return resultOf(name, { type: "marked", marker, term: referentOf(value, name).term }, ANY_SHAPE);
}

type List = Reference<readonly unknown[]> | MayBeDropped<readonly unknown[]> | readonly (Value | Items<unknown>)[];

/** A list whose items merge with those that have the same value under `key`. Its other items are added. */
export function keyed(key: string, items: List): MayBeDropped<unknown> {
  if (typeof key !== "string" || !/^[^\s=]+$/.test(key) || /\p{C}/u.test(key)) {
    throw new KitError("keyed needs the name of a field, without spaces, before its list");
  }
  return marked("keyed", `+patchKey=${key}`, items);
}

const STRATEGIES = ["retainKeys", "replace", "jsonMergePatch", "jsonPatch"] as const;

/** `retainKeys` and `replace` overwrite a value in the workload. The two JSON strategies are for a whole patch. */
export function strategy(name: (typeof STRATEGIES)[number], value: Value): MayBeDropped<unknown> {
  if (!STRATEGIES.includes(name)) throw unknownName("strategy", name, STRATEGIES);
  return marked("strategy", `+patchStrategy=${name}`, value);
}

/** A patch for all the items of a list. */
export function everyItem(fields: Fields): Reference<unknown[]> {
  return resultOf("everyItem", list([], expressionOf(fields, "everyItem")), listShape());
}

/** A patch for one container of the workload's pod template: the container called `name`, or else the first. */
export function patchContainer(fields: Fields, name?: Operand<string>, podSpec: Fields = {}): Fields {
  const containers =
    name === undefined
      ? resultOf<Value>("patchContainer", list([expressionOf(fields, "patchContainer")], TOP), listShape())
      : keyed("name", [{ name, ...fields }]);
  return { spec: { template: { spec: { ...podSpec, containers } } } };
}
