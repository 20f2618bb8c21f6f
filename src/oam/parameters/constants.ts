// What syntax cannot tell and no Application can change, such as `60 * 60` or `or([for ...])`, is evaluated.
import { type Data, type DataObject, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { Budget, LimitError } from "../../base/limits.js";
import { type Flaw, toData } from "../../cue/eval/export.js";
import { select } from "../../cue/eval/lookup.js";
import { withBudget } from "../../cue/eval/run.js";
import { Vertex } from "../../cue/eval/vertex.js";
import type { Expression } from "../../cue/syntax/ast.js";
import { parse } from "../../cue/syntax/parser.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import type { Catalog } from "../catalog.js";
import type { Definition } from "../definition.js";
import { OLDEST_RELEASE, onRelease, Target } from "../releases.js";
import { Template, templateOf } from "../template.js";

/** Stands for all properties, or all contexts, at once. */
export const ANY_INPUT: DataObject = { [UNKNOWN_REST]: new Unknown("what an Application gives") };

/** Each evaluation compiles the template anew. */
const MAX_EVALUATIONS = 50;
const MAX_STEPS = 200_000;
const RESULT = "velagate.value";

function isKnown(data: Data): boolean {
  return (
    !(data instanceof Unknown) && (typeof data !== "object" || data === null || Object.values(data).every(isKnown))
  );
}

/** Gives a function from the text of an expression, as if written at the top level, to its value as literals. */
export function constantEvaluator(definition: Definition, catalog: Catalog): (text: string) => Expression | undefined {
  let evaluations = 0;
  const evaluateOn = (target: Target, extended: Definition): Data | undefined => {
    const template = templateOf(extended, { catalog, target });
    const value = template instanceof Template ? select(template.instantiate(ANY_INPUT, ANY_INPUT), RESULT) : undefined;
    const flaws: Flaw[] = [];
    const data = value instanceof Vertex ? toData(value, flaws) : undefined;
    return data !== undefined && flaws.length === 0 && isKnown(data) ? data : undefined;
  };
  // Types are kept for all releases, so the value is that of the newest release that has one.
  const evaluate = (text: string): Data | undefined => {
    const extended = { ...definition, template: `${definition.template}\n"${RESULT}": ${text}\n` };
    const newest = new Target();
    const data = onRelease(newest, (target) => evaluateOn(target, extended));
    if (data !== undefined || !newest.hasMattered) return data;
    return onRelease(new Target(OLDEST_RELEASE), (target) => evaluateOn(target, extended));
  };
  return (text) => {
    if (evaluations++ >= MAX_EVALUATIONS) return undefined;
    try {
      const data = withBudget(new Budget(MAX_STEPS), () => evaluate(text));
      const [literal] = data === undefined ? [] : parse(JSON.stringify(data)).declarations;
      return literal?.type === "embedding" ? literal.expression : undefined;
    } catch (error) {
      if (error instanceof LimitError || error instanceof RangeError || error instanceof SourceError) return undefined;
      throw error;
    }
  };
}
