// Writes the kit's syntax tree as CUE, laid out as `cue fmt` would.
import { KitError } from "./error.js";
import { isIdentifier, Names } from "./names.js";
import {
  Binding,
  type Clause,
  type Comprehension,
  type Expression,
  type Field,
  type Item,
  type Member,
  mentionsIn,
  type Raw,
  TOP,
  textOf,
} from "./syntax.js";

const PRECEDENCE = ["|", "&", "||", "&&", "== != < <= > >= =~ !~", "+ -", "* /"].map((level) => level.split(" "));
const COMPARISON = PRECEDENCE.findIndex((level) => level.includes("=="));
const UNARY = PRECEDENCE.length;
const PRIMARY = UNARY + 1;
const MAX_INLINE = 80;

const indented = (text: string): string => text.replace(/(^|\n)(?=[^\n])/g, "$1\t");
const isOneLine = (text: string): boolean => !text.includes("\n");

/** The text as it stands between CUE's double quotes. JSON's escapes are CUE's too. */
function escaped(text: string): string {
  if (/\p{Surrogate}/u.test(text)) throw new KitError(`${JSON.stringify(text)} holds half of a character`);
  return JSON.stringify(text)
    .slice(1, -1)
    .replace(
      /[\u007f-\u009f\u2028\u2029\ufeff\ufffd-\uffff]/g,
      (odd) => `\\u${odd.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
}

export const quoted = (text: string): string => `"${escaped(text)}"`;

function precedenceOf(expression: Expression): number {
  if (expression.type === "binary") return PRECEDENCE.findIndex((level) => level.includes(expression.operator));
  if (expression.type === "raw") return -1;
  return expression.type === "unary" || (expression.type === "token" && expression.text[0] === "-") ? UNARY : PRIMARY;
}

/** A line of a struct. The values of neighbouring lines that have a `label` are aligned. */
interface Line {
  readonly comments?: readonly string[];
  readonly label?: string;
  readonly text: string;
}

function aligned(lines: readonly Line[]): string[] {
  let width = 0;
  return lines.map(({ comments = [], label, text }, at) => {
    if (lines[at - 1]?.label === undefined || comments.length > 0) {
      width = label?.length ?? 0;
      for (let next = at + 1; lines[next]?.label !== undefined && !lines[next].comments?.length; next++) {
        width = Math.max(width, lines[next].label?.length ?? 0);
      }
    }
    const code = label === undefined ? text : `${label.padEnd(width)} ${text}`;
    return [...comments.map((comment) => `// ${comment}`), code].join("\n");
  });
}

class Printer {
  /** @param isFlat Whether all must stay on one line, as it must inside a string. */
  constructor(
    private readonly names: Names,
    private readonly isFlat: boolean = false,
  ) {}

  expression(node: Expression): string {
    switch (node.type) {
      case "token":
        return node.text;
      case "string": {
        const flat = new Printer(this.names, true);
        return `"${node.parts.map((part) => (typeof part === "string" ? escaped(part) : `\\(${flat.expression(part)})`)).join("")}"`;
      }
      case "variable": {
        const [name, { standsFor }] = [this.names.of(node.binding), node.binding.options];
        return standsFor ? this.operand(standsFor, PRIMARY) : name;
      }
      case "index":
        return this.operand(node.target, PRIMARY) + this.selector(node.key);
      case "unary":
        return node.operator + this.operand(node.operand, node.operator === "*" ? UNARY : PRIMARY);
      case "binary":
        return this.binary(node);
      case "call":
        return `${this.expression(node.callee)}(${node.args.map((each) => this.operand(each, 0)).join(", ")})`;
      case "list":
        return this.list(node.items, node.rest);
      case "struct":
        return this.braces(node.members);
      case "raw":
        return this.raw(node);
    }
  }

  /** The members of one struct, a line each. */
  lines(members: readonly Member[]): string[] {
    const { printer, taken } = this.entering(members);
    return aligned(
      members.map((member) => {
        if (member.type === "field") return printer.field(member, taken);
        return { text: member.type === "embedding" ? printer.expression(member.value) : printer.comprehension(member) };
      }),
    );
  }

  private operand(node: Expression, least: number): string {
    const text = this.expression(node);
    return precedenceOf(node) >= least ? text : `(${text})`;
  }

  private binary(node: Expression & { type: "binary" }): string {
    const level = precedenceOf(node);
    const operands = [node.right];
    let { left } = node;
    for (; level !== COMPARISON && left.type === "binary" && left.operator === node.operator; left = left.left) {
      operands.unshift(left.right);
    }
    // CUE needs no parentheses around a comparison within a comparison or a `&`, but a reader does.
    const least = level === COMPARISON || node.operator === "&" ? COMPARISON + 1 : level + 1;
    const texts = [
      this.operand(left, level > COMPARISON ? level : least),
      ...operands.map((each) => this.operand(each, least)),
    ];
    const inline = texts.join(` ${node.operator} `);
    const wraps = !this.isFlat && inline.length > MAX_INLINE && (node.operator === "&&" || node.operator === "||");
    return wraps ? texts.join(` ${node.operator}\n\t`) : inline;
  }

  private selector(key: Expression): string {
    if (key.type === "token" && key.text.startsWith(".")) return key.text;
    const name = textOf(key);
    return name !== undefined && isIdentifier(name) ? `.${name}` : `[${this.expression(key)}]`;
  }

  private raw({ parts }: Raw): string {
    return parts.map((part) => (typeof part === "string" ? part : this.operand(part, PRIMARY))).join("");
  }

