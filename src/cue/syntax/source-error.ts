import { MAX_CHAIN_LENGTH, MAX_NESTING } from "../../base/limits.js";

export const TOO_DEEP = `nesting is deeper than ${MAX_NESTING} levels`;
export const TOO_LONG_A_CHAIN = `an expression chains more than ${MAX_CHAIN_LENGTH} operations`;

/** Whether the text of a fault tells of one of our limits, and not of a mistake. */
export function isPastLimit(fault: string): boolean {
  return fault.includes(TOO_DEEP) || fault.includes(TOO_LONG_A_CHAIN);
}

/** A fault in CUE text: it does not parse, or a name in it resolves to nothing. */
export class SourceError extends Error {
  constructor(
    message: string,
    readonly offset: number,
  ) {
    super(message);
  }
}

/** An import that leads nowhere, or that nothing uses. */
export class ImportError extends SourceError {}

/** Both count from 1. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
  let line = 1;
  let lineStart = 0;
  for (let next = text.indexOf("\n"); next >= 0 && next < offset; next = text.indexOf("\n", lineStart)) {
    line++;
    lineStart = next + 1;
  }
  return { line, column: offset - lineStart + 1 };
}
