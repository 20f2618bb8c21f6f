import type { Closing } from "./closedness.js";
import { type Comprehension, type DynamicField, type Expression, Op, type Writes } from "./expression.js";
import { run } from "./run.js";
import type { Bottom } from "./value.js";
import type { Conjunct, Env, Trail, Vertex } from "./vertex.js";

export enum TaskState {
  Waiting,
  Running,
  /** It met a cycle, and is tried again once others have run. */
  Blocked,
  Done,
}

/** Work that may read the fields of the vertex that it adds to. */
export class Task {
  state: TaskState = TaskState.Waiting;
  error: Bottom | undefined = undefined;

  constructor(
    readonly work: Expression | DynamicField | Comprehension,
    readonly env: Env | undefined,
    readonly closing: Closing | undefined,
    readonly trail: Trail | undefined,
    /** The place that the fields of a comprehension take among the others. */
    readonly rank: number = 0,
  ) {}
}

export interface PendingDisjunction {
  readonly conjunct: Conjunct;
  /** How many alternatives of other disjunctions it lies in. */
  readonly depth: number;
}

/** What remains to do for a vertex that is more than literals, in the order in which it is done. */
export class Agenda {
  readonly references: Conjunct[] = [];
  nextReference = 0;
  /** The references followed so far, so that `a & a` costs no more than `a`. */
  followed: Trail[] | undefined = undefined;
  followedUnder: (Closing | undefined)[] | undefined = undefined;
  /** References that close a cycle. They are followed only if something else bounds the result. */
  cyclic: { readonly trail: Trail; readonly closing: Closing | undefined }[] | undefined = undefined;
  disjunctions: PendingDisjunction[] | undefined = undefined;
  depth = 0;
  /** For a candidate: the alternative to take at each disjunction, and those taken so far. */
  picks: readonly number[] | undefined = undefined;
  taken: { readonly conjunct: Conjunct; readonly pick: number }[] | undefined = undefined;
  /** The candidate that stands for the vertex just now, and the vertices that have looked at it. */
  candidate: Vertex | undefined = undefined;
  onlookers: Vertex[] | undefined = undefined;
  tasks: Task[] | undefined = undefined;
  nextTask = 0;
  /** What its tasks can add to, summed up once they are many. */
  reach: { readonly labels: Set<string>; isOpen: boolean; tasksSeen: number } | undefined = undefined;
  /** The tasks that are running or blocked, in the order in which they began. */
  unfinished: Task[] | undefined = undefined;
  /** How its validators came, if they take over from closedness. */
  openers: (Closing | undefined)[] | undefined = undefined;
  /** Set while its tasks wait for another vertex. It holds the error that the vertex had apart from that. */
  suspension: { readonly error: Bottom | undefined } | undefined = undefined;
  /** Set when waiting has led nowhere. From then on the vertex is read as it stands. */
  isForced = false;
  /** Set while a comprehension adds its fields. */
  rank: number | undefined = undefined;
  /** Expressions that could only be checked after the vertex's own scalar had broken their cycle. */
  postponed: Task[] | undefined = undefined;

  constructor() {
    run.budget.hold(0.5);
  }
}

export function agendaOf(vertex: Vertex): Agenda {
  vertex.agenda ??= new Agenda();
  return vertex.agenda;
}

export function schedule(vertex: Vertex, task: Task): void {
  const agenda = agendaOf(vertex);
  if (agenda.tasks) agenda.tasks.push(task);
  else agenda.tasks = [task];
}

function collectWrites(expression: Expression, writes: Writes): Writes {
  if (expression.op !== Op.Struct) {
    writes.isOpen = true;
    return writes;
  }
  for (const declaration of expression.declarations) {
    if (declaration.op === Op.Field) {
      const below = writes.labels.get(declaration.label) ?? { labels: new Map(), isOpen: false };
      writes.labels.set(declaration.label, collectWrites(declaration.value, below));
    } else if (declaration.op === Op.Comprehension) collectWrites(declaration.body, writes);
    else if (declaration.op === Op.Embedding) collectWrites(declaration.value, writes);
    else writes.isOpen = true;
  }
  return writes;
}

export function writesOf(comprehension: Comprehension): Writes {
  comprehension.writes ??= collectWrites(comprehension.body, { labels: new Map(), isOpen: false });
  return comprehension.writes;
}

/** Whether the text of a task declares the first label of `path`, and can reach the rest. */
export function declares({ work }: Task, path: readonly string[]): boolean {
  if (work.op !== Op.Comprehension) return false;
  let writes = writesOf(work).labels.get(path[0]);
  for (let at = 1; writes && !writes.isOpen && at < path.length; at++) writes = writes.labels.get(path[at]);
  return writes !== undefined;
}

export function declaresLabel({ work }: Task, label: string): boolean {
  return work.op === Op.Comprehension && writesOf(work).labels.has(label);
}

/** Whether a struct literal declares a field in a comprehension, whether or not that gives anything. */
export function mayDeclare({ expression }: Conjunct, label: string | number): boolean {
  return (
    expression.op === Op.Struct &&
    expression.declarations.some((each) => each.op === Op.Comprehension && writesOf(each).labels.has(label as string))
  );
}

export function runningTask({ unfinished }: Agenda): Task | undefined {
  return unfinished?.findLast(({ state }) => state === TaskState.Running);
}

export function markUnfinished(agenda: Agenda, task: Task): void {
  if (agenda.unfinished) agenda.unfinished.push(task);
  else agenda.unfinished = [task];
}

/** Whether a task can add a field that its text does not name. */
export function addsAnyField({ work }: Task): boolean {
  return work.op !== Op.Comprehension || writesOf(work).isOpen;
}

export function namesFields({ work }: Task): boolean {
  return work.op === Op.Comprehension && writesOf(work).labels.size > 0;
}
