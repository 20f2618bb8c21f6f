// KubeVela rewrites CUE that v0.14 no longer accepts before it compiles a template. It knows a list by syntax alone,
// and so must we: what it fails to recognise fails there, and has to fail here.
import { Decimal } from "../cue/decimal.js";
import type { Scalar } from "../cue/scalar.js";
import type { Binary, Call, Expression, Field, SourceFile, Span } from "../cue/syntax/ast.js";
import { chainOf, type Node, replaceNodes, SKIP, walk } from "../cue/syntax/walk.js";

export interface LegacyUse extends Span {
  readonly form: "concatenation" | "repetition" | "error label";
}

/** The file as KubeVela compiles it, or `undefined` if that is the file as written. Offsets stay those of its text. */
export function upgradeLegacy(file: SourceFile): SourceFile | undefined {
  const rewrites = findRewrites(file);
  if (rewrites.size === 0) return undefined;
  const call = [...rewrites.values()].find((node) => node.type === "call");
  const needsImport = call !== undefined && !file.imports.some(({ path }) => path === "list");
  return {
    ...file,
    imports: needsImport
      ? [{ start: call.start, end: call.end, path: "list", name: "list" }, ...file.imports]
      : file.imports,
    declarations: file.declarations.map((declaration) => replaceNodes(declaration, rewrites)),
  };
}

/** The places that `upgradeLegacy` rewrites. */
export function legacyUses(file: SourceFile): LegacyUse[] {
  return [...findRewrites(file).keys()].map((node) => ({
    start: node.start,
    end: node.end,
    form: node.type !== "binary" ? "error label" : node.operator === "+" ? "concatenation" : "repetition",
  }));
}

function findRewrites(file: SourceFile): Map<Node, Node> {
  const rewrites = new Map<Node, Node>();
  const fields: Field[] = [];
  const arithmetic: Binary[] = [];
  walk(file.declarations, (node) => {
    if (node.type === "binary" && (node.operator === "+" || node.operator === "*")) arithmetic.push(node);
    if (node.type !== "field" || node.label.type !== "name" || node.alias !== undefined) return;
    fields.push(node);
    if (node.label.name === "error" && !node.label.isQuoted)
      rewrites.set(node.label, { ...node.label, isQuoted: true });
  });
  if (arithmetic.length === 0) return rewrites;

  const lists = new ListNames(fields);
  if (!arithmetic.some((operation) => lists.asCall(operation))) return rewrites;
  // The operands of a rewritten operation are not searched.
  walk(file.declarations, (node) => {
    const call = node.type === "binary" ? lists.asCall(node) : undefined;
    return call && rewrites.set(node, call) && SKIP;
  });
  return rewrites;
}

function isListCall(expression: Expression): boolean {
  if (expression.type !== "call" || expression.callee.type !== "selector") return false;
  const { target } = expression.callee;
  return target.type === "identifier" && target.name === "list";
}

function isWrittenAsList(expression: Expression): boolean {
  if (expression.type === "unary") return isWrittenAsList(expression.operand);
  if (expression.type === "binary")
    return expression.operator === "|" && chainOf(expression, "|").some(isWrittenAsList);
  return expression.type === "list" || isListCall(expression);
}

function listCall(name: string, args: readonly Expression[], { start, end }: Span): Call {
  const target = { type: "identifier", start, end, name: "list" } as const;
  const label = { type: "name", start, end, name, isQuoted: false } as const;
  return { type: "call", start, end, callee: { type: "selector", start, end, target, label }, args };
}

/** Every `name` and `parent.name` that is declared as a list anywhere in a file, whatever its scope. */
class ListNames {
  private readonly names = new Set<string>();

  constructor(fields: readonly Field[]) {
    const parents = new Map<Node, Field>();
    for (const field of fields) {
      if (field.value.type === "struct") for (const child of field.value.declarations) parents.set(child, field);
    }
    const add = (field: Field): void => {
      const parent = parents.get(field)?.label;
      if (field.label.type !== "name") return;
      // `vela def` takes the quotes off a label unless a bare name would then refer to it.
      if (!field.label.isQuoted) this.names.add(field.label.name);
      if (parent?.type === "name") this.names.add(`${parent.name}.${field.label.name}`);
    };
    for (const field of fields) if (isWrittenAsList(field.value)) add(field);

    const operations = fields.filter(({ value }) => value.type === "binary" && value.left.type !== "binary");
    for (let known = -1; known < this.names.size; ) {
      known = this.names.size;
      for (const field of operations) if (field.value.type === "binary" && this.asCall(field.value)) add(field);
    }
  }

  asCall(operation: Binary): Call | undefined {
    const { operator, left, right, start, end } = operation;
    if (operator === "*") {
      if (this.isList(left) && this.isCount(right)) return listCall("Repeat", [left, right], operation);
      return this.isCount(left) && this.isList(right) ? listCall("Repeat", [right, left], operation) : undefined;
    }
    if (operator !== "+" || !this.isList(right)) return undefined;
    const items = chainOf(operation, "+");
    if (!items.every((item) => this.isList(item))) return undefined;
    return listCall("Concat", [{ type: "list", start, end, items, rest: undefined }], operation);
  }

  private isList(expression: Expression): boolean {
    if (expression.type === "identifier") return this.names.has(expression.name);
    if (expression.type !== "selector") return expression.type === "list" || isListCall(expression);
    const { target, label } = expression;
    return target.type === "identifier" && !label.isQuoted && this.names.has(`${target.name}.${label.name}`);
  }

  private isCount(expression: Expression): boolean {
    if (expression.type === "unary") return this.isCount(expression.operand);
    if (expression.type === "identifier") return !this.names.has(expression.name);
    return expression.type === "literal" && isNumber(expression.value);
  }
}

function isNumber(value: Scalar): boolean {
  return typeof value === "number" || typeof value === "bigint" || value instanceof Decimal;
}