  private list(items: readonly Item[], rest: Expression | undefined): string {
    const texts = items.map((item) =>
      item.type === "comprehension" ? this.comprehension(item) : this.operand(item, 0),
    );
    if (rest) texts.push(rest === TOP ? "..." : `...${this.operand(rest, UNARY)}`);
    const inline = `[${texts.join(", ")}]`;
    const hugs = texts.length === 1 || items.every(({ type }) => type === "struct");
    if (this.isFlat || hugs || (isOneLine(inline) && inline.length <= MAX_INLINE)) return inline;
    return `[\n${indented(texts.map((text) => `${text},`).join("\n"))}\n]`;
  }

  private braces(members: readonly Member[]): string {
    const lines = this.lines(members);
    const [only] = members;
    const isBrief =
      members.length === 1 &&
      (only.type === "embedding" ? only.value.type !== "raw" : only.type === "field" && isPattern(only)) &&
      isOneLine(lines[0]);
    if (this.isFlat || isBrief || members.length === 0) return `{${lines.join(", ")}}`;
    return `{\n${indented(lines.join("\n"))}\n}`;
  }

  private comprehension({ clauses, body }: Comprehension): string {
    const [clause, ...others] = clauses;
    if (!clause) return this.braces(body);
    const rest: Comprehension = { type: "comprehension", clauses: others, body };
    const [text, names] = this.clause(clause, rest);
    return `${text} ${new Printer(names, this.isFlat).comprehension(rest)}`;
  }

  /** @returns The clause, and the names that are in scope after it. */
  private clause(clause: Clause, rest: Comprehension): [string, Names] {
    const flat = new Printer(this.names, true);
    if (clause.type === "if") {
      return [
        `if ${flat.operand(clause.condition, 0)}`,
        clause.declares ? this.names.with(clause.declares) : this.names,
      ];
    }
    const taken = this.names.usedIn(rest);
    if (clause.type === "let") {
      const names = this.names.declare(clause.binding, taken);
      return [`let ${names.of(clause.binding)} = ${this.operand(clause.value, 0)}`, names];
    }
    for (const name of this.names.usedIn(clause.source)) taken.add(name);
    const declared = mentionsIn(rest).has(clause.key) ? [clause.key, clause.item] : [clause.item];
    let { names } = this;
    for (const binding of declared) {
      names = names.declare(binding, taken);
      taken.add(names.of(binding));
    }
    return [`for ${declared.map((each) => names.of(each)).join(", ")} in ${this.operand(clause.source, 0)}`, names];
  }

  /** Names the fields that are referred to. `taken` has the names that no other label may be written as. */
  private entering(members: readonly Member[]): { printer: Printer; taken: ReadonlySet<string> } {
    const taken = this.names.usedIn(members);
    let { names } = this;
    for (const member of members) {
      if (member.type !== "field") continue;
      const { label, binding } = member;
      if (label instanceof Binding) names = names.declare(label, taken);
      else if (binding && mentionsIn(members).has(binding)) {
        const isOwnName =
          typeof label === "string" && isIdentifier(label) && (binding.options.isFixed || !taken.has(label));
        const alias = `_${binding.name.replace(/\W+/g, "_").replace(/^_+/, "") || "field"}`;
        names = isOwnName ? names.with(binding, label) : names.declare(binding, taken, alias);
      }
    }
    return { printer: new Printer(names, this.isFlat), taken };
  }

  private label({ label, isOptional, binding }: Field, taken: ReadonlySet<string>): string {
    const mark = isOptional ? "?:" : ":";
    // A quoted label declares no name, so it hides nothing.
    if (typeof label === "string")
      return (binding?.options.isFixed || (isIdentifier(label) && !taken.has(label)) ? label : quoted(label)) + mark;
    if (label instanceof Binding) return this.names.of(label) + mark;
    if (label.type === "pattern") return `[${this.expression(label.keys)}]:`;
    return (label.type === "string" ? this.expression(label) : `(${this.expression(label)})`) + mark;
  }

  private field(field: Field, taken: ReadonlySet<string>): Line {
    const { value, binding, attribute } = field;
    const comments = this.isFlat ? [] : (field.comments ?? []);
    const own = binding && this.names.find(binding);
    const label = (own === undefined || own === field.label ? "" : `${own}=`) + this.label(field, taken);
    const [inner, ...others] = value.type === "struct" ? value.members : [];
    // CUE gives a comment above `a: b: c` to the innermost field.
    const isShorthand = inner?.type === "field" && others.length + comments.length === 0 && !inner.comments?.length;
    if (isShorthand && !attribute && !inner.attribute && !isPattern(inner)) {
      return { text: `${label} ${this.lines([inner])[0]}` };
    }
    const text = this.operand(value, value.type === "raw" && !attribute ? -1 : 0) + (attribute ? ` ${attribute}` : "");
    const isPlain = isOneLine(text) && !this.isFlat && value.type !== "struct" && value.type !== "list";
    return isPlain ? { comments, label, text } : { comments, text: `${label} ${text}` };
  }
}

function isPattern({ label }: Field): boolean {
  return typeof label === "object" && !(label instanceof Binding) && label.type === "pattern";
}

/**
 * A file of these members, with the imports that they need.
 * @param given The bindings that KubeVela declares around the file.
 */
export function printFile(members: readonly Member[], given: readonly Binding[] = []): string {
  const paths = [...new Set([...mentionsIn(members)].flatMap(({ options }) => options.importPath ?? []))].sort();
  const specs = paths.map(quoted).join("\n");
  const imports = paths.length === 0 ? "" : `import ${paths.length === 1 ? specs : `(\n${indented(specs)}\n)`}\n\n`;
  const names = given.reduce((scope, binding) => scope.with(binding), new Names());
  return `${imports}${new Printer(names).lines(members).join("\n")}\n`;
}
