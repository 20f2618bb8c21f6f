// Plays one step's template through as KubeVela's workflow engine does, and makes no call.
import type { Data } from "../base/data.js";
import type { Expression } from "../cue/eval/expression.js";
import { chosen } from "../cue/eval/lookup.js";
import { run } from "../cue/eval/run.js";
import { Conjunct, Vertex } from "../cue/eval/vertex.js";
import { Answers, type Labels } from "./answers.js";
import { type Call, CallSearch, type Loss } from "./calls.js";
import { play, resultsOf, type Surroundings } from "./effects.js";
import type { AppliedObject, Stop } from "./played.js";

export interface MadeCall extends Pick<Call, "called" | "source"> {
  readonly args: Data;
}

export interface StepRun {
  /** The template with the results of its calls in it. */
  readonly root: Vertex;
  readonly calls: readonly MadeCall[];
  readonly applied: readonly AppliedObject[];
  /** Absent if it runs to its end. */
  readonly stop: Stop | undefined;
  readonly losses: readonly Loss[];
  /** Whether run-time values decide if it makes more calls than these. */
  readonly hasMetUnknown: boolean;
  readonly foreignCall: Labels | undefined;
}

/**
 * The engine makes the first call that it finds, puts the results into the template, and searches again. That would
 * evaluate the template once for each call, so the rounds of one loop are played before their results go in.
 */
class Engine {
  readonly answers = new Answers();
  readonly calls: MadeCall[] = [];
  readonly applied: AppliedObject[] = [];
  stop: Stop | undefined;
  /** A stop that an order of calls other than ours might avoid, with the number of objects applied before it. */
  putOff: { readonly stop: Stop; readonly applied: number } | undefined;
  /** The text of the calls whose results the template does not hold yet. */
  unseen: Expression | undefined;
  private appliedBeforeDoubt: number | undefined;

  constructor(private readonly surroundings: Surroundings) {}

  /** @returns Whether the search can go on in the template as it is. */
  take(call: Call): boolean {
    if (this.unseen && this.unseen !== call.source) return false;
    const played = play(call, this.surroundings);
    const { stop } = played;
    if (stop && this.unseen) return false;
    if (stop && !call.isOrderSure && stop.cause !== "break") {
      this.appliedBeforeDoubt ??= this.applied.length;
      this.putOff ??= { stop, applied: this.appliedBeforeDoubt };
      return true;
    }
    if (stop) {
      this.stop = stop;
      return false;
    }
    const results = resultsOf(call, played);
    this.answers.record(call.labels, results);
    this.calls.push({ called: call.called, source: call.source, args: played.args ?? null });
    for (const object of played.applied ?? []) this.applied.push(object);
    if (results) this.unseen = call.source;
    return true;
  }
}

/** @param template The step's template with its `parameter` and `context`. */
export function runStep(template: Vertex, surroundings: Surroundings): StepRun {
  const { conjuncts } = template.origin ?? template;
  const engine = new Engine(surroundings);
  let root = template;
  let hasMetUnknown = false;
  for (;;) {
    const search = new CallSearch((call) => engine.take(call));
    search.through(root, engine.answers);
    hasMetUnknown ||= search.hasMetUnknown;
    if (!engine.unseen) {
      const { calls, applied, putOff } = engine;
      const stop = engine.stop?.cause === "break" ? engine.stop : (putOff?.stop ?? engine.stop);
      if (putOff && stop === putOff.stop) applied.length = putOff.applied;
      return { root, calls, applied, stop, losses: search.losses, hasMetUnknown, foreignCall: search.foreignCall };
    }
    engine.unseen = engine.putOff = undefined;
    run.budget.release();
    const results = new Conjunct(engine.answers.expression() as Expression);
    root = chosen(new Vertex(undefined, "", [...conjuncts, results]));
  }
}
