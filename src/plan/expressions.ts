import { listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type * as ast from "../cue/syntax/ast.js";
import { parse } from "../cue/syntax/parser.js";
import { SourceError } from "../cue/syntax/source-error.js";
import type { Place } from "../diagnostics/problem.js";
import type { Output } from "../oam/application.js";
import { parseParameterKey } from "./parameter-key.js";
import { below, type Planner } from "./planner.js";
import type { Step } from "./workflow.js";

const IN_CONDITIONS = ["status", "inputs", "context", "parameter"];
const PREDECLARED = new Set(["_", "string", "int", "float", "number", "bool", "bytes", "len", "and", "or"]);

function tryParse(text: string): ast.SourceFile | SourceError {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}

/** The parts of an expression that share its scope. Structs and lists may declare names, so they are left out. */
function operands(node: ast.Expression): readonly ast.Expression[] {
  switch (node.type) {
    case "binary":
      return [node.left, node.right];
    case "unary":
      return [node.operand];
    case "parenthesized":
      return [node.inner];
    case "selector":
      return [node.target];
    case "index":
      return [node.target, node.index];
    case "call":
      return node.callee.type === "identifier" ? node.args : [node.callee, ...node.args];
    default:
      return [];
  }
}

/** `["status", "build"]` for `status.build` and `status["build"]`. */
function memberOf(node: ast.Expression): [string, string] | undefined {
  if ((node.type !== "selector" && node.type !== "index") || node.target.type !== "identifier") return undefined;
  const key = node.type === "selector" ? node.label.name : node.index.type === "literal" && node.index.value;
  return typeof key === "string" ? [node.target.name, key] : undefined;
}

/** Why a condition cannot be evaluated, and what to do about it. */
function conditionFault(planner: Planner, step: Step, stepNames: ReadonlySet<string>): [string, string?] | undefined {
  const text = step.spec.if ?? "";
  const file = tryParse(`condition: ${text}`);
  if (file instanceof SourceError) return [`it does not parse: ${file.message}`, "write a CUE expression, or `always`"];
  const [field] = file.declarations;
  if (file.declarations.length !== 1 || field.type !== "field") return undefined;
  const dashed = /\b(status|inputs)\.(\w+(?:-\w+)+)/.exec(text);
  const inputs = [step.spec, ...(step.applied ?? []).map(({ links }) => links)].flatMap((owner) => owner.inputs ?? []);
  const members = new Map([
    ["status", stepNames],
    ["inputs", new Set(inputs.map(({ from }) => from))],
  ]);
  for (const pending = [field.value]; pending.length > 0; ) {
    const node = pending.pop() as ast.Expression;
    pending.push(...operands(node));
    const [root = "", key = ""] = memberOf(node) ?? [];
    const known = members.get(root);
    const isUndeclared =
      node.type === "identifier" && !IN_CONDITIONS.includes(node.name) && !PREDECLARED.has(node.name);
    // A comparison with bottom is how CUE asks whether something exists.
    if (!isUndeclared && (!known || known.has(key) || text.includes("_|_"))) continue;
    if (dashed) return [`\`${dashed[0]}\` reads as a subtraction`, `write \`${dashed[1]}["${dashed[2]}"]\``];
    if (node.type === "identifier") {
      const help = planner.suggest(node.name, () => [...IN_CONDITIONS, "always"]);
      return [`\`${node.name}\` is not defined`, help ?? `a condition can read ${listNames(IN_CONDITIONS)}`];
    }
    const what = root === "status" ? "no step is named" : "the step has no input from";
    return [`${what} ${quote(key)}`, planner.suggest(key, () => known ?? [])];
  }
  return undefined;
}

/** KubeVela skips a step whose `if` it cannot evaluate. */
export function checkCondition(planner: Planner, step: Step, stepNames: ReadonlySet<string>): void {
  const [why, help] = conditionFault(planner, step, stepNames) ?? [];
  if (!why) return;
  const message = `step ${quote(step.name)} is always skipped, because its \`if\` fails: ${why}`;
  planner.report("skipped-step", below(step.item, "if"), message, help, step.spec.type);
}

export function isPlainPath(text: string): boolean {
  return !("reason" in parseParameterKey(text.trim()));
}

export function checkOutputs(planner: Planner, outputs: readonly Output[] | undefined, item: Place): void {
  for (const [index, { name, valueFrom }] of (outputs ?? []).entries()) {
    const file = isPlainPath(valueFrom) ? undefined : tryParse(valueFrom);
    if (!(file instanceof SourceError)) continue;
    const message = `output ${quote(name)} will be null, because its \`valueFrom\` does not parse: ${file.message}`;
    const help = "write a CUE expression, such as `output.status.podIP`";
    planner.report("null-output", below(item, "outputs", index, "valueFrom"), message, help);
  }
}
