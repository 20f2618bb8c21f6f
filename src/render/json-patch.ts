// RFC 7396 and RFC 6902 on data that is shared and may be partly unknown, which no library allows for.
import { isDeepStrictEqual } from "node:util";
import {
  type Data,
  type DataObject,
  firstUnknown,
  getOwn,
  isDataObject,
  setOwn,
  UNKNOWN_REST,
  Unknown,
} from "../base/data.js";

export class JsonPatchError extends Error {}

export function mergePatch(base: Data | undefined, patch: Data): Data {
  if (!isDataObject(patch)) return patch;
  if (base instanceof Unknown) return base;
  if (patch[UNKNOWN_REST] instanceof Unknown) return patch[UNKNOWN_REST];
  const result: DataObject = isDataObject(base) ? { ...base } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete result[key];
    else setOwn(result, key, mergePatch(getOwn(result, key), value));
  }
  return result;
}

type Container = DataObject | Data[];

/** KubeVela's library ignores what stands before the first slash. */
function keysOf(pointer: Data | undefined): string[] {
  if (typeof pointer !== "string" || !pointer.includes("/")) {
    throw new JsonPatchError(`${JSON.stringify(pointer ?? null)} is no path; one starts with "/"`);
  }
  return pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/** KubeVela's library counts a negative index from the end. */
function indexIn(length: number, key: string): number {
  const index = /^[+-]?\d+$/.test(key) ? Number(key) : Number.NaN;
  if (!(index >= -length && index < length)) throw new JsonPatchError(`the list has no item ${key}`);
  return index < 0 ? index + length : index;
}

function childOf(data: Data | undefined, key: string): Data | undefined {
  if (data instanceof Unknown) return data.derived();
  if (Array.isArray(data)) return data[indexIn(data.length, key)];
  if (!isDataObject(data)) throw new JsonPatchError(`there is no map or list to hold ${JSON.stringify(key)}`);
  const value = getOwn(data, key);
  return value === undefined ? data[UNKNOWN_REST] : value;
}

/** A copy of `data` in which the container of the last key has been changed. */
function edited(
  data: Data | undefined,
  keys: readonly string[],
  change: (container: Container, key: string) => void,
): Data {
  if (data instanceof Unknown) return data;
  const [key, ...below] = keys;
  if (!Array.isArray(data) && !isDataObject(data))
    throw new JsonPatchError(`there is no map or list to hold ${JSON.stringify(key)}`);
  const copy = Array.isArray(data) ? [...data] : { ...data };
  if (below.length === 0) change(copy, key);
  else put(copy, key, edited(childOf(data, key), below, change));
  return copy;
}

function put(container: Container, key: string, value: Data): void {
  if (Array.isArray(container)) container[indexIn(container.length, key)] = value;
  else setOwn(container, key, value);
}

function added(data: Data, keys: readonly string[], value: Data): Data {
  return edited(data, keys, (container, key) => {
    if (!Array.isArray(container)) put(container, key, value);
    else container.splice(key === "-" ? container.length : indexIn(container.length + 1, key), 0, value);
  });
}

function removed(data: Data, keys: readonly string[]): Data {
  return edited(data, keys, (container, key) => {
    if (Array.isArray(container)) container.splice(indexIn(container.length, key), 1);
    else if (childOf(container, key) === undefined)
      throw new JsonPatchError(`there is no ${JSON.stringify(key)} to remove`);
    else delete container[key];
  });
}

function applyOperation(data: Data, { op, path, from, value = null }: DataObject): Data {
  if (op === "replace" && path === "") return isDataObject(value) ? value : data;
  const keys = keysOf(path);
  const read = (at: readonly string[]): Data => at.reduce<Data | undefined>(childOf, data) ?? null;
  switch (op) {
    case "add":
      return added(data, keys, value);
    case "remove":
      return removed(data, keys);
    case "replace":
      return edited(data, keys, (container, key) => put(container, key, value));
    case "move":
      return added(removed(data, keysOf(from)), keys, read(keysOf(from)));
    case "copy":
      return added(data, keys, read(keysOf(from)));
    case "test":
      if (firstUnknown([read(keys), value]) || isDeepStrictEqual(read(keys), value)) return data;
      throw new JsonPatchError("the value there is another");
    default:
      throw new JsonPatchError("`op` must be add, remove, replace, move, copy or test");
  }
}

/** @throws JsonPatchError */
export function jsonPatch(base: Data, operations: Data | undefined): Data {
  if (operations instanceof Unknown) return operations;
  if (!Array.isArray(operations)) throw new JsonPatchError("`operations` must be a list");
  return operations.reduce<Data>((data, operation, at) => {
    if (operation instanceof Unknown) return operation;
    if (!isDataObject(operation)) throw new JsonPatchError(`operation ${at} must be a map`);
    try {
      return firstUnknown({ ...operation, value: null }) ?? applyOperation(data, operation);
    } catch (error) {
      if (!(error instanceof JsonPatchError)) throw error;
      throw new JsonPatchError(`operation ${at} (${operation.op} ${operation.path}): ${error.message}`);
    }
  }, base);
}
