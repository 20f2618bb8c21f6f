// Follows given properties through a parameter type, to tell which of its declarations hold of them.
import { type Data, dataAt, isDataObject, Unknown } from "../../base/data.js";
import { MAX_NESTING } from "../../base/limits.js";
import type { Binary, Expression } from "../../cue/syntax/ast.js";
import type { TypeReader } from "./reader.js";
import type { Shape, Struct } from "./shape.js";
import { ANY, admits, type FieldDeclaration, type Variant } from "./variant.js";

/** `undefined` where it cannot be told. */
type Truth = boolean | undefined;

/** How far below a struct its alternatives are told apart. The field that decides is hardly ever deeper. */
const MATCH_DEPTH = 3;

/** Whether a value may be of one variant of a shape. */
export function fits(shape: Shape, variant: Variant, data: Data, depth: number = MATCH_DEPTH): boolean {
  if (!admits(variant, data)) return false;
  if (depth === 0) return true;
  const fitsAny = (part: Shape, value: Data): boolean =>
    part.variants.some((inner) => fits(part, inner, value, depth - 1));
  if (variant.kind === "list" && Array.isArray(data)) {
    const isLongEnough =
      variant.rest === undefined ? data.length === variant.items.length : data.length >= variant.items.length;
    return isLongEnough && data.every((item, index) => fitsAny(shape.item(variant, index), item));
  }
  if (variant.kind !== "struct" || !isDataObject(data)) return true;
  const { members, hasOtherFields } = shape.struct(variant);
  if (variant.isClosed && !hasOtherFields && Object.keys(data).some((key) => !members.has(key))) return false;
  return [...members.values()].every((member) => {
    const value = dataAt(data, [member.name]);
    if (value === undefined) return !member.isRequired();
    if (member.declarations.every(({ guards }) => guards.length > 0)) return true;
    return fitsAny(member.shape, value);
  });
}

/** A value, or the lack of one, together with its type. */
export class Position {
  private candidates: readonly Variant[] | undefined;

  constructor(
    private readonly reader: TypeReader,
    readonly shape: Shape,
    readonly data: Data | undefined,
    /** Whether the template sees a value here, be it a default. */
    readonly exists: Truth,
    private readonly parent?: Position,
  ) {}

  /** The alternatives that the value may be of; all of them if it fits none. */
  get variants(): readonly Variant[] {
    const { shape, data } = this;
    if (this.candidates === undefined) {
      const all = shape.variants;
      const fitting =
        all.length < 2 ? all : all.filter((each) => (data === undefined ? each.isDefault : fits(shape, each, data)));
      this.candidates = fitting.length > 0 ? fitting : all;
    }
    return this.candidates;
  }

  get structs(): Struct[] {
    return this.variants.filter(({ kind }) => kind === "struct").map((variant) => this.shape.struct(variant));
  }

  /**
   * What may be said of a key, as a list of cases in each of which all the declarations hold. There are several when
   * the value fits several alternatives, or when a condition cannot be told.
   */
  casesOf(key: string): FieldDeclaration[][] {
    return this.structs.flatMap((struct) => {
      const judged = struct.declarationsOf(key).map((declaration) => ({ declaration, truth: this.holds(declaration) }));
      const [sure, unsure] = [true, undefined].map((wanted) =>
        judged.filter(({ truth }) => truth === wanted).map(({ declaration }) => declaration),
      );
      const cases = unsure.map((declaration) => [...sure, declaration]);
      return sure.length > 0 ? [sure, ...cases] : cases;
    });
  }

  field(key: string, cases: readonly (readonly FieldDeclaration[])[]): Position {
    const all = [...new Set(cases.flat())];
    const isSure = (declaration: FieldDeclaration): boolean => cases.every((each) => each.includes(declaration));
    const declarations = all.map((each) => ({ field: each.field, guards: isSure(each) ? [] : [undefined] }));
    return this.child(key, declarations);
  }

  item(index: number): Position | undefined {
    const lists = this.variants.filter(({ kind }) => kind === "list");
    const shape = lists.length === 1 ? this.shape.item(lists[0], index) : this.shape.anyItem();
    return shape && new Position(this.reader, shape, dataAt(this.data, [index]), true, this);
  }

