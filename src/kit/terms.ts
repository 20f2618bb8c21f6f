// A term is a value whose syntax depends on where it stands: a condition wraps a whole field, but only one list item.
import { KitError } from "./error.js";
import {
  type Binding,
  binary,
  type Clause,
  call,
  comprehension,
  type Expression,
  embedding,
  type Field,
  type Item,
  ifClause,
  index,
  isPresent,
  list,
  type Member,
  negation,
  predeclared,
  token,
  unary,
} from "./syntax.js";

export interface Branch {
  readonly clauses: readonly Clause[];
  readonly term: Term;
}

/** Branches of which at most one holds, and exactly one if it is `total`. */
export interface Choice {
  readonly type: "choice";
  readonly branches: readonly Branch[];
  readonly isTotal: boolean;
  /** A shorter way to write it as an operand. */
  readonly brief?: Expression;
}

export type Term =
  | Expression
  | Choice
  /** A value whose field gets a comment, such as `+patchKey=name`. */
  | { readonly type: "marked"; readonly marker: string; readonly term: Term }
  /** A provider call, whose field is how its results are reached. */
  | { readonly type: "provider"; readonly binding: Binding; readonly value: Expression };

export function choice(branches: readonly Branch[], isExhaustive: boolean): Choice {
  const isTotal = isExhaustive && branches.every(({ term }) => term.type !== "choice" || term.isTotal);
  return { type: "choice", branches, isTotal };
}

export function withFallback(value: Expression, fallback: Term): Choice {
  const branches = [
    { clauses: [ifClause(isPresent(value))], term: value },
    { clauses: [ifClause(negation(isPresent(value)))], term: fallback },
  ];
  // CUE's default is right only for a fallback that has no default of its own.
  const isLiteral = fallback.type === "token" || fallback.type === "string";
  return { ...choice(branches, true), brief: isLiteral ? binary("|", unary("*", value), fallback) : undefined };
}

export function asExpression(term: Term): Expression {
  if (term.type === "marked") throw new KitError(`\`${term.marker}\` can only mark the value of a field`);
  if (term.type === "provider") throw new KitError(`${term.binding.options.title} can only be the value of a field`);
  if (term.type !== "choice") return term;
  if (term.isTotal) return term.brief ?? index(list(asItems(term)), token("0"));
  throw new KitError("a value that a condition may drop can only be a field or a list item; give it an alternative");
}

/** The body of a comprehension that yields this value. */
function bodyOf(value: Expression): readonly Member[] {
  return value.type === "struct" && value.members.every(({ type }) => type !== "embedding")
    ? value.members
    : [embedding(value)];
}

/** The items that a term gives under these clauses. */
export function itemsUnder(clauses: readonly Clause[], term: Term): Item[] {
  const loops = clauses.some(({ type }) => type === "for");
  if (term.type !== "choice" || (term.brief && clauses.length > 0)) {
    const value = asExpression(term);
    return [clauses.length === 0 ? value : comprehension(clauses, bodyOf(value))];
  }
  if (!loops || term.branches.length === 1) {
    return term.branches.flatMap((branch) => itemsUnder([...clauses, ...branch.clauses], branch.term));
  }
  // One loop for each branch would change the order of the items.
  const inner = asItems(term) as Member[];
  if (term.isTotal) return [{ type: "comprehension", clauses, body: inner }];
  const anyHolds = binary(">", call(predeclared("len"), list(inner as Item[])), token("0"));
  return [{ type: "comprehension", clauses: [...clauses, ifClause(anyHolds)], body: inner }];
}

export const asItems = (term: Term): Item[] => itemsUnder([], term);

/** The members that give a field this value. */
export function asFields(label: Field["label"], term: Term, comments: readonly string[] = []): Member[] {
  switch (term.type) {
    case "choice":
      return term.branches.map((branch) => comprehension(branch.clauses, asFields(label, branch.term, comments)));
    case "marked":
      return asFields(label, term.term, [...comments, term.marker]);
    case "provider":
      return [{ type: "field", label, value: term.value, binding: term.binding }];
    default:
      return [{ type: "field", label, value: term, comments }];
  }
}
