import { type Data, type DataObject, isDataObject, type Path, Unknown } from "../base/data.js";
import { notOneOf, type ShapeFault, unknownField, wrongKind } from "../base/shape.js";

/** A Go type, as far as JSON is read into it. `object` is any map, and `oneOf` a string of which some values act. */
export type Shape =
  | "string"
  | "boolean"
  | "integer"
  | "object"
  | { readonly list: Shape }
  | { readonly map: Shape }
  | { readonly oneOf: readonly string[] }
  | { readonly fields: Readonly<Record<string, Shape>> };

export const STRINGS: Shape = { list: "string" };
export const LABELS: Shape = { map: "string" };

export interface Decoded<T> {
  /** The parts that fit, under their proper names. A run-time value is left out. */
  readonly value: T;
  /** Values of the wrong kind, which Go always refuses, and unknown fields, which only its strict decoder does. */
  readonly faults: ShapeFault[];
  /** Strings that Go accepts and KubeVela makes nothing of. */
  readonly idle: ShapeFault[];
}

function jsonType(shape: Shape): string {
  if (typeof shape === "string") return shape;
  return "list" in shape ? "array" : "oneOf" in shape ? "string" : "object";
}

function hasType(value: Data, type: string): boolean {
  if (type === "array") return Array.isArray(value);
  if (type === "object") return isDataObject(value);
  return type === "integer" ? Number.isInteger(value) : typeof value === type;
}

/** Reads properties as Go's encoding/json does: a key matches in any case, and null fits every type. */
export function decode<T>(properties: DataObject | undefined, root: Shape): Decoded<T> {
  const faults: ShapeFault[] = [];
  const idle: ShapeFault[] = [];
  const path: Path[number][] = [];

  function readAt(key: string | number, value: Data, shape: Shape): Data | undefined {
    path.push(key);
    const result = read(value, shape);
    path.pop();
    return result;
  }

  function readFields(object: DataObject, fields: Readonly<Record<string, Shape>>): DataObject {
    const result: DataObject = {};
    for (const key of Object.keys(object)) {
      const name = Object.hasOwn(fields, key)
        ? key
        : Object.keys(fields).find((field) => field.toLowerCase() === key.toLowerCase());
      if (name === undefined) faults.push(unknownField(path, key, Object.keys(fields)));
      else {
        const value = readAt(key, object[key], fields[name]);
        if (value !== undefined) result[name] = value;
      }
    }
    return result;
  }

  function read(value: Data, shape: Shape): Data | undefined {
    if (value === null || value instanceof Unknown) return undefined;
    if (!hasType(value, jsonType(shape))) {
      faults.push(wrongKind([...path], jsonType(shape), value));
      return undefined;
    }
    if (typeof shape === "string") return value;
    if ("fields" in shape) return readFields(value as DataObject, shape.fields);
    if ("list" in shape) {
      // Go's zero value keeps the other items at their indexes.
      const zero = shape.list === "string" ? "" : {};
      return (value as Data[]).map((item, index) => readAt(index, item, shape.list) ?? zero);
    }
    if ("map" in shape) {
      const entries = Object.entries(value as DataObject);
      return Object.fromEntries(entries.map(([key, item]) => [key, readAt(key, item, shape.map) ?? ""]));
    }
    if (value !== "" && !shape.oneOf.includes(value as string)) idle.push(notOneOf([...path], shape.oneOf, value));
    return value;
  }

  return { value: (read(properties ?? {}, root) ?? {}) as T, faults, idle };
}
