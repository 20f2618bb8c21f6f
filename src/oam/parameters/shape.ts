import { type Data, type DataObject, setOwn } from "../../base/data.js";
import { MAX_NESTING } from "../../base/limits.js";
import type { Expression } from "../../cue/syntax/ast.js";
import { fieldName, isRegular } from "../../cue/syntax/walk.js";
import { type Markers, marksImmutable, readMarkers } from "../markers.js";
import type { TypeReader } from "./reader.js";
import { admits, disjoin, type FieldDeclaration, mergeStructs, unifyAll, type Variant } from "./variant.js";

/** A default is data, or else the CUE that computes it. */
export interface Default {
  readonly data?: Data;
  readonly text: string;
}

/** Values in one default. References can make it far larger than its text. */
const MAX_DEFAULT_SIZE = 10_000;

/** The type of a parameter or of a part of one. Parts are worked out on demand, since a type may contain itself. */
export class Shape {
  private found: readonly Variant[] | undefined;
  private merged: Struct | undefined;
  private lacksValue: boolean | undefined;
  private readonly structs = new Map<Variant, Struct>();

  constructor(
    private readonly reader: TypeReader,
    private readonly sure: readonly Expression[],
    private readonly conditional: readonly Expression[],
  ) {}

  get variants(): readonly Variant[] {
    this.found ??= this.findVariants();
    return this.found;
  }

  private findVariants(): readonly Variant[] {
    const [sure, conditional] = [this.sure, this.conditional].map((terms) =>
      terms.map((term) => this.reader.variantsOf(term)),
    );
    if (sure.length === 0 && conditional.length > 0) {
      return disjoin(conditional.map((variants) => ({ variants, isMarked: false })));
    }
    const additions = conditional.map((variants): Variant[] => [
      { ...mergeStructs(variants, [undefined]), kind: "any" },
    ]);
    return unifyAll([...sure, ...additions]);
  }

  /** The fields of one variant, or of all of them together. */
  struct(variant?: Variant): Struct {
    if (variant === undefined) {
      this.merged ??= new Struct(this.reader, mergeStructs(this.variants));
      return this.merged;
    }
    const struct = this.structs.get(variant) ?? new Struct(this.reader, variant);
    this.structs.set(variant, struct);
    return struct;
  }

  /** The type of a list's item at `index`, or of those past the ones that are spelt out. */
  item(variant: Variant, index: number = variant.items.length): Shape {
    return this.reader.shape(variant.items[index] ?? variant.rest ?? []);
  }

  /** The type of the items of any of its lists. */
  anyItem(): Shape | undefined {
    const lists = this.variants.filter(({ kind }) => kind === "list");
    const open = lists.filter(({ rest }) => rest !== undefined);
    if (open.length === 1) return this.item(open[0]);
    const terms = open.length > 0 ? open.flatMap(({ rest }) => rest ?? []) : lists.flatMap(({ items }) => items.flat());
    return terms.length === 0 ? undefined : this.reader.shape([], terms);
  }

  /** What it is when it is left out, if it is marked with `*` or is a constant. */
  get default(): Default | undefined {
    const marked = this.variants.filter(({ isDefault }) => isDefault);
    const [only] = this.variants;
    const isFixed = this.variants.length === 1 && (only.constant !== undefined || Boolean(only.computed));
    const candidates = isFixed ? this.variants : marked;
    if (candidates.length === 0 || (this.sure.length === 0 && this.conditional.length > 1 && marked.length > 1))
      return undefined;
    const data = candidates.length === 1 ? this.dataOf(candidates[0], { left: MAX_DEFAULT_SIZE }, 0) : undefined;
    if (data !== undefined) return { data, text: JSON.stringify(data) };
    const text = candidates.every((each) => each.computed === candidates[0].computed)
      ? candidates[0].computed
      : undefined;
    return text ? { text } : undefined;
  }

  private dataOf(variant: Variant | undefined, size: { left: number }, depth: number): Data | undefined {
    if (variant === undefined || size.left-- < 0 || depth > MAX_NESTING) return undefined;
    if (variant.constant !== undefined || variant.computed !== undefined) return variant.constant;
    const dataIn = (shape: Shape): Data | undefined => {
      const candidates =
        shape.variants.length === 1 ? shape.variants : shape.variants.filter(({ isDefault }) => isDefault);
      return candidates.length === 1 ? shape.dataOf(candidates[0], size, depth + 1) : undefined;
    };
    if (variant.kind === "list") {
      const items = variant.items.map((_, index) => dataIn(this.item(variant, index)));
      return items.every((item) => item !== undefined) ? items : undefined;
    }
    if (variant.kind !== "struct") return undefined;
    const object: DataObject = {};
    for (const member of this.struct(variant).members.values()) {
      if (member.isOptional) continue;
      const data = member.isConditional ? undefined : dataIn(member.shape);
      if (data === undefined) return undefined;
      setOwn(object, member.name, data);
    }
    return object;
  }

  /** Whether it is sure to be incomplete unless the user gives a value. */
  needsValue(depth: number = 0): boolean {
    if (this.lacksValue === undefined) {
      // A type that contains itself gets this answer on the way down.
      this.lacksValue = false;
      this.lacksValue = depth < MAX_NESTING && this.findLack(depth + 1);
    }
    return this.lacksValue;
  }

