import type { Path } from "../../base/data.js";
import { positionAt } from "../../cue/syntax/source-error.js";
import type { Problem, RuleCode } from "../../diagnostics/problem.js";

/** Something found in a definition, perhaps at a place inside a block of CUE text. */
export type DefinitionProblem = Problem & { readonly templateLine?: number; readonly templateColumn?: number };

/** Something found in CUE text. Unless it says otherwise, it is a suspicion. */
export interface Remark {
  readonly offset: number;
  readonly message: string;
  readonly help?: string;
  readonly rule?: RuleCode;
}

/** More of one block would hide the first ones, and finding each line takes a pass over the text. */
const MAX_REMARKS = 100;

/** @param path Where `text` stands in the resource. */
export function placeRemarks(remarks: readonly Remark[], text: string, path: Path): DefinitionProblem[] {
  return remarks.slice(0, MAX_REMARKS).map(({ offset, rule = "suspect-definition", message, help }) => {
    const { line, column } = positionAt(text, offset);
    return { rule, place: { path }, message, help, templateLine: line, templateColumn: column };
  });
}
