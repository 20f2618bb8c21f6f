import type { Data } from "../base/data.js";

export type SchemaType = "null" | "boolean" | "string" | "integer" | "number" | "array" | "object";

/** The part of OpenAPI 3.1 that we write. It is also JSON Schema, from draft 7 on. */
export interface Schema {
  title?: string;
  description?: string;
  type?: SchemaType;
  default?: Data;
  enum?: Data[];
  /** Without a `type`, the alternatives. Beside one, the sets of fields of which an object must have one. */
  anyOf?: Schema[];
  not?: { enum: Data[] };

  minimum?: number;
  maximum?: number;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  multipleOf?: number;
  minLength?: number;
  maxLength?: number;
  pattern?: string;

  items?: Schema;
  minItems?: number;
  maxItems?: number;
  uniqueItems?: boolean;

  properties?: Record<string, Schema>;
  required?: string[];
  additionalProperties?: Schema | boolean;
  minProperties?: number;
  maxProperties?: number;

  deprecated?: true;
  /** The advice of `+deprecated`. */
  "x-deprecation"?: string;
  "x-immutable"?: true;
  "x-short"?: string;
  "x-alias"?: string;
  "x-ignore"?: true;
  /** The CUE that computes a default. */
  "x-default"?: string;
  /** When a field is required that is not always so. */
  "x-required-if"?: string;
  /** The constraints that no keyword can state, as CUE. */
  "x-constraints"?: string[];
}

/** For `x-required-if`, where no condition is written out. */
export const OTHER_CASES = "in some cases";

/** The keywords that limit a value from below and from above, with the words that describe them. */
export const LOWER_LIMITS = {
  minimum: "at least",
  exclusiveMinimum: "above",
  minLength: "length at least",
  minItems: "items at least",
  minProperties: "fields at least",
} as const;

export const UPPER_LIMITS = {
  maximum: "at most",
  exclusiveMaximum: "below",
  maxLength: "length at most",
  maxItems: "items at most",
  maxProperties: "fields at most",
} as const;

export type Limit = keyof typeof LOWER_LIMITS | keyof typeof UPPER_LIMITS;

export function alternativesOf(schema: Schema): Schema[] {
  return schema.type === undefined && schema.anyOf !== undefined ? schema.anyOf.flatMap(alternativesOf) : [schema];
}

/** What a schema asks of a value beyond its type, in words. */
export function restrictionsOf(schema: Schema): string[] {
  const limits = Object.entries({ ...LOWER_LIMITS, ...UPPER_LIMITS }) as [Limit, string][];
  return [
    ...limits.flatMap(([keyword, words]) => (schema[keyword] === undefined ? [] : [`${words} ${schema[keyword]}`])),
    ...otherRestrictionsOf(schema),
  ];
}

/** Those that are no limits, and so cannot be told apart as stricter or looser. */
export function otherRestrictionsOf(schema: Schema): string[] {
  return [
    ...(schema.pattern === undefined ? [] : [`matching ${schema.pattern}`]),
    ...(schema.multipleOf === undefined ? [] : [`a multiple of ${schema.multipleOf}`]),
    ...(schema.uniqueItems ? ["no item twice"] : []),
    ...(schema.not?.enum?.map((value) => `not ${JSON.stringify(value)}`) ?? []),
    ...(schema["x-constraints"] ?? []),
  ];
}

/** A type in short, such as `[]string`, `map[string]int` or `"a" or "b"`. */
export function typeText(schema: Schema): string {
  const texts = alternativesOf(schema).flatMap((each): string[] => {
    const { type, items, additionalProperties: values, properties } = each;
    if (each.enum !== undefined) return each.enum.map((value) => JSON.stringify(value));
    const inner = (part: Schema = {}): string => typeText(part).replace(/^.* or .*$/, "($&)");
    if (type === "array") return [`[]${inner(items)}`];
    if (type === "object" && properties === undefined && typeof values === "object")
      return [`map[string]${inner(values)}`];
    return [type === "integer" ? "int" : type === "boolean" ? "bool" : (type ?? "any")];
  });
  return [...new Set(texts)].join(" or ");
}

/** A schema that names and describes the same fields, and refuses nothing. */
export function loosened(schema: Schema): Schema {
  const { title, description, default: fallback, "x-immutable": isImmutable } = schema;
  const result: Schema = { title, description, default: fallback, "x-immutable": isImmutable };
  for (const { properties, items, additionalProperties: values } of alternativesOf(schema)) {
    if (properties)
      result.properties = Object.fromEntries(Object.entries(properties).map(([name, part]) => [name, loosened(part)]));
    if (items) result.items = loosened(items);
    if (typeof values === "object") result.additionalProperties = loosened(values);
  }
  return result;
}
