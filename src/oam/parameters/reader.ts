// Reads types off the syntax tree. Evaluating `parameter` would show only the branch that one set of values takes,
// whereas markers, documentation and schemas have to cover every `if` body and every alternative.
import type { Data } from "../../base/data.js";
import { MAX_NESTING } from "../../base/limits.js";
import { Decimal } from "../../cue/decimal.js";
import type * as ast from "../../cue/syntax/ast.js";
import { type Binding, type Block, bindNames } from "../../cue/syntax/bindings.js";
import { chainOf, fieldName, isRegular, type Node, shorthandField, walk } from "../../cue/syntax/walk.js";
import { PREDECLARED, validatorKind } from "./builtins.js";
import { Shape } from "./shape.js";
import {
  ANY,
  computed,
  disjoin,
  type FieldDeclaration,
  type Guard,
  type Kind,
  kindOf,
  mergeStructs,
  unifyAll,
  type Variant,
} from "./variant.js";

/** Data decides which declarations are combined, so the number of combinations needs a bound. */
const MAX_SHAPES = 10_000;

const OPERATIONS = ["call", "interpolation", "list", "index", "slice"];

const isDefinitionName = (name: string): boolean => /^_?#/.test(name);
const close = (variant: Variant): Variant => (variant.kind === "struct" ? { ...variant, isClosed: true } : variant);

function guardsOf({ clauses }: ast.Comprehension): Guard[] {
  return clauses.flatMap((clause) =>
    clause.type === "let" ? [] : [clause.type === "if" ? clause.condition : undefined],
  );
}

const indexes = new WeakMap<Block, Map<string | undefined, FieldDeclaration[]>>();

/** The declarations of a name in a block, its `if` bodies and the struct literals that it embeds. */
export function declarationsIn(block: Block, name: string): readonly FieldDeclaration[] {
  const index = indexes.get(block) ?? new Map<string | undefined, FieldDeclaration[]>();
  const add = ({ declarations }: Block, guards: readonly Guard[]): void => {
    for (const node of declarations) {
      if (node.type === "comprehension") add(node.body, [...guards, ...guardsOf(node)]);
      else if (node.type === "embedding" && node.expression.type === "struct") add(node.expression, guards);
      else if (node.type === "field") {
        const found = index.get(fieldName(node)) ?? [];
        found.push({ field: node, guards });
        index.set(fieldName(node), found);
      }
    }
  };
  if (!indexes.has(block)) add(block, []);
  indexes.set(block, index);
  return index.get(name) ?? [];
}

/** Works out the types of the expressions in one template and the packages that it imports. */
export class TypeReader {
  private readonly bindings = new Map<ast.Identifier, Binding>();
  private readonly packages = new Map<string, Block>();
  /** The text of each expression that is not from the template itself. */
  private readonly foreignTexts = new Map<object, string>();
  private readonly inheritedComments = new Map<ast.Field, readonly ast.Comment[]>();
  private readonly known = new Map<ast.Expression, readonly Variant[]>();
  private readonly shapes = new Map<string, Shape>();
  private readonly ids = new Map<ast.Expression, number>();
  private wholeFile: ast.StructLiteral | undefined;
  private hasReadParameter = false;
  private depth = 0;

  constructor(
    readonly file: ast.SourceFile,
    packages: ReadonlyMap<string, readonly ast.SourceFile[]> = new Map(),
    /** Finds the value of an expression that is written at the top level, if that is always the same. */
    private readonly evaluate: (text: string) => ast.Expression | undefined = () => undefined,
  ) {
    this.add(file, file);
    for (const [path, files] of packages) {
      const block = { declarations: files.flatMap(({ declarations }) => declarations) };
      this.packages.set(path, block);
      for (const each of files) {
        this.add(each, block);
        walk(each.declarations, (node) => this.foreignTexts.set(node, each.text));
      }
    }
  }

  /** A comment above `parameter: a: int` or `#Name: a: int` can only be meant for `a`. */
  private add(file: ast.SourceFile, topLevel: Block): void {
    bindNames(file, this.bindings, topLevel);
    const roots = new Set(declarationsIn(file, "parameter").map(({ field }) => field));
    walk(file.declarations, (node) => {
      if (node.type !== "field" || (isRegular(node) && !roots.has(node))) return;
      const inner = shorthandField(node);
      if (inner !== undefined) this.inheritedComments.set(inner, [...this.commentsOf(node), ...inner.comments]);
    });
  }

  commentsOf(field: ast.Field): readonly ast.Comment[] {
    return this.inheritedComments.get(field) ?? field.comments;
  }

  bindingOf(identifier: ast.Identifier): Binding | undefined {
    return this.bindings.get(identifier);
  }

