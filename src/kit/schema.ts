// `p`: the schemas of parameters. Each modifier returns a copy.
import { branchOf, guarded } from "./conditionals.js";
import { KitError } from "./error.js";
import { eq } from "./operators.js";
import { expressionOf, referentOf, resultOf } from "./reference.js";
import { shapeOf, typeOf } from "./schema-syntax.js";
import type { Spec, SpecFields } from "./spec.js";
import { binary, index, isPresent } from "./syntax.js";
import { asExpression, choice } from "./terms.js";
import type { Conditional, DataOf, Operand, Ref, Reference, Scalar, Value } from "./types.js";

type Presence = "required" | "optional" | "defaulted";

export type AnySchema = { readonly types: { readonly data: unknown; readonly presence: Presence } };
export type SchemaFields = { readonly [name: string]: AnySchema };

type Flat<T> = T extends unknown ? { [Key in keyof T]: T[Key] } : never;
type OptionalKeys<F extends SchemaFields> = {
  [Key in keyof F]: F[Key]["types"]["presence"] extends "optional" ? Key : never;
}[keyof F];

/** The data that a schema, or a record of schemas, describes. */
export type Infer<S> = S extends AnySchema
  ? S["types"]["data"]
  : S extends SchemaFields
    ? Flat<{ [Key in Exclude<keyof S, OptionalKeys<S>>]: Infer<S[Key]> } & { [Key in OptionalKeys<S>]?: Infer<S[Key]> }>
    : never;

type Json = Scalar | readonly Json[] | { readonly [key: string]: Json };

type Default<T> = [T] extends [never] ? Json : Written<T>;
type Written<T> = T extends readonly (infer Item)[]
  ? readonly Default<Item>[]
  : T extends object
    ? { readonly [Key in keyof T]?: Default<T[Key]> }
    : T;

type Variant<T, Key extends keyof T, Variants, Tag> = Tag extends T[Key]
  ? Flat<Omit<T, Key> & Record<Key, Tag> & (Tag extends keyof Variants ? Infer<Variants[Tag]> : unknown)>
  : never;

type Typed<T> = { readonly types: { readonly data: T } };

const specs = new WeakMap<object, Spec>();

export function specOf(schema: unknown, place: string): Spec {
  const spec = specs.get(schema as object);
  if (spec) return spec;
  throw new KitError(`\`${place}\` must be a schema, such as p.string()`);
}

function specsOf(fields: SchemaFields): SpecFields {
  return Object.fromEntries(Object.entries(fields).map(([name, schema]) => [name, specOf(schema, name)]));
}

export function parametersOf(parameters: AnySchema | SchemaFields = {}): Spec {
  return specs.get(parameters) ?? { kind: "object", fields: specsOf(parameters as SchemaFields) };
}

export class Schema<T, P extends Presence = "required"> {
  /** Only TypeScript sees this. */
  declare readonly types: { readonly data: T; readonly presence: P };

  constructor(spec: Spec) {
    specs.set(this, spec);
  }

  /** An Application may leave it out. A parameter that has a default is always there, optional or not. */
  optional(): Schema<T, P extends "defaulted" ? P : "optional"> {
    return changed(this, { isOptional: true });
  }

  /** The default of an object is that of each field which it names. */
  default(value: Default<T>): Schema<T, "defaulted"> {
    return changed(this, { fallback: [structuredClone(value)] });
  }

  usage(description: string): Schema<T, P> {
    return changed(this, { usage: description });
  }

  short(letter: string): Schema<T, P> {
    return changed(this, { short: letter });
  }

  immutable(): Schema<T, P> {
    return changed(this, { isImmutable: true });
  }

  ignore(): Schema<T, P> {
    return changed(this, { isIgnored: true });
  }

  deprecated(advice: string): Schema<T, P> {
    return changed(this, { deprecation: advice });
  }

  /** The least value of a number, or the least length of a string or a list. */
  min(this: Typed<number | string | readonly unknown[]>, bound: number): Schema<T, P> {
    return changed(this, { min: bound }, "min", ["int", "number", "string", "list"]);
  }

  max(this: Typed<number | string | readonly unknown[]>, bound: number): Schema<T, P> {
    return changed(this, { max: bound }, "max", ["int", "number", "string", "list"]);
  }

  /** A regular expression in the syntax of Go. */
  pattern(this: Typed<string>, pattern: string | RegExp): Schema<T, P> {
    if (pattern instanceof RegExp && /[^ims]/.test(pattern.flags))
      throw new KitError("a pattern takes only the flags i, m and s");
    const source = pattern instanceof RegExp ? (pattern.flags && `(?${pattern.flags})`) + pattern.source : pattern;
    return changed(this, { patterns: [...(specOf(this, "pattern").patterns ?? []), source] }, "pattern", ["string"]);
  }

  /** An enum that lists its usual values, and takes others too. */
  open(this: Typed<string | number>): Schema<T extends string ? string : number, P> {
    return changed(this, { isOpen: true }, "open", ["enum"]);
  }

