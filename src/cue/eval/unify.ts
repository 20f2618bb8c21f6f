// Adds one expression to a vertex. Literals take effect at once; the rest goes on its agenda.
import { type DataObject, UNKNOWN_REST, Unknown, type ValueType } from "../../base/data.js";
import { checkListLength } from "../../base/limits.js";
import { Decimal } from "../decimal.js";
import type { Concrete, Scalar } from "../scalar.js";
import { agendaOf, schedule, Task } from "./agenda.js";
import { Closing, Role } from "./closedness.js";
import { describeKinds, describeScalar, describeVertex } from "./describe.js";
import {
  constant,
  type DataExpression,
  dataExpression,
  type Expression,
  type List,
  Op,
  type Perhaps,
  type Struct,
} from "./expression.js";
import { areEqualScalars } from "./operators.js";
import { run } from "./run.js";
import { isRuledOut } from "./unset.js";
import { BasicType, Bottom, Builtin, conflict, isScalar, Kind, kindOf, TOP, Validator, type Value } from "./value.js";
import { Conjunct, Env, Presence, Status, type Trail, Vertex } from "./vertex.js";

export function addExpression(
  vertex: Vertex,
  expression: Expression,
  env: Env | undefined,
  closing: Closing | undefined,
  trail: Trail | undefined,
): void {
  switch (expression.op) {
    case Op.Constant:
      if (!trail?.isCyclic && isScalar(expression.value)) vertex.isGrounded = true;
      addValue(vertex, expression.value);
      return;
    case Op.Data:
      vertex.isGrounded = true;
      addData(vertex, expression, closing, trail);
      return;
    case Op.Perhaps:
      addPerhaps(vertex, expression, closing);
      return;
    case Op.Struct:
      if (!trail?.isCyclic) vertex.isGrounded = true;
      addStruct(vertex, expression, env, closing, trail);
      return;
    case Op.List: {
      if (!trail?.isCyclic) vertex.isGrounded = true;
      restrict(vertex, Kind.List);
      if (expression.hasComprehension) schedule(vertex, new Task(expression, env, closing, trail));
      else addPlainList(vertex, expression, env, closing, trail);
      return;
    }
    case Op.Conjunction:
      for (const operand of expression.operands) addExpression(vertex, operand, env, closing, trail);
      return;
    case Op.Disjunction: {
      const agenda = agendaOf(vertex);
      agenda.disjunctions ??= [];
      agenda.disjunctions.push({ conjunct: new Conjunct(expression, env, closing, trail), depth: agenda.depth });
      return;
    }
    case Op.Close:
      restrict(vertex, Kind.Struct);
      addExpression(vertex, expression.operand, env, new Closing(Role.Close, closing, vertex), trail);
      return;
    case Op.Aliased:
      addExpression(vertex, expression.value, new Env(env, vertex), closing, trail);
      return;
    default:
      agendaOf(vertex).references.push(new Conjunct(expression, env, closing, trail));
  }
}

function addPlainList(
  vertex: Vertex,
  { items, rest }: List,
  env: Env | undefined,
  closing: Closing | undefined,
  trail: Trail | undefined,
): void {
  const conjuncts = items.map((item) => new Conjunct(item as Expression, env, closing, trail));
  addItems(vertex, conjuncts, rest && new Conjunct(rest, env, closing, trail));
}

function kindConflict(vertex: Vertex, kinds: Kind, scalar: Scalar | undefined): Bottom {
  const text = (): string => (scalar === undefined ? describeKinds(kinds) : describeScalar(scalar));
  return conflict(() => `conflicting values ${describeVertex(vertex)} and ${text()}`);
}

export function restrict(vertex: Vertex, kinds: Kind, scalar?: Scalar): void {
  if (vertex.kinds & kinds) vertex.kinds &= kinds;
  else vertex.fail(kindConflict(vertex, kinds, scalar));
}

