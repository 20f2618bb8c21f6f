// Evaluates an expression that is used as an operand, or that a vertex refers to.
import { Unknown } from "../../base/data.js";
import { checkStringLength } from "../../base/limits.js";
import type { Scalar } from "../scalar.js";
import { listBuiltin } from "../stdlib/collections.js";
import { call, invoke } from "./call.js";
import { describe } from "./describe.js";
import { compareValues } from "./equality.js";
import { expand } from "./expand.js";
import {
  type Binary,
  type Expression,
  type Index,
  type Interpolation,
  type LetReference,
  Op,
  type Selector,
  type Slice,
} from "./expression.js";
import { chosen, concrete, cycle, lookUp, select, selectItem } from "./lookup.js";
import { applyBinary, applyUnary, makeBound } from "./operators.js";
import { run } from "./run.js";
import { listOf } from "./synthesis.js";
import { lacksField, writtenLabelOf } from "./unset.js";
import { findConflict, findUnknown } from "./validate.js";
import { Bottom, conflict, isScalar, Kind, kindOf, type Operand, Pending, TOP, type Value } from "./value.js";
import { Conjunct, type Env, LET_LABEL, Status, Vertex, vertexOf } from "./vertex.js";

export function operand(expression: Expression, env: Env | undefined, wanted?: Kind): Operand {
  return concrete(evaluate(expression, env), wanted);
}

export function evaluate(expression: Expression, env: Env | undefined): Value {
  const value = reach(expression, env);
  if (value instanceof Vertex) value.isRead = true;
  return value;
}

/** As `evaluate`, for a caller that only looks inside the value or asks whether it exists. */
export function reach(expression: Expression, env: Env | undefined): Value {
  switch (expression.op) {
    case Op.Constant:
      return expression.value;
    case Op.Link:
      return expression.target;
    case Op.Import:
      if (!expression.values.has(run.budget)) expression.values.set(run.budget, vertexOf(expression.root));
      return expression.values.get(run.budget) as Vertex;
    case Op.FieldReference: {
      const { vertex } = (env as Env).at(expression.up);
      if (vertex.status === Status.Fresh || (vertex.isTentative && vertex.status === Status.Expanded)) expand(vertex);
      return lookUp(vertex, expression.label, expression.path);
    }
    case Op.DynamicReference: {
      const scope = (env as Env).at(expression.up);
      const key = operand(expression.binding.expression, scope);
      return typeof key === "string" ? lookUp(scope.vertex, key) : refuse(key, "a field name");
    }
    case Op.LetReference:
      return letValue(expression, (env as Env).at(expression.up));
    case Op.Variable: {
      const scope = (env as Env).at(expression.up);
      return expression.isKey ? scope.key : scope.vertex;
    }
    case Op.Selector:
      return select(reach(expression.target, env), expression.label, expression);
    case Op.Index:
      return index(expression, env);
    case Op.Slice:
      return slice(expression, env);
    case Op.Interpolation:
      return interpolate(expression, env);
    case Op.Unary: {
      const value = operand(expression.operand, env);
      return isScalar(value)
        ? applyUnary(expression.operator, value)
        : refuse(value, `the operand of ${expression.operator}`);
    }
    case Op.Binary:
      return binary(expression, env);
    case Op.Bound: {
      const limit = operand(expression.operand, env);
      return isScalar(limit) ? makeBound(expression.operator, limit) : refuse(limit, "a bound");
    }
    case Op.Exists: {
      const isThere = testExistence(expression.operand, env);
      return typeof isThere === "boolean" ? isThere !== expression.isNegated : isThere;
    }
    case Op.Call:
      return call(expression, env);
    default:
      return new Vertex(undefined, "", [new Conjunct(expression, env, undefined, run.trail)]);
  }
}

/** Passes on an error or an unknown value, and makes an error of anything else. */
export function refuse(value: Operand, role: string): Bottom | Unknown {
  if (value instanceof Bottom) return value;
  if (value instanceof Unknown) return value.derived();
  return conflict(() => `cannot use ${describe(value)} as ${role}`);
}

function letValue({ binding }: LetReference, scope: Env): Vertex {
  scope.lets ??= new Map();
  let value = scope.lets.get(binding);
  if (!value) {
    value = new Vertex(undefined, LET_LABEL, [new Conjunct(binding.expression, scope, undefined, scope.trail)]);
    scope.lets.set(binding, value);
  }
  return value;
}

function testExistence(tested: Expression, env: Env | undefined): boolean | Unknown | Pending {
  const label = writtenLabelOf(tested);
  if (label === undefined) return exists(reach(tested, env));
  const selector = tested as Selector | Index;
  const holder = reach(selector.target, env);
  if (holder instanceof Vertex && lacksField(holder, label)) return false;
  return exists(select(holder, label, selector));
}

