// A disjunction is resolved by trying candidates: copies of the vertex that take one alternative of each.
import type { Unknown } from "../../base/data.js";
import type { Scalar } from "../scalar.js";
import { Agenda, type PendingDisjunction } from "./agenda.js";
import { admits } from "./constraints.js";
import { describeAlternatives, describeScalar } from "./describe.js";
import { areIdentical } from "./equality.js";
import { expand, expanded } from "./expand.js";
import { closes, type Disjunction, type Expression, Op } from "./expression.js";
import { followReferences } from "./references.js";
import { run } from "./run.js";
import { addExpression } from "./unify.js";
import { findConflict, findUnknown } from "./validate.js";
import {
  BasicType,
  Bottom,
  Builtin,
  conflict,
  Fault,
  incomplete,
  isScalar,
  Kind,
  kindOf,
  Pending,
  TOP,
} from "./value.js";
import { Presence, Status, Vertex } from "./vertex.js";

/** Unifying two gives the higher. */
enum Mark {
  None,
  Default,
  NotDefault,
}

interface Candidate {
  readonly vertex: Vertex;
  readonly picks: readonly number[];
  mark: Mark;
}

/** Whether constants admit a scalar; undefined if the expression is more than constants. */
function constantsAdmit(expression: Expression, scalar: Scalar): boolean | undefined {
  if (expression.op === Op.Constant) {
    const { value } = expression;
    return isScalar(value) || (!(value instanceof Builtin) && "kinds" in value) ? admits(value, scalar) : undefined;
  }
  if (expression.op !== Op.Conjunction) return undefined;
  return expression.operands.every((operand) => constantsAdmit(operand, scalar)) || undefined;
}

/** Whether a type admits a scalar by its constants alone. */
export function fitsConstants(type: Expression, scalar: Scalar): boolean {
  if (type.op !== Op.Disjunction) return constantsAdmit(type, scalar) === true;
  return type.isLiteral && type.alternatives.some(({ value }) => constantsAdmit(value, scalar));
}

/** The kinds that an alternative can have, as far as its text tells. */
function kindsOf(expression: Expression): Kind {
  if (expression.op === Op.List) return Kind.List;
  if (expression.op === Op.Struct && expression.isStrict) return Kind.Struct;
  if (expression.op !== Op.Constant) return Kind.Top;
  const { value } = expression;
  return isScalar(value) ? kindOf(value) : value instanceof BasicType ? value.kinds : Kind.Top;
}

/** Settles the next disjunction of a vertex, if that needs no further candidates. */
export function takeDisjunction(vertex: Vertex, agenda: Agenda): boolean {
  const pending = agenda.disjunctions as PendingDisjunction[];
  const { conjunct, depth } = pending[0];
  const { alternatives, isSelfContained, hasDefault } = conjunct.expression as Disjunction;
  const { scalar } = vertex;
  // A scalar that an earlier pick gave still has rivals, among which a default decides.
  const isDecided = !hasDefault || !agenda.taken?.length;
  const isMoot =
    scalar === undefined
      ? vertex.unknown !== undefined && !vertex.isStruct && !vertex.items
      : isDecided &&
        alternatives.some(({ value }) => constantsAdmit(value, scalar)) &&
        !alternatives.some(({ value }) => closes(value));
  if (isMoot) {
    pending.shift();
    return true;
  }
  if (!agenda.picks) return false;
  agenda.taken ??= [];
  // `(a | b) & (a | b)` has no solution that `a | b` lacks, so a disjunction met again goes the same way.
  const earlier = agenda.taken.find(
    (taken) =>
      taken.conjunct.expression === conjunct.expression && (isSelfContained || taken.conjunct.env === conjunct.env),
  );
  const pick = earlier ? earlier.pick : agenda.picks[agenda.taken.length];
  if (pick === undefined) return false;
  if (!earlier) agenda.taken.push({ conjunct, pick });
  const later = pending.slice(1);
  agenda.disjunctions = [];
  agenda.depth = earlier ? depth : depth + 1;
  addExpression(vertex, alternatives[pick].value, conjunct.env, conjunct.closing, conjunct.trail);
  followReferences(vertex);
  agenda.depth = 0;
  agenda.disjunctions.push(...later);
  return true;
}

function nextDisjunction({ agenda }: Vertex): PendingDisjunction | undefined {
  return agenda?.disjunctions?.[0];
}