export function addValue(vertex: Vertex, value: Exclude<Value, Vertex>): void {
  if (isScalar(value)) addScalar(vertex, value);
  else if (value === TOP) vertex.hasTop = true;
  else if (value instanceof BasicType) restrict(vertex, value.kinds);
  else if (value instanceof Bottom) vertex.fail(value);
  else if (value instanceof Unknown) taint(vertex, value);
  else if (value instanceof Builtin) {
    const isValidator = value.validates !== 0 && value.minArguments === 1;
    addValue(vertex, isValidator ? new Validator(value, []) : conflict(`${value.name} is a function, not a value`));
  } else {
    restrict(vertex, value.kinds);
    if (!vertex.constraints) vertex.constraints = [value];
    else if (!vertex.constraints.includes(value)) vertex.constraints.push(value);
  }
}

function addScalar(vertex: Vertex, value: Scalar): void {
  const held = vertex.scalar;
  const kind = kindOf(value);
  restrict(vertex, kind, value);
  if (vertex.kinds !== kind) return;
  if (held === undefined) vertex.scalar = value;
  else if (!areEqualScalars(held, value)) vertex.fail(scalarConflict(held, value));
}

function scalarConflict(held: Scalar, value: Scalar): Bottom {
  return conflict(() => `conflicting values ${describeScalar(held)} and ${describeScalar(value)}`);
}

export function taint(vertex: Vertex, unknown: Unknown): void {
  if (!vertex.unknown || (unknown.present && !vertex.unknown.present)) vertex.unknown = unknown;
}

/** Most of these lists never pass two items, and `push` would make room for seventeen. */
function appended<T>(list: T[] | undefined, item: T): T[] {
  if (!list) return [item];
  if (list.length === 1) return [list[0], item];
  list.push(item);
  return list;
}

/** Gives a child one more conjunct, which may come after something has already looked at it. */
export function addConjunct(child: Vertex, conjunct: Conjunct): void {
  child.conjuncts = appended(child.conjuncts, conjunct);
  if (child.status === Status.Expanded) child.reset();
  else if (child.status === Status.Expanding) {
    addExpression(child, conjunct.expression, conjunct.env, conjunct.closing, conjunct.trail);
  }
}

export function addField(vertex: Vertex, label: string, presence: Presence, conjunct: Conjunct): Vertex {
  let arc = vertex.find(label);
  if (arc) {
    if (presence < arc.presence) arc.presence = presence;
    addConjunct(arc, conjunct);
  } else {
    arc = new Vertex(vertex, label, [conjunct]);
    arc.presence = presence;
    vertex.attach(arc);
  }
  return arc;
}

function addLiteral(vertex: Vertex, literal: Conjunct): void {
  vertex.isStruct = true;
  run.budget.hold(0.25);
  vertex.literals = appended(vertex.literals, literal);
}

function addStruct(
  vertex: Vertex,
  struct: Struct,
  outer: Env | undefined,
  outerClosing: Closing | undefined,
  trail: Trail | undefined,
): void {
  run.budget.spend(struct.declarations.length);
  if (struct.isStrict) restrict(vertex, Kind.Struct);
  const env = new Env(outer, vertex, "", trail);
  const closing = struct.hasEmbeddings ? new Closing(Role.Host, outerClosing, vertex) : outerClosing;
  if (struct.hasEmbeddings) (closing as Closing).isInBody = struct.isInBody;
  const rank = vertex.agenda?.rank;
  addLiteral(vertex, new Conjunct(struct, env, closing, trail));
  for (const declaration of struct.declarations) {
    const { op } = declaration;
    if (op === Op.Field) {
      const conjunct = new Conjunct(declaration.value, env, closing, trail, declaration);
      const arc = addField(vertex, declaration.label, declaration.presence, conjunct);
      if (rank !== undefined && rank < arc.rank) arc.rank = rank;
    } else if (op === Op.Embedding) {
      addExpression(vertex, declaration.value, env, new Closing(Role.Embedded, closing, vertex), trail);
    } else if (op === Op.Pattern) {
      const conjunct = new Conjunct(declaration.value, env, closing, trail, declaration);
      vertex.patterns ??= [];
      vertex.patterns.push({ pattern: declaration, conjunct, filter: undefined });
    } else if (op === Op.Comprehension && struct.isStrict && isRuledOut(declaration, env)) vertex.hadTasks = true;
    else schedule(vertex, new Task(declaration, env, closing, trail, rank ?? (vertex.arcs?.length ?? 0) - 0.5));
  }
}

