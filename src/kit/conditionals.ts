// Values that depend on a condition. Without an alternative, the field or list item is dropped.
import { checkKeys, KitError } from "./error.js";
import { asLetClauses, declareNamed, inFrame } from "./frames.js";
import { expressionOf, given, type Referent, reference, referentOf, resultOf, termOf } from "./reference.js";
import { eitherShape, type Shape, shapeOfField } from "./shape.js";
import { Binding, binary, type Clause, ifClause, isPresent, negation, text, variable } from "./syntax.js";
import { asExpression, type Branch, choice, withFallback } from "./terms.js";
import type { Conditional, DataOf, Operand, Present, Ref, Reference, Value } from "./types.js";

type ShapedBranch = Branch & { readonly shape: Shape };

/** Runs a callback for the value under a clause. What the callback names follows that clause. */
export function branchOf(clause: Clause, name: string, make: () => unknown): ShapedBranch {
  const [{ term, shape }, frame] = inFrame(() => referentOf(make(), name));
  return { clauses: [clause, ...asLetClauses(frame)], term, shape };
}

function chosen<Result>(name: string, branches: readonly ShapedBranch[], isExhaustive: boolean): Result {
  return resultOf(name, choice(branches, isExhaustive), eitherShape(branches.map(({ shape }) => shape)));
}

/** The reference again, as a callback gets it once a clause has made it safe to use. */
export function guarded(referent: Referent, condition: Clause & { type: "if" }): [Clause, never] {
  const { term, title } = referent;
  const declares = new Binding(title, {
    title: `\`${title}\`, as a callback was given it,`,
    standsFor: asExpression(term),
  });
  return [{ ...condition, declares }, given({ ...referent, term: variable(declares) })];
}

export function when<const V extends Value>(condition: Operand<boolean>, value: V): Conditional<DataOf<V>>;
export function when<const V extends Value, const W extends Value>(
  condition: Operand<boolean>,
  value: V,
  otherwise: W,
): Ref<DataOf<V> | DataOf<W>>;
export function when(condition: unknown, ...values: unknown[]): unknown {
  const { term, shape, title } = referentOf(condition, "when");
  const test = asExpression(term);
  if (shape.fields || shape.item || (typeof condition !== "object" && typeof condition !== "boolean")) {
    throw new KitError(`when needs true or false, and \`${title}\` is neither; use isSet, or a comparison such as eq`);
  }
  const clauses = [ifClause(test), ifClause(negation(test))].slice(0, Math.max(values.length, 1));
  const branches = clauses.map((clause, at) => branchOf(clause, "when", () => values[at]));
  return chosen("when", branches, branches.length === 2);
}

export function ifSet<T>(value: Present<T>): Conditional<T>;
export function ifSet<T, const V extends Value>(value: Present<T>, make: (value: Ref<T>) => V): Conditional<DataOf<V>>;
export function ifSet<T, const V extends Value, const W extends Value>(
  value: Present<T>,
  make: (value: Ref<T>) => V,
  otherwise: W,
): Ref<DataOf<V> | DataOf<W>>;
export function ifSet(
  value: unknown,
  make: (value: never) => unknown = (same) => same,
  ...otherwise: unknown[]
): unknown {
  if (typeof make !== "function") throw new KitError("ifSet takes a callback, which is given the value");
  const referent = referentOf(value, "ifSet");
  const condition = isPresent(asExpression(referent.term));
  const [clause, present] = guarded(referent, { type: "if", condition });
  const branches = [
    branchOf(clause, "ifSet", () => make(present)),
    ...otherwise.slice(0, 1).map((other) => branchOf(ifClause(negation(condition)), "ifSet", () => other)),
  ];
  return chosen("ifSet", branches, branches.length === 2);
}

/** The value, or the fallback if the value or anything on the way to it is absent. */
export function orElse<T, const V extends Value>(value: Present<T>, fallback: V): Ref<T | DataOf<V>> {
  const referent = referentOf(value, "orElse");
  return reference({ ...referent, term: withFallback(asExpression(referent.term), termOf(fallback, "orElse")) });
}

type Cases<T, Key extends keyof T> = {
  readonly [Tag in T[Key] & string]?: (value: Ref<Extract<T, Record<Key, Tag>>>) => Value;
};

type ResultOf<Case> = Case extends (value: never) => infer V ? DataOf<V> : never;

/** Picks a callback by the field that tells the variants of an object apart, and gives it that variant. */
export function match<T, Key extends keyof T & string, const C extends Cases<T, Key>>(
  value: Reference<T>,
  key: Key,
  cases: C & Cases<T, Key>,
): Conditional<ResultOf<C[keyof C]>> {
  const referent = referentOf(value, "match");
  const { values } = shapeOfField(referent.shape, key, referent.title);
  if (values) checkKeys(`\`${referent.title}.${key}\``, cases, values);
  const makers = Object.entries(cases as Record<string, (value: never) => unknown>);
  const tag = expressionOf((value as unknown as Record<string, unknown>)[key], "match");
  const branches = makers.map(([name, make]) => {
    const [clause, variant] = guarded(referent, { type: "if", condition: binary("==", tag, text(name)) });
    return branchOf(clause, "match", () => make(variant));
  });
  return chosen("match", branches, values?.length === branches.length);
}

/** Gives a value a name, so that the CUE holds it once however often it is used. */
export function named<const V extends Value>(name: string, value: V): Ref<DataOf<V>> {
  if (!/^[A-Za-z]\w*$/.test(name)) throw new KitError(`${JSON.stringify(name)} is no name; use letters and digits`);
  const referent = referentOf(value, name);
  const binding = new Binding(`_${name}`, { title: `the value named \`${name}\`` });
  declareNamed({ binding, value: asExpression(referent.term) });
  return given({ ...referent, term: variable(binding), title: name });
}
