// Short texts in CUE's notation, for error messages. Nothing here evaluates more than it must.
import { Unknown } from "../../base/data.js";
import type { Scalar } from "../scalar.js";
import { type Disjunction, type Expression, Op } from "./expression.js";
import { nameOf } from "./label.js";
import { BasicType, Bottom, Bound, Builtin, isScalar, Kind, Validator, type Value } from "./value.js";
import { Status, type Vertex } from "./vertex.js";

const MAX_TEXT = 80;

const KIND_NAMES: readonly (readonly [Kind, string])[] = [
  [Kind.Null, "null"],
  [Kind.Bool, "bool"],
  [Kind.Number, "number"],
  [Kind.Int, "int"],
  [Kind.Float, "float"],
  [Kind.String, "string"],
  [Kind.Bytes, "bytes"],
  [Kind.List, "list"],
  [Kind.Struct, "struct"],
];

export function kindNames(kinds: Kind): string[] {
  let left = kinds;
  const names: string[] = [];
  for (const [kind, name] of KIND_NAMES) {
    if ((left & kind) !== kind) continue;
    left &= ~kind;
    names.push(name);
  }
  return names;
}

export function describeKinds(kinds: Kind): string {
  return kinds === Kind.Top ? "_" : kindNames(kinds).join(" | ");
}

export function describeScalar(value: Scalar): string {
  const clip = (text: string): string => (text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}...` : text);
  if (typeof value === "string") return JSON.stringify(clip(value));
  if (value instanceof Uint8Array) return `'${JSON.stringify(clip(Buffer.from(value).toString())).slice(1, -1)}'`;
  return clip(String(value));
}

export function describeVertex(vertex: Vertex): string {
  if (vertex.forward) return describeVertex(vertex.forward);
  if (vertex.status === Status.Fresh)
    return vertex.conjuncts.map(({ expression }) => describeExpression(expression)).join(" & ");
  if (vertex.scalar !== undefined) return describeScalar(vertex.scalar);
  if (vertex.kinds === Kind.Struct) return "a struct";
  if (vertex.kinds === Kind.List) return "a list";
  const { choice, constraints = [] } = vertex;
  if (choice?.survivors.length) {
    return choice.survivors
      .map((each) => (choice.defaults.includes(each) ? "*" : "") + describeVertex(each))
      .join(" | ");
  }
  const isImplied = constraints.some(({ kinds }) => kinds === vertex.kinds);
  return [...(isImplied ? [] : [describeKinds(vertex.kinds)]), ...constraints.map(describe)].join(" & ");
}

export function describe(value: Value): string {
  if (isScalar(value)) return describeScalar(value);
  if (value instanceof BasicType) return describeKinds(value.kinds);
  if (value instanceof Bound) return value.operator + describeScalar(value.limit);
  if (value instanceof Validator) return `${value.builtin.name}(${value.args.map(describe).join(", ")})`;
  if (value instanceof Builtin) return value.name;
  if (value instanceof Bottom) return "_|_";
  return value instanceof Unknown ? value.reason : describeVertex(value);
}

function describeExpression(expression: Expression): string {
  switch (expression.op) {
    case Op.Constant:
      return describe(expression.value);
    case Op.Struct:
    case Op.Close:
      return "{...}";
    case Op.List:
      return "[...]";
    case Op.Conjunction:
      return expression.operands.map(describeExpression).join(" & ");
    case Op.Disjunction:
      return describeAlternatives(expression);
    case Op.FieldReference:
      return nameOf(expression.label);
    case Op.Selector:
      return `${describeExpression(expression.target)}.${nameOf(expression.label)}`;
    default:
      return "...";
  }
}

export function describeAlternatives({ alternatives }: Disjunction): string {
  return alternatives.map(({ value }) => describeExpression(value)).join(" | ");
}
