// What KubeVela's patch makes of a live object, where that is not simply the new one.
import { groupBy } from "../../base/collections.js";
import { type Data, type DataObject, dataAt, getOwn, isDataObject, type Path, setOwn } from "../../base/data.js";
import { patchStrategyAt } from "../../kubernetes/index.js";
import { withValueAt } from "../../render/objects.js";
import { parseFieldPath } from "./policies.js";
import { keepsNoRecord } from "./record.js";

function mergedOver(live: Data | undefined, patch: Data): Data {
  if (!isDataObject(live) || !isDataObject(patch)) return patch;
  const merged = { ...live };
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete merged[key];
    else setOwn(merged, key, mergedOver(getOwn(live, key), value));
  }
  return merged;
}

/** A list that is merged by a key ends up with one item for each key that the live list has once. */
function withMergedItems(
  live: Data | undefined,
  data: Data,
  path: Path,
  keyAt: (path: Path) => string | undefined,
): Data {
  if (isDataObject(data) && isDataObject(live)) {
    const entries = Object.entries(data).map(([key, value]): [string, Data] => [
      key,
      withMergedItems(getOwn(live, key), value, [...path, key], keyAt),
    ]);
    return entries.every(([key, value]) => value === data[key]) ? data : Object.fromEntries(entries);
  }
  const key = Array.isArray(data) && Array.isArray(live) ? keyAt(path) : undefined;
  if (key === undefined) return data;
  const keyOf = (item: Data): Data | undefined => dataAt(item, [key]);
  const counterparts = groupBy(live as Data[], keyOf);
  const [items, positions] = [[] as Data[], new Map<Data | undefined, number>()];
  for (const item of data as Data[]) {
    const namesakes = counterparts.get(keyOf(item)) ?? [];
    const at = namesakes.length > 1 ? undefined : positions.get(keyOf(item));
    if (at !== undefined) items[at] = mergedOver(items[at], item);
    else
      positions.set(keyOf(item), items.push(withMergedItems(namesakes[0], item, [...path, items.length], keyAt)) - 1);
  }
  return items.length === (data as Data[]).length && items.every((item, at) => item === (data as Data[])[at])
    ? data
    : items;
}

export function afterPatch(live: DataObject, object: DataObject): DataObject {
  const [apiVersion, kind] = [String(object.apiVersion), String(object.kind)];
  const patched = withMergedItems(live, object, [], (path) => patchStrategyAt(apiVersion, kind, path).key);
  // Without a record of what it last applied, KubeVela cannot tell what to remove.
  return (keepsNoRecord(object) ? mergedOver(live, patched) : patched) as DataObject;
}

/** The object with the live values at the paths that an `apply-once` policy lists. */
export function withLiveValues(live: DataObject, object: DataObject, paths: readonly string[]): DataObject {
  if (paths.includes("*")) return live;
  return paths.map(parseFieldPath).reduce((result, path) => {
    const value = dataAt(live, path);
    return value === undefined && dataAt(result, path) === undefined
      ? result
      : (withValueAt(result, path, value ?? null) as DataObject);
  }, object);
}
