// A variant is one alternative of a parameter's type: `*"a" | {b: int}` has two.
import { type Data, isDataObject, Unknown } from "../../base/data.js";
import { compileRegexp } from "../../cue/regexp.js";
import type { Expression, Field } from "../../cue/syntax/ast.js";
import type { Block } from "../../cue/syntax/bindings.js";

export type Kind = "any" | "null" | "boolean" | "string" | "integer" | "number" | "bytes" | "list" | "struct";

/** A bound or a validator. */
export interface Constraint {
  /** An operator such as `>=`, or a function such as `strings.MinRunes`. */
  readonly name: string;
  /** Absent if there is none, or if it is not a constant. */
  readonly operand: Data | undefined;
  readonly text: string;
}

/** The condition of an `if`, or `undefined` for a condition that is not written as one, such as a `for`. */
export type Guard = Expression | undefined;

/** One place that declares a field, or a pattern of fields. */
export interface FieldDeclaration {
  readonly field: Field;
  readonly guards: readonly Guard[];
}

export interface Variant {
  readonly kind: Kind;
  /** Of a scalar that has just one value. */
  readonly constant?: Data;
  /** The CUE that supplies the value, where syntax cannot tell what that is. Empty if it is no one place. */
  readonly computed?: string;
  /** `false` for the other alternatives of a type that has a default. */
  readonly isDefault?: boolean;
  readonly constraints: readonly Constraint[];

  readonly declarations: readonly FieldDeclaration[];
  /** The struct literals that it is made of, in whose scope its fields can be referred to. */
  readonly blocks: readonly Block[];
  /** It has `...`, or fields whose names are computed. */
  readonly hasUnnamedFields?: boolean;
  readonly isClosed?: boolean;

  /** The types of a list's first items, and of all further ones. Without `rest` there can be no further ones. */
  readonly items: readonly (readonly Expression[])[];
  readonly rest: readonly Expression[] | undefined;
}

export const ANY: Variant = { kind: "any", constraints: [], declarations: [], blocks: [], items: [], rest: [] };

/** Each `&` and `|` can multiply the variants and declarations. Past these, a type is told less exactly. */
const MAX_VARIANTS = 4096;
const MAX_PRODUCT = 256;
const MAX_DECLARATIONS = 10_000;

export function computed(text: string, kind: Kind = "any"): Variant {
  return { ...ANY, kind, computed: text, hasUnnamedFields: true };
}

export function kindOf(data: Data): Kind {
  if (data instanceof Unknown) return "any";
  if (typeof data === "number") return Number.isInteger(data) ? "integer" : "number";
  if (typeof data === "string") return "string";
  if (typeof data === "boolean") return "boolean";
  return data === null ? "null" : isDataObject(data) ? "struct" : "list";
}

/** Whether every value of the kind `inner` is also one of the kind `outer`. */
export function includesKind(outer: Kind, inner: Kind): boolean {
  return outer === "any" || outer === inner || (outer === "number" && inner === "integer");
}

function meets({ name, operand }: Constraint, data: Data): boolean {
  if (operand === undefined) return true;
  if (name === "!=") return data !== operand;
  if (typeof data === "string") {
    if (name === "=~" || name === "!~") return (matches(String(operand), data) ?? name === "=~") === (name === "=~");
    if (name === "strings.MinRunes") return [...data].length >= Number(operand);
    if (name === "strings.MaxRunes") return [...data].length <= Number(operand);
  }
  if (typeof data !== "number" || typeof operand !== "number") return true;
  const comparisons = { "<": data < operand, "<=": data <= operand, ">": data > operand, ">=": data >= operand };
  return comparisons[name as keyof typeof comparisons] ?? true;
}

function matches(pattern: string, text: string): boolean | undefined {
  try {
    return compileRegexp(pattern).test(text);
  } catch {
    return undefined;
  }
}

/** Whether a value may be of this variant, going by its kind and, for a scalar, its value. */
export function admits(variant: Variant, data: Data): boolean {
  if (data instanceof Unknown) return true;
  if (variant.constant !== undefined) return variant.constant === data;
  return includesKind(variant.kind, kindOf(data)) && variant.constraints.every((constraint) => meets(constraint, data));
}

function union<T>(a: readonly T[], b: readonly T[]): readonly T[] {
  return a.length === 0 ? b : b.length === 0 ? a : [...new Set([...a, ...b])].slice(0, MAX_DECLARATIONS);
}

