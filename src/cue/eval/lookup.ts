// Reads values: defaults, concrete operands, fields and items.
import { formatPath, Unknown } from "../../base/data.js";
import { mayDeclare } from "./agenda.js";
import { hasEllipsis } from "./closedness.js";
import { describe, describeKinds, describeVertex } from "./describe.js";
import { advance, awaited, expanded } from "./expand.js";
import { constant, type Index, Op, type Selector } from "./expression.js";
import { isRegular, nameOf } from "./label.js";
import { applyPatterns } from "./patterns.js";
import { run } from "./run.js";
import {
  Bottom,
  conflict,
  Fault,
  incomplete,
  isScalar,
  Kind,
  type Operand,
  Pending,
  TOP,
  UnsetEarly,
  type Value,
} from "./value.js";
import { Presence, Status, Vertex, vertexOf } from "./vertex.js";

/** The vertex that holds the value of `vertex` once a default is taken. */
export function chosen(vertex: Vertex): Vertex {
  const held = expanded(vertex);
  return held.choice?.defaults.length === 1 ? held.choice.defaults[0] : held;
}

export function cycle(blocker: Vertex): Bottom {
  const pending = new Pending(blocker);
  return blocker.agenda?.isForced ? new Bottom(Fault.Cycle, pending.message, blocker) : pending;
}

function named(vertex: Vertex, label?: string): string {
  return formatPath(label === undefined ? vertex.path : [...vertex.path, nameOf(label)]);
}

export function notConcrete(vertex: Vertex): Bottom {
  return incomplete(() => `${named(vertex) || "the value"} is not concrete (${describeVertex(expanded(vertex))})`);
}

/**
 * A scalar, a struct or a list, with the default taken; or why there is none.
 * @param wanted What cannot become one of these kinds is wrong already, and not just incomplete.
 */
export function concrete(value: Value, wanted: Kind = Kind.Top): Operand {
  if (!(value instanceof Vertex)) {
    if (isScalar(value) || value instanceof Bottom || value instanceof Unknown) return value;
    return notAValue(value);
  }
  const held = chosen(value);
  if (held.status === Status.Expanding) {
    if (held.scalar === undefined && !held.isStruct && !held.items) advance(held);
    if (held.scalar !== undefined) return held.scalar;
    return held.isStruct || held.items ? held : cycle(held);
  }
  if (held.error) return held.error;
  if (held.scalar !== undefined) return held.scalar;
  if (held.isStruct || held.items) return held;
  if (held.unknown || held.choice || held.kinds & wanted) return held.unknown ?? notConcrete(value);
  return wrongKind(held, wanted);
}

// V8 allocates what a closure captures on entering the function, so the busiest functions have their errors made here.
function notAValue(value: Value): Bottom {
  return conflict(() => `${describe(value)} is not a concrete value`);
}

function wrongKind(held: Vertex, wanted: Kind): Bottom {
  return conflict(() => `expected ${describeKinds(wanted)}, got ${describeVertex(held)}`);
}

function notSet(vertex: Vertex, label: string, isOptional: boolean, fault: Fault): Bottom {
  return new Bottom(fault, () => `${named(vertex, label)} is ${isOptional ? "optional and " : ""}not set`, vertex);
}

function asConflict(error: Bottom): Bottom {
  return conflict(() => error.message);
}

/** A field of a vertex that is expanded, or being expanded. */
export function lookUp(vertex: Vertex, label: string, path?: readonly string[]): Vertex | Bottom | Unknown {
  const isUnderWay = vertex.status === Status.Expanding;
  if (isUnderWay) advance(vertex, path ?? [label]);
  const obstacle = isUnderWay || vertex.isTentative ? awaited(vertex, path ?? [label]) : undefined;
  if (obstacle) return obstacle;
  const arc = vertex.find(label);
  if (arc && arc.presence !== Presence.Optional) {
    if (arc.presence === Presence.Doubtful) return arc.doubt as Unknown;
    if (!isUnderWay && !vertex.isTentative) return arc;
    applyPatterns(vertex, arc);
    // The field has not been told yet that an unknown value may add to it.
    return vertex.unknown && typeof concreteSoFar(arc) === "object" ? vertex.unknown.derived() : arc;
  }
  if (vertex.unknown) return vertex.unknown.derived();
  return notSet(vertex, label, arc !== undefined, isUnderWay ? Fault.Cycle : Fault.Incomplete);
}

/** The scalar that no further conjunct can change, or else the vertex. */
function concreteSoFar(arc: Vertex): Operand {
  const { scalar } = expanded(arc);
  return scalar === undefined ? arc : scalar;
}

/** Whether a vertex under way still waits for the disjunction, or the one expression, that would give it fields. */
function isShapeless({ agenda, arcs }: Vertex): boolean {
  return !arcs && (!agenda || Boolean(agenda.disjunctions?.length));
}

