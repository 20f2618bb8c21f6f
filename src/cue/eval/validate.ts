// Walks a value to its leaves, which forces everything that is not optional.
import type { Unknown } from "../../base/data.js";
import { violation } from "./constraints.js";
import { expanded } from "./expand.js";
import { constant, type Expression, Op } from "./expression.js";
import { fittingData } from "./fitting.js";
import { run } from "./run.js";
import { type Bottom, conflict, Fault, isScalar } from "./value.js";
import { Conjunct, Presence, Status, Vertex } from "./vertex.js";

const CHECKED = -1;
const STRUCTURAL_CYCLE = conflict("structural cycle");
let walks = 0;
/** How often a walk has met something unfinished. What is found across such a meeting is not kept. */
let gaps = 0;

/** The first conflict in or below a vertex. Incomplete values are none. */
export function findConflict(vertex: Vertex): Bottom | undefined {
  walks = (walks % 0x3fffffff) + 1;
  return visit(vertex, walks);
}

/** Data holds no conflict, so it need not become vertices to be checked. */
export function isPlainData({ conjuncts }: Vertex): boolean {
  return conjuncts.length === 1 && conjuncts[0].expression.op === Op.Data;
}

function visit(start: Vertex, walk: number): Bottom | undefined {
  if (start.status === Status.Fresh && (isPlainData(start) || fittingData(start))) return undefined;
  const vertex = expanded(start);
  if (vertex.walk === CHECKED) return vertex.conflictBelow;
  if (vertex.hasConflict) return vertex.error;
  if (vertex.walk === walk) return STRUCTURAL_CYCLE;
  if (vertex.status !== Status.Expanded || vertex.isTentative || vertex.walk !== 0) {
    gaps++;
    return undefined;
  }
  if (!vertex.arcs && !vertex.items && !vertex.isStruct) return vertex.agenda?.postponed && checkPostponed(vertex);
  const gapsBefore = gaps;
  vertex.walk = walk;
  try {
    const found = visitAll(vertex.arcs, walk) ?? visitAll(vertex.items, walk) ?? checkValidators(vertex);
    if (gaps === gapsBefore && vertex.walk === walk) {
      vertex.walk = CHECKED;
      vertex.conflictBelow = found;
    }
    return found;
  } finally {
    if (vertex.walk === walk) vertex.walk = 0;
  }
}

function visitAll(children: readonly Vertex[] | undefined, walk: number): Bottom | undefined {
  if (!children) return undefined;
  for (const child of children) {
    const isChecked = child.presence === Presence.Regular || child.presence === Presence.Required;
    const found = isChecked ? visit(child, walk) : undefined;
    if (found) return found;
  }
  return undefined;
}

function checkValidators(vertex: Vertex): Bottom | undefined {
  if (!vertex.constraints || vertex.scalar !== undefined || vertex.error || vertex.unknown) return undefined;
  for (const constraint of vertex.constraints) {
    const error = violation(constraint, vertex);
    if (!error) continue;
    vertex.validatorFault = error;
    if (error.fault === Fault.Conflict) return error;
  }
  return undefined;
}

function checkPostponed(vertex: Vertex): Bottom | undefined {
  const { agenda, scalar } = vertex;
  if (!agenda?.postponed || !isScalar(scalar) || scalar === undefined) return undefined;
  const conjuncts = agenda.postponed.map(({ work, env }) => new Conjunct(work as Expression, env));
  const check = expanded(new Vertex(undefined, "", [new Conjunct(constant(scalar)), ...conjuncts]));
  if (!check.agenda?.postponed) agenda.postponed = undefined;
  if (check.error) vertex.fail(check.error);
  return check.hasConflict ? check.error : undefined;
}

/** Any unknown value in or below a vertex that is free of conflicts. One beside a scalar counts: it may differ. */
export function findUnknown(start: Vertex, seen: Set<Vertex> = new Set()): Unknown | undefined {
  const vertex = expanded(start);
  if (vertex.unknown) return vertex.unknown;
  const children = vertex.items ?? vertex.arcs;
  if (!children || seen.has(vertex)) return undefined;
  seen.add(vertex);
  run.budget.spend(children.length);
  for (const child of children) {
    if (child.presence === Presence.Doubtful) return child.doubt;
    const unknown = child.presence === Presence.Regular ? findUnknown(child, seen) : undefined;
    if (unknown) return unknown;
  }
  return undefined;
}