function nextAlternatives(vertex: Vertex): Disjunction {
  return (nextDisjunction(vertex) as PendingDisjunction).conjunct.expression as Disjunction;
}

/** As in CUE, an incomplete value rules out a candidate only at its top two levels. */
export function faultOf(candidate: Vertex): Bottom | undefined {
  const error = findConflict(candidate) ?? candidate.error ?? candidate.validatorFault;
  if (error) return error;
  // An alternative such as `1 & (2 - b)`, where `b` needs this very choice, cannot be shown to hold.
  const unsettled = candidate.agenda?.postponed?.[0].error;
  if (unsettled && !run.dialect.has("oldCycles")) return incomplete(() => unsettled.message);
  for (const child of candidate.items ?? candidate.arcs ?? []) {
    const isChecked = child.presence === Presence.Regular || child.presence === Presence.Required;
    const below = isChecked ? expanded(child).error : undefined;
    if (below) return below;
  }
  return undefined;
}

function isWithin(vertex: Vertex | undefined, root: Vertex): boolean {
  return vertex !== undefined && (vertex === root || isWithin(vertex.parent, root));
}

/** The search through the alternatives of one vertex. */
class Search {
  readonly rejected: Vertex[] = [];
  readonly errors: Bottom[] = [];

  constructor(
    private readonly vertex: Vertex,
    private readonly agenda: Agenda,
  ) {}

  /** Multiplies a candidate by each of its disjunctions at one depth, in turn. */
  resolve(start: Candidate, depth: number): Candidate[] {
    const isDue = ({ vertex }: Candidate): boolean => (nextDisjunction(vertex)?.depth ?? -1) >= depth;
    let current = [start];
    while (current.some(isDue)) {
      const pairs: { left: Mark; candidate: Candidate }[] = [];
      for (const each of current) {
        for (const candidate of isDue(each) ? this.branch(each, depth) : [{ ...each, mark: Mark.None }]) {
          pairs.push({ left: each.mark, candidate });
        }
      }
      // The marks of a side whose defaults have all failed no longer count.
      const hasLeft = pairs.some(({ left }) => left === Mark.Default);
      const hasRight = pairs.some(({ candidate }) => candidate.mark === Mark.Default);
      current = [];
      const rivals = new Map<string | number | undefined, Candidate[]>();
      for (const { left, candidate } of pairs) {
        candidate.mark = Math.max(hasLeft ? left : Mark.None, hasRight ? candidate.mark : Mark.None);
        // Only equal scalars can be twins, so a long enumeration needs no comparing.
        const { scalar } = candidate.vertex;
        const key = typeof scalar === "string" || typeof scalar === "number" ? scalar : undefined;
        const alike = rivals.get(key) ?? [];
        rivals.set(key, alike);
        if (keep(alike, candidate)) current.push(candidate);
      }
    }
    return current;
  }

  private branch({ vertex, picks }: Candidate, depth: number): Candidate[] {
    const { alternatives, hasDefault } = nextAlternatives(vertex);
    const results: Candidate[] = [];
    for (const [pick, { value, isDefault }] of alternatives.entries()) {
      const tried = kindsOf(value) & vertex.kinds ? this.attempt([...picks, pick]) : undefined;
      if (!tried) continue;
      const mark = isDefault ? Mark.Default : hasDefault ? Mark.NotDefault : Mark.None;
      for (const result of this.resolve(tried, depth + 1)) {
        result.mark = Math.max(mark, result.mark);
        results.push(result);
      }
    }
    if (results.some(({ mark }) => mark !== Mark.None)) for (const result of results) result.mark ||= Mark.NotDefault;
    return results;
  }

  private attempt(picks: readonly number[]): Candidate | undefined {
    const { parent, label, conjuncts } = this.vertex;
    const vertex = new Vertex(parent, label, conjuncts);
    vertex.origin = this.vertex;
    vertex.agenda = new Agenda();
    vertex.agenda.picks = picks;
    this.agenda.candidate = vertex;
    expand(vertex);
    if (vertex.isTentative) this.vertex.isTentative = true;
    vertex.isTentative = false;
    const error = nextDisjunction(vertex) || vertex.hasConflict ? vertex.error : faultOf(vertex);
    for (const onlooker of this.agenda.onlookers ?? []) {
      if (onlooker.status === Status.Expanded && !onlooker.origin && !isWithin(onlooker, vertex)) onlooker.reset();
    }
    this.agenda.candidate = this.agenda.onlookers = undefined;
    if (!error) return { vertex, picks, mark: Mark.None };
    this.rejected.push(vertex);
    this.errors.push(error);
    return undefined;
  }
}

