/** Thrown when input passes a stated limit. The message names the limit. */
export class LimitError extends Error {}

/** Characters or bytes in one string that a template builds. Kubernetes stores no object above 3 MiB. */
export const MAX_STRING_LENGTH = 16 * 1024 * 1024;

/** Items in one list that a template builds. */
export const MAX_LIST_LENGTH = 200_000;

/** Values that one component and its traits build. One takes up to 400 bytes, and all must fit a heap of 256 MB. */
const MAX_VALUES_HELD = 500_000;

/** Levels of nesting in CUE text, and in a value. */
export const MAX_NESTING = 200;

/** Operators and selectors in a row, as in `a | b | c`. A syntax tree is as high as that, and is walked recursively. */
export const MAX_CHAIN_LENGTH = 2000;

export function checkStringLength(length: number): void {
  if (length > MAX_STRING_LENGTH) throw new LimitError(`a string would pass ${MAX_STRING_LENGTH} characters`);
}

export function checkListLength(length: number): void {
  if (length > MAX_LIST_LENGTH) throw new LimitError(`a list would pass ${MAX_LIST_LENGTH} items`);
}

/** The steps of one review. */
export const FULL_STEPS = 5_000_000;

let overdrafts = 0;

/** The result of `action`, or `undefined` if any budget ran out in it, even one whose error was caught. */
export function unlessOverdrawn<T>(action: () => T): T | undefined {
  const before = overdrafts;
  const result = action();
  return overdrafts === before ? result : undefined;
}

/** Counts evaluation steps, so that no template runs without end. One budget may serve many evaluations. */
export class Budget {
  private left: number;
  private held = 0;

  constructor(readonly steps: number = FULL_STEPS) {
    this.left = steps;
  }

  get spent(): number {
    return this.steps - this.left;
  }

  spend(steps: number): void {
    this.left -= steps;
    if (this.left >= 0) return;
    overdrafts++;
    throw new LimitError(`evaluation would take more than ${this.steps} steps`);
  }

  /** Counts memory, in values. What is garbage by now counts too, so that the count is repeatable. */
  hold(values: number): void {
    this.held += values;
    if (this.held <= MAX_VALUES_HELD || this.steps === Number.POSITIVE_INFINITY) return;
    throw new LimitError(`evaluation would build more than ${MAX_VALUES_HELD} values`);
  }

  /** All that was held so far has been let go. */
  release(): void {
    this.held = 0;
  }
}
