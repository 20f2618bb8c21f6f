import type { Clause, Declaration, Expression, Field, Label } from "./ast.js";

export type Node = Expression | Declaration | Clause | Label;

/** The properties of each kind of node that hold other nodes, in source order. */
const CHILDREN: { readonly [Type in Node["type"]]: readonly (keyof Extract<Node, { type: Type }>)[] } = {
  identifier: [],
  literal: [],
  bottom: [],
  interpolation: ["parts"],
  struct: ["declarations"],
  list: ["items", "rest"],
  parenthesized: ["inner"],
  selector: ["target"],
  index: ["target", "index"],
  slice: ["target", "low", "high"],
  call: ["callee", "args"],
  unary: ["operand"],
  binary: ["left", "right"],
  field: ["label", "value"],
  name: [],
  dynamic: ["expression"],
  pattern: ["expression"],
  embedding: ["expression"],
  ellipsis: ["element"],
  attribute: [],
  comprehension: ["clauses", "body"],
  for: ["source"],
  if: ["condition"],
  let: ["value"],
};

export const SKIP = Symbol("skip");

type Slots = Record<string, Node | Node[] | undefined>;

export function forEachChild(node: Node, visit: (child: Node) => void): void {
  // Without iterators, which are slow in code that has only just started.
  const keys = CHILDREN[node.type];
  for (let at = 0; at < keys.length; at++) {
    const child = (node as unknown as Slots)[keys[at]];
    if (Array.isArray(child)) for (let index = 0; index < child.length; index++) visit(child[index]);
    else if (child !== undefined) visit(child);
  }
}

/**
 * Visits every node at or below `roots`, each before its children, which are passed over if `visit` returns `SKIP`.
 * It keeps its own stack, since a long chain of operators makes a high tree.
 */
export function walk(roots: readonly Node[], visit: (node: Node) => unknown): void {
  const waiting = roots.toReversed();
  for (let node = waiting.pop(); node !== undefined; node = waiting.pop()) {
    if (visit(node) === SKIP) continue;
    const keys = CHILDREN[node.type];
    for (let slot = keys.length - 1; slot >= 0; slot--) {
      const child = (node as unknown as Slots)[keys[slot]];
      if (Array.isArray(child)) for (let index = child.length - 1; index >= 0; index--) waiting.push(child[index]);
      else if (child !== undefined) waiting.push(child);
    }
  }
}

/** A copy of a tree in which each key of `replacements` gives way to its value. */
export function replaceNodes<Root extends Node>(node: Root, replacements: ReadonlyMap<Node, Node>): Root {
  const copy = { ...(replacements.get(node) ?? node) } as Root;
  const slots = copy as unknown as Slots;
  for (const key of CHILDREN[copy.type]) {
    const child = slots[key];
    if (Array.isArray(child)) slots[key] = child.map((item) => replaceNodes(item, replacements));
    else if (child !== undefined) slots[key] = replaceNodes(child, replacements);
  }
  return copy;
}

/** The name of a field whose label is written out. */
export function fieldName(field: Field): string | undefined {
  return field.label.type === "name" ? field.label.name : undefined;
}

export function fieldsNamed(declarations: readonly Declaration[], name: string): Field[] {
  return declarations.filter((node): node is Field => node.type === "field" && fieldName(node) === name);
}

/** Whether a field is part of the data, as opposed to hidden or a definition. */
export function isRegular({ label }: Field): boolean {
  return label.type !== "name" || label.isQuoted || !/^[_#]/.test(label.name);
}

/** The `b: 1` of `a: b: 1`. */
export function shorthandField({ value }: Field): Field | undefined {
  const inner = value.type === "struct" ? value.declarations[0] : undefined;
  return inner?.type === "field" && inner.start === value.start ? inner : undefined;
}

/** The terms of `a | b | c`, or of another chain of one operator. */
export function chainOf(expression: Expression, operator: string): Expression[] {
  const terms: Expression[] = [];
  let rest = expression;
  for (; rest.type === "binary" && rest.operator === operator; rest = rest.left) terms.push(rest.right);
  terms.push(rest);
  return terms.reverse();
}
