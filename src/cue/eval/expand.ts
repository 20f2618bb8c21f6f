// Works out one level of a vertex: literals, then references, then disjunctions, then comprehensions.
import { LimitError } from "../../base/limits.js";
import {
  type Agenda,
  addsAnyField,
  declares,
  declaresLabel,
  namesFields,
  runningTask,
  Task,
  TaskState,
  writesOf,
} from "./agenda.js";
import { checkClosedness } from "./closedness.js";
import { checkConstraints } from "./constraints.js";
import { fitsConstants, forkCandidates, takeDisjunction } from "./disjunction.js";
import { constant, type Expression, Op } from "./expression.js";
import { applyPatterns } from "./patterns.js";
import { addEvaluated, block, followReferences } from "./references.js";
import { run } from "./run.js";
import { sharedValueOf } from "./sharing.js";
import { runTask } from "./tasks.js";
import { addConjunct, addExpression, scalarOfData } from "./unify.js";
import { type Bottom, conflict, Fault, incomplete, isScalar, Kind, kindOf, Pending } from "./value.js";
import { Conjunct, Presence, Status, type Vertex } from "./vertex.js";

/** Each level takes some ten JavaScript frames, of which there is room for about ten thousand. */
const MAX_DEPENDENCY_DEPTH = 600;

/** The vertex that holds the value of `vertex`, expanded unless that is under way. */
export function expanded(vertex: Vertex): Vertex {
  let current = vertex;
  for (let hops = 0; ; hops++) {
    if (current.status !== Status.Expanded || current.isTentative) {
      if (current.status !== Status.Expanding) expand(current);
      else if (current.agenda?.candidate) return lookAtCandidate(current, current.agenda);
    }
    if (!current.forward) return current;
    // Late conjuncts can make two vertices forward to each other.
    if (hops > MAX_DEPENDENCY_DEPTH) run.budget.spend(hops);
    current = current.forward;
  }
}

/** What is worked out from a candidate holds only while that candidate is tried. CUE shows no scalar that is on trial. */
function lookAtCandidate(vertex: Vertex, agenda: Agenda): Vertex {
  const { isStruct, items } = agenda.candidate as Vertex;
  if (!isStruct && !items && run.stack.at(-1) !== agenda.candidate) return vertex;
  agenda.onlookers ??= [];
  for (let at = run.stack.length - 1; at >= 0 && run.stack[at] !== vertex; at--) agenda.onlookers.push(run.stack[at]);
  return agenda.candidate as Vertex;
}

export function expand(vertex: Vertex): void {
  const suspended = vertex.agenda?.suspension && vertex.agenda;
  if (vertex.isTentative && !suspended) vertex.reset();
  run.budget.spend(1);
  const alone = vertex.conjuncts.length === 1 && !vertex.origin && !suspended ? vertex.conjuncts[0] : undefined;
  if (alone ? takeAtOnce(vertex, alone.expression) : !vertex.agenda && takeFittingScalar(vertex)) {
    vertex.status = Status.Expanded;
    return;
  }
  if (run.stack.length >= MAX_DEPENDENCY_DEPTH) {
    throw new LimitError(`a value depends on a chain of more than ${MAX_DEPENDENCY_DEPTH} others`);
  }
  const { trail } = run;
  vertex.status = Status.Expanding;
  run.stack.push(vertex);
  try {
    if (suspended) resume(vertex, suspended);
    else unifyConjuncts(vertex, alone);
    vertex.status = Status.Expanded;
  } finally {
    // A caller may look at this vertex again, so reset it if a limit left it half done.
    if (vertex.status === Status.Expanding) vertex.reset();
    run.stack.pop();
    run.trail = trail;
  }
}

/** Most vertices are one scalar, or one literal whose value is shared. */
function takeAtOnce(vertex: Vertex, expression: Expression): boolean {
  const { op } = expression;
  if (op === Op.Constant || op === Op.Data) {
    const value = op === Op.Constant ? expression.value : expression.data;
    if (!isScalar(value)) return false;
    vertex.scalar = scalarOfData(value);
    vertex.kinds = kindOf(vertex.scalar);
    return true;
  }
  const isShareable = op === Op.Struct || op === Op.Disjunction || op === Op.List;
  const shared = isShareable && expression.isLiteral ? sharedValueOf(expression) : undefined;
  if (!shared || shared === vertex) return false;
  vertex.forward = shared;
  return true;
}