  private child(key: string, declarations: readonly FieldDeclaration[]): Position {
    const data = dataAt(this.data, [key]);
    const regular = declarations.filter(({ field }) => field.constraint === undefined && field.label.type === "name");
    const shape = this.reader.shapeOfField(declarations);
    let exists: Truth = data instanceof Unknown ? data.present || undefined : true;
    if (data === undefined) {
      const isSure = regular.some(({ guards }) => guards.length === 0) && !shape.needsValue();
      exists = regular.length === 0 || this.exists === false ? false : isSure ? this.exists : undefined;
    }
    return new Position(this.reader, shape, data, exists, this);
  }

  private holds({ guards }: FieldDeclaration): Truth {
    const truths = guards.map((guard) => guard && this.truthOf(guard, 0));
    return truths.includes(false) ? false : truths.includes(undefined) ? undefined : true;
  }

  private truthOf(condition: Expression, depth: number): Truth {
    const value = this.evaluate(condition, depth + 1);
    return typeof value === "boolean" ? value : undefined;
  }

  /** Enough of CUE for the conditions that parameters are declared under. */
  private evaluate(expression: Expression, depth: number): Data | undefined {
    if (depth > MAX_NESTING) return undefined;
    if (expression.type === "parenthesized") return this.evaluate(expression.inner, depth + 1);
    if (expression.type === "binary") return this.operation(expression, depth + 1);
    if (expression.type === "unary" && expression.operator === "!") {
      const truth = this.truthOf(expression.operand, depth);
      return truth === undefined ? undefined : !truth;
    }
    const found = this.find(expression);
    if (found === undefined) {
      const variants = this.reader.variantsOf(expression);
      return variants.length === 1 ? variants[0].constant : undefined;
    }
    if (found.data === undefined) return found.exists ? found.shape.default?.data : undefined;
    return found.data instanceof Unknown ? undefined : found.data;
  }

  private operation({ operator, left, right }: Binary, depth: number): Truth {
    if (right.type === "bottom") {
      const exists = this.find(left)?.exists;
      return exists === undefined ? undefined : exists === (operator === "!=");
    }
    const [a, b] = [this.evaluate(left, depth), this.evaluate(right, depth)];
    if (operator === "&&" || operator === "||") {
      const decisive = operator === "||";
      return a === decisive || b === decisive ? decisive : a === undefined || b === undefined ? undefined : !decisive;
    }
    if (a === undefined || b === undefined || (typeof b === "object" && b !== null)) return undefined;
    if (operator === "==") return a === b;
    const isBound =
      operator === "!=" ||
      (operator.endsWith("~") ? typeof a === "string" : /^[<>]/.test(operator) && typeof a === "number");
    return isBound ? admits({ ...ANY, constraints: [{ name: operator, operand: b, text: "" }] }, a) : undefined;
  }

  /** The position that a reference to a parameter leads to. */
  private find(expression: Expression): Position | undefined {
    if (expression.type === "selector") return this.find(expression.target)?.referred(expression.label.name);
    if (expression.type === "index") {
      const key = expression.index.type === "literal" ? expression.index.value : undefined;
      return typeof key === "string" ? this.find(expression.target)?.referred(key) : undefined;
    }
    const binding = expression.type === "identifier" ? this.reader.bindingOf(expression) : undefined;
    if (binding?.kind !== "field" || /^[_#]/.test(binding.name)) return undefined;
    for (let position: Position | undefined = this; position !== undefined; position = position.parent) {
      if (position.variants.some(({ blocks }) => blocks.includes(binding.block)))
        return position.referred(binding.name);
      if (position.parent === undefined && binding.isTopLevel && binding.name === "parameter") return position;
    }
    return undefined;
  }

  /** Conditions are not judged here, or they could refer to each other without end. */
  private referred(key: string): Position | undefined {
    if (/^[_#]/.test(key)) return undefined;
    const structs = this.structs;
    const declarations = (structs.length === 1 ? structs[0] : this.shape.struct()).declarationsOf(key);
    return this.child(key, declarations);
  }
}
