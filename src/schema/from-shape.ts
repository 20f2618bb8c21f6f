// Where a schema cannot say what a type says, it admits more.
import { type Data, setOwn } from "../base/data.js";
import { fits } from "../oam/parameters/position.js";
import type { TypeReader } from "../oam/parameters/reader.js";
import type { Member, Shape, Struct } from "../oam/parameters/shape.js";
import { admits, type Constraint, includesKind, type Kind, type Variant } from "../oam/parameters/variant.js";
import { type Limit, LOWER_LIMITS, loosened, OTHER_CASES, type Schema, type SchemaType } from "./schema.js";

const TYPES: Readonly<Record<Kind, SchemaType | undefined>> = {
  any: undefined,
  null: "null",
  boolean: "boolean",
  string: "string",
  bytes: "string",
  integer: "integer",
  number: "number",
  list: "array",
  struct: "object",
};

const LIMITS: Readonly<Record<string, Limit>> = {
  ">=": "minimum",
  ">": "exclusiveMinimum",
  "<=": "maximum",
  "<": "exclusiveMaximum",
  "strings.MinRunes": "minLength",
  "strings.MaxRunes": "maxLength",
  "list.MinItems": "minItems",
  "list.MaxItems": "maxItems",
  "struct.MinFields": "minProperties",
  "struct.MaxFields": "maxProperties",
};

/** Where a schema is cut off and admits anything. References can make a type far larger than its text. */
const MAX_PARTS = 20_000;
const MAX_DEPTH = 32;

/** CUE's patterns are RE2 and a schema's are JavaScript's. */
function isPortable(pattern: string): boolean {
  try {
    return new RegExp(pattern, "u").unicode && !pattern.includes("[:");
  } catch {
    return false;
  }
}

function addConstraint(schema: Schema, { name, operand, text }: Constraint): void {
  const limit = LIMITS[name];
  // A struct's defaults count towards its fields, and a schema does not see them.
  if (limit !== undefined && typeof operand === "number" && !(limit === "minProperties" && schema.properties)) {
    schema[limit] = (limit in LOWER_LIMITS ? Math.max : Math.min)(schema[limit] ?? operand, operand);
  } else if (name === "=~" && typeof operand === "string" && schema.pattern === undefined && isPortable(operand)) {
    schema.pattern = operand;
  } else if (name === "!=" && operand !== undefined) schema.not = { enum: [...(schema.not?.enum ?? []), operand] };
  else if (name === "math.MultipleOf" && Number.isInteger(operand) && Number(operand) > 0)
    schema.multipleOf = Number(operand);
  else if (name === "list.UniqueItems") schema.uniqueItems = true;
  else schema["x-constraints"] = [...(schema["x-constraints"] ?? []), text];
}

function constrained(schema: Schema, variants: readonly Variant[]): Schema {
  const shared = variants[0].constraints.filter(({ text }) =>
    variants.every(({ constraints }) => constraints.some((each) => each.text === text)),
  );
  for (const constraint of shared) addConstraint(schema, constraint);
  return schema;
}

/** `*80 | int` is an int with a default, and `*[] | [...string]` is one list. */
function withoutRedundant(shape: Shape): Variant[] {
  const { variants } = shape;
  const general = variants.filter(({ constant, isDefault }) => constant === undefined && !isDefault);
  return variants.filter((variant) => {
    if (variant.constant !== undefined) return !general.some((other) => admits(other, variant.constant as Data));
    if (!variant.isDefault || general.length === 0) return true;
    if (variant.computed !== undefined) return false;
    const data = shape.default?.data;
    return (
      data === undefined || !general.some((other) => includesKind(other.kind, variant.kind) && fits(shape, other, data))
    );
  });
}

/** `*{} | {a: int}` is meant to ask for an int, yet `{}` is open and takes any struct that the other does not. */
function hasLoophole(shape: Shape): boolean {
  const structs = shape.variants.filter(({ kind }) => kind === "struct");
  return (
    structs.length > 1 &&
    structs.some(
      ({ declarations, isClosed, computed }) => declarations.length === 0 && !isClosed && computed === undefined,
    )
  );
}

class SchemaWriter {
  private readonly enclosing = new Set<Shape>();
  private parts = 0;

  constructor(
    private readonly types: TypeReader,
    private readonly keepsLoopholes: boolean,
  ) {}

  write(shape: Shape): Schema {
    const isCut = this.enclosing.has(shape) || this.enclosing.size >= MAX_DEPTH || this.parts++ > MAX_PARTS;
    if (isCut) return shape.variants.every(({ kind }) => kind === "struct") ? { type: "object" } : {};
    this.enclosing.add(shape);
    const alternatives = this.alternatives(shape);
    this.enclosing.delete(shape);
    const schema = alternatives.length === 1 ? alternatives[0] : { anyOf: alternatives };
    const fallback = shape.default;
    if (fallback?.data === undefined)
      return fallback === undefined ? schema : { ...schema, "x-default": fallback.text };
    return { ...schema, default: fallback.data };
  }

