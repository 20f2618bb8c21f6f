// Bounds the work that a CRD's author can cause, so that a costly rule or pattern leaves the rest of a review its budget.
import { type Budget, FULL_STEPS } from "../../base/limits.js";
import { compileRegexp, type Regexp } from "../../cue/regexp.js";
import { BuiltinError, Unsupported } from "../../cue/stdlib/builtin.js";

/** A rule or pattern cannot be judged here. It is no `Error`, since it needs no stack. */
export class NotEvaluated {
  constructor(readonly reason: string) {}
}

export const TOO_COSTLY = new NotEvaluated("it is too costly to evaluate");

/** Operations in one rule, which is also where the API server stops. */
const MAX_PER_CHECK = 1_000_000;
/** An operation takes a fraction of the time of one of the budget's steps. */
const OPERATIONS_PER_STEP = 4;
const SHARE_OF_BUDGET = 0.3;
/** Instructions in a pattern, past which compiling it takes too long. */
const MAX_PATTERN_SIZE = 100_000;

/** Roughly the instructions that a pattern compiles to. A counted repeat copies what it repeats. */
function sizeOf(pattern: string): number {
  let size = pattern.length;
  for (const { 1: group, 2: least, 3: most } of pattern.matchAll(/(\)?)\{(\d+)(?:,(\d*))?\}/g)) {
    size += Number(most || least) * (group ? Math.min(pattern.length, 50) : 1);
  }
  return size;
}

const allowances = new WeakMap<Budget, Allowance>();

export class Allowance {
  private left: number;
  private leftForCheck = MAX_PER_CHECK;
  private readonly costly = new Set<unknown>();
  private readonly patterns = new Map<string, { regexp: Regexp; size: number }>();

  private constructor(private readonly budget: Budget) {
    // A smaller budget is the webhook's first try. It must run out, and not turn a rule into a note.
    this.left = FULL_STEPS * SHARE_OF_BUDGET * OPERATIONS_PER_STEP;
  }

  static of(budget: Budget): Allowance {
    const allowance = allowances.get(budget) ?? new Allowance(budget);
    allowances.set(budget, allowance);
    return allowance;
  }

  /** Runs one check. One that has proved too costly in this review is not tried again. */
  attempt<T>(check: unknown, run: () => T): T | NotEvaluated {
    if (this.costly.has(check)) return TOO_COSTLY;
    this.leftForCheck = MAX_PER_CHECK;
    try {
      return run();
    } catch (thrown) {
      if (!(thrown instanceof NotEvaluated)) throw thrown;
      if (thrown === TOO_COSTLY) this.costly.add(check);
      return thrown;
    }
  }

  /** It is called before the work is done, so work that is refused costs nothing. */
  spend(operations: number): void {
    if (operations > this.leftForCheck || operations > this.left) throw TOO_COSTLY;
    this.leftForCheck -= operations;
    this.left -= operations;
    this.budget.spend(operations / OPERATIONS_PER_STEP);
  }

  /** A pattern in Go's syntax, paid for one search through `text`. */
  pattern(source: string, text: string): Regexp {
    let pattern = this.patterns.get(source);
    if (!pattern) {
      const size = sizeOf(source);
      this.spend(size > MAX_PATTERN_SIZE ? Number.POSITIVE_INFINITY : size);
      pattern = { regexp: compile(source), size };
      this.patterns.set(source, pattern);
    }
    this.spend(1 + (pattern.size * text.length) / 32);
    return pattern.regexp;
  }
}

function compile(source: string): Regexp {
  try {
    return compileRegexp(source);
  } catch (error) {
    if (error instanceof BuiltinError || error instanceof Unsupported) throw new NotEvaluated(error.message);
    throw error;
  }
}
