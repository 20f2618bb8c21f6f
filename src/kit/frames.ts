// Callbacks run one inside another while a definition is built. Each has a frame, for the values that it names.
import { KitError } from "./error.js";
import type { Binding, Clause, Expression, Member } from "./syntax.js";

export interface NamedValue {
  readonly binding: Binding;
  readonly value: Expression;
}

const frames: NamedValue[][] = [];

/** Runs a callback, and gives its result with the values that it has named. */
export function inFrame<Result>(callback: () => Result): [Result, NamedValue[]] {
  const frame: NamedValue[] = [];
  frames.push(frame);
  try {
    return [callback(), frame];
  } finally {
    frames.pop();
  }
}

export function declareNamed(named: NamedValue): void {
  const frame = frames.at(-1);
  if (!frame) throw new KitError(`${named.binding.options.title} can only be made inside a definition's callback`);
  frame.push(named);
}

export const asLetClauses = (frame: readonly NamedValue[]): Clause[] => frame.map((each) => ({ type: "let", ...each }));

export function asHiddenFields(frame: readonly NamedValue[]): Member[] {
  return frame.map(({ binding, value }) => ({ type: "field", label: binding, value }));
}