  private alternatives(shape: Shape): Schema[] {
    const variants = withoutRedundant(shape);
    // Nothing fits such a type. That is for validation to report.
    if (variants.length === 0) return [{}];
    const byKind = new Map<unknown, Variant[]>();
    for (const variant of variants) {
      const isGrouped = variant.constant !== undefined || variant.kind === "struct" || variant.kind === "list";
      const key = isGrouped ? variant.kind : variant;
      byKind
        .set(key, byKind.get(key) ?? [])
        .get(key)
        ?.push(variant);
    }
    const schemas = [...byKind.values()].map((group) => {
      const [{ kind, constant }] = group;
      if (kind === "struct") {
        const schema = constrained(this.object(shape, group), group);
        return this.keepsLoopholes && hasLoophole(shape) ? { ...loosened(schema), type: "object" as const } : schema;
      }
      if (kind === "list") return constrained(this.array(shape, group), group);
      const type = TYPES[kind] && { type: TYPES[kind] };
      if (constant === undefined) return constrained({ ...type }, group);
      const isEveryValue = kind === "null" || (kind === "boolean" && group.length === 2);
      return isEveryValue ? { ...type } : { ...type, enum: group.map((each) => each.constant as Data) };
    });
    const distinct = [
      ...new Map(
        schemas.map((schema, index) => [schema.properties || schema.items ? index : JSON.stringify(schema), schema]),
      ).values(),
    ];
    return distinct.some((schema) => Object.keys(schema).length === 0) ? [{}] : distinct;
  }

  private array(shape: Shape, lists: readonly Variant[]): Schema {
    const terms = lists.flatMap(({ items, rest }) => (rest === undefined ? items : [...items, rest]));
    const isFree = terms.length === 0 || terms.some((term) => term.length === 0);
    const item = terms.length === 1 ? shape.item(lists[0], 0) : this.types.shape([], terms.flat());
    const schema: Schema = { type: "array", items: isFree ? {} : this.write(item) };
    if (terms.length > 1 && schema.items) schema.items = withoutDefault(schema.items);
    const lengths = lists.map(({ items }) => items.length);
    if (Math.min(...lengths) > 0) schema.minItems = Math.min(...lengths);
    if (lists.every(({ rest }) => rest === undefined)) schema.maxItems = Math.max(...lengths);
    return schema;
  }

  private object(shape: Shape, variants: readonly Variant[]): Schema {
    const structs = variants.map((variant) => shape.struct(variant));
    const merged = structs.length === 1 ? structs[0] : shape.struct();
    const requiredIn = ({ members, variant }: Struct): string[] =>
      variant.computed === undefined
        ? [...members.values()].filter((member) => member.isRequired()).map(({ name }) => name)
        : [];
    const demands = structs.map(requiredIn);
    const required = demands[0].filter((name) => demands.every((names) => names.includes(name)));

    const schema: Schema = { type: "object" };
    for (const member of merged.members.values()) {
      const property = this.property(member);
      const isSometimes = !required.includes(member.name) && member.isRequiredWhereDeclared();
      const condition = member.isConditional && isSometimes ? this.conditionOf(member) : undefined;
      const isDemanded = !required.includes(member.name) && demands.some((names) => names.includes(member.name));
      if (isDemanded || condition !== undefined) property["x-required-if"] = condition ?? OTHER_CASES;
      schema.properties ??= {};
      setOwn(schema.properties, member.name, property);
    }
    if (required.length > 0) schema.required = required;
    if (demands.every((names) => names.length > required.length)) {
      schema.anyOf = demands.map((names) => ({ required: names.filter((name) => !required.includes(name)) }));
    }

    const others = merged.others();
    if (others !== undefined) {
      // A pattern that only some keys match, or a way around the pattern, leaves the other values free.
      const value = this.property(others, false);
      schema.additionalProperties = structs.every(constrainsEveryKey) ? value : loosened(value);
    } else if (variants.every(({ isClosed, hasUnnamedFields }) => isClosed && !hasUnnamedFields)) {
      schema.additionalProperties = false;
    }
    return schema;
  }

  private property(member: Member, hasName: boolean = true): Schema {
    const { description, short, alias, isIgnored, isImmutable, deprecation } = member.markers;
    return {
      ...(hasName && { title: member.name }),
      ...(description !== undefined && { description }),
      ...this.write(member.shape),
      ...(deprecation !== undefined && { deprecated: true, "x-deprecation": deprecation }),
      ...(isImmutable && { "x-immutable": true }),
      ...(short !== undefined && { "x-short": short }),
      ...(alias !== undefined && { "x-alias": alias }),
      ...(isIgnored && { "x-ignore": true }),
    };
  }

  private conditionOf({ declarations }: Member): string {
    const conditions = declarations
      .filter(({ field }) => field.constraint !== "?")
      .map(({ guards }) =>
        guards.flatMap((guard) => (guard === undefined ? [] : [this.types.textOf(guard)])).join(" && "),
      );
    return conditions.includes("") ? OTHER_CASES : [...new Set(conditions)].join(" || ");
  }
}

function withoutDefault({ default: _, "x-default": __, ...rest }: Schema): Schema {
  return rest;
}

function constrainsEveryKey(struct: Struct): boolean {
  const { patterns, variant } = struct;
  if (patterns.length === 0) return Boolean(variant.isClosed && !variant.hasUnnamedFields);
  const matchesAll = (key: Variant): boolean =>
    key.constant === undefined && key.computed === undefined && key.constraints.length === 0;
  return patterns.some((pattern) => pattern.guards.length === 0 && struct.keyShape(pattern).variants.some(matchesAll));
}

/** @param keepsLoopholes Whether to admit what the author plainly meant to refuse, and CUE admits. */
export function schemaOfParameter(types: TypeReader, keepsLoopholes: boolean): Schema {
  const shape = types.parameter();
  return shape === undefined ? { type: "object" } : new SchemaWriter(types, keepsLoopholes).write(shape);
}
