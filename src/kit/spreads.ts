// `...value` in a list or an object. In an object the later key wins, as in JavaScript, where CUE would see a conflict.
import {
  Binding,
  binary,
  type Clause,
  type Comprehension,
  comprehension,
  type Expression,
  embedding,
  type Item,
  ifClause,
  index,
  isPresent,
  isSame,
  list,
  type Member,
  negation,
  text,
  textOf,
  token,
  variable,
} from "./syntax.js";
import { asExpression, type Term } from "./terms.js";

/** The name for the items of a collection: `port` for those of `parameter.ports`. */
function itemNameOf(source: Expression): string {
  if (source.type === "variable" && source.binding.options.standsFor)
    return itemNameOf(source.binding.options.standsFor);
  const name = source.type === "index" ? textOf(source.key) : source.type === "variable" ? source.binding.name : "";
  return (
    /^_?([a-z][a-zA-Z]+[^siue])s$/
      .exec(name ?? "")?.[1]
      .replace(/^(?:for|let|import|func|null|div|mod|quo|rem)$/, "item") ?? "item"
  );
}

export interface Loop {
  readonly key: Binding;
  readonly item: Binding;
}

export function loopOver(source: Term, title: string, isList: boolean): Loop {
  const first = source.type === "choice" ? source.branches[0]?.term : source;
  const name = !isList ? "value" : first?.type === "index" || first?.type === "variable" ? itemNameOf(first) : "item";
  return {
    key: new Binding(isList ? "i" : "key", { title: `the key of an item of \`${title}\`` }),
    item: new Binding(name, { title: `an item of \`${title}\`` }),
  };
}

function isEmpty(term: Term): boolean {
  return (term.type === "list" && term.items.length === 0) || (term.type === "struct" && term.members.length === 0);
}

/** The clauses of each way to go through a collection. A condition on the collection comes before the loop. */
export function waysThrough(source: Term, loop: Loop): Clause[][] {
  if (source.type !== "choice")
    return isEmpty(source) ? [] : [[{ type: "for", ...loop, source: asExpression(source) }]];
  return source.branches.flatMap(({ clauses, term }) => waysThrough(term, loop).map((way) => [...clauses, ...way]));
}

/** The items of a list, for another list. */
export function spreadItems(term: Term, clauses: readonly Clause[] = []): Item[] {
  if (term.type === "choice")
    return term.branches.flatMap((each) => spreadItems(each.term, [...clauses, ...each.clauses]));
  const isLooping = clauses.some(({ type }) => type === "for");
  if (term.type === "list" && !term.rest && (!isLooping || term.items.length <= 1)) {
    if (clauses.length === 0) return [...term.items];
    return term.items.map((item) => comprehension(clauses, [item.type === "comprehension" ? item : embedding(item)]));
  }
  const loop = loopOver(term, "a list", true);
  return waysThrough(term, loop).map((way) => comprehension([...clauses, ...way], [embedding(variable(loop.item))]));
}

/** The members of an object, for another object. A reference stays an embedding until `withLaterKeysWinning`. */
export function spreadMembers(term: Term): readonly Member[] {
  if (term.type !== "choice") return term.type === "struct" ? term.members : [embedding(asExpression(term))];
  const filled = term.branches.filter((branch) => !isEmpty(branch.term));
  return filled.map((branch) => comprehension(branch.clauses, spreadMembers(branch.term)));
}

/** The loops that copy a map, each with that map. */
const copies = new WeakMap<Clause, Expression>();

function resolved(value: Expression): Expression {
  if (value.type === "index") return { ...value, target: resolved(value.target) };
  return value.type === "variable" && value.binding.options.standsFor
    ? resolved(value.binding.options.standsFor)
    : value;
}

function claimUnder({ clauses, body }: Comprehension, key: Expression): Expression | boolean {
  const at = clauses.findIndex(({ type }) => type === "for");
  const copied = at < 0 ? undefined : copies.get(clauses[at]);
  const inner = at < 0 ? claimOf(body, key) : copied !== undefined && isPresent(index(resolved(copied), key));
  const guards = at < 0 ? clauses : clauses.slice(0, at);
  const [first] = guards;
  const isImplied =
    guards.length === 1 && copied && first.type === "if" && isSame(first.condition, isPresent(resolved(copied)));
  if (inner === false || !first || isImplied) return inner;
  if (guards.length === 1 && first.type === "if" && body.every(({ type }) => type !== "comprehension")) {
    return inner === true ? first.condition : binary("&&", first.condition, inner);
  }
  // `&&` evaluates both sides, and clauses do not.
  const holds = comprehension(guards, [embedding(inner === true ? token("true") : inner)]);
  return index(list([holds, token("false")]), token("0"));
}

/** The condition under which the members set a key. A computed key claims nothing. */
function claimOf(members: readonly Member[], key: Expression): Expression | boolean {
  const claims = members.map((member) => {
    if (member.type === "comprehension") return claimUnder(member, key);
    if (member.type === "embedding")
      return member.value.type !== "raw" && isPresent(index(resolved(member.value), key));
    if (typeof member.label !== "string") return false;
    return key.type === "string" ? textOf(key) === member.label : binary("==", key, text(member.label));
  });
  const open = claims.filter((claim) => typeof claim !== "boolean");
  return claims.includes(true) || (open.length > 0 && binary("||", ...open));
}

/** The member, for the keys that none of the later ones sets. */
function yielding(member: Member, later: readonly Member[]): Member[] {
  const unclaimed = (key: Expression): Clause[] | undefined => {
    const claims = later.map((each) => claimOf([each], key));
    if (claims.includes(true)) return undefined;
    return claims.flatMap((claim) => (typeof claim === "boolean" ? [] : ifClause(negation(claim))));
  };
  if (member.type === "field") {
    const clauses = typeof member.label === "string" ? unclaimed(text(member.label)) : [];
    return clauses ? [clauses.length === 0 ? member : comprehension(clauses, [member])] : [];
  }
  if (member.type === "embedding") {
    if (member.value.type === "raw") return [member];
    // An embedded map would bring its constraints, such as `[string]: int`, for all the fields beside it.
    const loop = loopOver(member.value, "a map", false);
    const [[copy]] = waysThrough(member.value, loop);
    copies.set(copy, member.value);
    const field: Member = { type: "field", label: variable(loop.key), value: variable(loop.item) };
    return yielding(comprehension([copy], [field]), later);
  }
  const copy = member.clauses.find((clause) => copies.has(clause));
  if (copy?.type === "for")
    return [{ ...member, clauses: [...member.clauses, ...(unclaimed(variable(copy.key)) ?? [])] }];
  const body = member.body.flatMap((each) => yielding(each, later));
  return body.length > 0 ? [comprehension(member.clauses, body)] : [];
}

/** @param entries The members that each entry of an object literal gives, in order. */
export function withLaterKeysWinning(entries: readonly (readonly Member[])[]): Member[] {
  return entries.flatMap((members, at) => {
    const later = entries.slice(at + 1).flat();
    return members.flatMap((member) => yielding(member, later));
  });
}
