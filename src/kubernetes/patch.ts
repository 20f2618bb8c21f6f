// A patch changes the live object, which holds defaults that the user never wrote. Those outlast the update.
import { type Data, dataAt, isDataObject, type Path, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { type Decoded, isStruct, type Struct, UNKNOWN } from "./field.js";
import { type Member, type StructType, type Type, typeBelow } from "./types.js";

function patchedList(next: Data[], old: Data[], live: Decoded[], key: string, item: Type): unknown[] {
  const keyOf = (data: Data): Data => (isDataObject(data) ? data[key] : data);
  const places = new Map(old.map((data, index) => [keyOf(data), index]));
  return next.map((data, index) => {
    const place = keyOf(old[index]) === keyOf(data) ? index : places.get(keyOf(data));
    return place === undefined || item.form !== "struct" ? data : patched(data, old[place], live[place], item);
  });
}

function patchedMember(next: Data, old: Data | undefined, live: Decoded, member: Member): unknown {
  const { type, key, retainKeys } = member;
  if (retainKeys) return next;
  if (type.form === "struct") return patched(next, old, live, type);
  if (type.form === "map" && old === undefined && isStruct(live) && isDataObject(next)) return { ...live, ...next };
  const isMerged = type.form === "list" && key && Array.isArray(next) && Array.isArray(old) && Array.isArray(live);
  return isMerged ? patchedList(next, old, live, key, type.item) : next;
}

/**
 * The live object after a three-way patch from `old` to `next`, ready to be decoded again.
 * @param live What the API server made of `old`.
 */
export function patched(next: Data, old: Data | undefined, live: Decoded, type: StructType): unknown {
  if (!isDataObject(next)) return next;
  if (live instanceof Unknown) return { ...next, [UNKNOWN_REST]: UNKNOWN };
  if (!isStruct(live)) return next;
  const before = isDataObject(old) ? old : {};
  const result: Record<string, unknown> = {};
  for (const key in live as Struct) if (!(key in before) || before[key] === null) result[key] = live[key];
  for (const key in next) {
    const member = type.members.get(key);
    setOwn(result, key, member ? patchedMember(next[key], before[key], live[key], member) : next[key]);
  }
  return result;
}

/**
 * Whether `path` leads into an item of a merged list whose live items share a key, as a port for both TCP and UDP does.
 * A patch mixes such items up, so the result need not have the faults of what was written.
 */
export function isInMixedUpList(old: Data, path: Path, root: StructType): boolean {
  let type: Type | undefined = root;
  for (const [depth, step] of path.slice(0, -1).entries()) {
    const key = type?.form === "struct" ? type.members.get(String(step))?.key : undefined;
    const list = key && dataAt(old, path.slice(0, depth + 1));
    if (key && Array.isArray(list)) {
      const keys = list.map((item) => dataAt(item, [key]));
      if (new Set(keys).size < keys.length) return true;
    }
    type &&= typeBelow(type, step);
  }
  return false;
}
