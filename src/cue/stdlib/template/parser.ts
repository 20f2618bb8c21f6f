// Parses the templates of Go's `text/template`.
import { MAX_NESTING } from "../../../base/limits.js";
import { Decimal } from "../../decimal.js";
import { type Scalar, toInt } from "../../scalar.js";
import { Unsupported } from "../builtin.js";
import { quoted, refuse } from "../text.js";

/** An operand, and the fields that are selected from it. */
export type Operand = { readonly fields: readonly string[] } & (
  | { readonly type: "dot" }
  | { readonly type: "constant"; readonly value: Scalar }
  | { readonly type: "variable" | "function"; readonly name: string }
  | { readonly type: "pipeline"; readonly pipeline: Pipeline }
);

export interface Pipeline {
  readonly variables: readonly string[];
  /** Whether the variables are set with `=`, and not declared with `:=`. */
  readonly assigns: boolean;
  /** Each is a function or a value, then its arguments. */
  readonly commands: readonly (readonly Operand[])[];
}

export interface Branch {
  readonly type: "if" | "with" | "range";
  readonly pipeline: Pipeline;
  readonly body: readonly TemplateNode[];
  readonly otherwise: readonly TemplateNode[];
}

export type TemplateNode =
  | Branch
  | { readonly type: "text"; readonly text: string }
  | { readonly type: "action"; readonly pipeline: Pipeline }
  | { readonly type: "template"; readonly name: string; readonly pipeline: Pipeline | undefined }
  | { readonly type: "break" | "continue" };

const OPENING = /\{\{(-[ \t\r\n])?/g;
const COMMENT = /\/\*[\s\S]*?\*\/(?:([ \t\r\n]-)?\}\})?/y;
const CLOSING = /[ \t\r\n]*[ \t\r\n](-)\}\}|[ \t\r\n]*\}\}/y;
const NAME = String.raw`[\p{L}_][\p{L}\p{Nd}_]*`;
const TOKEN = String.raw`[ \t\r\n]*("(?:[^"\\\n]|\\.)*"|\x60[^\x60]*\x60|'(?:[^'\\\n]|\\.)*'|[+-]?\.?\d(?:[eE][+-]|[\w.])*|(?:\$[\p{L}\p{Nd}_]*|${NAME}|\)|(?=\.[\p{L}_]))(?:\.${NAME})*|:=|[.=,|(])`;
const KEYWORD_VALUES: Readonly<Record<string, Scalar>> = { true: true, false: false, nil: null };

/** Cuts a template into texts, and the tokens of each action. */
function scan(source: string): (string | string[])[] {
  const parts: (string | string[])[] = [];
  const token = new RegExp(TOKEN, "uy");
  let [at, trimsStart] = [0, false];
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(source);
    if (match) at = pattern.lastIndex;
    return match;
  };
  for (;;) {
    let start = at;
    const opening = take(OPENING);
    let end = opening?.index ?? source.length;
    while (trimsStart && start < end && " \t\r\n".includes(source[start])) start++;
    while (opening?.[1] && start < end && " \t\r\n".includes(source[end - 1])) end--;
    if (start < end) parts.push(source.slice(start, end));
    if (!opening) return parts;

    let closing = take(COMMENT);
    if (closing && !closing[0].endsWith("}}")) refuse("a comment ends before its closing delimiter");
    if (!closing) {
      const tokens: string[] = [];
      for (closing = take(CLOSING); !closing; closing = take(CLOSING))
        tokens.push(take(token)?.[1] ?? refuse(`unexpected ${quoted(source.slice(at, at + 10))} in an action`));
      parts.push(tokens);
    }
    trimsStart = closing[1] !== undefined;
  }
}

