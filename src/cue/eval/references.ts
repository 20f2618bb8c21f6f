// Unifies a vertex with another by adding that one's conjuncts, so that they bind to their new place.
import { agendaOf, markUnfinished, schedule, Task, TaskState } from "./agenda.js";
import { type Closing, enterDefinition } from "./closedness.js";
import { evaluate } from "./evaluate.js";
import { expanded } from "./expand.js";
import { type Comprehension, closes, type Expression, isBraced, Op, type Struct } from "./expression.js";
import { run } from "./run.js";
import { structExpression } from "./synthesis.js";
import { addExpression, addValue, restrict } from "./unify.js";
import { Bottom, Fault, Kind, Validator } from "./value.js";
import { type Conjunct, type Env, LET_LABEL, Status, Trail, Vertex } from "./vertex.js";

/** Evaluates the references and other expressions on a vertex's agenda. */
export function followReferences(vertex: Vertex): void {
  const agenda = agendaOf(vertex);
  const { rank } = agenda;
  agenda.rank = undefined;
  while (!vertex.hasConflict) {
    if (agenda.nextReference < agenda.references.length) {
      const { expression, env, closing, trail } = agenda.references[agenda.nextReference++];
      const error = addEvaluated(vertex, expression, env, closing, trail, false);
      if (error) block(vertex, new Task(expression, env, closing, trail), error);
      continue;
    }
    const cyclic = vertex.isGrounded ? agenda.cyclic?.shift() : undefined;
    if (!cyclic) break;
    copyConjuncts(vertex, cyclic.trail, cyclic.closing);
  }
  agenda.rank = rank;
}

export function block(vertex: Vertex, task: Task, error: Bottom): void {
  if (error.fault !== Fault.Cycle) {
    vertex.fail(error);
    return;
  }
  task.state = TaskState.Blocked;
  task.error = error;
  schedule(vertex, task);
  markUnfinished(agendaOf(vertex), task);
}

/**
 * @param isAlone Whether the vertex has no other conjunct, so that it can share what it refers to.
 * @returns The error, if the expression has no value.
 */
export function addEvaluated(
  vertex: Vertex,
  expression: Expression,
  env: Env | undefined,
  closing: Closing | undefined,
  trail: Trail | undefined,
  isAlone: boolean,
): Bottom | undefined {
  run.trail = trail;
  const value = evaluate(expression, env);
  if (value instanceof Bottom) return value;
  if (value instanceof Vertex) return addVertex(vertex, value, expression, closing, trail, isAlone);
  if (value instanceof Validator && (value.builtin.isOpening || value.kinds === Kind.List)) {
    const agenda = agendaOf(vertex);
    agenda.openers = [...(agenda.openers ?? []), closing];
  }
  addValue(vertex, value);
  return undefined;
}

function isAncestor(target: Vertex, vertex: Vertex): boolean {
  let above = vertex.parent;
  while (above && above.depth > target.depth) above = above.parent;
  return above !== undefined && (above === target || above.origin === target);
}

function isComposite({ expression }: Conjunct): boolean {
  return expression.op === Op.Struct ? expression.isStrict : expression.op === Op.List;
}

/** `a: a` says nothing about `a`. But braces on the way back to `a` make it a struct, unless that way passes a `let`. */
function addSelf(vertex: Vertex, reference: Expression, trail: Trail | undefined): undefined {
  const way = [reference];
  for (let step = trail; step?.into === vertex; step = step.up) way.push(step.reference);
  vertex.isStruct ||= isBraced(reference) || (way.some(isBraced) && !way.some(({ op }) => op === Op.LetReference));
}

/**
 * A struct can call itself as a function does, as in `for k, v in x {(#F & {x: v}).out}`: CUE looks for no cycle in
 * an operand inside a loop, nor in a `let`. Such a recursion ends with its data, or at a limit.
 */
function mayRecurse({ parent, label, conjuncts }: Vertex): boolean {
  if (parent || conjuncts[0].expression.op === Op.Link) return false;
  for (let { env } = conjuncts[0]; env; env = env.up) if (env.key !== "") return true;
  return label === LET_LABEL && !run.dialect.has("oldCycles");
}

const embeds = ({ declarations }: Struct): boolean => declarations.some(({ op }) => op === Op.Embedding);

