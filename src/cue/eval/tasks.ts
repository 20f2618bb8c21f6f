// Comprehensions and dynamic fields.
import { Unknown } from "../../base/data.js";
import { checkListLength } from "../../base/limits.js";
import type { Scalar } from "../scalar.js";
import { agendaOf, markUnfinished, type Task, TaskState, writesOf } from "./agenda.js";
import { circularCondition } from "./circular.js";
import { Closing, Role } from "./closedness.js";
import { describe } from "./describe.js";
import { operand, reach, refuse } from "./evaluate.js";
import { type Comprehension, type DynamicField, type Expression, type List, Op, type Writes } from "./expression.js";
import { concrete, membersOf } from "./lookup.js";
import { addEvaluated } from "./references.js";
import { run } from "./run.js";
import { stalledLet } from "./stalled.js";
import { addExpression, addField, addItems, restrict, taint } from "./unify.js";
import { isRuledOut } from "./unset.js";
import { Bottom, conflict, Fault, Kind, UnsetEarly } from "./value.js";
import { Conjunct, Env, Vertex } from "./vertex.js";

/** @returns False if the task met a cycle, and is blocked. */
export function runTask(vertex: Vertex, task: Task): boolean {
  const { work } = task;
  const agenda = agendaOf(vertex);
  if (task.state === TaskState.Waiting) markUnfinished(agenda, task);
  task.state = TaskState.Running;
  run.trail = task.trail;
  let error: Bottom | undefined;
  if (work.op === Op.Comprehension) error = addComprehension(vertex, work, task);
  else if (work.op === Op.DynamicField) error = addDynamicField(vertex, work, task);
  else if (work.op === Op.List) error = addList(vertex, work, task);
  else error = addEvaluated(vertex, work, task.env, task.closing, task.trail, false);
  const isBlocked = error?.fault === Fault.Cycle;
  task.state = isBlocked ? TaskState.Blocked : TaskState.Done;
  task.error = error;
  if (isBlocked) return false;
  const unfinished = agenda.unfinished as Task[];
  if (unfinished.at(-1) === task) unfinished.pop();
  else unfinished.splice(unfinished.indexOf(task), 1);
  if (error) vertex.fail(error);
  return true;
}

/**
 * Collects the scope of each result, from clause `at` on.
 * @returns An error, or the unknown value on which further results depend.
 */
function collect(
  comprehension: Comprehension,
  at: number,
  env: Env | undefined,
  results: (Env | undefined)[],
): Bottom | Unknown | undefined {
  run.budget.spend(1);
  if (at === comprehension.clauses.length) {
    checkListLength(results.push(env));
    return undefined;
  }
  const { type, expression } = comprehension.clauses[at];
  if (type === "let") {
    const value = new Vertex(undefined, "", [new Conjunct(expression, env, undefined, run.trail)]);
    return collect(comprehension, at + 1, new Env(env, value), results);
  }
  const value =
    type === "if" ? operand(expression, env, Kind.Bool) : concrete(reach(expression, env), Kind.Struct | Kind.List);
  if (value instanceof Bottom || value instanceof Unknown) return value;
  if (type === "if") {
    if (typeof value !== "boolean") return refuse(value, "the condition of an if");
    return value ? collect(comprehension, at + 1, env, results) : undefined;
  }
  if (!(value instanceof Vertex)) return notRangeable(value);
  const members = membersOf(value);
  if (!Array.isArray(members)) return members;
  let unknown: Unknown | undefined;
  for (const member of members) {
    const obstacle = collect(comprehension, at + 1, new Env(env, member, member.label), results);
    if (obstacle instanceof Bottom) return obstacle;
    unknown ??= obstacle;
  }
  return unknown;
}

function notRangeable(value: Scalar): Bottom {
  return conflict(() => `cannot range over ${describe(value)}`);
}

/** Whether all that is written lands on disjunctions that these expressions declare. */
function landsOnDisjunctions(expressions: readonly Expression[], writes: Writes): boolean {
  if (expressions.some(({ op }) => op === Op.Disjunction)) return true;
  const fields = expressions.flatMap((each) => (each.op === Op.Struct ? each.declarations : []));
  const valuesOf = (label: string): Expression[] =>
    fields.flatMap((field) => (field.op === Op.Field && field.label === label ? [field.value] : []));
  const { labels, isOpen } = writes;
  return (
    !isOpen && labels.size > 0 && [...labels].every(([label, below]) => landsOnDisjunctions(valuesOf(label), below))
  );
}

/** CUE loses the error of `x: *1 | int, if p.unset {x: 2}`, so templates that work can rely on that. */
function isLostInCue({ literals = [] }: Vertex, comprehension: Comprehension, error: Bottom): boolean {
  if (!(error instanceof UnsetEarly) || comprehension.clauses[0].type !== "if") return false;
  const structs = literals.map(({ expression }) => expression);
  return landsOnDisjunctions(structs, writesOf(comprehension));
}

function addComprehension(vertex: Vertex, comprehension: Comprehension, task: Task): Bottom | undefined {
  const results: (Env | undefined)[] = [];
  const obstacle = collect(comprehension, 0, task.env, results);
  if (obstacle instanceof Bottom) return isLostInCue(vertex, comprehension, obstacle) ? undefined : obstacle;
  const fault =
    results.length > 0
      ? (circularCondition(vertex, comprehension, task.env) ?? stalledLet(vertex, comprehension))
      : undefined;
  const agenda = agendaOf(vertex);
  agenda.rank = task.rank;
  for (const env of results) {
    addExpression(vertex, comprehension.body, env, new Closing(Role.Embedded, task.closing, vertex), task.trail);
  }
  agenda.rank = undefined;
  if (obstacle) {
    const perhaps = { op: Op.Perhaps, writes: writesOf(comprehension), unknown: obstacle.derived() } as const;
    addExpression(vertex, perhaps, undefined, task.closing, undefined);
  }
  return fault;
}

function addDynamicField(vertex: Vertex, field: DynamicField, { env, closing, trail }: Task): Bottom | undefined {
  const key = operand(field.key, env);
  if (key instanceof Bottom) return key;
  restrict(vertex, Kind.Struct);
  if (key instanceof Unknown) taint(vertex, key.derived());
  else if (typeof key !== "string") return conflict(() => `cannot use ${describe(key)} as a field name`);
  else addField(vertex, key, field.presence, new Conjunct(field.value, env, closing, trail, field));
  return undefined;
}

function addList(vertex: Vertex, list: List, { env, closing, trail }: Task): Bottom | undefined {
  const items: Conjunct[] = [];
  let unknown: Unknown | undefined;
  for (const item of list.items) {
    if (item.op !== Op.Comprehension) {
      items.push(new Conjunct(item, env, closing, trail));
      continue;
    }
    if (env && isRuledOut(item, env)) continue;
    const results: (Env | undefined)[] = [];
    const obstacle = collect(item, 0, env, results);
    if (obstacle instanceof Bottom) return obstacle;
    unknown ??= obstacle;
    for (const result of results) items.push(new Conjunct(item.body, result, closing, trail));
  }
  if (unknown) taint(vertex, unknown.derived());
  else addItems(vertex, items, list.rest && new Conjunct(list.rest, env, closing, trail));
  return undefined;
}