/** @param rest The type of further items, if the list is open. */
export function addItems(vertex: Vertex, items: readonly Conjunct[], rest: Conjunct | undefined): void {
  checkListLength(items.length);
  run.budget.spend(items.length);
  if (!vertex.items) {
    vertex.items = [];
    vertex.isOpenList = true;
  }
  const held = vertex.items;
  if (items.length > held.length ? !vertex.isOpenList : items.length < held.length && !rest) {
    vertex.fail(conflict(`incompatible list lengths (${held.length} and ${items.length})`));
    return;
  }
  for (let at = 0; at < items.length; at++) {
    if (at < held.length) addConjunct(held[at], items[at]);
    else held.push(new Vertex(vertex, at, [items[at]]));
  }
  if (!rest) vertex.isOpenList = false;
  else {
    vertex.rests ??= [];
    vertex.rests.push({ from: items.length, conjunct: rest });
  }
}

/** JSON has one kind of number, and Go writes a whole one below 1e21 in its shortest digits, without a point. */
export function scalarOfData(data: Scalar): Scalar {
  if (typeof data !== "number" || Number.isSafeInteger(data)) return data;
  return Number.isInteger(data) && Math.abs(data) < 1e21 ? BigInt(String(data)) : Decimal.fromNumber(data);
}

export const KINDS_OF_TYPES: Readonly<Record<ValueType, Kind>> = {
  string: Kind.String,
  integer: Kind.Int,
  number: Kind.Number,
  boolean: Kind.Bool,
  object: Kind.Struct,
  array: Kind.List,
};

/** The type goes to the vertex and not with the unknown, which other values are derived from. */
function addUnknown(vertex: Vertex, unknown: Unknown): void {
  const { reason, present, type } = unknown;
  if (type) restrict(vertex, KINDS_OF_TYPES[type]);
  taint(vertex, type ? new Unknown(reason, present) : unknown);
}

function addDataItems(
  vertex: Vertex,
  data: readonly DataExpression["data"][],
  closing: Closing | undefined,
  trail: Trail | undefined,
): void {
  restrict(vertex, Kind.List);
  const items = data.map((item) => new Conjunct(dataExpression(item), undefined, closing, trail));
  addItems(vertex, items, undefined);
}

function addData(
  vertex: Vertex,
  expression: DataExpression,
  closing: Closing | undefined,
  trail: Trail | undefined,
): void {
  const { data } = expression;
  if (isScalar(data)) addScalar(vertex, scalarOfData(data));
  else if (data instanceof Unknown) addUnknown(vertex, data);
  else if (Array.isArray(data)) addDataItems(vertex, data, closing, trail);
  else {
    restrict(vertex, Kind.Struct);
    addLiteral(vertex, new Conjunct(expression, undefined, closing, trail));
    const keys = keysOfData(data);
    run.budget.spend(keys.length);
    for (const key of keys) {
      const value = data instanceof Map ? (data.get(key) as Concrete) : data[key];
      const conjunct = new Conjunct(dataExpression(value), undefined, closing, trail);
      if (!(value instanceof Unknown) || value.present) addField(vertex, key, Presence.Regular, conjunct);
      else if (key === UNKNOWN_REST) taint(vertex, value);
      else addField(vertex, key, Presence.Doubtful, conjunct).doubt = value.derived();
    }
  }
}

/** Users' data reaches CUE through Go, which sorts the keys. */
export function keysOfData(data: DataObject | Map<string, Concrete>): string[] {
  if (data instanceof Map) return [...data.keys()];
  const keys = Object.keys(data);
  // They mostly are sorted, and `sort` is slow to find that out.
  for (let at = 1; at < keys.length; at++) if (keys[at] < keys[at - 1]) return keys.sort();
  return keys;
}

function addPerhaps(vertex: Vertex, { writes, unknown }: Perhaps, closing: Closing | undefined): void {
  if (writes.isOpen) taint(vertex, unknown);
  for (const [label, below] of writes.labels) {
    const isLeaf = below.labels.size === 0 && below.isOpen;
    const expression: Expression = isLeaf ? constant(unknown) : { op: Op.Perhaps, writes: below, unknown };
    addField(vertex, label, Presence.Doubtful, new Conjunct(expression, undefined, closing)).doubt = unknown;
  }
  // Only a struct that is there anyway can tell which of its fields are in doubt.
  if (writes.labels.size > 0 && !vertex.isStruct) taint(vertex, unknown);
}