/** Whether a struct literal is an alternative of a disjunction, at any depth of the text. Embeddings stay closed. */
function hasStructAlternative(expression: Expression | Comprehension, isAlternative: boolean = false): boolean {
  switch (expression.op) {
    case Op.Struct:
      return (
        isAlternative || expression.declarations.some((each) => "value" in each && hasStructAlternative(each.value))
      );
    case Op.List:
      return [...expression.items, expression.rest].some((each) => each && hasStructAlternative(each, isAlternative));
    case Op.Disjunction:
      return (
        !expression.alternatives.some(({ value }) => isBraced(value) || (value.op === Op.Struct && embeds(value))) &&
        expression.alternatives.some(({ value }) => hasStructAlternative(value, true))
      );
    default:
      return false;
  }
}

/** CUE v0.9.2 copies where v0.14.1 shares. That shows if a definition around the target had ruled out alternatives. */
function isOpenedByCopy({ conjuncts }: Vertex, reference: Expression): boolean {
  return (
    !closes(reference) &&
    conjuncts.length > 1 &&
    conjuncts.some(({ closing, expression }) => closing?.matters && hasStructAlternative(expression)) &&
    run.dialect.has("copiesLoseClosedness")
  );
}

function addVertex(
  vertex: Vertex,
  target: Vertex,
  reference: Expression,
  closing: Closing | undefined,
  trail: Trail | undefined,
  isAlone: boolean,
): Bottom | undefined {
  if (target === vertex || target === vertex.origin) return addSelf(vertex, reference, trail);
  let isCyclic = isAncestor(target, vertex);
  for (let step = trail; step; step = step.up) {
    if (step.target !== target) continue;
    isCyclic = true;
    if (step.into !== vertex) continue;
    // In `#A: #A | {}`, the first alternative is closed too.
    if (step === trail && vertex.origin && closes(reference))
      addExpression(vertex, { ...structExpression([]), isStrict: false }, undefined, closing, trail);
    return addSelf(vertex, reference, trail);
  }
  if (isCyclic && !mayRecurse(vertex)) {
    const agenda = agendaOf(vertex);
    agenda.cyclic ??= [];
    agenda.cyclic.push({ trail: new Trail(trail, reference, target, vertex, true), closing });
    return undefined;
  }
  if (isAlone ? !isOpenedByCopy(target, reference) : !target.conjuncts.some(isComposite)) {
    const held = expanded(target);
    if (held.status === Status.Expanded && target.status === Status.Expanded) {
      if (isAlone) {
        vertex.forward = target;
        return undefined;
      }
      if (isLeaf(held)) return addLeaf(vertex, held, trail);
    }
  }
  copyConjuncts(vertex, new Trail(trail, reference, target, vertex, trail?.isCyclic === true), closing);
  return undefined;
}

/** A value without fields, items or alternatives means the same wherever it is used. */
function isLeaf(vertex: Vertex): boolean {
  if (vertex.literals || vertex.items || vertex.arcs || vertex.choice || vertex.isTentative) return false;
  return vertex.scalar !== undefined || !(vertex.agenda?.cyclic?.length || vertex.agenda?.openers);
}

function addLeaf(vertex: Vertex, leaf: Vertex, trail: Trail | undefined): Bottom | undefined {
  if (leaf.error) return leaf.error;
  if (leaf.scalar !== undefined) {
    if (!trail?.isCyclic) vertex.isGrounded = true;
    addValue(vertex, leaf.scalar);
    return undefined;
  }
  if (leaf.unknown) addValue(vertex, leaf.unknown);
  restrict(vertex, leaf.kinds);
  vertex.hasTop ||= leaf.hasTop;
  for (const constraint of leaf.constraints ?? []) addValue(vertex, constraint);
  return undefined;
}

/** Below this many references, a search for repeats costs less than a repeat does. */
const MAX_REMEMBERED = 64;

function isRepeat(vertex: Vertex, trail: Trail, closing: Closing | undefined): boolean {
  const agenda = agendaOf(vertex);
  agenda.followed ??= [];
  agenda.followedUnder ??= [];
  const { followed, followedUnder } = agenda;
  for (let at = 0; at < followed.length; at++) {
    const isSame = followed[at].target === trail.target && followedUnder[at] === closing;
    if (isSame && closes(followed[at].reference) === closes(trail.reference)) return true;
  }
  if (followed.length < MAX_REMEMBERED) {
    followed.push(trail);
    followedUnder.push(closing);
  }
  return false;
}

/** As in CUE, the copies are closed by the way they are referred to, not by where they stood. */
function copyConjuncts(vertex: Vertex, trail: Trail, outer: Closing | undefined): void {
  if (isRepeat(vertex, trail, outer)) return;
  const closing = closes(trail.reference) ? enterDefinition(outer, vertex, isBraced(trail.reference)) : outer;
  const { conjuncts } = trail.target;
  run.budget.spend(conjuncts.length);
  for (const { expression, env } of conjuncts) addExpression(vertex, expression, env, closing, trail);
}