/** Most properties are a scalar that fits a type of constants, such as `*80 | int & >0`. */
function takeFittingScalar(vertex: Vertex): boolean {
  if (vertex.conjuncts.length !== 2) return false;
  const first = vertex.conjuncts[0].expression;
  const second = vertex.conjuncts[1].expression;
  const isDataFirst = first.op === Op.Data;
  const given = isDataFirst ? first : second;
  if (given.op !== Op.Data || !isScalar(given.data)) return false;
  const scalar = scalarOfData(given.data);
  if (!fitsConstants(isDataFirst ? second : first, scalar)) return false;
  vertex.scalar = scalar;
  vertex.kinds = kindOf(scalar);
  return true;
}

function unifyConjuncts(vertex: Vertex, alone: Conjunct | undefined): void {
  if (alone && alone.expression.op >= Op.Link) {
    const { expression, env, closing, trail } = alone;
    const error = addEvaluated(vertex, expression, env, closing, trail, true);
    if (error) block(vertex, new Task(expression, env, closing, trail), error);
    if (vertex.forward) {
      if (vertex.conjuncts.length > 1) vertex.isTentative = true;
      return;
    }
  } else {
    const { conjuncts } = vertex;
    for (let at = 0, count = conjuncts.length; at < count; at++) {
      const { expression, env, closing, trail } = conjuncts[at];
      addExpression(vertex, expression, env, closing, trail);
    }
  }
  if (vertex.agenda && !workThrough(vertex, vertex.agenda)) return;
  finish(vertex);
}

/** Its fields stay the same vertices, since others may be reading them. */
function resume(vertex: Vertex, agenda: Agenda): void {
  vertex.error = agenda.suspension?.error;
  vertex.isTentative = false;
  agenda.suspension = undefined;
  if (workThrough(vertex, agenda)) finish(vertex);
}

/** @returns False if it is suspended, or a disjunction is left to candidates. */
function workThrough(vertex: Vertex, agenda: Agenda): boolean {
  for (;;) {
    followReferences(vertex);
    if (vertex.hasConflict) return true;
    if (agenda.disjunctions?.length) {
      if (takeDisjunction(vertex, agenda)) continue;
      if (!vertex.origin) forkCandidates(vertex, agenda);
      return false;
    }
    const { tasks } = agenda;
    if (!tasks) break;
    if (agenda.nextTask < tasks.length) {
      const task = tasks[agenda.nextTask++];
      if (task.state === TaskState.Waiting) runTask(vertex, task);
    } else if (!agenda.unfinished?.length || !retryBlocked(vertex, agenda, [...agenda.unfinished])) break;
  }
  if (agenda.cyclic?.length) vertex.fail(conflict("structural cycle"));
  if (!agenda.unfinished?.length) return true;
  if (vertex.arcs && !vertex.origin && !vertex.hasConflict && suspend(vertex, agenda, agenda.unfinished)) return false;
  for (const task of agenda.unfinished) giveUp(vertex, agenda, task);
  return true;
}

/** A struct that waits for another vertex can be read meanwhile, where its blocked tasks do not write. */
function suspend(vertex: Vertex, agenda: Agenda, blocked: readonly Task[]): boolean {
  const pending = blocked.find(({ error }) => error instanceof Pending && error.blocker !== vertex)?.error;
  if (!pending) return false;
  agenda.suspension = { error: vertex.error };
  vertex.error = pending;
  vertex.isTentative = true;
  return true;
}

/** @returns Whether anything has changed. */
function retryBlocked(vertex: Vertex, agenda: Agenda, blocked: readonly Task[]): boolean {
  // A lone task would find all as it left it.
  const isWorthIt = agenda.isForced || vertex.arcs !== undefined || (agenda.tasks as Task[]).length > 1;
  if (isWorthIt && blocked.filter((task) => task.state === TaskState.Blocked && runTask(vertex, task)).length > 0)
    return true;
  if (agenda.isForced) return false;
  agenda.isForced = blocked.some(({ error }) => error instanceof Pending && error.blocker === vertex);
  return agenda.isForced;
}

function giveUp(vertex: Vertex, agenda: Agenda, task: Task): void {
  const { error } = task;
  if (!error) return;
  if (vertex.scalar !== undefined && task.work.op < Op.Field) {
    agenda.postponed ??= [];
    agenda.postponed.push(task);
  } else if (error.blocker === vertex) vertex.fail(incomplete(() => error.message));
  else vertex.fail(error);
}

/** Whether no task can add to a field, which spares a search through thousands for each look at it. */
function isOutOfReach(agenda: Agenda, label: string): boolean {
  const { tasks = [] } = agenda;
  if (tasks.length < 32) return false;
  agenda.reach ??= { labels: new Set(), isOpen: false, tasksSeen: 0 };
  const { reach } = agenda;
  for (; reach.tasksSeen < tasks.length; reach.tasksSeen++) {
    const task = tasks[reach.tasksSeen];
    reach.isOpen ||= addsAnyField(task);
    if (task.work.op === Op.Comprehension) for (const each of writesOf(task.work).labels.keys()) reach.labels.add(each);
  }
  return !reach.isOpen && !reach.labels.has(label);
}

