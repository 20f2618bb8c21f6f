// Turns syntax into expressions, resolving each name once.

import type { Unknown } from "../../base/data.js";
import { CURRENT_DIALECT, type Dialect, lacks } from "../dialect.js";
import { predeclared } from "../stdlib/predeclared.js";
import type * as ast from "../syntax/ast.js";
import { ImportError, SourceError } from "../syntax/source-error.js";
import { fieldsNamed } from "../syntax/walk.js";
import {
  type Binding,
  type Comprehension,
  closes,
  constant,
  type Declaration,
  type Disjunction,
  type Expression,
  isReference,
  Op,
  type ScalarOperator,
  type Struct,
} from "./expression.js";
import { isDefinition, isRegular, labelOf } from "./label.js";
import { applyUnary, makeBound } from "./operators.js";
import { Scope } from "./scope.js";
import { guardOf } from "./unset.js";
import { BasicType, Bound, conflict, isScalar, TOP } from "./value.js";
import { Presence } from "./vertex.js";

/** What an import gives access to. */
export interface Package {
  member(label: string): Expression;
}

export interface CompileOptions {
  /** Undefined if there is no such package. */
  importPackage(path: string): Package | undefined;
  /** CUE v0.14.1, if absent. */
  readonly dialect?: Dialect;
  /** Top-level fields that the text may refer to without declaring them. */
  readonly supplied?: readonly string[];
  /** A struct that declares this field is filled in by something that we do not run. */
  readonly callMarker?: { readonly name: string; readonly result: Unknown };
}

/** @throws SourceError */
export function compile(file: ast.SourceFile, options: CompileOptions): Struct {
  return new Compiler(options).file(file);
}

const ANYTHING = constant(TOP);
const KEYWORDS = new Set(["for", "if", "in", "let", "func", "true", "false", "null"]);
const PRESENCES = { "?": Presence.Optional, "!": Presence.Required };

/** The operands of a chain such as `a | b | c`, which can be too long to recurse over. */
function chainOf(node: ast.Binary): ast.Expression[] {
  const operands: ast.Expression[] = [];
  let left: ast.Expression = node;
  for (; left.type === "binary" && left.operator === node.operator; left = left.left) operands.push(left.right);
  operands.push(left);
  return operands.reverse();
}

function isPlainStruct(expression: Expression): boolean {
  return expression.op === Op.Struct && expression.declarations.every(({ op }) => op === Op.Field || op === Op.Pattern);
}

/** Whether an expression is a literal, given that its parts are. */
function isLiteralForm(expression: Expression): boolean {
  const { op } = expression;
  return "isLiteral" in expression
    ? expression.isLiteral
    : op === Op.Constant || op === Op.Conjunction || op === Op.Close;
}

function markInBody(expression: Expression): void {
  if (expression.op !== Op.Struct) return;
  expression.isInBody = true;
  for (const each of expression.declarations) if (each.op === Op.Field) markInBody(each.value);
}

class Compiler {
  private scope = new Scope(undefined);
  /** The outermost scope that the expression being compiled refers to. */
  private reach = 0;
  /** How many expressions so far were more than literals. */
  private computations = 0;
  private isInDefinition = false;
  private readonly imports = new Map<string, { found: Package; isUsed: boolean }>();

  private readonly dialect: Dialect;

  constructor(private readonly options: CompileOptions) {
    this.dialect = options.dialect ?? CURRENT_DIALECT;
  }

  file(file: ast.SourceFile): Struct {
    for (const { name, path, start } of file.imports) {
      const found = this.options.importPackage(path);
      if (!found) throw new ImportError(`there is no package ${JSON.stringify(path)}`, start);
      this.imports.set(name, { found, isUsed: name === "_" });
    }
    for (const { name, start } of file.imports) {
      const isHidden = fieldsNamed(file.declarations, name).some(
        ({ label }) => label.type === "name" && !label.isQuoted,
      );
      if (isHidden && !(file.packageName === undefined && this.dialect.has("importsHideFields")))
        throw new ImportError(`\`${name}\` is both an import and a top-level field`, start);
    }
    const root = this.struct(file.declarations, 0, false, this.options.supplied);
    const unused = file.imports.find(({ name }) => !this.imports.get(name)?.isUsed);
    const isTolerated = unused && file.packageName === undefined && this.dialect.has("unusedImports");
    if (unused && !isTolerated)
      throw new ImportError(`${JSON.stringify(unused.path)} is imported and not used`, unused.start);
    return root;
  }