function exists(value: Value): boolean | Unknown | Pending {
  if (value instanceof Bottom) return value instanceof Pending && value;
  if (value instanceof Unknown) return value.present || value;
  if (!(value instanceof Vertex)) return isScalar(value) || value === TOP;
  const held = chosen(value);
  if (held.error) return exists(held.error);
  // `(x & string) != _|_` asks whether `x` fits, which any unknown part of it can decide.
  const isTrial = !value.parent && value.conjuncts[0].expression.op === Op.Conjunction;
  const doubt = isTrial && !findConflict(held) ? findUnknown(held) : undefined;
  if (doubt) return doubt.derived();
  if (held.scalar !== undefined || held.choice) return true;
  if (held.isStruct || held.items) return !findConflict(held);
  if (held.unknown) return held.unknown.present || held.unknown;
  if (held.status === Status.Expanding) return exists(cycle(held));
  return (held.kinds & (Kind.Struct | Kind.List)) !== 0;
}

function index(expression: Index, env: Env | undefined): Value {
  const target = reach(expression.target, env);
  const key = operand(expression.index, env);
  if (typeof key === "string") return select(target, key, expression);
  if (typeof key === "number") return selectItem(target, key);
  return target instanceof Bottom ? target : refuse(key, "an index");
}

function slice(expression: Slice, env: Env | undefined): Value {
  const target = operand(expression.target, env);
  const whole = target instanceof Vertex ? target.items : target instanceof Uint8Array ? target : undefined;
  if (!whole) return refuse(target, "a list to slice");
  const low = expression.low ? operand(expression.low, env) : 0;
  const high = expression.high ? operand(expression.high, env) : whole.length;
  if (typeof low !== "number") return refuse(low, "an index");
  if (typeof high !== "number") return refuse(high, "an index");
  if (low < 0 || low > high || high > whole.length) {
    return conflict(`slice [${low}:${high}] is out of range for length ${whole.length}`);
  }
  return whole instanceof Uint8Array ? whole.slice(low, high) : listOf(whole.slice(low, high));
}

function interpolate({ parts, isBytes }: Interpolation, env: Env | undefined): Value {
  const values: Exclude<Scalar, null>[] = [];
  let unknown: Unknown | undefined;
  let worst: Bottom | undefined;
  for (const part of parts) {
    const value = operand(part, env);
    if (value instanceof Unknown) unknown ??= value;
    else if (value !== null && isScalar(value)) values.push(value);
    else {
      const error = refuse(value, "part of a string") as Bottom;
      if (!worst || error.fault > worst.fault) worst = error;
    }
  }
  if (worst) return worst;
  if (unknown) return unknown.derived();
  if (isBytes) {
    const chunks = values.map((value) => (value instanceof Uint8Array ? value : Buffer.from(value.toString())));
    chargeForText(chunks.reduce((length, chunk) => length + chunk.length, 0));
    return Buffer.concat(chunks);
  }
  let text = "";
  for (const value of values) {
    text += value instanceof Uint8Array ? Buffer.from(value).toString() : value.toString();
    checkStringLength(text.length);
  }
  chargeForText(text.length);
  return text;
}

/** Built text costs steps too, so that the budget bounds memory. */
export function chargeForText(length: number): void {
  checkStringLength(length);
  run.budget.spend(length >>> 5);
  run.budget.hold(length >>> 8);
}

function binary({ operator, left, right }: Binary, env: Env | undefined): Value {
  const a = operand(left, env);
  const b = operand(right, env);
  return isScalar(a) && isScalar(b) ? applyBinary(operator, a, b) : binaryOfOthers(operator, a, b);
}

function binaryOfOthers(operator: Binary["operator"], a: Operand, b: Operand): Value {
  if (a instanceof Bottom) return b instanceof Bottom && b.fault > a.fault ? b : a;
  if (b instanceof Bottom) return b;
  if (a instanceof Unknown || b instanceof Unknown) {
    if (operator === "&&" && (a === false || b === false)) return false;
    if (operator === "||" && (a === true || b === true)) return true;
    return (a instanceof Unknown ? a : (b as Unknown)).derived();
  }
  if (operator !== "==" && operator !== "!=") {
    const list = listArithmetic(operator, a, b);
    return list ?? conflict(() => `cannot apply ${operator} to ${describe(a)} and ${describe(b)}`);
  }
  const areEqual = compareValues(a, b);
  return typeof areEqual === "boolean" ? areEqual === (operator === "==") : areEqual;
}

function isList(value: Scalar | Vertex): boolean {
  return value instanceof Vertex && value.items !== undefined;
}

/** @returns Undefined if the operation is no sum of two lists, and no product of a list and an int. */
function listArithmetic(operator: Binary["operator"], a: Scalar | Vertex, b: Scalar | Vertex): Value | undefined {
  const [list, other] = isList(a) ? [a, b] : [b, a];
  const isSum = operator === "+" && isList(a) && isList(b);
  if (!isSum && !(operator === "*" && isList(list) && isScalar(other) && kindOf(other) === Kind.Int)) return undefined;
  const builtin = listBuiltin(isSum ? "Concat" : "Repeat");
  if (!run.dialect.has("listArithmetic"))
    return conflict(
      () => `cannot apply ${operator} to ${describe(a)} and ${describe(b)}; use ${builtin.name} for lists`,
    );
  return invoke(builtin, isSum ? [listOf([a as Vertex, b as Vertex])] : [list, other]);
}