  textOf(node: ast.Span): string {
    return (this.foreignTexts.get(node) ?? this.file.text).slice(node.start, node.end).replace(/\s+/g, " ");
  }

  /** The first use of a name that the file does not declare. */
  unboundUse(name: string): ast.Identifier | undefined {
    let found: ast.Identifier | undefined;
    walk(this.file.declarations, (node) => {
      if (node.type === "identifier" && node.name === name && !this.bindings.has(node)) found ??= node;
    });
    return found;
  }

  /** The file as a struct. */
  topLevel(): Shape {
    this.wholeFile ??= { type: "struct", start: 0, end: 0, declarations: this.file.declarations };
    return this.shape([this.wholeFile]);
  }

  /** Absent if the template declares none. */
  parameter(): Shape | undefined {
    const declarations = declarationsIn(this.file, "parameter");
    if (declarations.length === 0) return undefined;
    if (!this.hasReadParameter) this.readInOrder(declarations.map(({ field }) => field.value));
    this.hasReadParameter = true;
    return this.shapeOfField(declarations);
  }

  /**
   * Reads every type in and behind `roots`. Cycles and limits make a type depend on what was read before it, so the
   * text has to set the order, and not the Applications that happen to come first.
   */
  private readInOrder(roots: readonly ast.Expression[]): void {
    const queue = new Set(roots);
    for (const root of queue) {
      this.variantsOf(root);
      walk([root], (node) => {
        if (node.type === "field") this.variantsOf(node.value);
        if (node.type === "ellipsis" && node.element) this.variantsOf(node.element);
        if (node.type === "list")
          for (const item of node.items) if (item.type !== "comprehension") this.variantsOf(item);
        for (const value of this.valuesBehind(node)) queue.add(value);
      });
    }
  }

  /** The expressions that a name, or a member of a Package, stands for. */
  private valuesBehind(node: Node): ast.Expression[] {
    const valuesIn = (block: Block | undefined, name: string): ast.Expression[] =>
      block ? declarationsIn(block, name).map(({ field }) => field.value) : [];
    if (node.type === "selector")
      return valuesIn(this.packages.get(this.importPathOf(node.target) ?? ""), node.label.name);
    const binding = node.type === "identifier" ? this.bindings.get(node) : undefined;
    if (binding?.kind === "let") return [binding.value];
    return binding?.kind === "field" ? valuesIn(binding.block, binding.name) : [];
  }

  /** The type that all of `sure` hold of, and to which each of `conditional` may add. Equal terms give one object. */
  shape(sure: readonly ast.Expression[], conditional: readonly ast.Expression[] = []): Shape {
    const idOf = (term: ast.Expression): number => this.ids.get(term) ?? this.ids.set(term, this.ids.size).size - 1;
    const key = `${sure.map(idOf)}/${conditional.map(idOf)}`;
    let shape = this.shapes.get(key);
    if (shape === undefined) {
      if (this.shapes.size >= MAX_SHAPES) this.shapes.clear();
      shape = new Shape(this, sure, conditional);
      this.shapes.set(key, shape);
    }
    return shape;
  }

  shapeOfField(declarations: readonly FieldDeclaration[]): Shape {
    const values = (isConditional: boolean): ast.Expression[] => [
      ...new Set(
        declarations.filter(({ guards }) => guards.length > 0 === isConditional).map(({ field }) => field.value),
      ),
    ];
    return this.shape(values(false), values(true));
  }

  variantsOf(expression: ast.Expression): readonly Variant[] {
    let variants = this.known.get(expression);
    if (variants !== undefined) return variants;
    // This is also the answer that a cycle of references meets.
    variants = [computed("")];
    if (this.depth >= MAX_NESTING) return variants;
    this.known.set(expression, variants);
    this.depth++;
    try {
      variants = this.read(expression) ?? [computed(this.textOf(expression))];
      const value = variants.length === 1 && variants[0].computed && this.constantValue(expression);
      if (value) variants = this.variantsOf(value);
    } finally {
      this.depth--;
    }
    this.known.set(expression, variants);
    return variants;
  }

  private constantValue(expression: ast.Expression): ast.Expression | undefined {
    const { type, start, end } = expression;
    const isOperation = type === "binary" ? !/^[|&]$/.test(expression.operator) : OPERATIONS.includes(type);
    if (!isOperation || this.foreignTexts.has(expression)) return undefined;
    // It has to mean the same when it is moved to the top level.
    const declared = new Set<string | undefined>();
    let isMovable = true;
    walk([expression], (node) => {
      if (node.type === "for") declared.add(node.key).add(node.value);
      if (node.type !== "identifier" || declared.has(node.name)) return;
      const binding = this.bindings.get(node);
      const isGlobal =
        binding === undefined || binding.kind === "import" || (binding.kind === "field" && binding.isTopLevel);
      isMovable &&= isGlobal && node.name !== "parameter" && node.name !== "context";
    });
    return isMovable ? this.evaluate(this.file.text.slice(start, end)) : undefined;
  }

