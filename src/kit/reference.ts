// References as callbacks see them, and the way back from JavaScript's values to syntax.
import { formatPath, type Path } from "../base/data.js";
import { KitError } from "./error.js";
import { ANY_SHAPE, eitherShape, listShape, SCALAR, type Shape, shapeOfField } from "./shape.js";
import { spreadItems, spreadMembers, withLaterKeysWinning } from "./spreads.js";
import { type Expression, index, list, struct, text, token, variable } from "./syntax.js";
import { asExpression, asFields, asItems, type Term, withFallback } from "./terms.js";

/** What a reference stands for. */
export interface Referent {
  readonly term: Term;
  readonly shape: Shape;
  /** As the author would write it, such as `params.image`. */
  readonly title: string;
  /** It lies in the properties as they were written, where no default has been applied. */
  readonly isAsWritten?: boolean;
  /** It came from `...`, and stands for its items or fields. */
  readonly isSpread?: boolean;
}

const referents = new WeakMap<object, Referent>();
let unused: Set<Referent> | undefined;
let spreads = 0;

/** Runs an action, and gives the references that it made and then neither placed nor looked into. */
export function watchingUse<Result>(action: () => Result): [Result, Referent[]] {
  const [outer, own] = [unused, new Set<Referent>()];
  unused = own;
  try {
    return [action(), [...own]];
  } finally {
    unused = outer;
  }
}

function fieldOf({ term, shape, title, isAsWritten }: Referent, name: string): Referent {
  const inner = shapeOfField(shape, name, title);
  const target = term.type === "provider" ? index(variable(term.binding), "$returns") : asExpression(term);
  const value = index(target, shape.kind !== "map" && /^\d+$/.test(name) && !shape.fields ? token(name) : name);
  const fallback = isAsWritten ? inner.fallback : undefined;
  // An object that is absent has the defaults of its fields, and those are applied as each is read.
  const isLeaf = fallback !== undefined && !inner.fields;
  return { term: isLeaf ? withFallback(value, fallback) : value, shape: inner, title: `${title}.${name}`, isAsWritten };
}

function handlerFor(referent: Referent): ProxyHandler<object> {
  const { title } = referent;
  const spread = (): object => reference({ ...referent, isSpread: true });
  const refuse = (why: string): never => {
    throw new KitError(`\`${title}\` has no value until KubeVela renders the definition, so ${why}`);
  };
  let spreadKey: string | undefined;
  return {
    get(_, key) {
      if (referent.term.type !== "provider" || key === spreadKey) unused?.delete(referent);
      if (key === spreadKey) return spread();
      if (key === Symbol.toPrimitive || (key === "toJSON" && !referent.shape.fields?.has(key))) {
        refuse(
          "JavaScript cannot make text or a number of it; use str`...`, the kit's operators, or field() for a key",
        );
      }
      if (referent.isSpread) refuse("JavaScript cannot go through it; use each");
      if (key === Symbol.iterator) return () => [spread()][Symbol.iterator]();
      return typeof key === "symbol" ? undefined : reference(fieldOf(referent, key));
    },
    // Each `...` gets a key of its own, and what tells it from a field is its value.
    ownKeys() {
      spreadKey = `\0${spreads++}`;
      return [spreadKey];
    },
    getOwnPropertyDescriptor: (_, key) => (key === spreadKey ? { enumerable: true, configurable: true } : undefined),
    has: () => refuse("`in` cannot look into it; use isSet"),
    set: () => refuse("it cannot be assigned to"),
  };
}

/** The caller names the type, since all that a proxy offers is in `types.ts`. */
export function reference<Result = never>(referent: Referent): Result {
  const proxy = new Proxy({}, handlerFor(referent));
  referents.set(proxy, referent);
  unused?.add(referent);
  return proxy as Result;
}

/** A reference that a callback is given, and need not use. */
export function given<Result = never>(referent: Referent): Result {
  const made = reference<Result>(referent);
  unused?.delete(referent);
  return made;
}

function isPlainObject(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null;
}

function scalarOf(value: unknown): Expression | undefined {
  if (typeof value === "string") return text(value);
  const isLiteral = value === null || typeof value === "boolean" || typeof value === "bigint" || Number.isFinite(value);
  return isLiteral ? token(String(value)) : undefined;
}

const MAX_DEPTH = 100;

function read(value: unknown, path: Path): Referent {
  const title = formatPath(path);
  const scalar = scalarOf(value);
  if (scalar) return { term: scalar, shape: SCALAR, title };
  const known = referents.get(value as object);
  if (known) {
    unused?.delete(known);
    return known;
  }
  if (path.length > MAX_DEPTH)
    throw new KitError(`\`${formatPath(path.slice(0, 8))}\` is nested too deeply, or holds itself`);
  if (Array.isArray(value)) {
    const items = Array.from(value, (item, at) => read(item, [...path, at]));
    const term = list(items.flatMap((item) => (item.isSpread ? spreadItems(item.term) : asItems(item.term))));
    const shapes = items.map(({ shape, isSpread }) => (isSpread ? (shape.item ?? ANY_SHAPE) : shape));
    return { term, shape: listShape(shapes.length > 0 ? eitherShape(shapes) : undefined), title };
  }
  if (typeof value !== "object" || value === null || !isPlainObject(value)) {
    const found =
      typeof value === "object" ? `a ${value?.constructor?.name}` : typeof value === "function" ? "a function" : value;
    throw new KitError(`\`${title}\` is ${String(found)}, which a definition cannot hold`);
  }
  const entries = Object.entries(value).flatMap(([key, field]) =>
    field === undefined ? [] : [{ key, ...read(field, [...path, key]) }],
  );
  const members = entries.map(({ key, term, isSpread }) => (isSpread ? spreadMembers(term) : asFields(key, term)));
  const isFixed = entries.every(({ isSpread }) => !isSpread);
  const shape = isFixed ? { fields: new Map(entries.map(({ key, shape }) => [key, shape])) } : ANY_SHAPE;
  return { term: struct(isFixed ? members.flat() : withLaterKeysWinning(members)), shape, title };
}

/**
 * What any value of a module stands for.
 * @param place Where it was given, for errors.
 */
export function referentOf(value: unknown, place: string): Referent {
  const referent = read(value, [place]);
  if (referent.isSpread) throw new KitError(`JavaScript cannot take \`${referent.title}\` apart; use each or at`);
  return referent;
}

export const termOf = (value: unknown, place: string): Term => referentOf(value, place).term;

export const expressionOf = (value: unknown, place: string): Expression => asExpression(termOf(value, place));

/** The result of one of the kit's functions. */
export function resultOf<Result = never>(name: string, term: Term, shape: Shape = SCALAR): Result {
  return reference({ term, shape, title: `${name}(...)` });
}
