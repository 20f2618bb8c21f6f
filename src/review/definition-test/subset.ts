// An expected object names only the fields that matter. Lists match in length and order.
import { type Data, type DataObject, getOwn, isDataObject, setOwn } from "../../base/data.js";

/** How many values of `expected` the actual data lacks or has otherwise. */
export function differences(expected: Data, actual: Data | undefined): number {
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  if (Array.isArray(expected)) {
    const items = Array.isArray(actual) ? actual : undefined;
    return Number(items?.length !== expected.length) + sum(expected.map((item, at) => differences(item, items?.[at])));
  }
  if (!isDataObject(expected)) return Number(JSON.stringify(expected) !== JSON.stringify(actual));
  const fields = isDataObject(actual) ? actual : undefined;
  const below = Object.entries(expected).map(([key, value]) => differences(value, fields && getOwn(fields, key)));
  return Number(!fields) + sum(below);
}

/** The actual data without the fields that `expected` does not name, so that a diff of the two shows only faults. */
export function narrowed(expected: Data | undefined, actual: Data): Data {
  if (Array.isArray(expected) && Array.isArray(actual)) return actual.map((item, at) => narrowed(expected[at], item));
  if (!isDataObject(expected) || !isDataObject(actual)) return actual;
  const kept: DataObject = {};
  for (const [key, value] of Object.entries(expected)) {
    if (Object.hasOwn(actual, key)) setOwn(kept, key, narrowed(value, actual[key]));
  }
  return kept;
}

/** The object that `expected` is most likely about: one of its kind, with the fewest differences. */
export function nearestObject(expected: DataObject, objects: readonly DataObject[]): DataObject | undefined {
  const ofKind = objects.filter(({ kind }) => expected.kind === undefined || kind === expected.kind);
  return ofKind.sort((a, b) => differences(expected, a) - differences(expected, b))[0];
}