function stringOf(token: string): string {
  if (token[0] === "`") return token.slice(1, -1).replaceAll("\r", "");
  if (/\\[avxU0-7']/.test(token.replaceAll("\\\\", ""))) throw new Unsupported(`the escapes in ${token}`);
  try {
    return JSON.parse(`"${token.slice(1, -1).replaceAll("\t", "\\t")}"`);
  } catch {
    return refuse(`${token} is not a valid string`);
  }
}

function numberOf(token: string): Scalar {
  const digits = token.replaceAll("_", "").replace(/^[+-]/, "");
  if (/^(0x[\da-f]+|0o?[0-7]+|0b[01]+|0|[1-9]\d*)$/i.test(digits))
    return toInt(BigInt(digits.replace(/^0(?=\d)/, "0o")) * (token[0] === "-" ? -1n : 1n));
  if (/^(\d*\.\d*|\d+(?=e))(e[+-]?\d+)?$/i.test(digits)) return Decimal.fromNumber(Number(token.replaceAll("_", "")));
  throw new Unsupported(`the number ${token}`);
}

class Parser {
  /** The template itself is the one with the empty name. */
  readonly templates = new Map<string, readonly TemplateNode[]>();
  private next = 0;
  /** The rest of the action being read, last token first. */
  private tokens: string[] = [];
  private variables = ["$"];
  private isInRange = false;
  private depth = 0;

  constructor(
    private readonly parts: readonly (string | string[])[],
    private readonly isFunction: (name: string) => boolean,
  ) {}

  /** Reads up to an action that begins with one of `ends`, or with no `ends` to the end of the text. */
  list(...ends: string[]): TemplateNode[] {
    const nodes: TemplateNode[] = [];
    while (this.next < this.parts.length) {
      const part = this.parts[this.next++];
      if (typeof part === "string") nodes.push({ type: "text", text: part });
      else {
        this.tokens = part.toReversed();
        if (ends.includes(part[0])) return nodes;
        nodes.push(...this.action());
        this.expectEnd();
      }
    }
    return ends.length > 0 ? refuse("the template ends before its {{end}}") : nodes;
  }

  private accept(token: string): boolean {
    return this.tokens.at(-1) === token && this.tokens.pop() !== undefined;
  }

  private expectEnd(): void {
    if (this.tokens.length > 0) refuse(`unexpected ${quoted(this.tokens.at(-1) as string)} in an action`);
  }

  private nested<T>(read: () => T): T {
    if (++this.depth > MAX_NESTING) throw new Unsupported("a template that nests very deeply");
    const result = read();
    this.depth--;
    return result;
  }

  private action(): TemplateNode[] {
    for (const type of ["if", "with", "range"] as const) if (this.accept(type)) return [this.branch(type)];
    for (const type of ["break", "continue"] as const)
      if (this.accept(type)) return this.isInRange ? [{ type }] : refuse(`{{${type}}} outside {{range}}`);
    const keyword = ["define", "template", "block"].find((each) => this.accept(each));
    if (!keyword) return [{ type: "action", pipeline: this.pipeline(1) }];
    if (keyword === "define" && this.depth > 0) refuse("{{define}} inside another action");
    const token = this.tokens.pop() ?? "";
    const name = /^["`]/.test(token) ? stringOf(token) : refuse(`{{${keyword}}} needs a name in quotes`);
    const hasPipeline = keyword === "block" || (keyword === "template" && this.tokens.length > 0);
    const pipeline = hasPipeline ? this.pipeline(1) : undefined;
    if (keyword !== "template") this.define(name);
    return keyword === "define" ? [] : [{ type: "template", name, pipeline }];
  }

  private define(name: string): void {
    this.expectEnd();
    const { variables, isInRange } = this;
    [this.variables, this.isInRange] = [["$"], false];
    const body = this.nested(() => this.list("end"));
    this.accept("end");
    [this.variables, this.isInRange] = [variables, isInRange];
    const hasContent = (nodes: readonly TemplateNode[] = []): boolean =>
      nodes.some((node) => node.type !== "text" || node.text.trim() !== "");
    if (!hasContent(this.templates.get(name))) this.templates.set(name, body);
    else if (hasContent(body)) refuse(`the template ${quoted(name)} is defined twice`);
  }

  private branch(type: Branch["type"]): Branch {
    return this.nested(() => {
      const { isInRange } = this;
      const outerVariables = this.variables.length;
      const pipeline = this.pipeline(type === "range" ? 2 : 1);
      this.expectEnd();
      this.isInRange ||= type === "range";
      const body = this.list("else", "end");
      this.isInRange = isInRange;
      let otherwise: TemplateNode[] = [];
      if (this.accept("else")) {
        const isChained = type !== "range" && this.accept(type);
        if (!isChained) this.expectEnd();
        otherwise = isChained ? [this.branch(type)] : this.list("end");
      }
      this.accept("end");
      this.variables.length = outerVariables;
      return { type, pipeline, body, otherwise };
    });
  }

  private pipeline(mostVariables: number): Pipeline {
    const ahead = this.tokens.slice(-4).reverse();
    const isSetter = (token: string | undefined): boolean => token === ":=" || token === "=";
    const count = isSetter(ahead[1]) ? 1 : mostVariables > 1 && ahead[1] === "," && isSetter(ahead[3]) ? 2 : 0;
    const variables = [ahead[0], ahead[2]].slice(0, count);
    if (variables.some((name) => !/^\$[^.]*$/.test(name))) refuse("only a variable can be set");
    this.tokens.length -= 2 * count;
    this.variables.push(...variables);
    const commands = [this.command()];
    while (this.accept("|") && !this.isAtCommandEnd()) commands.push(this.command());
    if (commands.slice(1).some(([{ type, fields }]) => type === "constant" || (type === "dot" && fields.length === 0)))
      refuse("a later stage of a pipeline is no function");
    return { variables, assigns: ahead[2 * count - 1] === "=", commands };
  }

  private isAtCommandEnd(): boolean {
    return /^[|)]/.test(this.tokens.at(-1) ?? ")");
  }

  private command(): Operand[] {
    const operands: Operand[] = [];
    while (!this.isAtCommandEnd()) operands.push(this.operand());
    return operands.length > 0 ? operands : refuse("an action lacks a value");
  }

  private operand(): Operand {
    const token = this.tokens.pop() as string;
    const constant = (value: Scalar): Operand => ({ type: "constant", value, fields: [] });
    if (/^["`]/.test(token)) return constant(stringOf(token));
    if (token[0] === "'") return constant(stringOf(token).codePointAt(0) ?? refuse("an empty character"));
    if (/^[+-]?\.?\d/.test(token)) return constant(numberOf(token));
    if (Object.hasOwn(KEYWORD_VALUES, token)) return constant(KEYWORD_VALUES[token]);
    if (token === ".") return { type: "dot", fields: [] };
    if (token === "(") {
      const pipeline = this.nested(() => this.pipeline(1));
      const [closing, ...fields] = (this.tokens.pop() ?? "").split(".");
      return closing === ")" ? { type: "pipeline", pipeline, fields } : refuse("a parenthesis is not closed");
    }
    const [name, ...fields] = token.split(".");
    if (name === "") return { type: "dot", fields };
    if (name[0] === "$")
      return this.variables.includes(name) ? { type: "variable", name, fields } : refuse(`undefined variable ${name}`);
    return this.isFunction(name)
      ? { type: "function", name, fields }
      : refuse(`unexpected ${quoted(name)}: it is no function`);
  }
}

/** The templates that a text defines, by name. The text itself has the empty name. */
export function parseTemplates(
  source: string,
  isFunction: (name: string) => boolean,
): ReadonlyMap<string, readonly TemplateNode[]> {
  const parser = new Parser(scan(source), isFunction);
  return parser.templates.set("", parser.list());
}
