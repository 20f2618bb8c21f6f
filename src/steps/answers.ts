// The calls that a step has made so far, and what they returned.
import type { DataObject, Path } from "../base/data.js";
import { constant, dataExpression, type Expression, Op } from "../cue/eval/expression.js";
import { labelOf, nameOf } from "../cue/eval/label.js";
import { listExpression, structExpression } from "../cue/eval/synthesis.js";
import { TOP } from "../cue/eval/value.js";

/** The way from the top of a template to one of its values, in the evaluator's labels. */
export type Labels = readonly (string | number)[];

export function pathOf(labels: Labels): Path {
  return labels.map((label) => (typeof label === "string" ? nameOf(label) : label));
}

/** The hidden field that a call has once its results are in it. */
export const ANSWERED_LABEL = labelOf("_answered", false);

const ANYTHING = constant(TOP);

/** A tree with the shape of the template, whose leaves are calls. */
export class Answers {
  isMade = false;
  private results: DataObject | undefined;
  private readonly children = new Map<string | number, Answers>();

  below(label: string | number): Answers | undefined {
    return this.children.get(label);
  }

  record([label, ...rest]: Labels, results: DataObject | undefined): void {
    if (label === undefined) {
      this.isMade = true;
      this.results = results;
      return;
    }
    const child = this.children.get(label) ?? new Answers();
    this.children.set(label, child);
    child.record(rest, results);
  }

  /** What to unify with the template, so that each call holds its results. */
  expression(): Expression | undefined {
    const parts = new Map<string | number, Expression>();
    for (const [label, child] of this.children) {
      const expression = child.expression();
      if (expression) parts.set(label, expression);
    }
    if (this.results) {
      parts.set(ANSWERED_LABEL, constant(true));
      const fields = structExpression(parts as Map<string, Expression>);
      return { op: Op.Conjunction, operands: [fields, dataExpression(this.results)] };
    }
    if (parts.size === 0) return undefined;
    const items: Expression[] = [];
    for (const [label, expression] of parts) if (typeof label === "number") items[label] = expression;
    if (items.length === 0) return structExpression(parts as Map<string, Expression>);
    return { ...listExpression(Array.from(items, (item) => item ?? ANYTHING)), rest: ANYTHING };
  }
}
