// The part of CUE's syntax that the kit writes. A name is a `Binding`, and gets its spelling only when it is printed.

export interface BindingOptions {
  /** How errors speak of it, if not by its name. */
  readonly title?: string;
  /** It needs no declaration, as `len` does not. */
  readonly isGlobal?: boolean;
  /** KubeVela knows its field by name. */
  readonly isFixed?: boolean;
  readonly importPath?: string;
  /** It is never declared by name: in its scope, this is written in its place. */
  readonly standsFor?: Expression;
}

export class Binding {
  constructor(
    readonly name: string,
    readonly options: BindingOptions = {},
  ) {}
}

export type Expression =
  | { readonly type: "token"; readonly text: string }
  | { readonly type: "string"; readonly parts: readonly (string | Expression)[] }
  | { readonly type: "variable"; readonly binding: Binding }
  | { readonly type: "index"; readonly target: Expression; readonly key: Expression }
  | { readonly type: "unary"; readonly operator: string; readonly operand: Expression }
  | { readonly type: "binary"; readonly operator: string; readonly left: Expression; readonly right: Expression }
  | { readonly type: "call"; readonly callee: Expression; readonly args: readonly Expression[] }
  | { readonly type: "list"; readonly items: readonly Item[]; readonly rest?: Expression }
  | { readonly type: "struct"; readonly members: readonly Member[] }
  | Raw;

/** CUE as the author wrote it. `uses` has the names in its text that must keep their meaning. */
export interface Raw {
  readonly type: "raw";
  readonly parts: readonly (string | Expression)[];
  readonly uses: readonly Binding[];
}

export type Clause =
  | { readonly type: "for"; readonly key: Binding; readonly item: Binding; readonly source: Expression }
  | { readonly type: "if"; readonly condition: Expression; readonly declares?: Binding }
  | { readonly type: "let"; readonly binding: Binding; readonly value: Expression };

export interface Comprehension {
  readonly type: "comprehension";
  readonly clauses: readonly Clause[];
  readonly body: readonly Member[];
}

export interface Field {
  readonly type: "field";
  /** A text, the name of a hidden field, a computed key, or a pattern such as `[string]`. */
  readonly label: string | Binding | Expression | { readonly type: "pattern"; readonly keys: Expression };
  readonly value: Expression;
  readonly isOptional?: boolean;
  readonly comments?: readonly string[];
  readonly attribute?: string;
  /** What refers to the field from within its struct. */
  readonly binding?: Binding;
}

export type Item = Expression | Comprehension;

export type Member = Field | Comprehension | { readonly type: "embedding"; readonly value: Expression };

export const token = (text: string): Expression => ({ type: "token", text });
export const text = (value: string): Expression => ({ type: "string", parts: [value] });
export const variable = (binding: Binding): Expression => ({ type: "variable", binding });
export const list = (items: readonly Item[], rest?: Expression): Expression => ({ type: "list", items, rest });
export const struct = (members: readonly Member[]): Expression => ({ type: "struct", members });
export const embedding = (value: Expression): Member => ({ type: "embedding", value });
export const unary = (operator: string, operand: Expression): Expression => ({ type: "unary", operator, operand });
export const call = (callee: Expression, ...args: Expression[]): Expression => ({ type: "call", callee, args });
export const ifClause = (condition: Expression): Clause => ({ type: "if", condition });

export const TOP = token("_");
export const BOTTOM = token("_|_");
export const OPEN = embedding(token("..."));

export function index(target: Expression, key: string | Expression): Expression {
  return { type: "index", target, key: typeof key === "string" ? text(key) : key };
}

/** The operands joined by one operator, from the left. */
export function binary(operator: string, ...operands: Expression[]): Expression {
  return operands.reduce((left, right) => ({ type: "binary", operator, left, right }));
}

export const isPresent = (value: Expression): Expression => binary("!=", value, BOTTOM);

export function negation(condition: Expression): Expression {
  if (condition.type === "unary" && condition.operator === "!") return condition.operand;
  if (condition.type !== "binary" || !["==", "!="].includes(condition.operator)) return unary("!", condition);
  return { ...condition, operator: condition.operator === "==" ? "!=" : "==" };
}

export const predeclared = (name: string): Expression => variable(new Binding(name, { isGlobal: true }));

export function packageBinding(importPath: string): Binding {
  return new Binding(importPath.slice(importPath.lastIndexOf("/") + 1), { isGlobal: true, importPath });
}

/** A member of a package, such as `strings.ToLower` or `kube.#Apply`. */
export function imported(importPath: string, member: string): Expression {
  return { type: "index", target: variable(packageBinding(importPath)), key: token(`.${member}`) };
}

const isNode = (part: unknown): part is object =>
  typeof part === "object" && part !== null && !(part instanceof Binding);

/** Whether two nodes are written alike, and mean the same bindings. */
export function isSame(left: unknown, right: unknown): boolean {
  if (left === right || !isNode(left) || !isNode(right)) return left === right;
  const fields = Object.entries(left);
  return (
    fields.length === Object.keys(right).length && fields.every(([key, part]) => isSame(part, Reflect.get(right, key)))
  );
}

/** Nested comprehensions become one, with the clauses of both. */
export function comprehension(outer: readonly Clause[], body: readonly Member[]): Comprehension {
  const [only] = body;
  const inner = body.length === 1 && only.type === "comprehension" ? only : undefined;
  const all = [...outer, ...(inner?.clauses ?? [])];
  const isRepeated = (clause: Clause, next: Clause | undefined): boolean =>
    clause.type === "if" && !clause.declares && next?.type === "if" && isSame(clause.condition, next.condition);
  const clauses = all.filter((clause, at) => !isRepeated(clause, all[at + 1]));
  return { type: "comprehension", clauses, body: inner?.body ?? body };
}

/** The text of a string that has no interpolation. */
export function textOf(expression: Expression): string | undefined {
  if (expression.type !== "string" || expression.parts.some((part) => typeof part !== "string")) return undefined;
  return expression.parts.join("");
}

const mentioned = new WeakMap<object, ReadonlySet<Binding>>();

/** Every binding that is referred to anywhere below a node. */
export function mentionsIn(node: object): ReadonlySet<Binding> {
  let found = mentioned.get(node);
  if (found) return found;
  const { type, binding, uses = [] } = node as { type?: string; binding: Binding; uses?: readonly Binding[] };
  const parts: unknown[] = type === "variable" ? [binding.options.standsFor] : Object.values(node);
  const below = parts.flatMap((part) => (isNode(part) ? [...mentionsIn(part)] : []));
  found = new Set([...(type === "variable" ? [binding] : uses), ...below]);
  mentioned.set(node, found);
  return found;
}
