// A fault in the scheduler of CUE v0.14.1 that real definitions meet:
//
//     let suffix = {if parameter.name == _|_ {""}}
//     if suffix == "" {if true {a: 1}}
//
// A condition whose body holds more than fields runs before the struct around it is complete. Until then CUE does not
// conclude that `name` is missing, so `suffix` is unfinished, and computing with it fails.
import { runningTask, writesOf } from "./agenda.js";
import { absencesIn } from "./circular.js";
import { type Comprehension, type Expression, Op } from "./expression.js";
import { run } from "./run.js";
import { type Bottom, incomplete } from "./value.js";
import { LET_LABEL, type Vertex } from "./vertex.js";

const STALLED_LET = "CUE v0.14.1 runs a condition with nested conditions before the `let` that it reads has a value";

function runsEarly({ body }: Comprehension): boolean {
  return (
    body.op === Op.Struct && !(body.declarations.length > 0 && body.declarations.every(({ op }) => op === Op.Field))
  );
}

/** Whether a chain of selectors starts at a field of the struct that holds the `let`. */
function startsBesideLet(chain: Expression): boolean {
  return chain.op === Op.Selector ? startsBesideLet(chain.target) : chain.op === Op.FieldReference && chain.up === 1;
}

/** Whether an expression computes with the value of a `let`, itself or through other `let`s. */
function computesWith(expression: Expression, value: Expression, seen: Set<Expression> = new Set()): boolean {
  if (seen.has(expression)) return false;
  seen.add(expression);
  const isOrComputes = (operand: Expression): boolean =>
    (operand.op === Op.LetReference && operand.binding.expression === value) || computesWith(operand, value, seen);
  switch (expression.op) {
    case Op.Binary:
      return isOrComputes(expression.left) || isOrComputes(expression.right);
    case Op.Interpolation:
      return expression.parts.some(isOrComputes);
    case Op.Call:
      return expression.args.some((argument) => computesWith(argument, value, seen));
    case Op.LetReference:
      return computesWith(expression.binding.expression, value, seen);
    case Op.List:
      return expression.items.some(
        (item) =>
          item.op === Op.Comprehension && item.clauses.some((clause) => computesWith(clause.expression, value, seen)),
      );
    default:
      return false;
  }
}

/** Whether a comprehension runs early, or writes a field whose existence such a comprehension tests first of all. */
function isNeededEarly(start: Comprehension, all: readonly Comprehension[]): boolean {
  // On behalf of another comprehension, CUE waits and tries again, unless a call such as `len(list)` has failed.
  const condition = start.clauses[0].expression;
  if (condition.op !== Op.Binary || condition.left.op !== Op.Call) return runsEarly(start);
  const needed = new Set([start]);
  for (const writer of needed) {
    if (runsEarly(writer)) return true;
    run.budget.spend(all.length >>> 3);
    for (const reader of all) {
      const test = reader.clauses[0].expression;
      const tested = test.op === Op.Exists ? test.operand : undefined;
      if (tested?.op === Op.FieldReference && writesOf(writer).labels.has(tested.label)) needed.add(reader);
    }
  }
  return false;
}

/** Call it once the conditions of a comprehension in `vertex` hold. */
export function stalledLet(vertex: Vertex, { clauses, body }: Comprehension): Bottom | undefined {
  if (vertex.label !== LET_LABEL || vertex.parent || body.op === Op.Struct) return undefined;
  const [{ expression, env }] = vertex.conjuncts;
  const agenda = env?.vertex.agenda;
  const reader = agenda && runningTask(agenda)?.work;
  if (reader?.op !== Op.Comprehension || !absencesIn(clauses[0].expression).some(startsBesideLet)) return undefined;
  if (!computesWith(reader.clauses[0].expression, expression)) return undefined;
  const all = (agenda?.tasks ?? []).flatMap(({ work }) => (work.op === Op.Comprehension ? work : []));
  if (!isNeededEarly(reader, all) || run.dialect.has("finishesLetsFirst")) return undefined;
  return incomplete(STALLED_LET);
}