  /** An object that refuses the fields which it does not declare. */
  closed(this: Typed<object>): Schema<T, P> {
    return changed(this, { isClosed: true }, "closed", ["object"]);
  }

  /** Fields that the object has only if the condition on its other fields holds. */
  fieldsIf<F extends SchemaFields>(
    condition: (self: Ref<T>) => Operand<boolean>,
    fields: F,
  ): Schema<Flat<T & Partial<Infer<F>>>, P> {
    const { groups = [] } = specOf(this, "fieldsIf");
    return changed(this, { groups: [...groups, { condition, fields: specsOf(fields) }] }, "fieldsIf", ["object"]);
  }

  /** The further fields for each value of the enum under `key`. `match` tells the variants apart. */
  variants<Key extends keyof T & string, V extends { readonly [Tag in T[Key] & string]?: SchemaFields }>(
    key: Key,
    variants: V,
  ): Schema<Variant<T, Key, V, T[Key]>, P> {
    const { groups = [], fields } = specOf(this, "variants");
    const added = Object.entries(variants as Record<string, SchemaFields>).map(([tag, more]) => {
      if (!fields?.[key]?.values?.includes(tag))
        throw new KitError(`\`${key}\` must be an enum that has the value "${tag}"`);
      return { condition: (self: Record<string, string>) => eq(self[key], tag), fields: specsOf(more) };
    });
    return changed(this, { groups: [...groups, ...added] });
  }

  /** A rule across the object's fields. An Application that breaks it is refused with the message. */
  check(condition: (self: Ref<T>) => Operand<boolean>, message: string): Schema<T, P> {
    const { checks = [] } = specOf(this, "check");
    return changed(this, { checks: [...checks, { condition, message }] }, "check", ["object"]);
  }
}

function changed<T, P extends Presence>(
  schema: object,
  change: Partial<Spec>,
  name = "",
  kinds?: readonly Spec["kind"][],
): Schema<T, P> {
  const spec = specOf(schema, name);
  if (kinds && !kinds.includes(spec.kind))
    throw new KitError(`.${name}() is for ${kinds.join(", ")}, and not for ${spec.kind}`);
  return new Schema({ ...spec, ...change });
}

export const p = {
  string: (): Schema<string> => new Schema({ kind: "string" }),
  int: (): Schema<number> => new Schema({ kind: "int" }),
  /** A number that may have a fraction. */
  number: (): Schema<number> => new Schema({ kind: "number" }),
  boolean: (): Schema<boolean> => new Schema({ kind: "bool" }),
  any: (): Schema<never> => new Schema({ kind: "any" }),

  enum<const Values extends readonly (string | number)[]>(values: Values): Schema<Values[number]> {
    if (!Array.isArray(values) || values.length === 0) throw new KitError("p.enum needs a list of its values");
    return new Schema({ kind: "enum", values: [...values] });
  },

  list: <S extends AnySchema>(item: S): Schema<Infer<S>[]> =>
    new Schema({ kind: "list", item: specOf(item, "p.list(item)") }),
  map: <S extends AnySchema>(value: S): Schema<Record<string, Infer<S>>> =>
    new Schema({ kind: "map", item: specOf(value, "p.map(value)") }),
  object: <F extends SchemaFields>(fields: F): Schema<Infer<F>> =>
    new Schema({ kind: "object", fields: specsOf(fields) }),

  /** Any of these. Objects among them are closed, or CUE could not tell them apart. */
  oneOf<Alternatives extends readonly [AnySchema, ...AnySchema[]]>(
    ...all: Alternatives
  ): Schema<Infer<Alternatives[number]>> {
    const alternatives = all.map((each) => ({ ...specOf(each, "p.oneOf(...)"), isClosed: true }));
    return new Schema({ kind: "oneOf", alternatives });
  },

  /** A schema in raw CUE, whose data TypeScript takes to be a `T`. */
  raw: <T = never>(schema: Reference<never>): Schema<T> =>
    new Schema({ kind: "raw", raw: expressionOf(schema, "p.raw") }),
};

/** Narrows a value of `p.oneOf` to one of its alternatives. The result is dropped for the others. */
export function ifIs<S extends AnySchema, const V extends Value>(
  value: Reference<unknown>,
  alternative: S,
  make: (value: Ref<Infer<S>>) => V,
): Conditional<DataOf<V>> {
  const referent = referentOf(value, "ifIs");
  const spec = specOf(alternative, "ifIs(value, alternative)");
  const tested = asExpression(referent.term);
  // An object would fit a schema whose fields it lacks, so objects are told apart by the fields that they need.
  const needed = Object.entries(spec.fields ?? {}).filter(([, field]) => !field.isOptional);
  const fits = spec.fields ? needed.map(([name]) => isPresent(index(tested, name))) : [];
  const condition = binary("&&", ...(fits.length > 0 ? fits : [isPresent(binary("&", tested, typeOf(spec, "ifIs")))]));
  const [clause, narrowed] = guarded({ ...referent, shape: shapeOf(spec) }, { type: "if", condition });
  const branch = branchOf(clause, "ifIs", () => make(narrowed));
  return resultOf("ifIs", choice([branch], false), branch.shape);
}