/** Runs what could add to `path` in a vertex that is being expanded; with no path, all that is left. */
export function advance(vertex: Vertex, path?: readonly string[]): void {
  const { agenda } = vertex;
  if (!agenda) return;
  followReferences(vertex);
  const runThose = (isDue: (task: Task) => boolean): void => {
    run.budget.spend(((agenda.tasks?.length ?? 0) - agenda.nextTask) >>> 3);
    for (let at = agenda.nextTask; agenda.tasks && at < agenda.tasks.length; at++) {
      const task = agenda.tasks[at];
      if (task.state !== TaskState.Waiting || !isDue(task)) continue;
      runTask(vertex, task);
      followReferences(vertex);
    }
  };
  const { trail } = run;
  const reader = runningTask(agenda);
  if (!path) runThose(() => true);
  else if (!isOutOfReach(agenda, path[0])) {
    // What writes beside the path can still bear on it. The rounds of one loop are spared, or they would all nest.
    runThose((task) => (task.work === reader?.work ? declares(task, path) : declaresLabel(task, path[0])));
    const isSet = vertex.find(path[0])?.presence === Presence.Regular;
    if (!isSet || !(reader && addsAnyField(reader))) runThose(addsAnyField);
  }
  run.trail = trail;
}

/** Why `path` cannot be read yet in a vertex that is being expanded or is tentative: a task may still write there. */
export function awaited(vertex: Vertex, path: readonly string[]): Bottom | undefined {
  const { agenda } = vertex;
  if (!agenda?.unfinished?.length || (agenda.isForced && vertex.status === Status.Expanding)) return undefined;
  const reader = run.stack.at(-1) === vertex ? runningTask(agenda) : undefined;
  const isSet = vertex.find(path[0])?.presence === Presence.Regular;
  run.budget.spend(agenda.unfinished.length >>> 2);
  const writer = agenda.unfinished.find(
    (task) => task !== reader && (declares(task, path) || (!isSet && addsAnyField(task))),
  );
  if (!writer) return undefined;
  return vertex.status === Status.Expanding ? new Pending(vertex) : vertex.error;
}

function finish(vertex: Vertex): void {
  if (vertex.error?.fault === Fault.Cycle) vertex.isTentative = true;
  if (vertex.hasConflict) return;
  if (vertex.isStruct && vertex.kinds !== Kind.Struct) {
    // Braces around nothing but embeddings make a struct only if those are nothing else.
    const staysTop =
      vertex.hasTop &&
      (!vertex.agenda?.tasks?.some(namesFields) || (!vertex.unknown && run.dialect.has("topStaysOpen")));
    if (vertex.kinds & Kind.Struct && !vertex.unknown && !staysTop) vertex.kinds = Kind.Struct;
    else vertex.isStruct = false;
  }
  if (vertex.patterns && vertex.arcs) for (const arc of vertex.arcs) applyPatterns(vertex, arc);
  if (vertex.items && vertex.rests) {
    for (const { from, conjunct } of vertex.rests) {
      for (let at = from; at < vertex.items.length; at++) addConjunct(vertex.items[at], conjunct);
    }
  }
  if (vertex.unknown) spreadUnknown(vertex, new Conjunct(constant(vertex.unknown.derived())));
  else if (vertex.literals && !vertex.error) checkClosedness(vertex, vertex.literals);
  if (vertex.constraints) checkConstraints(vertex, vertex.constraints);
  if (vertex.agenda && !vertex.error) retireAgenda(vertex, vertex.agenda);
}

/** Agendas that are done would be a third of the memory that a value holds. */
function retireAgenda(vertex: Vertex, { tasks, postponed, openers, cyclic, isForced }: Agenda): void {
  vertex.hadTasks ||= tasks !== undefined;
  if (!(vertex.isTentative || postponed || openers || cyclic || isForced)) vertex.agenda = undefined;
}

function spreadUnknown(vertex: Vertex, unknown: Conjunct): void {
  if (vertex.isOpenList) vertex.items = undefined;
  for (const item of vertex.items ?? []) addConjunct(item, unknown);
  for (const arc of vertex.arcs ?? []) {
    addConjunct(arc, unknown);
    if (arc.presence <= Presence.Doubtful) continue;
    arc.presence = Presence.Doubtful;
    arc.doubt = vertex.unknown?.derived();
  }
}
