/** As JSON Schema names them. */
export type ValueType = "string" | "integer" | "number" | "boolean" | "object" | "array";

/** A value that exists only at run time, or that we cannot compute. It excuses only what depends on it. */
export class Unknown {
  /**
   * @param reason A noun phrase for the user, such as `input "image"`.
   * @param present Whether the value is sure to exist, so that `x != _|_` is true of it.
   * @param type What it is sure to be, if it exists.
   */
  constructor(
    readonly reason: string,
    readonly present: boolean = false,
    readonly type: ValueType | undefined = undefined,
  ) {}

  /** Something computed from this value or found inside it, which may not exist. */
  derived(): Unknown {
    return this.present || this.type ? new Unknown(this.reason) : this;
  }

  toJSON(): string {
    return `<run time: ${this.reason}>`;
  }
}

/** JSON, any part of which may be unknown. Never changed once made, so it is shared freely. */
export type Data = null | boolean | number | string | Unknown | Data[] | DataObject;

export interface DataObject {
  [key: string]: Data;
}

/** The key under which an object says that it may have more fields than are known. */
export const UNKNOWN_REST = "<more fields>";

export type Path = readonly (string | number)[];

export function isDataObject(value: unknown): value is DataObject {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !(value instanceof Unknown);
}

/** Reads a key that users chose, which may be `constructor`. */
export function getOwn<T>(object: Readonly<Record<string, T>>, key: string): T | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

/** Writes a key that users chose, which may be `__proto__`. */
export function setOwn<T>(object: Record<string, T>, key: string, value: T): void {
  if (key !== "__proto__") object[key] = value;
  else Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
}

/**
 * The same as `{ ...under, ...over }`, for code that every review runs. Node 20 gives each object that starts with a
 * spread and then grows a hidden class of its own. That takes a microsecond a key, and slows all code that reads it.
 */
export function merged<Under extends object, Over extends object>(under: Under, over: Over): Under & Over {
  const hasProtoKey = Object.hasOwn(under, "__proto__") || Object.hasOwn(over, "__proto__");
  return hasProtoKey ? { ...under, ...over } : Object.assign({}, under, over);
}

/** What stands at `path`, or `undefined` if nothing does. Everything below an unknown value is unknown. */
export function dataAt(data: Data | undefined, path: Path): Data | undefined {
  let current = data;
  for (const key of path) {
    if (current instanceof Unknown) return current.derived();
    if (typeof key === "number") current = Array.isArray(current) ? current[key] : undefined;
    else current = isDataObject(current) ? getOwn(current, key) : undefined;
  }
  return current;
}

/** Writes a path as `env[1].value` or `labels["a/b"]`. */
export function formatPath(path: Path): string {
  let text = "";
  for (const key of path) {
    if (typeof key === "number") text += `[${key}]`;
    else if (/^[\w$#-]+$/.test(key)) text += text === "" ? key : `.${key}`;
    else text += `[${JSON.stringify(key)}]`;
  }
  return text;
}

/** Any unknown part of some data. */
export function firstUnknown(data: Data): Unknown | undefined {
  if (typeof data !== "object" || data === null) return undefined;
  if (data instanceof Unknown) return data;
  let unknown: Unknown | undefined;
  if (Array.isArray(data)) for (const item of data) unknown ??= firstUnknown(item);
  else for (const key in data) unknown ??= firstUnknown(data[key]);
  return unknown;
}