  private read(expression: ast.Expression): readonly Variant[] | undefined {
    switch (expression.type) {
      case "literal":
        return [literal(expression.value, this.textOf(expression))];
      case "bottom":
        return [];
      case "parenthesized":
        return this.variantsOf(expression.inner);
      case "interpolation":
        return [computed(this.textOf(expression), expression.isBytes ? "bytes" : "string")];
      case "identifier":
        return this.identifier(expression);
      case "selector":
        return this.validator(expression, expression, []) ?? this.selection(expression, expression.label.name);
      case "index": {
        const key = this.constantOf(expression.index);
        return typeof key === "string" ? this.selection(expression, key) : undefined;
      }
      case "struct":
        return this.struct(expression);
      case "list":
        return [this.list(expression)];
      case "unary":
        return this.unary(expression);
      case "binary":
        return this.binary(expression);
      case "call":
        return this.call(expression);
      default:
        return undefined;
    }
  }

  private constantOf(expression: ast.Expression): Data | undefined {
    const variants = this.variantsOf(expression);
    return variants.length === 1 ? variants[0].constant : undefined;
  }

  private identifier(identifier: ast.Identifier): readonly Variant[] | undefined {
    const binding = this.bindings.get(identifier);
    if (binding === undefined) {
      const variant = PREDECLARED.get(identifier.name);
      return variant && [variant];
    }
    if (binding.kind === "let") return this.variantsOf(binding.value);
    if (binding.kind === "item") {
      const source = this.variantsOf(binding.source);
      const rest = source.filter(({ items, rest }) => rest !== undefined || items.length > 0);
      const isPlainList = rest.length === 1 && rest[0].kind === "list" && rest[0].items.length === 0;
      return isPlainList ? this.supplied(this.shape(rest[0].rest ?? []).variants, identifier) : undefined;
    }
    if (binding.kind !== "field" || (binding.isTopLevel && binding.name === "context")) return undefined;
    const declarations = declarationsIn(binding.block, binding.name);
    const { variants } = this.shapeOfField(declarations);
    if (isDefinitionName(binding.name)) return variants.map(close);
    const isUsersValue = binding.isTopLevel ? binding.name === "parameter" : isRegular(declarations[0].field);
    return isUsersValue ? this.supplied(variants, identifier) : variants;
  }

  /** A reference to another parameter has that one's type, and gets its value from there. */
  private supplied(variants: readonly Variant[], reference: ast.Expression): readonly Variant[] {
    if (variants.length === 1 && variants[0].constant !== undefined) return variants;
    const text = this.textOf(reference);
    const scalars = new Set<Kind>(
      variants.map(({ kind }) => kind).filter((kind) => kind !== "struct" && kind !== "list"),
    );
    return [
      ...[...scalars].map((kind) => computed(text, kind)),
      ...variants
        .filter(({ kind }) => !scalars.has(kind))
        .map((each) => ({ ...each, computed: text, isDefault: undefined })),
    ];
  }

  private selection(expression: ast.Selector | ast.Index, name: string): readonly Variant[] | undefined {
    const path = this.importPathOf(expression.target);
    const block = path === undefined ? undefined : this.packages.get(path);
    const target = this.variantsOf(expression.target);
    const declarations = block
      ? declarationsIn(block, name)
      : mergeStructs(target).declarations.filter(({ field }) => fieldName(field) === name);
    if (declarations.length === 0) return undefined;
    const { variants } = this.shapeOfField(declarations);
    if (isDefinitionName(name)) return variants.map(close);
    return !block && target.some((variant) => variant.computed !== undefined)
      ? this.supplied(variants, expression)
      : variants;
  }

  private importPathOf(expression: ast.Expression): string | undefined {
    const binding = expression.type === "identifier" ? this.bindings.get(expression) : undefined;
    return binding?.kind === "import" ? binding.path : undefined;
  }

  /** Such as `close` or `strings.MinRunes`. */
  builtinName(callee: ast.Expression): string | undefined {
    if (callee.type === "identifier") return this.bindings.has(callee) ? undefined : callee.name;
    return callee.type === "selector" ? `${this.importPathOf(callee.target)}.${callee.label.name}` : undefined;
  }

