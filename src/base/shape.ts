import type { ErrorObject } from "ajv";
import { QUOTE_IT, REMOVE_QUOTES } from "./advice.js";
import { type Data, isDataObject, type Path } from "./data.js";
import { didYouMean, didYouMeanValue, listNames } from "./nearest.js";

/** A way in which data does not fit a fixed shape, in the user's terms. */
export interface ShapeFault {
  readonly path: Path;
  readonly message: string;
  readonly help?: string;
  /** The field is not part of the shape. Left out, the rest may still fit. */
  readonly isUnknownField?: boolean;
}

const KIND_NAMES: Readonly<Record<string, string>> = {
  string: "a string",
  boolean: "true or false",
  integer: "a whole number",
  number: "a number",
  array: "a list",
  object: "a map",
};

const SPELLINGS: Readonly<Partial<Record<string, RegExp>>> = {
  boolean: /^(true|false)$/,
  integer: /^-?\d+$/,
  number: /^-?\d+(\.\d+)?$/,
};

/** Quotes users' text for a message, cut short if it is long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 97)}...` : text);
}

export function describeValue(value: unknown): string {
  if (typeof value === "string") return `the string ${quote(value)}`;
  if (typeof value === "number" || typeof value === "boolean") return `the ${typeof value} ${value}`;
  if (value === null || value === undefined) return "nothing";
  return Array.isArray(value) ? "a list" : "a map";
}

export function helpForKind(expected: string, value: unknown): string | undefined {
  if (value === null) return "fill it in or remove it";
  if (expected === "string" && typeof value === "boolean")
    return `${QUOTE_IT}; YAML reads y, n, yes, no, on and off as booleans too`;
  if (expected === "string" && typeof value !== "object") return QUOTE_IT;
  if (expected === "array") return "start each item with `- `";
  if (expected === "object") return Array.isArray(value) ? "remove the `- `" : "write `key: value` lines below it";
  const isQuoted = typeof value === "string" && SPELLINGS[expected]?.test(value);
  if (isQuoted) return REMOVE_QUOTES;
  return expected === "boolean" ? "write `true` or `false`, without quotes" : undefined;
}

/** `expected` is a JSON Schema type. */
export function wrongKind(path: Path, expected: string, value: unknown): ShapeFault {
  const message = `expected ${KIND_NAMES[expected]}, got ${describeValue(value)}`;
  return { path, message, help: helpForKind(expected, value) };
}

export function unknownField(parent: Path, key: string, known: readonly string[]): ShapeFault {
  const help = didYouMean(key, known) ?? (known.length > 0 ? `the fields here are ${listNames(known)}` : "remove it");
  return { path: [...parent, key], message: `unknown field \`${key}\``, help, isUnknownField: true };
}

export function notOneOf(path: Path, allowed: readonly string[], value: unknown): ShapeFault {
  const message = `expected ${allowed.length > 1 ? "one of " : ""}${listNames(allowed)}, got ${describeValue(value)}`;
  return { path, message, help: typeof value === "string" ? didYouMeanValue(value, allowed) : undefined };
}

/** A JSON pointer does not tell an index from a key, so the data must. */
function pathOfPointer(pointer: string, root: unknown): Path {
  let current = root as Data | undefined;
  return pointer
    .split("/")
    .slice(1)
    .map((escaped) => {
      const key = escaped.replaceAll("~1", "/").replaceAll("~0", "~");
      const parent = current;
      current = Array.isArray(parent) ? parent[Number(key)] : isDataObject(parent) ? parent[key] : undefined;
      return Array.isArray(parent) ? Number(key) : key;
    });
}

function faultOf(error: ErrorObject, path: Path): ShapeFault | undefined {
  const known = Object.keys(error.parentSchema?.properties ?? {});
  switch (error.keyword) {
    case "additionalProperties":
      return unknownField(path, error.params.additionalProperty, known);
    case "required": {
      const field: string = error.params.missingProperty;
      const misspelt = Object.keys(error.data as object).some(
        (key) => !known.includes(key) && didYouMean(key, [field]),
      );
      return misspelt ? undefined : { path, message: `\`${field}\` is required`, help: `add \`${field}\`` };
    }
    case "type":
      return wrongKind(path, [error.params.type].flat()[0], error.data);
    case "enum": {
      const names = (error.params.allowedValues as unknown[]).filter((value) => typeof value === "string");
      return notOneOf(path, names, error.data);
    }
    default:
      return { path, message: error.message ?? "does not fit" };
  }
}

/** Rewords the errors that one of our Ajv validators gave for `root`. */
export function shapeFaults(errors: readonly ErrorObject[] | null | undefined, root: unknown): ShapeFault[] {
  return (errors ?? []).flatMap((error) => faultOf(error, pathOfPointer(error.instancePath, root)) ?? []);
}
