// Compares two sets of properties for one definition.
import { type Data, dataAt, isDataObject, type Path, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { differInDigits, writtenDigits } from "../../base/large-integers.js";
import { marksImmutable } from "../../oam/markers.js";
import { Position } from "../../oam/parameters/position.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import type { Shape, Struct } from "../../oam/parameters/shape.js";

/** What became of one `+immutable` field. */
export interface Change {
  /**
   * - `set`: it had no value, which is allowed.
   * - `default`: it was left to its default, and what is deployed changes.
   * - `uncertain`: a run-time value decides.
   */
  readonly kind: "changed" | "removed" | "set" | "default" | "uncertain";
  readonly path: Path;
  readonly from: Data | undefined;
  readonly to: Data | undefined;
  /** `from` and `to` as they were written, where they are integers that a double cannot hold. */
  readonly digits?: readonly (string | undefined)[];
}

export const isForbidden = ({ kind }: Change): boolean => kind === "changed" || kind === "removed";

/** `undefined` if it depends on a run-time value. One run-time source counts as the same before and after. */
export function isSame(a: Data | undefined, b: Data | undefined): boolean | undefined {
  if (a === b) return true;
  if (a instanceof Unknown || b instanceof Unknown) {
    if (a === undefined || b === undefined) return ((a ?? b) as Unknown).present ? false : undefined;
    return (a instanceof Unknown && b instanceof Unknown && a.reason === b.reason) || undefined;
  }
  let keys: Path;
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length) keys = [...a.keys()];
  else if (isDataObject(a) && isDataObject(b)) keys = keysOf(a, b);
  else return false;
  let verdict: boolean | undefined = true;
  for (const key of keys) {
    const same = isSameAt(a, b, key);
    if (same === false) return false;
    if (same === undefined) verdict = undefined;
  }
  return verdict;
}

/** The digits of a large integer are noted on the map or list that holds it. */
function isSameAt(a: Data | undefined, b: Data | undefined, key: Path[number]): boolean | undefined {
  return !differInDigits(a, b, key) && isSame(dataAt(a, [key]), dataAt(b, [key]));
}

/** The same maps and lists, with something else in the place of each other value. */
export function mapLeaves(data: Data, replace: (leaf: Data) => Data): Data {
  if (Array.isArray(data)) return data.map((item) => mapLeaves(item, replace));
  if (!isDataObject(data)) return replace(data);
  return Object.fromEntries(Object.entries(data).map(([key, part]) => [key, mapLeaves(part, replace)]));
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

function kindOf(from: Data | undefined, to: Data | undefined): Change["kind"] {
  if (from === undefined) return "set";
  if (isSame(from, to) === undefined) return "uncertain";
  return to === undefined ? "removed" : "changed";
}

/** Finds the marked fields in which two values differ. */
class ChangeFinder {
  readonly changes: Change[] = [];
  /** The types that are being searched for markers inside an unknown value. A type may contain itself. */
  private readonly searched = new Set<Shape>();

  constructor(private readonly reader: TypeReader) {}

  compare(old: Position, to: Data | undefined, path: Path): void {
    if (isSame(old.data, to) === true) return;
    if (old.data instanceof Unknown) {
      if (this.searched.has(old.shape)) return;
      this.searched.add(old.shape);
    }
    this.compareItems(old, to, path);
    this.compareFields(old, to, path);
    this.searched.delete(old.shape);
  }

  private compareItems(old: Position, to: Data | undefined, path: Path): void {
    const from = old.data;
    let pairs: (number | undefined)[] = [];
    if (Array.isArray(from) && Array.isArray(to)) pairs = pairItems(from, to);
    else if (from instanceof Unknown || to instanceof Unknown) {
      // Of two unknown lists, the first item stands for all.
      pairs = [...([from, to].find(Array.isArray) ?? [null]).keys()];
    }
    for (const [index, oldIndex] of pairs.entries()) {
      const item = oldIndex === undefined ? undefined : old.item(oldIndex);
      if (item) this.compare(item, dataAt(to, [index]), [...path, index]);
    }
  }

  private compareFields(old: Position, to: Data | undefined, path: Path): void {
    const declared = old.data instanceof Unknown ? old.structs.flatMap(declaredKeys) : [];
    const given = keysOf(old.data, to).filter((key) => key !== UNKNOWN_REST);
    for (const key of new Set([...given, ...declared])) {
      const [from, next] = [dataAt(old.data, [key]), dataAt(to, [key])];
      const cases = isSameAt(old.data, to, key) ? [] : old.casesOf(key);
      if (cases.length === 0) continue;
      const isMarked = cases.every((each) => each.some(({ field }) => marksImmutable(this.reader.commentsOf(field))));
      const isMapEntry = cases.flat().every(({ field }) => field.label.type === "pattern");
      const digits = [old.data, to].map((holder) => writtenDigits.at(holder, key));
      if (isMarked) this.changes.push({ kind: kindOf(from, next), path: [...path, key], from, to: next, digits });
      else if (next !== undefined || !isMapEntry) this.compare(old.field(key, cases), next, [...path, key]);
    }
  }
}

/** The keys that an unknown struct may have, where `*` stands for those of its patterns. */
function declaredKeys({ members, patterns }: Struct): string[] {
  return [...members.keys(), ...(patterns.length > 0 ? ["*"] : [])];
}

/**
 * The markers that count are those that held of the old properties. An item of a list or an entry of a map may go as
 * a whole, as a component may.
 */
export function immutableChanges(reader: TypeReader, before: Data, after: Data): Change[] {
  const finder = new ChangeFinder(reader);
  const shape = reader.parameter();
  if (shape) finder.compare(new Position(reader, shape, before, true), after, []);
  return finder.changes;
}

const ANYTHING = new Unknown("any other value");

/** The marked fields that have a value. */
export function markedValues(reader: TypeReader, properties: Data): { path: Path; value: Data }[] {
  const changes = immutableChanges(reader, properties, ANYTHING);
  return changes.flatMap(({ path, from }) => (from === undefined ? [] : { path, value: from }));
}
