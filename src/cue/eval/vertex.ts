import type { Path, Unknown } from "../../base/data.js";
import { LimitError, MAX_NESTING } from "../../base/limits.js";
import type { Scalar } from "../scalar.js";
import type { Agenda } from "./agenda.js";
import type { Closing } from "./closedness.js";
import type { Binding, DynamicField, Expression, Field, Pattern } from "./expression.js";
import { nameOf } from "./label.js";
import { run } from "./run.js";
import { type Bottom, type Constraint, Fault, Kind, type Value } from "./value.js";

/** Unifying two declarations of a field gives the lower. */
export enum Presence {
  Regular,
  /** Whether it exists depends on an unknown value. */
  Doubtful,
  Required,
  Optional,
}

export enum Status {
  Fresh,
  Expanding,
  Expanded,
}

/** One scope at run time. A struct's fields are looked up in the vertex that it was unified into. */
export class Env {
  lets: Map<Binding, Vertex> | undefined = undefined;

  constructor(
    readonly up: Env | undefined,
    readonly vertex: Vertex,
    readonly key: string | number = "",
    readonly trail: Trail | undefined = undefined,
  ) {}

  /** The scope that lies `levels` above this scope. */
  at(levels: number): Env {
    let scope: Env = this;
    for (let left = levels; left > 0; left--) scope = scope.up as Env;
    return scope;
  }
}

/** The references through which a conjunct came. Meeting a target twice is a cycle. */
export class Trail {
  constructor(
    readonly up: Trail | undefined,
    readonly reference: Expression,
    readonly target: Vertex,
    readonly into: Vertex,
    readonly isCyclic: boolean,
  ) {}
}

/** One expression that a vertex is the unification of, with what it needs to be evaluated. */
export class Conjunct {
  constructor(
    readonly expression: Expression,
    readonly env: Env | undefined = undefined,
    readonly closing: Closing | undefined = undefined,
    readonly trail: Trail | undefined = undefined,
    readonly field: Field | DynamicField | Pattern | undefined = undefined,
  ) {
    run.budget.hold(0.25);
  }
}

export interface PatternEntry {
  readonly pattern: Pattern;
  /** Holds the pattern's value, as it would be added to a field that matches. */
  readonly conjunct: Conjunct;
  filter: Value | undefined;
}

/** The label of a vertex that holds the value of a `let`. */
export const LET_LABEL = "let";

/** Below this many fields, a search is faster than a map. */
const MAX_UNINDEXED = 32;
const MAX_DEPTH = 2 * MAX_NESTING;

/**
 * A node of the value tree. Its conjuncts define it; expanding it works out one level, and gives
 * conjuncts to its children without evaluating them.
 */
export class Vertex {
  presence: Presence = Presence.Regular;
  /** Why it may not exist. */
  doubt: Unknown | undefined = undefined;
  /** Its place among its parent's fields. */
  rank = 0;
  /** How many of its parent's patterns it has been matched against. */
  patternsSeen = 0;
  isForbidden = false;
  /** Whether an expression has taken its value, as opposed to selecting from it, ranging over it or testing that it exists. */
  isRead = false;
  /** For a candidate of a disjunction, the vertex that it is tried for. */
  origin: Vertex | undefined = undefined;
  readonly depth: number;

  status: Status = Status.Fresh;
  agenda: Agenda | undefined = undefined;
  /** Whether comprehensions or dynamic fields had a part in it. */
  hadTasks = false;
  /** Whether it met a cycle that was not its own, so that it is expanded afresh when next asked for. */
  isTentative = false;
  /** Another vertex, which holds its whole value. */
  forward: Vertex | undefined = undefined;
  error: Bottom | undefined = undefined;
  /** An unknown value is unified into it: what is known stands, but more may come. */
  unknown: Unknown | undefined = undefined;
  kinds: Kind = Kind.Top;
  scalar: Scalar | undefined = undefined;
  constraints: Constraint[] | undefined = undefined;
  isStruct = false;
  isClosed = false;
  /** Whether `_` is among its conjuncts, which keeps braces around nothing from making a struct. */
  hasTop = false;
  arcs: Vertex[] | undefined = undefined;
  private index: Map<string, Vertex> | undefined = undefined;
  /** The struct literals and data that it is made of. */
  literals: Conjunct[] | undefined = undefined;
  patterns: PatternEntry[] | undefined = undefined;
  items: Vertex[] | undefined = undefined;
  isOpenList = false;
  /** The types of a list's items from a given position on. */
  rests: { readonly from: number; readonly conjunct: Conjunct }[] | undefined = undefined;
  /** What is left of a disjunction that more than one candidate survived, or that none did. */
  choice: Choice | undefined = undefined;
  /** Whether any of its conjuncts came through no cycle, which lets the cyclic ones unfold one more level. */
  isGrounded = false;
  /** The walk that is checking it, or `CHECKED`. */
  walk = 0;
  conflictBelow: Bottom | undefined = undefined;
  /** What a validator of a struct or list found, which is known only after the check. */
  validatorFault: Bottom | undefined = undefined;

  constructor(
    /** Absent for the root, and for the value of an operand or a `let`. */
    readonly parent: Vertex | undefined,
    readonly label: string | number,
    public conjuncts: Conjunct[],
  ) {
    run.budget.hold(1);
    this.depth = parent ? parent.depth + 1 : 0;
    if (this.depth > MAX_DEPTH) throw new LimitError(`a value would be nested more than ${MAX_DEPTH} levels deep`);
  }

  get hasConflict(): boolean {
    return this.error !== undefined && this.error.fault === Fault.Conflict;
  }

  get path(): Path {
    if (!this.parent) return [];
    return [...this.parent.path, typeof this.label === "string" ? nameOf(this.label) : this.label];
  }

  fail(error: Bottom): void {
    if (!this.error || error.fault > this.error.fault) this.error = error;
  }

  find(label: string): Vertex | undefined {
    if (this.index) return this.index.get(label);
    const { arcs } = this;
    if (arcs) for (let at = 0; at < arcs.length; at++) if (arcs[at].label === label) return arcs[at];
    return undefined;
  }

  /** Adds a field that it does not have yet. */
  attach(arc: Vertex): void {
    if (!this.arcs) {
      this.arcs = [arc];
      return;
    }
    arc.rank = this.arcs.length;
    this.arcs.push(arc);
    if (this.index) this.index.set(arc.label as string, arc);
    else if (arc.rank >= MAX_UNINDEXED) {
      this.index = new Map();
      for (const each of this.arcs) this.index.set(each.label as string, each);
    }
  }

  /** Forgets all that was worked out from its conjuncts. */
  reset(): void {
    this.status = Status.Fresh;
    this.kinds = Kind.Top;
    this.walk = 0;
    this.isTentative = this.isStruct = this.isClosed = this.hasTop = this.isOpenList = this.isGrounded = false;
    this.hadTasks = false;
    this.agenda = this.forward = this.error = this.unknown = this.scalar = this.constraints = undefined;
    this.arcs = this.index = this.literals = this.patterns = this.items = this.rests = this.choice = undefined;
    this.conflictBelow = this.validatorFault = undefined;
  }
}

export interface Choice {
  readonly survivors: readonly Vertex[];
  readonly defaults: readonly Vertex[];
  /** Candidates that failed, kept for messages if none survived. */
  readonly rejected: readonly Vertex[];
}

/** A vertex outside the tree, for the unification of these expressions. */
export function vertexOf(...expressions: Expression[]): Vertex {
  return new Vertex(
    undefined,
    "",
    expressions.map((expression) => new Conjunct(expression)),
  );
}
