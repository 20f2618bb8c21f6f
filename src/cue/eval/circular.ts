// `if x == _|_ {x: 1}` looks like a default, but CUE refuses a condition that its own body makes false.
import { reach } from "./evaluate.js";
import { type Comprehension, type Expression, Op } from "./expression.js";
import { nameOf } from "./label.js";
import { chosen } from "./lookup.js";
import { run } from "./run.js";
import { type Bottom, incomplete, isScalar } from "./value.js";
import { type Env, Presence, Vertex } from "./vertex.js";

/** The operands of `== _|_` that have to be missing for a condition to hold. */
export function absencesIn(condition: Expression): Expression[] {
  if (condition.op === Op.Exists) return condition.isNegated ? [condition.operand] : [];
  const isBoth = condition.op === Op.Binary && condition.operator === "&&";
  return isBoth ? [condition.left, condition.right].flatMap(absencesIn) : [];
}

/** The labels of a chain such as `a.b.c`. */
function labelsOf(chain: Expression): string[] {
  if (chain.op === Op.Selector) return [...labelsOf(chain.target), chain.label];
  return chain.op === Op.FieldReference ? [chain.label] : [];
}

/** Whether an expression gives a value to the field at a path, under no further condition. */
function sets(expression: Expression, [label, ...rest]: readonly string[]): boolean {
  if (label === undefined) return expression.op !== Op.Constant || isScalar(expression.value);
  return (
    expression.op === Op.Struct &&
    expression.declarations.some(
      (each) =>
        each.op === Op.Field && each.label === label && each.presence === Presence.Regular && sets(each.value, rest),
    )
  );
}

/** The tests whose last labels the body sets. Nearly every comprehension has none. */
function suspectsOf({ clauses, body }: Comprehension): Expression[] {
  if (clauses.some(({ type }) => type !== "if")) return [];
  return clauses
    .flatMap(({ expression }) => absencesIn(expression))
    .filter((test) => {
      const labels = labelsOf(test);
      return labels.some((_, at) => sets(body, labels.slice(at)));
    });
}

/** The path from `vertex` to the missing field that a chain names, if the chain passes through `vertex`. */
function pathFrom(vertex: Vertex, chain: Expression, env: Env | undefined): string[] | undefined {
  if (chain.op === Op.FieldReference) return env?.at(chain.up).vertex === vertex ? [chain.label] : undefined;
  if (chain.op !== Op.Selector) return undefined;
  const holder = reach(chain.target, env);
  const above = holder instanceof Vertex && chosen(holder) === vertex ? [] : pathFrom(vertex, chain.target, env);
  return above && [...above, chain.label];
}

/** Call it once the conditions of a comprehension in `vertex` hold, and before its body is added. */
export function circularCondition(
  vertex: Vertex,
  comprehension: Comprehension,
  env: Env | undefined,
): Bottom | undefined {
  comprehension.suspects ??= suspectsOf(comprehension);
  for (const test of comprehension.suspects) {
    const path = pathFrom(vertex, test, env);
    if (!path || !sets(comprehension.body, path)) continue;
    // CUE v0.14.1 lets a body narrow a field that is there, and only lacks a concrete value.
    if (reach(test, env) instanceof Vertex && !run.dialect.has("oldCycles")) continue;
    const name = labelsOf(test).map(nameOf).join(".");
    return incomplete(`the condition \`${name} == _|_\` is circular, since its own body sets \`${name}\``);
  }
  return undefined;
}
