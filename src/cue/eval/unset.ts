// Most conditions of a template ask for a property that is not set: `if parameter.cpu != _|_ {...}`.
// These are answered without building an error, and where possible without a task.
import { type Comprehension, type Exists, type Expression, type Guard, Op } from "./expression.js";
import { chosen } from "./lookup.js";
import { type Env, Presence, Status, type Vertex } from "./vertex.js";

function isFinished({ status, isTentative }: Vertex): boolean {
  return status === Status.Expanded && !isTentative;
}

/** The `b` of `a.b` or `a["b"]`. */
export function writtenLabelOf(expression: Expression): string | undefined {
  if (expression.op === Op.Selector) return expression.label;
  const key = expression.op === Op.Index && expression.index.op === Op.Constant ? expression.index.value : undefined;
  return typeof key === "string" ? key : undefined;
}

/** Whether a vertex is a finished struct in which this field is not set. */
export function lacksField(vertex: Vertex, label: string): boolean {
  const held = chosen(vertex);
  if (!held.isStruct || !isFinished(held) || held.error || held.unknown) return false;
  return (held.find(label)?.presence ?? Presence.Optional) === Presence.Optional;
}

/** The name that a chain such as `a.b.c` starts with. */
function startOf(chain: Expression): Expression {
  return chain.op === Op.Selector ? startOf(chain.target) : chain;
}

/** The `a.b != _|_` of `a.b != _|_ && a.c == _|_`. CUE evaluates both sides, but such a second test cannot fail. */
function firstTestOf(condition: Expression): Exists | undefined {
  if (condition.op === Op.Exists) return condition;
  if (condition.op !== Op.Binary || condition.operator !== "&&" || condition.right.op !== Op.Exists) return undefined;
  const first = firstTestOf(condition.left);
  const [a, b] = [first && startOf(first.operand), startOf(condition.right.operand)];
  const isSame = a?.op === Op.FieldReference && b.op === Op.FieldReference && a.up === b.up && a.label === b.label;
  return isSame ? first : undefined;
}

export function guardOf([{ type, expression }]: Comprehension["clauses"]): Guard | undefined {
  const test = type === "if" ? firstTestOf(expression) : undefined;
  const tested = test && !test.isNegated ? test.operand : undefined;
  if (tested?.op !== Op.Selector && tested?.op !== Op.Index) return undefined;
  const { target } = tested;
  const label = writtenLabelOf(tested);
  if (label === undefined) return undefined;
  if (target.op === Op.FieldReference) return { up: target.up, field: target.label, label };
  return target.op === Op.Variable && !target.isKey ? { up: target.up, field: undefined, label } : undefined;
}

/** Whether a comprehension gives nothing, by what has been evaluated already. */
export function isRuledOut({ guard }: Comprehension, env: Env): boolean {
  if (!guard) return false;
  const { vertex } = env.at(guard.up);
  if (!isFinished(vertex)) return false;
  const holder = guard.field === undefined ? vertex : vertex.find(guard.field);
  return holder?.presence === Presence.Regular && isFinished(holder) && lacksField(holder, guard.label);
}
