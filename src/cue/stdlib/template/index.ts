// The package `text/template`, which runs Go templates on data.
import { checkStringLength, MAX_NESTING } from "../../../base/limits.js";
import { chargeForText } from "../../eval/evaluate.js";
import { run } from "../../eval/run.js";
import type { Concrete } from "../../scalar.js";
import { type PurePackage, pure } from "../builtin.js";
import { quoted, refuse } from "../text.js";
import { escapeHtml, escapeJs, type GoValue, show, sortedEntries } from "./format.js";
import { FUNCTIONS, isNil, isTrue } from "./functions.js";
import { type Branch, type Operand, type Pipeline, parseTemplates, type TemplateNode } from "./parser.js";

export function templatePackage(): PurePackage {
  return {
    Execute: pure(["string", "data"], execute),
    HTMLEscape: pure(["bytes"], (bytes) => escapeHtml(Buffer.from(bytes).toString())),
    JSEscape: pure(["bytes"], (bytes) => escapeJs(Buffer.from(bytes).toString())),
  };
}

function execute(source: string, data: Concrete): string {
  run.budget.spend(source.length >>> 3);
  const execution = new Execution(
    parseTemplates(source, (name) => FUNCTIONS.has(name) || name === "and" || name === "or"),
  );
  execution.invoke("", data ?? undefined);
  return execution.output;
}

type Jump = "break" | "continue" | undefined;

function fieldOf(value: GoValue, name: string): GoValue {
  if (value === undefined) return undefined;
  return value instanceof Map ? value.get(name) : refuse(`cannot take the field ${name} of ${show(value)}`);
}

/** The keys and values that `range` goes through. */
function* entriesOf(value: GoValue, variables: number): Iterable<readonly [GoValue, GoValue]> {
  if (value instanceof Map) yield* sortedEntries(value);
  else if (Array.isArray(value) || value instanceof Uint8Array) yield* value.entries();
  else if (typeof value === "number" && variables < 2) for (let at = 0; at < value; at++) yield [at, at];
  else if (!isNil(value)) refuse(`cannot range over ${show(value)}`);
}

class Execution {
  output = "";
  /** Innermost last. */
  private variables: { readonly name: string; value: GoValue }[] = [];
  private depth = 0;

  constructor(private readonly templates: ReadonlyMap<string, readonly TemplateNode[]>) {}

  invoke(name: string, dot: GoValue): void {
    const nodes = this.templates.get(name) ?? refuse(`there is no template ${quoted(name)}`);
    // No data nests deeper, so such a recursion never ends.
    if (++this.depth > 2 * MAX_NESTING) refuse(`the template ${quoted(name)} calls itself without end`);
    const { variables } = this;
    this.variables = [{ name: "$", value: dot }];
    this.list(nodes, dot);
    this.variables = variables;
    this.depth--;
  }

  private write(text: string): void {
    checkStringLength(this.output.length + text.length);
    run.budget.spend(text.length >>> 5);
    this.output += text;
  }

  private list(nodes: readonly TemplateNode[], dot: GoValue): Jump {
    run.budget.spend(1 + nodes.length);
    for (const node of nodes) {
      const jump = this.node(node, dot);
      if (jump) return jump;
    }
    return undefined;
  }

  private node(node: TemplateNode, dot: GoValue): Jump {
    if ("body" in node) {
      const outerVariables = this.variables.length;
      const jump = node.type === "range" ? this.range(node, dot) : this.condition(node, dot);
      this.variables.length = outerVariables;
      return jump;
    }
    if (node.type === "text") this.write(node.text);
    else if (node.type === "template") this.invoke(node.name, node.pipeline && this.pipeline(node.pipeline, dot));
    else if (node.type !== "action") return node.type;
    else {
      const value = this.pipeline(node.pipeline, dot);
      if (node.pipeline.variables.length === 0) this.write(value === undefined ? "<no value>" : show(value));
    }
    return undefined;
  }

  private condition({ type, pipeline, body, otherwise }: Branch, dot: GoValue): Jump {
    const value = this.pipeline(pipeline, dot);
    return isTrue(value) ? this.list(body, type === "with" ? value : dot) : this.list(otherwise, dot);
  }

  private range({ pipeline, body, otherwise }: Branch, dot: GoValue): Jump {
    const names = pipeline.variables;
    const entries = entriesOf(this.pipeline(pipeline, dot), names.length);
    const ownVariables = this.variables.length;
    let isEmpty = true;
    for (const entry of entries) {
      isEmpty = false;
      for (const [at, name] of names.entries()) this.variable(name).value = entry[at + 2 - names.length];
      if (this.list(body, entry[1]) === "break") break;
      this.variables.length = ownVariables;
    }
    return isEmpty ? this.list(otherwise, dot) : undefined;
  }

  private variable(name: string): { value: GoValue } {
    return this.variables.findLast((each) => each.name === name) ?? refuse(`undefined variable ${name}`);
  }

  private pipeline({ variables, assigns, commands }: Pipeline, dot: GoValue): GoValue {
    let piped: GoValue[] = [];
    for (const command of commands) piped = [this.command(command, piped, dot) ?? undefined];
    const [value] = piped;
    for (const name of variables) {
      if (assigns) this.variable(name).value = value;
      else this.variables.push({ name, value });
    }
    return value;
  }

  /** @param piped The value of the command before it, if there is one. */
  private command([head, ...args]: readonly Operand[], piped: readonly GoValue[], dot: GoValue): GoValue {
    run.budget.spend(1 + args.length);
    if (head.type === "function" && head.fields.length === 0) return this.call(head.name, args, piped, dot);
    if (args.length + piped.length > 0) refuse("only a function takes arguments");
    return head.type === "constant" && head.value === null ? refuse("nil is not a command") : this.operand(head, dot);
  }

  private call(name: string, args: readonly Operand[], piped: readonly GoValue[], dot: GoValue): GoValue {
    const callee = FUNCTIONS.get(name);
    const count = args.length + piped.length;
    if (count < (callee?.least ?? 1) || count > (callee?.most ?? count))
      refuse(`${name} cannot take ${count} arguments`);
    if (callee) {
      const values = [...args.map((arg) => this.operand(arg, dot)), ...piped];
      const result = callee.run(...values);
      for (const text of [...values, result]) if (typeof text === "string") chargeForText(text.length);
      return result;
    }
    let value: GoValue;
    for (const arg of args) {
      value = this.operand(arg, dot);
      if (isTrue(value) === (name === "or")) return value;
    }
    return piped.length > 0 ? piped[0] : value;
  }

  private operand(operand: Operand, dot: GoValue): GoValue {
    return operand.fields.reduce(fieldOf, this.subject(operand, dot));
  }

  private subject(operand: Operand, dot: GoValue): GoValue {
    switch (operand.type) {
      case "constant":
        return operand.value;
      case "dot":
        return dot;
      case "pipeline":
        return this.pipeline(operand.pipeline, dot);
      case "variable":
        return this.variable(operand.name).value;
      default:
        return this.call(operand.name, [], [], dot);
    }
  }
}
