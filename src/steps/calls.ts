// Finds the provider calls in an evaluated template, in the order in which KubeVela makes them.
import { expanded } from "../cue/eval/expand.js";
import { type Declaration, type Expression, Op } from "../cue/eval/expression.js";
import { isDefinition, labelOf } from "../cue/eval/label.js";
import { arcsOf, chosen } from "../cue/eval/lookup.js";
import { run } from "../cue/eval/run.js";
import { isPlainData } from "../cue/eval/validate.js";
import type { Bottom } from "../cue/eval/value.js";
import { Presence, type Vertex } from "../cue/eval/vertex.js";
import {
  FUNCTION_LABEL,
  functionNumbered,
  isFunctionName,
  MissingFunction,
  type ProviderFunction,
} from "../oam/providers/index.js";
import { ANSWERED_LABEL, type Answers, type Labels } from "./answers.js";

export interface Call {
  readonly called: ProviderFunction;
  readonly vertex: Vertex;
  readonly labels: Labels;
  /** The text that it comes from, which the rounds of a loop share. */
  readonly source: Expression;
  /** False beside or below a comprehension, whose fields each version of CUE puts in another place. */
  readonly isOrderSure: boolean;
}

/** Calls that are never made, because CUE cannot evaluate what holds them. */
export interface Loss {
  readonly labels: Labels;
  readonly error: Bottom;
}

const ACTION_LABEL = labelOf("#do", false);

function holdsCall(work: Expression | Declaration): boolean {
  switch (work.op) {
    case Op.Struct:
      return work.declarations.some(holdsCall);
    case Op.List:
      return work.items.some(holdsCall);
    case Op.Conjunction:
      return work.operands.some(holdsCall);
    case Op.Comprehension:
      return holdsCall(work.body);
    case Op.Field:
    case Op.DynamicField:
    case Op.Pattern:
    case Op.Embedding:
      return holdsCall(work.value);
    default:
      return isFunctionName(work);
  }
}

function lostCallsOf({ error, agenda }: Vertex): Bottom | undefined {
  if (!error || error instanceof MissingFunction) return error;
  return agenda?.tasks?.find((task) => task.error && holdsCall(task.work))?.error;
}

/** The number in a field's `@step(...)`. Fields without one come last. */
function turnOf({ conjuncts }: Vertex): number {
  for (const { field } of conjuncts) {
    const body = field?.syntax?.attributes.find(({ name }) => name === "step")?.body;
    if (body !== undefined && /^[-+]?\d+$/.test(body)) return Number(body);
  }
  return Number.MAX_SAFE_INTEGER;
}

function childrenOf(vertex: Vertex): readonly Vertex[] {
  const children = vertex.items ?? arcsOf(vertex);
  const isNumbered = children.some((child) => turnOf(child) < Number.MAX_SAFE_INTEGER);
  return isNumbered ? children.toSorted((a, b) => turnOf(a) - turnOf(b)) : children;
}

/** KubeVela looks for no call in a definition, or below any other name with a `#` in it. */
function isSkipped(label: string | number, isTop: boolean): boolean {
  if (typeof label === "number") return false;
  return isDefinition(label) || label.includes("#") || (isTop && (label === "parameter" || label === "context"));
}

/** One walk over a template. It also notes what it had to pass by. */
export class CallSearch {
  readonly losses: Loss[] = [];
  /** Whether a condition or loop that depends on a run-time value may hold more calls. */
  hasMetUnknown = false;
  /** The first call of a function that the tables do not describe, such as one of a Package object. */
  foreignCall: Labels | undefined;
  private readonly labels: (string | number)[] = [];
  /** References can lead back to a value that the walk is inside. */
  private readonly above = new Set<Vertex>();

  /** @param visit Returns whether to go on. */
  constructor(private readonly visit: (call: Call) => boolean) {}

  /**
   * @param answers The calls to leave out, since they have been made.
   * @returns Whether it came to the end.
   */
  through(start: Vertex, answers?: Answers, isOrderSure: boolean = true): boolean {
    run.budget.spend(1);
    const vertex = chosen(start);
    // A reference to a call that has been made is a copy of it.
    if (vertex.find(ANSWERED_LABEL) || this.above.has(vertex)) return true;
    if (vertex.find(ACTION_LABEL)) {
      this.foreignCall ??= [...this.labels];
      return true;
    }
    const number = vertex.find(FUNCTION_LABEL);
    const called = functionNumbered(number && expanded(number).scalar);
    const hasTasks = vertex.hadTasks || vertex.agenda?.tasks !== undefined;
    const lost = called ? undefined : lostCallsOf(vertex);
    if (lost) this.losses.push({ labels: [...this.labels], error: lost });
    if (hasTasks && vertex.unknown) this.hasMetUnknown = true;
    this.above.add(vertex);
    for (const child of childrenOf(vertex)) {
      const { label, presence } = child;
      const below = answers?.below(label);
      if (presence === Presence.Doubtful && hasTasks) this.hasMetUnknown = true;
      if (presence !== Presence.Regular || below?.isMade || isPlainData(child)) continue;
      if (isSkipped(label, this.labels.length === 0) || (called && label === "$params")) continue;
      this.labels.push(label);
      const goesOn = this.through(child, below, isOrderSure && (!hasTasks || vertex.items !== undefined));
      this.labels.pop();
      if (!goesOn) return false;
    }
    this.above.delete(vertex);
    if (!called) return true;
    return this.visit({ called, vertex, labels: [...this.labels], source: start.conjuncts[0].expression, isOrderSure });
  }
}