  private scoped<T>(action: (scope: Scope) => T): T {
    const outer = this.scope;
    this.scope = new Scope(outer, this.isInDefinition);
    const result = action(this.scope);
    this.scope = outer;
    return result;
  }

  private expression(node: ast.Expression): Expression {
    const expression = this.translate(node);
    if (!isLiteralForm(expression)) this.computations++;
    return expression;
  }

  private translate(node: ast.Expression): Expression {
    switch (node.type) {
      case "literal":
        return constant(node.value);
      case "bottom":
        return constant(conflict("the template sets this to _|_"));
      case "identifier":
        return this.identifier(node);
      case "parenthesized":
        return this.expression(node.inner);
      case "struct":
        return this.braces(node, false);
      case "list":
        return this.list(node);
      case "interpolation":
        return { op: Op.Interpolation, isBytes: node.isBytes, parts: node.parts.map((part) => this.expression(part)) };
      case "selector":
        if (KEYWORDS.has(node.label.name)) this.checkKeyword(node.label);
        return this.selector(node.target, labelOf(node.label.name, node.label.isQuoted), node.start);
      case "index": {
        if (node.index.type === "literal" && typeof node.index.value === "string") {
          return this.selector(node.target, labelOf(node.index.value, true), node.start);
        }
        const target = this.expression(node.target);
        return { op: Op.Index, closes: closes(target), offset: node.start, target, index: this.expression(node.index) };
      }
      case "slice": {
        const [low, high] = [node.low && this.expression(node.low), node.high && this.expression(node.high)];
        return { op: Op.Slice, target: this.expression(node.target), low, high };
      }
      case "call":
        return this.call(node);
      case "unary":
        return this.unary(node);
      case "binary":
        return this.binary(node);
    }
  }

  private checkKeyword({ name, isQuoted, start }: ast.NameLabel): void {
    if (!isQuoted && this.dialect.has("reservedKeywords"))
      throw new SourceError(`CUE v0.9.2 needs quotes around the keyword \`${name}\` here`, start);
  }

  private identifier({ name: text, start: offset }: ast.Identifier): Expression {
    if (text === "_") return ANYTHING;
    const found = this.scope.find(text);
    if (!found) {
      if (this.imports.has(text)) throw new SourceError(`the package \`${text}\` is not a value`, offset);
      const value = predeclared(text);
      if (!value) throw new SourceError(`reference ${JSON.stringify(text)} not found`, offset);
      if (lacks(this.dialect, text.replace(/^__/, ""))) throw new SourceError(`CUE v0.9.2 has no \`${text}\``, offset);
      return value;
    }
    found.name.isUsed = true;
    this.reach = Math.min(this.reach, found.scope.depth);
    const up = this.scope.depth - found.scope.depth;
    const { meaning } = found.name;
    switch (meaning.type) {
      case "field": {
        const { label } = meaning;
        return { op: Op.FieldReference, closes: isDefinition(label), offset, up, label, path: [label] };
      }
      case "let":
        return { op: Op.LetReference, closes: false, offset, up, binding: meaning.binding };
      case "dynamic":
        return { op: Op.DynamicReference, closes: false, offset, up, binding: meaning.binding };
      default:
        return { op: Op.Variable, closes: false, offset, up, isKey: meaning.type === "key" };
    }
  }

  private selector(node: ast.Expression, label: string, offset: number): Expression {
    const imported = node.type === "identifier" && !this.scope.find(node.name) && this.imports.get(node.name);
    if (imported) {
      imported.isUsed = true;
      return imported.found.member(label);
    }
    const target = this.expression(node);
    let root = target;
    for (; root.op === Op.Selector; root = root.target) root.path.push(label);
    if (root.op === Op.FieldReference) root.path.push(label);
    const isInDefinition = closes(target) || (root.op === Op.FieldReference && this.scope.at(root.up).isInDefinition);
    return {
      op: Op.Selector,
      closes: isDefinition(label) || closes(target),
      offset,
      target,
      label,
      path: [label],
      isInDefinition,
    };
  }

  private call(node: ast.Call): Expression {
    const callee = this.expression(node.callee);
    const args = node.args.map((arg) => this.expression(arg));
    // `close` needs the value of its argument alone, which only a plain literal is sure to have.
    const isClose = callee === predeclared("close") && args.length === 1 && isPlainStruct(args[0]);
    return isClose ? { op: Op.Close, operand: args[0] } : { op: Op.Call, callee, args };
  }

