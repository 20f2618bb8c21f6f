// What a schema says, as plain data.
import type { Expression } from "./syntax.js";

export type SpecFields = Readonly<Record<string, Spec>>;

/** Gets the object's fields as references. */
export type SelfCondition = (self: never) => unknown;

export interface Spec {
  readonly kind: "string" | "int" | "number" | "bool" | "any" | "enum" | "list" | "map" | "object" | "oneOf" | "raw";
  readonly isOptional?: boolean;
  /** The default, in a list so that it may be anything. */
  readonly fallback?: readonly [unknown];

  readonly usage?: string;
  readonly short?: string;
  readonly deprecation?: string;
  readonly isImmutable?: boolean;
  readonly isIgnored?: boolean;

  /** Of a number's value, or of a string's or a list's length. */
  readonly min?: number;
  readonly max?: number;
  readonly patterns?: readonly string[];
  /** An enum's values, and whether it takes others too. */
  readonly values?: readonly (string | number)[];
  readonly isOpen?: boolean;

  readonly item?: Spec;
  readonly alternatives?: readonly Spec[];
  readonly raw?: Expression;

  readonly fields?: SpecFields;
  readonly isClosed?: boolean;
  /** Fields that an object has only under a condition. */
  readonly groups?: readonly { readonly condition: SelfCondition; readonly fields: SpecFields }[];
  readonly checks?: readonly { readonly condition: SelfCondition; readonly message: string }[];
}

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/** The fields of an object, with the object's default given to each field that it names. */
export function fieldsOf({ fields = {}, fallback }: Spec): [string, Spec][] {
  const defaults = isRecord(fallback?.[0]) ? fallback[0] : {};
  return Object.entries(fields).map(([name, spec]) => [
    name,
    Object.hasOwn(defaults, name) ? { ...spec, fallback: [defaults[name]] } : spec,
  ]);
}

/** CUE takes any default, even one that the parameter's own type refuses. Patterns and checks are left to CUE. */
export function accepts(spec: Spec, value: unknown): boolean {
  const { kind, min = -Infinity, max = Infinity, item = { kind: "any" }, fields = {} } = spec;
  const isWithin = (size: number): boolean => size >= min && size <= max;
  switch (kind) {
    case "string":
      return typeof value === "string" && isWithin([...value].length);
    case "int":
    case "number":
      return typeof value === "number" && isWithin(value) && (kind === "number" || Number.isInteger(value));
    case "bool":
      return typeof value === "boolean";
    case "enum":
      return (spec.values ?? []).some((each) => (spec.isOpen ? typeof each === typeof value : each === value));
    case "list":
      return Array.isArray(value) && isWithin(value.length) && value.every((each) => accepts(item, each));
    case "map":
      return isRecord(value) && Object.values(value).every((each) => accepts(item, each));
    case "object":
      return (
        isRecord(value) &&
        Object.keys(value).every((name) => Object.hasOwn(fields, name)) &&
        Object.entries(fields).every(([name, field]) =>
          Object.hasOwn(value, name) ? accepts(field, value[name]) : field.isOptional || field.fallback,
        )
      );
    case "oneOf":
      return (spec.alternatives ?? []).some((each) => accepts(each, value));
    default:
      return true;
  }
}