  private validator(
    whole: ast.Expression,
    callee: ast.Expression,
    args: readonly ast.Expression[],
  ): Variant[] | undefined {
    const name = this.builtinName(callee);
    const kind = name === undefined ? undefined : validatorKind(name, args.length);
    if (name === undefined || kind === undefined) return undefined;
    const operand = args.length === 1 ? this.constantOf(args[0]) : undefined;
    return [
      { ...ANY, kind, constraints: [{ name, operand, text: this.textOf(whole) }], hasUnnamedFields: kind === "any" },
    ];
  }

  private call(call: ast.Call): readonly Variant[] | undefined {
    const name = call.args.length === 1 ? this.builtinName(call.callee) : undefined;
    if (name === "close") return this.variantsOf(call.args[0]).map(close);
    if (name === "error") return [];
    if (name !== "or" && name !== "and") return this.validator(call, call.callee, call.args);
    const lists = this.variantsOf(call.args[0]);
    if (lists.length !== 1 || lists[0].kind !== "list" || lists[0].computed !== undefined) return undefined;
    const terms = lists[0].items.map((item) => this.shape(item).variants);
    return name === "and" ? unifyAll(terms) : disjoin(terms.map((variants) => ({ variants, isMarked: false })));
  }

  private unary(unary: ast.Unary): readonly Variant[] | undefined {
    const { operator } = unary;
    if (operator === "*" || operator === "==") return this.variantsOf(unary.operand);
    const operand = this.constantOf(unary.operand);
    if (operator === "!") return [computed(this.textOf(unary), "boolean")];
    if (operator === "+" || operator === "-") {
      return typeof operand === "number" ? [literal(operator === "-" ? 0 - operand : operand, "")] : undefined;
    }
    const isText = typeof operand === "string" || operator.endsWith("~");
    const kind = isText ? "string" : typeof operand === "number" ? "number" : "any";
    return [{ ...ANY, kind, constraints: [{ name: operator, operand, text: this.textOf(unary) }] }];
  }

  private binary(binary: ast.Binary): readonly Variant[] | undefined {
    const terms = chainOf(binary, binary.operator);
    if (binary.operator === "&") return unifyAll(terms.map((term) => this.variantsOf(term)));
    if (binary.operator === "|") {
      return disjoin(
        terms.map((term) => ({
          variants: this.variantsOf(term),
          isMarked: term.type === "unary" && term.operator === "*",
        })),
      );
    }
    return /^[|&=!<>]/.test(binary.operator) ? [computed(this.textOf(binary), "boolean")] : undefined;
  }

  private list(list: ast.ListLiteral): Variant {
    const items = list.items.filter((item) => item.type !== "comprehension");
    if (items.length < list.items.length) return computed(this.textOf(list), "list");
    const rest = list.rest && (list.rest.element === undefined ? [] : [list.rest.element]);
    return { ...ANY, kind: "list", items: items.map((item) => [item]), rest };
  }

  private struct(struct: ast.StructLiteral): readonly Variant[] {
    const declarations: FieldDeclaration[] = [];
    const embedded: (readonly Variant[])[] = [];
    let hasUnnamedFields = false;
    let isStruct = !struct.declarations.some(({ type }) => type === "embedding");
    // Fields keep their order around what is embedded between them.
    const flush = (): void => {
      const own = declarations.splice(0);
      if (own.length > 0) embedded.push([{ ...ANY, declarations: own }]);
    };
    for (const node of struct.declarations) {
      if (node.type === "ellipsis" || (node.type === "field" && node.label.type === "dynamic")) hasUnnamedFields = true;
      else if (node.type === "field") {
        declarations.push({ field: node, guards: [] });
        isStruct ||= isRegular(node);
      } else if (node.type === "embedding") {
        flush();
        embedded.push(this.variantsOf(node.expression));
      } else if (node.type === "comprehension") {
        flush();
        const body = this.variantsOf(node.body);
        const isOfFields = body.every(({ kind }) => kind === "struct");
        embedded.push([
          {
            ...mergeStructs(body, guardsOf(node)),
            kind: "any",
            computed: isOfFields ? undefined : this.textOf(struct),
          },
        ]);
        isStruct &&= isOfFields;
      }
    }
    flush();
    return unifyAll([[{ ...ANY, kind: isStruct ? "struct" : "any", blocks: [struct], hasUnnamedFields }], ...embedded]);
  }
}

function literal(value: ast.Literal["value"], text: string): Variant {
  if (value instanceof Uint8Array) return computed(text, "bytes");
  if (value instanceof Decimal) return { ...ANY, kind: "number", constant: value.toNumber() };
  const constant = typeof value === "bigint" ? Number(value) : value;
  return { ...ANY, kind: kindOf(constant), constant };
}