  private unary({ operator, operand: node, start }: ast.Unary): Expression {
    if (operator === "*") throw new SourceError("`*` marks a default only among alternatives joined by `|`", start);
    if (operator === "==") throw new SourceError("`==` needs two operands", start);
    const operand = this.expression(node);
    const value = operand.op === Op.Constant && isScalar(operand.value) ? operand.value : undefined;
    if (operator === "+" || operator === "-" || operator === "!") {
      return value === undefined ? { op: Op.Unary, operator, operand } : constant(applyUnary(operator, value));
    }
    return value === undefined ? { op: Op.Bound, operator, operand } : constant(makeBound(operator, value));
  }

  private binary(node: ast.Binary): Expression {
    const { operator, left, right } = node;
    if (operator === "|") return this.disjunction(chainOf(node));
    if (operator === "&") return { op: Op.Conjunction, operands: chainOf(node).map((each) => this.expression(each)) };
    if ((operator === "==" || operator === "!=") && (left.type === "bottom" || right.type === "bottom")) {
      const operand = this.expression(right.type === "bottom" ? left : right);
      return { op: Op.Exists, operand, isNegated: operator === "==" };
    }
    return chainOf(node)
      .map((each) => this.operand(each, operator))
      .reduce((sum, next) => ({ op: Op.Binary, operator: operator as ScalarOperator, left: sum, right: next }));
  }

  private operand(node: ast.Expression, operator: string): Expression {
    const operand = this.expression(node);
    const value = operand.op === Op.Constant ? operand.value : undefined;
    if (operand.op === Op.Bound || value instanceof BasicType || value instanceof Bound) {
      throw new SourceError(`\`${operator}\` needs a value, not a type or a bound`, node.start);
    }
    return operand;
  }

  private disjunction(nodes: readonly ast.Expression[]): Disjunction {
    const { reach, computations } = this;
    this.reach = Number.POSITIVE_INFINITY;
    const alternatives = nodes.map((node) => {
      const isDefault = node.type === "unary" && node.operator === "*";
      return { value: this.expression(isDefault ? node.operand : node), isDefault };
    });
    const isSelfContained = this.reach > this.scope.depth;
    this.reach = Math.min(reach, this.reach);
    const isLiteral = this.computations === computations;
    const hasDefault = alternatives.some(({ isDefault }) => isDefault);
    return { op: Op.Disjunction, isLiteral, shared: undefined, alternatives, hasDefault, isSelfContained };
  }

  private list(node: ast.ListLiteral): Expression {
    const { computations } = this;
    const items = node.items.map((item) =>
      item.type === "comprehension" ? this.comprehension(item) : this.expression(item),
    );
    const rest = node.rest && (node.rest.element ? this.expression(node.rest.element) : ANYTHING);
    const isLiteral = this.computations === computations;
    const hasComprehension = items.some(({ op }) => op === Op.Comprehension);
    return { op: Op.List, isLiteral, shared: undefined, items, rest, hasComprehension };
  }

  /** `{x}` is `x`, and cheaper so. */
  private braces({ declarations, start }: ast.StructLiteral, isBody: boolean): Expression {
    const [only] = declarations;
    if (declarations.length !== 1 || only.type !== "embedding") return this.struct(declarations, start, isBody);
    const embedded = this.expression(only.expression);
    if (isReference(embedded)) embedded.isBraced = true;
    return embedded;
  }

  private struct(
    nodes: readonly ast.Declaration[],
    offset: number,
    isBody: boolean,
    supplied: readonly string[] = [],
  ): Struct {
    const { computations } = this;
    const declarations = this.scoped((scope) => {
      for (const name of supplied)
        scope.declare(name, { type: "field", label: labelOf(name, false), isAlias: false }, 0);
      const bindings = nodes.map((node) => this.declareNames(node));
      const compiled = nodes.flatMap((node, at) => this.declaration(node, bindings[at]) ?? []);
      scope.checkUsed();
      const { callMarker } = this.options;
      if (callMarker && fieldsNamed(nodes, callMarker.name).length > 0) {
        compiled.push({ op: Op.Embedding, value: constant(callMarker.result) });
      }
      return compiled;
    });
    const hasEmbeddings = declarations.some(({ op }) => op === Op.Embedding || op === Op.Comprehension);
    const fields = declarations.filter((each) => each.op === Op.Field);
    const hasData = fields.some(
      ({ label, presence }) => isRegular(label) && (isBody || presence !== Presence.Optional),
    );
    const hasEllipsis = nodes.some(({ type }) => type === "ellipsis");
    const isStrict = hasData || !(hasEmbeddings || (isBody && fields.length > 0));
    return {
      op: Op.Struct,
      isLiteral: this.computations === computations,
      shared: undefined,
      declarations,
      isStrict,
      isBody,
      isInBody: false,
      hasEmbeddings,
      hasEllipsis,
      offset,
    };
  }

