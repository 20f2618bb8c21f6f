// Whether a step runs, as its `if` and the steps that it depends on decide.
import { type Data, type DataObject, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { didYouMean, listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import { describeVertex } from "../cue/eval/describe.js";
import { dataExpression } from "../cue/eval/expression.js";
import { Bottom, Kind } from "../cue/eval/value.js";
import type * as ast from "../cue/syntax/ast.js";
import { tryParse } from "../cue/syntax/parser.js";
import { SourceError } from "../cue/syntax/source-error.js";
import { SKIP, walk } from "../cue/syntax/walk.js";
import type { Target } from "../oam/releases.js";
import type { Step } from "../plan/workflow.js";
import { chainOf, evaluateScript } from "./script.js";

export type Runs = Step["runs"];

/** What is known of another step when a condition is evaluated. */
export interface Standing {
  readonly runs: Runs;
  /** A step that is `beside` this one may have no status yet, and one that comes `after` it has none. */
  readonly position: "before" | "beside" | "after";
}

/** What a condition can read. */
export interface ConditionInputs {
  standingOf(stepName: string): Standing | undefined;
  stepNames(): Iterable<string>;
  readonly inputs: DataObject;
  readonly context: DataObject;
  readonly parameter: Data;
}

/** Why a condition cannot be evaluated. KubeVela skips such a step. */
export class ConditionFault {
  constructor(
    readonly reason: string,
    readonly help?: string,
  ) {}
}

const ROOTS = ["status", "inputs", "context", "parameter"];
const FLAGS = ["succeeded", "failed", "skipped", "timeout", "failedAfterRetries", "terminate"];
const TEXTS = ["phase", "name", "type", "id", "firstExecuteTime", "lastExecuteTime"];
/** These two are left out while they are empty. */
const OPTIONAL_TEXTS = ["message", "reason"];
const STATUS_FIELDS = [...FLAGS, ...TEXTS, ...OPTIONAL_TEXTS];
const PHASES = ["succeeded", "failed", "skipped", "running", "pending", "suspending"];
const REASON = "the status of a step";

function statusOf(phase: "succeeded" | "skipped" | undefined): DataObject {
  const status: DataObject = {};
  for (const flag of FLAGS) status[flag] = phase ? flag === phase : new Unknown(REASON, true, "boolean");
  for (const text of TEXTS) status[text] = new Unknown(REASON, true, "string");
  for (const text of OPTIONAL_TEXTS) status[text] = new Unknown(REASON);
  if (phase) status.phase = phase;
  return status;
}

/** The longest chains of names in an expression, such as `status.build.failed`. */
function chainsIn(expression: ast.Expression): (string | number)[][] {
  const chains: (string | number)[][] = [];
  walk([expression], (node) => {
    const isName = node.type === "identifier" || node.type === "selector" || node.type === "index";
    const chain = isName ? chainOf(node) : undefined;
    if (chain) chains.push(chain);
    return chain && SKIP;
  });
  return chains;
}

class Condition {
  private readonly chains: (string | number)[][];

  constructor(
    private readonly text: string,
    private readonly file: ast.SourceFile,
    private readonly expression: ast.Expression,
    private readonly given: ConditionInputs,
  ) {
    this.chains = chainsIn(expression);
  }

  /** @param isAllWell Whether to take it that no earlier step has failed. */
  evaluate(isAllWell: boolean, target: Target): boolean | undefined | ConditionFault {
    const { inputs, context, parameter } = this.given;
    const values = new Map<string, Data>(
      Object.entries({ status: this.status(isAllWell), inputs, context, parameter }),
    );
    const names = (name: string) => (values.has(name) ? dataExpression(values.get(name) as Data) : undefined);
    const result = evaluateScript(this.file, names, target);
    if (result instanceof Bottom) return this.explain(result);
    if (typeof result.scalar === "boolean") return result.scalar;
    if (result.unknown && result.kinds & Kind.Bool) return undefined;
    return new ConditionFault(`it gives ${describeVertex(result)}, not true or false`, "compare it with a value");
  }

  /** A comparison of a `phase` with a text that is none. */
  impossiblePhase(): ConditionFault | undefined {
    const { expression } = this;
    if (expression.type !== "binary" || expression.operator !== "==") return undefined;
    const [chain, phase] = [chainOf(expression.left), expression.right.type === "literal" && expression.right.value];
    if (chain?.[0] !== "status" || chain[2] !== "phase" || typeof phase !== "string" || PHASES.includes(phase))
      return undefined;
    return new ConditionFault(`no step has the phase ${quote(phase)}`, `the phases are ${listNames(PHASES)}`);
  }

  /** It holds only the steps that the text names, so that its size does not grow with the workflow's. */
  private status(isAllWell: boolean): DataObject {
    const status: DataObject = {};
    for (const [root, name] of this.chains) {
      if (root !== "status") continue;
      if (name === undefined) status[UNKNOWN_REST] = new Unknown(REASON);
      const standing = typeof name === "string" ? this.given.standingOf(name) : undefined;
      if (!standing || standing.position === "after") continue;
      const isSettled = standing.position === "before" && standing.runs !== "maybe";
      const phase = standing.runs === "never" ? "skipped" : isAllWell ? "succeeded" : undefined;
      const isAsked = standing.position === "beside" && this.text.includes("_|_");
      setOwn(status, name as string, isAsked ? new Unknown(REASON) : statusOf(isSettled ? phase : undefined));
    }
    return status;
  }

  private explain(error: Bottom): ConditionFault {
    const dashed = /\b(status|inputs)\.(\w+(?:-\w+)+)/.exec(this.text);
    if (dashed)
      return new ConditionFault(`\`${dashed[0]}\` reads as a subtraction`, `write \`${dashed[1]}["${dashed[2]}"]\``);
    for (const chain of this.chains) {
      const fault = this.faultOfChain(chain.map(String), error);
      if (fault) return fault;
    }
    return new ConditionFault(error.message);
  }

  private faultOfChain([root, name, field]: readonly string[], error: Bottom): ConditionFault | undefined {
    const { given } = this;
    // The advice is about one name in the text, so it must not read as a fix for all of it.
    const guess = (wrong: string, names: Iterable<string>): string | undefined =>
      didYouMean(wrong, names)?.replace(/^/, wrong === this.text ? "" : "in the condition, ");
    if (error.message === `reference ${JSON.stringify(root)} not found`) {
      const help = guess(root, [...ROOTS, "always"]) ?? `a condition can read ${listNames(ROOTS)}`;
      return new ConditionFault(`\`${root}\` is not defined`, help);
    }
    if (root === "inputs" && name !== undefined && !Object.hasOwn(given.inputs, name))
      return new ConditionFault(`the step has no input from ${quote(name)}`, guess(name, Object.keys(given.inputs)));
    if (root !== "status" || name === undefined) return undefined;
    const standing = given.standingOf(name);
    if (!standing) return new ConditionFault(`no step is named ${quote(name)}`, guess(name, given.stepNames()));
    if (standing.position === "after")
      return new ConditionFault(`step ${quote(name)} runs later, so it has no status yet`, "move this step after it");
    if (field === undefined || STATUS_FIELDS.includes(field)) return undefined;
    const help = guess(field, STATUS_FIELDS) ?? `a status has ${listNames(STATUS_FIELDS, STATUS_FIELDS.length)}`;
    return new ConditionFault(`the status of a step has no \`${field}\``, help);
  }
}

/**
 * A step counts as certain to run if its condition holds whenever the steps before it succeed. The workflow then
 * cannot succeed without it.
 */
export function decideCondition(text: string, given: ConditionInputs, target: Target): Runs | ConditionFault {
  const parsed = tryParse(`condition: ${text}`);
  if (parsed instanceof SourceError)
    return new ConditionFault(`it does not parse: ${parsed.message}`, "write a CUE expression, or `always`");
  const [field] = parsed.declarations;
  if (parsed.declarations.length !== 1 || field.type !== "field") return "maybe";
  const { value: expression, start, end } = field;
  const file: ast.SourceFile = { ...parsed, declarations: [{ type: "embedding", expression, start, end }] };
  const condition = new Condition(text, file, expression, given);
  const verdict = condition.evaluate(false, target);
  if (verdict instanceof ConditionFault) return verdict;
  if (verdict !== undefined) return verdict ? "always" : "never";
  return condition.impossiblePhase() ?? (condition.evaluate(true, target) === true ? "always" : "maybe");
}