/** The patterns and item types by which CUE v0.9.2 tells two equal values apart. */
function typesOf({ patterns = [], rests = [] }: Vertex): Expression[] {
  const itemTypes = rests.map(({ conjunct }) => conjunct.expression);
  return [
    ...patterns.map(({ pattern }) => pattern.value),
    ...itemTypes.filter((type) => type.op !== Op.Constant || type.value !== TOP),
  ];
}

function staysApart(a: Candidate, b: Candidate): boolean {
  // A default wins whether or not it has a twin.
  if ((a.mark === Mark.Default) !== (b.mark === Mark.Default)) return false;
  const [ours, theirs] = [typesOf(a.vertex), typesOf(b.vertex)];
  const differ = ours.some((type) => !theirs.includes(type)) || theirs.some((type) => !ours.includes(type));
  return differ && run.dialect.has("keepsLookalikes");
}

/** Adds a candidate unless an equal one is there. Structs can be compared only when they are complete. */
function keep(candidates: Candidate[], candidate: Candidate): boolean {
  const { vertex } = candidate;
  const left = vertex.agenda?.disjunctions?.length ?? 0;
  run.budget.spend(candidates.length >>> 3);
  const isComparable = (other: Vertex): boolean =>
    (other.agenda?.disjunctions?.length ?? 0) === left && (left === 0 || !(other.literals || other.kinds & Kind.List));
  const twin =
    isComparable(vertex) &&
    candidates.find(
      (other) => isComparable(other.vertex) && areIdentical(other.vertex, vertex) && !staysApart(other, candidate),
    );
  if (!twin) candidates.push(candidate);
  else if (candidate.mark === Mark.Default) twin.mark = Mark.Default;
  return !twin;
}

/** Gives a vertex the value that the candidates of its disjunctions leave. */
export function forkCandidates(vertex: Vertex, agenda: Agenda): void {
  const first = nextAlternatives(vertex);
  const search = new Search(vertex, agenda);
  const candidates = search.resolve({ vertex, picks: [], mark: Mark.None }, 0);
  const { scalar, isTentative } = vertex;
  const isBlocked = search.errors.some(
    ({ fault, blocker }) => fault === Fault.Cycle && blocker?.status === Status.Expanding && blocker !== vertex,
  );
  vertex.reset();
  vertex.status = Status.Expanding;
  vertex.isTentative = isTentative || isBlocked;
  const pending = search.errors.find((error) => error instanceof Pending && error.blocker?.status === Status.Expanding);
  if (pending && pending.blocker !== vertex) {
    vertex.fail(pending);
    return;
  }
  const survivors = candidates.map((candidate) => candidate.vertex);
  if (survivors.length === 1) {
    vertex.forward = survivors[0];
    return;
  }
  const defaults = candidates.filter(({ mark }) => mark === Mark.Default).map((candidate) => candidate.vertex);
  // An unknown part may yet rule out a candidate, and so decide for another.
  let unknown: Unknown | undefined;
  for (const survivor of defaults.length === 1 ? defaults : survivors) unknown ??= findUnknown(survivor);
  if (unknown) {
    vertex.unknown = unknown.derived();
    vertex.literals = [];
    return;
  }
  vertex.choice = { survivors, defaults, rejected: survivors.length === 0 ? search.rejected : [] };
  if (survivors.length > 0) vertex.kinds = survivors.reduce<number>((kinds, survivor) => kinds | survivor.kinds, 0);
  else vertex.fail(emptyDisjunction(search.errors, first, scalar, isBlocked));
}

function emptyDisjunction(
  errors: readonly Bottom[],
  first: Disjunction,
  scalar: Scalar | undefined,
  isBlocked: boolean,
): Bottom {
  const open = errors.find(({ fault }) => fault !== Fault.Conflict);
  if (open) return isBlocked ? open : new Bottom(Fault.Incomplete, () => open.message);
  return conflict(() => {
    const subject = scalar === undefined ? "the value" : describeScalar(scalar);
    const detail = scalar === undefined && errors.length > 0 ? `: ${errors[errors.length - 1].message}` : "";
    return `${subject} fits none of ${describeAlternatives(first)}${detail}`;
  });
}