  /** @returns The binding that compiling the declaration has to fill. */
  private declareNames(node: ast.Declaration): Binding | undefined {
    if (node.type === "let") {
      const binding: Binding = { expression: ANYTHING };
      this.scope.declare(node.name, { type: "let", binding }, node.start);
      return binding;
    }
    if (node.type !== "field") return undefined;
    if (node.label.type === "name") {
      const label = labelOf(node.label.name, node.label.isQuoted);
      if (!node.label.isQuoted && !(this.scope.depth === 1 && this.imports.has(label)))
        this.scope.declare(node.label.name, { type: "field", label, isAlias: false }, node.start);
      if (node.alias) this.scope.declare(node.alias, { type: "field", label, isAlias: true }, node.start);
    } else if (node.label.type === "dynamic" && node.alias) {
      const binding: Binding = { expression: ANYTHING };
      this.scope.declare(node.alias, { type: "dynamic", binding }, node.start);
      return binding;
    }
    return undefined;
  }

  private declaration(node: ast.Declaration, binding: Binding | undefined): Declaration | undefined {
    if (node.type === "field") return this.field(node, binding);
    if (node.type === "embedding") return { op: Op.Embedding, value: this.expression(node.expression) };
    if (node.type === "comprehension") return this.comprehension(node);
    if (node.type === "let" && binding) binding.expression = this.expression(node.value);
    if (node.type === "ellipsis" && node.element) throw new SourceError("`...` takes no type in a struct", node.start);
    return undefined;
  }

  private field(syntax: ast.Field, binding: Binding | undefined): Declaration {
    const { label, alias, constraint, start } = syntax;
    const presence = constraint ? PRESENCES[constraint] : Presence.Regular;
    if (label.type === "name") {
      if (constraint === "!" && (label.name === "for" || label.name === "if")) this.checkKeyword(label);
      if (label.name === "_" && !label.isQuoted) throw new SourceError("`_` cannot be a label", start);
      const name = labelOf(label.name, label.isQuoted);
      const wasInDefinition = this.isInDefinition;
      this.isInDefinition ||= isDefinition(name);
      const value = this.fieldValue(syntax);
      this.isInDefinition = wasInDefinition;
      return { op: Op.Field, label: name, presence, value, syntax };
    }
    const key = this.expression(label.expression);
    if (label.type === "dynamic") {
      if (binding) binding.expression = key;
      return { op: Op.DynamicField, key, presence, value: this.fieldValue(syntax), syntax };
    }
    if (!alias && !label.alias)
      return { op: Op.Pattern, filter: key, hasScope: false, value: this.fieldValue(syntax), syntax };
    const value = this.scoped((scope) => {
      if (label.alias) scope.declare(label.alias, { type: "key" }, start);
      if (alias) scope.declare(alias, { type: "value" }, start);
      return this.fieldValue(syntax);
    });
    return { op: Op.Pattern, filter: key, hasScope: true, value, syntax };
  }

  private fieldValue({ value, valueAlias, start }: ast.Field): Expression {
    if (!valueAlias) return this.expression(value);
    return this.scoped((scope) => {
      scope.declare(valueAlias, { type: "value" }, start);
      const aliased = this.expression(value);
      if (!scope.find(valueAlias)?.name.isUsed)
        throw new SourceError(`the alias \`${valueAlias}\` is never used`, start);
      return { op: Op.Aliased, value: aliased };
    });
  }

  private comprehension(node: ast.Comprehension): Comprehension {
    this.computations++;
    const outer = this.scope;
    const clauses = node.clauses.map((clause) => {
      if (clause.type === "if") return { type: clause.type, expression: this.expression(clause.condition) };
      const expression = this.expression(clause.type === "for" ? clause.source : clause.value);
      this.scope = new Scope(this.scope);
      if (clause.type === "for" && clause.key) this.scope.declare(clause.key, { type: "key" }, clause.start);
      this.scope.declare(clause.type === "for" ? clause.value : clause.name, { type: "value" }, clause.start);
      return { type: clause.type, expression };
    });
    const body = this.braces(node.body, true);
    this.scope = outer;
    markInBody(body);
    return { op: Op.Comprehension, clauses, body, guard: guardOf(clauses), writes: undefined, suspects: undefined };
  }
}
