// The notation in which the tables describe a provider function, and its translation to CUE and to data.
import { type Data, type DataObject, UNKNOWN_REST, Unknown, type ValueType } from "../../base/data.js";
import type { Difference } from "../releases.js";

/** A key that ends in `?` is optional. The key `*` gives the type of all other keys, which are otherwise forbidden. */
export interface Fields {
  readonly [key: string]: Type;
}

/** An argument that has a default, or only a few allowed values. */
class Choice {
  constructor(readonly cue: string) {}
}

/** `[T]` is a list of `T`, and `"object"` is a map of anything. */
export type Type = ValueType | "bytes" | "any" | readonly [Type] | Fields | Choice;

export function defaultsTo(value: string | number | boolean | null | readonly [], type: Type): Type {
  return new Choice(`*${JSON.stringify(value)} | ${cueOf(type)}`);
}

/** One of these texts, and the first if none is given. */
export function oneOf(...values: readonly string[]): Type {
  return new Choice((values.length > 1 ? "*" : "") + values.map((value) => JSON.stringify(value)).join(" | "));
}

export function either(...types: readonly Type[]): Type {
  return new Choice(types.map(cueOf).join(" | "));
}

/** What a call does besides returning a value. `steps/effects.ts` plays each of these. */
export type Effect =
  | ("apply" | "apply-each" | "patch" | "read" | "list" | "delete")
  | ("wait" | "suspend" | "fail" | "break")
  | ("request" | "store" | "place" | "decode" | "read-date" | "load-environment");

export interface Signature {
  readonly takes?: Type;
  readonly gives?: Type;
  readonly effect?: Effect;
  /** Whether a field beside the arguments and results fails the call. Most functions ignore such fields. */
  readonly isStrict?: boolean;
  /** The arguments that must have a value. Without this list, everything in the call must have one. */
  readonly needs?: readonly string[];
  /** Whether the controller of Applications has no working code under the name that the package gives: in every release, or in some. */
  readonly isUnwired?: true | Difference;
}

const CUE_TYPES: Readonly<Record<Extract<Type, string>, string>> = {
  string: "string",
  integer: "int",
  number: "number",
  boolean: "bool",
  bytes: "bytes",
  object: "{...}",
  array: "[...]",
  any: "_",
};

function isList(type: Type): type is readonly [Type] {
  return Array.isArray(type);
}

export function isFields(type: Type | undefined): type is Fields {
  return typeof type === "object" && !isList(type) && !(type instanceof Choice);
}

export function declarationsOf(fields: Fields): string[] {
  return Object.entries(fields).map(([key, type]) => {
    if (key === "*") return type === "any" ? "..." : `[string]: ${cueOf(type)}`;
    return `${key.endsWith("?") ? `"${key.slice(0, -1)}"?` : `"${key}"`}: ${cueOf(type)}`;
  });
}

export function cueOf(type: Type): string {
  if (typeof type === "string") return CUE_TYPES[type];
  if (type instanceof Choice) return type.cue;
  return isList(type) ? `[...${cueOf(type[0])}]` : `{${declarationsOf(type).join(", ")}}`;
}

/** A value of which nothing is known but its type. */
export function unknownOfType(type: Type, reason: string): Data {
  if (type === "object") return { [UNKNOWN_REST]: new Unknown(reason) };
  if (type === "any" || type === "bytes" || type instanceof Choice) return new Unknown(reason, true);
  if (!isFields(type)) return new Unknown(reason, true, isList(type) ? "array" : type);
  const object: DataObject = {};
  for (const [key, member] of Object.entries(type)) {
    if (key === "*") object[UNKNOWN_REST] = new Unknown(reason);
    else if (key.endsWith("?")) object[key.slice(0, -1)] = new Unknown(reason);
    else object[key] = unknownOfType(member, reason);
  }
  return object;
}