function unifyPair(a: Variant, b: Variant): Variant | undefined {
  const kind = includesKind(a.kind, b.kind) ? b.kind : includesKind(b.kind, a.kind) ? a.kind : undefined;
  if (kind === undefined) return undefined;
  if ((a.constant !== undefined && !admits(b, a.constant)) || (b.constant !== undefined && !admits(a, b.constant))) {
    return undefined;
  }
  const items: (readonly Expression[])[] = [];
  for (let index = 0; index < Math.max(a.items.length, b.items.length); index++) {
    const [left, right] = [a.items[index] ?? a.rest, b.items[index] ?? b.rest];
    if (left === undefined || right === undefined) return undefined;
    items.push(union(left, right));
  }
  return {
    kind,
    constant: a.constant === undefined ? b.constant : a.constant,
    computed: a.computed ?? b.computed,
    isDefault: a.isDefault === undefined ? b.isDefault : a.isDefault && b.isDefault !== false,
    constraints: union(a.constraints, b.constraints),
    declarations: union(a.declarations, b.declarations),
    blocks: union(a.blocks, b.blocks),
    hasUnnamedFields: a.hasUnnamedFields || b.hasUnnamedFields,
    isClosed: a.isClosed || b.isClosed,
    items,
    rest: a.rest && b.rest && union(a.rest, b.rest),
  };
}

/** The variants of `a & b`. */
function unify(a: readonly Variant[], b: readonly Variant[]): readonly Variant[] {
  if (a.length === 1 && a[0] === ANY) return b;
  const isLarge = a.length > 1 && b.length > 1 && a.length * b.length > MAX_PRODUCT;
  const others = isLarge ? [blur(b)] : b;
  return distinct(a.flatMap((left) => others.flatMap((right) => unifyPair(left, right) ?? [])));
}

/** The variants of `a & b & ...`. Halving keeps a struct with thousands of parts from being copied for each. */
export function unifyAll(terms: readonly (readonly Variant[])[]): readonly Variant[] {
  if (terms.length < 2) return terms[0] ?? [ANY];
  const half = terms.length >> 1;
  return unify(unifyAll(terms.slice(0, half)), unifyAll(terms.slice(half)));
}

/** The variants of `a | *b | ...`. */
export function disjoin(terms: readonly { variants: readonly Variant[]; isMarked: boolean }[]): readonly Variant[] {
  const hasMarks = terms.some(({ isMarked }) => isMarked);
  const hasDefault = hasMarks || terms.some(({ variants }) => variants.some(({ isDefault }) => isDefault));
  const all = terms.flatMap(({ variants, isMarked }) =>
    variants.map((variant) => {
      const isDefault = isMarked ? variant.isDefault !== false : !hasMarks && variant.isDefault === true;
      return hasDefault && variant.isDefault !== isDefault ? { ...variant, isDefault } : variant;
    }),
  );
  return all.length > MAX_VARIANTS ? [blur(all)] : distinct(all);
}

function distinct(variants: readonly Variant[]): Variant[] {
  const found = new Map<unknown, Variant>();
  for (const variant of variants) {
    const isBare = variant.constraints.length === 0 && !variant.computed && !/^(list|struct)$/.test(variant.kind);
    const key = variant.constant !== undefined ? JSON.stringify(variant.constant) : isBare ? variant.kind : variant;
    if (!found.get(key)?.isDefault) found.set(key, variant);
  }
  return [...found.values()];
}

/** One struct with the fields of all these. A field that only some have is there on a condition. */
export function mergeStructs(variants: readonly Variant[], guards: readonly Guard[] = []): Variant {
  const structs = variants.filter(({ kind }) => kind === "struct");
  const counts = new Map<FieldDeclaration, number>();
  for (const { declarations } of structs)
    for (const each of declarations) counts.set(each, (counts.get(each) ?? 0) + 1);
  const declarations = [...counts].slice(0, MAX_DECLARATIONS).map(([declaration, count]) => {
    const added = count < structs.length ? [...guards, undefined] : guards;
    return added.length === 0 ? declaration : { ...declaration, guards: [...added, ...declaration.guards] };
  });
  const blocks = [...new Set(structs.flatMap((variant) => variant.blocks))];
  return {
    ...ANY,
    kind: "struct",
    declarations,
    blocks,
    hasUnnamedFields: variants.some((each) => each.hasUnnamedFields),
  };
}

/** One variant that admits whatever any of these does. */
function blur(variants: readonly Variant[]): Variant {
  const isStruct = variants.every(({ kind }) => kind === "struct");
  return isStruct ? mergeStructs(variants) : computed("");
}