  private findLack(depth: number): boolean {
    const { variants } = this;
    const supplies = (variant: Variant): boolean => Boolean(variant.isDefault) || variant.computed !== undefined;
    const added = this.sure.length === 0 ? [] : this.conditional.flatMap((term) => this.reader.variantsOf(term));
    if (variants.length === 0 || variants.some(supplies)) return false;
    if (added.some((each) => supplies(each) || each.constant !== undefined || each.kind === "struct")) return false;
    if (variants.length === 1 && variants[0].constant !== undefined) return false;
    if (variants.some(({ kind }) => kind !== "struct" && kind !== "list")) return true;
    return variants.every((variant) =>
      variant.kind === "list"
        ? variant.items.some((_, index) => this.item(variant, index).needsValue(depth)) ||
          variant.constraints.some(
            ({ name, operand }) => name === "list.MinItems" && Number(operand) > variant.items.length,
          )
        : [...this.struct(variant).members.values()].some((member) => member.isRequired(depth)),
    );
  }
}

/** The fields that one variant declares. */
export class Struct {
  readonly members = new Map<string, Member>();
  readonly patterns: readonly FieldDeclaration[];
  private readonly named = new Map<string, FieldDeclaration[]>();

  constructor(
    private readonly reader: TypeReader,
    readonly variant: Variant,
  ) {
    this.patterns = variant.declarations.filter(({ field }) => field.label.type === "pattern");
    for (const declaration of variant.declarations) {
      const name = fieldName(declaration.field);
      if (name === undefined || !isRegular(declaration.field)) continue;
      const found = this.named.get(name);
      if (found === undefined) this.named.set(name, [declaration]);
      else found.push(declaration);
    }
    for (const [name, declarations] of this.named) {
      this.members.set(name, new Member(reader, name, declarations, this.patternsFor(name)));
    }
  }

  /** Whether it speaks of fields other than its members. */
  get hasOtherFields(): boolean {
    return this.patterns.length > 0 || Boolean(this.variant.hasUnnamedFields);
  }

  keyShape({ field: { label } }: FieldDeclaration): Shape {
    return this.reader.shape(label.type === "pattern" ? [label.expression] : []);
  }

  private patternsFor(key: string): FieldDeclaration[] {
    return this.patterns.flatMap((pattern) => {
      const matching = this.keyShape(pattern).variants.filter((variant) => admits(variant, key));
      const isSure = matching.some(
        ({ computed, constraints }) => computed === undefined && constraints.every(isPlainBound),
      );
      return matching.length === 0 ? [] : [isSure ? pattern : { ...pattern, guards: [...pattern.guards, undefined] }];
    });
  }

  /** Everything that speaks of a key, by name or by pattern. */
  declarationsOf(key: string): FieldDeclaration[] {
    return [...(this.named.get(key) ?? []), ...this.patternsFor(key)];
  }

  /** The fields that some of its patterns stand for, as if they were one member. */
  others(patterns: readonly FieldDeclaration[] = this.patterns): Member | undefined {
    if (patterns.length === 0) return undefined;
    const either = patterns.map((pattern) => (patterns.length > 1 ? { ...pattern, guards: [undefined] } : pattern));
    return new Member(this.reader, "*", [], either);
  }
}

const isPlainBound = ({ name, operand }: Variant["constraints"][number]): boolean =>
  operand !== undefined && (name === "=~" || name === "!~" || name === "!=");

/** A field of a struct, with all that is declared about it. */
export class Member {
  constructor(
    private readonly reader: TypeReader,
    readonly name: string,
    readonly declarations: readonly FieldDeclaration[],
    private readonly patterns: readonly FieldDeclaration[],
  ) {}

  get shape(): Shape {
    // A pattern narrows a conditional field, and does not stand in for it.
    const patterns =
      this.declarations.every(({ guards }) => guards.length > 0) && this.declarations.length > 0 ? [] : this.patterns;
    return this.reader.shapeOfField([...this.declarations, ...patterns]);
  }

  get isOptional(): boolean {
    return this.declarations.every(({ field }) => field.constraint === "?");
  }

  /** It is not optional in some cases only. */
  get isConditional(): boolean {
    return (
      !this.isOptional && this.declarations.every(({ field, guards }) => field.constraint === "?" || guards.length > 0)
    );
  }

  isRequired(depth: number = 0): boolean {
    return !this.isConditional && this.isRequiredWhereDeclared(depth);
  }

  isRequiredWhereDeclared(depth: number = 0): boolean {
    if (this.isOptional) return false;
    return this.declarations.every(({ field }) => field.constraint !== undefined) || this.shape.needsValue(depth);
  }

  get markers(): Markers {
    const all = [...this.declarations, ...this.patterns].map(({ field }) => field);
    const isImmutable = all.some((field) => marksImmutable(this.reader.commentsOf(field)));
    const own = this.declarations.length > 0 ? this.declarations.map(({ field }) => field) : all;
    return { ...readMarkers(own.flatMap((field) => this.reader.commentsOf(field))), isImmutable };
  }
}