/** The vertex to select from, or why there is none. */
function container(value: Value, what: () => string): Vertex | Bottom | Unknown {
  if (value instanceof Bottom) return value;
  if (value instanceof Unknown) return value.derived();
  if (!(value instanceof Vertex)) return conflict(() => `cannot select ${what()} from ${describe(value)}`);
  const held = chosen(value);
  if (held.status === Status.Expanding) return isShapeless(held) ? cycle(held) : held;
  if (held.error) return held.error;
  if (held.arcs || held.isStruct || held.items) return held;
  if (held.unknown && held.scalar === undefined) return held.unknown.derived();
  if (held.choice || held.kinds & (Kind.Struct | Kind.List)) return notConcrete(value);
  return conflict(() => `cannot select ${what()} from ${describeVertex(held)}`);
}

/** CUE learns that a struct is closed or incomplete when it gets to its declaration, and not before. */
function isReadEarly(struct: Vertex, selector: Selector | Index | undefined): boolean {
  const declaration = struct.conjuncts[0].field?.syntax;
  return declaration !== undefined && selector !== undefined && selector.offset < declaration.end;
}

function forbids(struct: Vertex, label: string, selector: Selector | Index | undefined): boolean {
  if (struct.patterns || !isRegular(label)) return false;
  const isInDefinition = selector?.op === Op.Selector ? selector.isInDefinition : selector?.closes === true;
  return (struct.isClosed || (isInDefinition && !struct.literals?.some(hasEllipsis))) && !struct.find(label);
}

/** To an alternative that reads it early, CUE v0.9.2 shows a field as `_` even if its condition turns out false. */
function staysOpen({ literals = [], hadTasks }: Vertex, label: string): boolean {
  if (!hadTasks || !run.stack.at(-1)?.origin) return false;
  return literals.some((literal) => mayDeclare(literal, label)) && run.dialect.has("earlyReadsStayOpen");
}

export function select(value: Value, label: string, selector?: Selector | Index): Vertex | Bottom | Unknown {
  const held = value instanceof Vertex ? chosen(value) : undefined;
  if (held?.isStruct && (!held.error || held.agenda?.suspension)) {
    const found = lookUp(held, label, selector?.op === Op.Selector ? selector.path : undefined);
    if (!(found instanceof Bottom) || found.fault !== Fault.Incomplete) return found;
    // A candidate of a disjunction has been worked out in full, wherever it is declared.
    if (!held.origin && isReadEarly(value as Vertex, selector)) {
      if (held.find(label)) return new UnsetEarly(found);
      return staysOpen(held, label) ? vertexOf(constant(TOP)) : found;
    }
    return forbids(held, label, selector) ? asConflict(found) : found;
  }
  return selectFromOther(value, held, label, selector);
}

/** For anything but a sound struct. */
function selectFromOther(
  value: Value,
  held: Vertex | undefined,
  label: string,
  selector: Selector | Index | undefined,
): Vertex | Bottom | Unknown {
  if (selector && held?.error?.fault === Fault.Incomplete && held.find(label)?.presence === Presence.Regular) {
    if (selector.target.op === Op.LetReference || isReadEarly(value as Vertex, selector)) return lookUp(held, label);
  }
  const found = container(value, () => `field ${nameOf(label)}`);
  if (!(found instanceof Vertex)) return found;
  const isStructless = found.status === Status.Expanded && !found.isStruct && !found.unknown;
  if (isStructless && isRegular(label))
    return conflict(() => `cannot select field ${label} from ${describeVertex(found)}`);
  return lookUp(found, label);
}

export function selectItem(value: Value, index: number): Vertex | Bottom | Unknown {
  const list = container(value, () => `item ${index}`);
  if (!(list instanceof Vertex)) return list;
  if (list.status === Status.Expanding) advance(list);
  const item = list.items?.[index];
  if (item) return item;
  if (list.status === Status.Expanding) return cycle(list);
  if (list.unknown && !list.items) return list.unknown.derived();
  const text = `index ${index} is out of range for a list of length ${list.items?.length ?? 0}`;
  return list.isOpenList && index >= 0 ? incomplete(text) : conflict(text);
}

/** All fields of a struct, whatever their kind, in the order of their declaration. */
export function arcsOf({ arcs }: Vertex): readonly Vertex[] {
  if (!arcs) return [];
  for (let at = 1; at < arcs.length; at++) {
    if (arcs[at].rank < arcs[at - 1].rank) return arcs.toSorted((a, b) => a.rank - b.rank);
  }
  return arcs;
}

/** The items of a list or the regular fields of a struct, as `for` sees them. */
export function membersOf(vertex: Vertex, unsetRequired: "fail" | "skip" = "fail"): Vertex[] | Bottom | Unknown {
  if (vertex.status === Status.Expanding) advance(vertex);
  if (vertex.items) return vertex.items;
  if (vertex.unknown) return vertex.unknown.derived();
  const members: Vertex[] = [];
  run.budget.spend(vertex.arcs?.length ?? 0);
  for (const arc of arcsOf(vertex)) {
    if (!isRegular(arc.label as string) || arc.presence === Presence.Optional) continue;
    if (arc.presence === Presence.Doubtful) return arc.doubt as Unknown;
    if (arc.presence === Presence.Required) {
      if (unsetRequired === "skip") continue;
      return incomplete(() => `${named(arc)} is required but not set`);
    }
    if (vertex.status === Status.Expanding) applyPatterns(vertex, arc);
    members.push(arc);
  }
  return members;
}
