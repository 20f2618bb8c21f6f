// Compares two sets of properties for one definition.
import { type Data, type DataObject, dataAt, getOwn, isDataObject, type Path, Unknown } from "../base/data.js";
import { marksImmutable } from "../oam/markers.js";
import { Position } from "../oam/parameters/position.js";
import type { TypeReader } from "../oam/parameters/reader.js";

/** What became of one `+immutable` field. */
export type Change = { readonly path: Path } & (
  | { readonly kind: "changed" | "uncertain" | "left default"; readonly from: Data; readonly to: Data }
  | { readonly kind: "removed"; readonly from: Data }
);

/** `undefined` if it depends on a run-time value. One run-time source counts as the same before and after. */
export function isSame(a: Data | undefined, b: Data | undefined): boolean | undefined {
  if (a === b) return true;
  if (a instanceof Unknown || b instanceof Unknown) {
    if (a === undefined || b === undefined) return ((a ?? b) as Unknown).present ? false : undefined;
    return (a instanceof Unknown && b instanceof Unknown && a.reason === b.reason) || undefined;
  }
  let pairs: [Data | undefined, Data | undefined][];
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length) pairs = a.map((item, index) => [item, b[index]]);
  else if (isDataObject(a) && isDataObject(b)) pairs = keysOf(a, b).map((key) => [getOwn(a, key), getOwn(b, key)]);
  else return false;
  let verdict: boolean | undefined = true;
  for (const [left, right] of pairs) {
    const same = isSame(left, right);
    if (same === false) return false;
    if (same === undefined) verdict = undefined;
  }
  return verdict;
}

function keysOf(...values: (Data | undefined)[]): string[] {
  return [...new Set(values.flatMap((value) => (isDataObject(value) ? Object.keys(value) : [])))];
}

/** For each item of `after`, its index in `before`: by `name` where it has one, else by position. */
function pairItems(before: readonly Data[], after: readonly Data[]): (number | undefined)[] {
  const nameOf = (item: Data | undefined): unknown => {
    const name = isDataObject(item) ? item.name : undefined;
    return typeof name === "string" || typeof name === "number" ? name : undefined;
  };
  const named = new Map<unknown, number[]>();
  for (let index = before.length - 1; index >= 0; index--) {
    const indexes = named.get(nameOf(before[index])) ?? [];
    named.set(nameOf(before[index]), indexes);
    indexes.push(index);
  }
  const pairs = after.map((item) => (nameOf(item) === undefined ? undefined : named.get(nameOf(item))?.pop()));
  const taken = new Set(pairs);
  return pairs.map((pair, index) => {
    const lacksName = nameOf(after[index]) === undefined || nameOf(before[index]) === undefined;
    return pair ?? (lacksName && index < before.length && !taken.has(index) ? index : undefined);
  });
}

/**
 * The markers that count are those that held of the old properties. An item of a list or an entry of a map may go as
 * a whole, as a component may.
 */
export function immutableChanges(reader: TypeReader, before: DataObject, after: DataObject): Change[] {
  const changes: Change[] = [];

  const compareFrozen = (old: Position, to: Data | undefined, path: Path): void => {
    const from = old.data;
    if (from === undefined) {
      if (to !== undefined) compareWithDefault(old, to, path);
    } else if (to === undefined) {
      if (!(from instanceof Unknown) || from.present) changes.push({ kind: "removed", path, from });
    } else changes.push({ kind: isSame(from, to) === false ? "changed" : "uncertain", path, from, to });
  };

  const compareWithDefault = (old: Position, to: Data, path: Path): void => {
    if (old.exists === false) return;
    const from = old.exists ? old.shape.default?.data : undefined;
    if (isDataObject(to) && old.shape.variants.length === 1) {
      for (const key of keysOf(to)) compareWithDefault(old.field(key, old.casesOf(key)), to[key], [...path, key]);
    } else if (from !== undefined && isSame(from, to) === false) changes.push({ kind: "left default", path, from, to });
  };

  const descend = (old: Position, to: Data | undefined, path: Path): void => {
    const from = old.data;
    if (Array.isArray(from) || Array.isArray(to)) {
      const items = Array.isArray(to) ? to : [];
      const isUnknown = from instanceof Unknown || to instanceof Unknown;
      const known = Array.isArray(from) ? from : items;
      const pairs = isUnknown ? [...known.keys()] : Array.isArray(from) ? pairItems(from, items) : [];
      for (const [index, oldIndex] of pairs.entries()) {
        const item = oldIndex === undefined ? undefined : old.item(oldIndex);
        const next = dataAt(to, [index]);
        if (item !== undefined && isSame(item.data, next) !== true) descend(item, next, [...path, index]);
      }
    }
    for (const key of keysOf(from, to)) {
      const next = dataAt(to, [key]);
      if (isSame(dataAt(from, [key]), next) === true) continue;
      const cases = old.casesOf(key);
      if (cases.length === 0) continue;
      const field = old.field(key, cases);
      const isFrozen = cases.every((each) => each.some(({ field }) => marksImmutable(reader.commentsOf(field))));
      const isMapEntry = cases.flat().every(({ field }) => field.label.type === "pattern");
      if (isFrozen) compareFrozen(field, next, [...path, key]);
      else if (next !== undefined || !isMapEntry) descend(field, next, [...path, key]);
    }
  };

  const shape = reader.parameter();
  if (shape !== undefined) descend(new Position(reader, shape, before, true), after, []);
  return changes;
}
