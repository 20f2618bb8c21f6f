import { MAX_CHAIN_LENGTH, MAX_NESTING } from "../../base/limits.js";
import type * as ast from "./ast.js";
import { numberValue, stringParts } from "./literals.js";
import { Scanner, type Token } from "./scanner.js";
import { SourceError, TOO_DEEP, TOO_LONG_A_CHAIN } from "./source-error.js";

const PRECEDENCE = new Map<string, number>(
  [
    ["|"],
    ["&"],
    ["||"],
    ["&&"],
    ["==", "!=", "<", "<=", ">", ">=", "=~", "!~"],
    ["+", "-"],
    ["*", "/", "div", "mod", "quo", "rem"],
  ].flatMap((operators, level) => operators.map((operator) => [operator, level + 1] as const)),
);
const UNARY_OPERATORS = new Set<Token>(["+", "-", "!", "*", "<", "<=", ">", ">=", "!=", "=~", "!~"]);

/** Parses expressions. What stands between braces is left to the subclass. */
export abstract class ExpressionParser {
  protected readonly scanner: Scanner;
  /** `==x` is a bound only under the `structcmp` experiment. */
  protected allowsUnaryEquals = false;
  /** The `X` of `[X=string]`, if the list that was parsed last has one. */
  protected patternAlias: string | undefined = undefined;
  private depth = 0;
  /** The most operators and selectors on one path down the expression being parsed. It bounds the tree's height. */
  private chainLength = 0;

  constructor(text: string) {
    this.scanner = new Scanner(text);
    this.scanner.next();
  }

  protected abstract struct(): ast.StructLiteral;

  protected at(token: Token): boolean {
    return this.scanner.token === token;
  }

  protected atWord(token: "keyword" | "identifier", word: string): boolean {
    return this.scanner.token === token && this.scanner.word === word;
  }

  protected accept(token: Token): boolean {
    if (this.scanner.token !== token) return false;
    this.scanner.next();
    return true;
  }

  protected expect(token: Token): void {
    if (!this.accept(token)) throw this.expected(`'${token}'`);
  }

  protected expected(what: string): SourceError {
    const { text, start, end, isImplied } = this.scanner;
    const spelling = text.slice(start, Math.min(end, start + 40)).split("\n")[0];
    const found = start >= text.length ? "the end of the file" : isImplied ? "a newline" : `'${spelling}'`;
    return new SourceError(`expected ${what}, found ${found}`, start);
  }

  protected name(): string {
    const name = this.scanner.word;
    if (!this.accept("identifier")) throw this.expected("a name");
    return name;
  }

  protected enter(): void {
    if (++this.depth > MAX_NESTING) {
      throw new SourceError(TOO_DEEP, this.scanner.start);
    }
  }

  protected leave(): void {
    this.depth--;
  }

  private lengthenChain(): void {
    if (++this.chainLength > MAX_CHAIN_LENGTH) {
      throw new SourceError(TOO_LONG_A_CHAIN, this.scanner.start);
    }
  }

  protected expression(lowestPrecedence = 1): ast.Expression {
    const scanner = this.scanner;
    const outerChain = this.chainLength;
    this.chainLength = 0;
    let left = this.unary();
    while (scanner.token !== "," && scanner.token !== ":") {
      const operator = (scanner.token === "identifier" ? scanner.word : scanner.token) as ast.BinaryOperator;
      const precedence = PRECEDENCE.get(operator);
      if (precedence === undefined || precedence < lowestPrecedence) break;
      scanner.next();
      const right = this.expression(precedence + 1);
      this.lengthenChain();
      left = { type: "binary", start: left.start, end: right.end, operator, left, right };
    }
    if (outerChain > this.chainLength) this.chainLength = outerChain;
    return left;
  }

  private nestedExpression(): ast.Expression {
    this.enter();
    const expression = this.expression();
    this.leave();
    return expression;
  }

  private unary(): ast.Expression {
    const { token, start } = this.scanner;
    if (token === "identifier" || !(UNARY_OPERATORS.has(token) || (token === "==" && this.allowsUnaryEquals))) {
      return this.postfix(this.operand());
    }
    this.enter();
    this.scanner.next();
    const operand = this.unary();
    this.leave();
    return { type: "unary", start, end: operand.end, operator: token as ast.Unary["operator"], operand };
  }

  private postfix(operand: ast.Expression): ast.Expression {
    for (let target = operand; ; this.lengthenChain()) {
      const token = this.scanner.token;
      if (token === ".") target = this.selector(target);
      else if (token === "[") target = this.indexOrSlice(target);
      else if (token === "(") target = this.call(target);
      else return target;
    }
  }

  private operand(): ast.Expression {
    const scanner = this.scanner;
    const { start, end, word } = scanner;
    switch (scanner.token) {
      case "identifier":
        scanner.next();
        return { type: "identifier", start, end, name: word };
      case "string":
        return { type: "literal", start, end, value: this.string() };
      case "{":
        return this.struct();
      case "[":
        return this.list();
      case "keyword":
        scanner.next();
        if (word === "null") return { type: "literal", start, end, value: null };
        if (word === "true" || word === "false") return { type: "literal", start, end, value: word === "true" };
        return { type: "identifier", start, end, name: word };
      case "_|_":
        scanner.next();
        return { type: "bottom", start, end };
      case "number": {
        const value = numberValue(scanner.text.slice(start, end), start);
        scanner.next();
        return { type: "literal", start, end, value };
      }
      case "interpolation":
        return this.interpolation();
      case "(": {
        scanner.next();
        const inner = this.nestedExpression();
        this.expect(")");
        return { type: "parenthesized", start, end: scanner.previousEnd, inner };
      }
      default:
        throw this.expected("a value");
    }
  }

  protected string(): ast.Literal["value"] {
    const { text, textStart: start, textEnd: end, quote, isVerbatim } = this.scanner;
    const value = isVerbatim ? text.slice(start, end) : stringParts(text, [{ start, end }], quote)[0].value;
    this.scanner.next();
    return value;
  }

  private interpolation(): ast.Interpolation {
    const scanner = this.scanner;
    const { start, quote } = scanner;
    const spans: ast.Span[] = [{ start: scanner.textStart, end: scanner.textEnd }];
    const expressions: ast.Expression[] = [];
    while (this.accept("interpolation")) {
      expressions.push(this.nestedExpression());
      if (!this.at(")")) throw this.expected("')' to end the interpolation");
      scanner.resumeString(quote);
      spans.push({ start: scanner.textStart, end: scanner.textEnd });
    }
    const parts = stringParts(scanner.text, spans, quote).flatMap((text, index) =>
      index === 0 ? [text] : [expressions[index - 1], text],
    );
    scanner.next();
    return { type: "interpolation", start, end: scanner.previousEnd, isBytes: quote.isBytes, parts };
  }

  private selector(target: ast.Expression): ast.Selector {
    const scanner = this.scanner;
    scanner.next();
    const { token, start, end, text } = scanner;
    const isQuoted = token === "string" && text[start] === '"' && text[start + 1] !== '"';
    if (!isQuoted && token !== "identifier" && token !== "keyword") throw this.expected("a field name");
    const name = isQuoted ? String(this.string()).normalize() : scanner.word;
    if (!isQuoted) scanner.next();
    return { type: "selector", start: target.start, end, target, label: { type: "name", start, end, name, isQuoted } };
  }

  private indexOrSlice(target: ast.Expression): ast.Index | ast.Slice {
    this.scanner.next();
    const low = this.at(":") ? undefined : this.nestedExpression();
    if (low !== undefined && this.accept("]")) {
      return { type: "index", start: target.start, end: this.scanner.previousEnd, target, index: low };
    }
    if (!this.accept(":")) throw this.expected("']'");
    const high = this.at("]") ? undefined : this.nestedExpression();
    this.expect("]");
    return { type: "slice", start: target.start, end: this.scanner.previousEnd, target, low, high };
  }

  private call(callee: ast.Expression): ast.Call {
    this.scanner.next();
    const args: ast.Expression[] = [];
    while (!this.accept(")")) {
      args.push(this.nestedExpression());
      if (!this.accept(",") && !this.at(")")) throw this.expected("',' or ')'");
    }
    return { type: "call", start: callee.start, end: this.scanner.previousEnd, callee, args };
  }

  private list(): ast.ListLiteral {
    const scanner = this.scanner;
    const start = scanner.start;
    this.enter();
    scanner.next();
    const items: (ast.Expression | ast.Comprehension)[] = [];
    let alias: ast.Identifier | undefined;
    while (!this.at("]") && !this.at("...")) {
      let item = this.atComprehension() ? this.comprehension() : this.expression();
      if (item.type === "identifier" && this.accept("=")) {
        alias = item;
        item = this.expression();
      }
      items.push(item);
      // A line end parts a comprehension from the next item, but does not part two values.
      const needsComma = scanner.isImplied && item.type !== "comprehension";
      const commaStart = scanner.start;
      if (!this.accept(",") && !this.at("]")) throw this.expected("',' or ']'");
      if (needsComma && !this.at("]")) throw new SourceError("expected ',' or ']' after a list item", commaStart);
    }
    const rest = this.at("...") ? this.listRest() : undefined;
    this.expect("]");
    this.leave();
    if (alias !== undefined && !this.at(":") && !this.at("?") && !this.at("!")) {
      throw new SourceError("an alias is not allowed in a list", alias.start);
    }
    this.patternAlias = alias?.name;
    return { type: "list", start, end: scanner.previousEnd, items, rest };
  }

  private listRest(): ast.Ellipsis {
    const start = this.scanner.start;
    this.scanner.next();
    const element = this.at(",") || this.at("]") ? undefined : this.expression();
    const end = this.scanner.previousEnd;
    this.accept(",");
    return { type: "ellipsis", start, end, element };
  }

  /** `for` and `if` may also be the names of fields. */
  protected atComprehension(): boolean {
    const { token, word } = this.scanner;
    if (token !== "keyword" || (word !== "if" && word !== "for")) return false;
    const following = this.scanner.peek();
    if (following === "!") return word === "if" && this.scanner.peek(2) !== ":";
    return following !== ":" && following !== "=" && following !== "?" && following !== ",";
  }

  protected comprehension(): ast.Comprehension {
    const start = this.scanner.start;
    const clauses: ast.Clause[] = [];
    const depth = this.depth;
    do {
      // Each clause runs inside the one before it.
      if (clauses.length > 0) this.enter();
      clauses.push(this.clause());
      this.accept(",");
    } while (this.at("keyword"));
    const body = this.struct();
    this.depth = depth;
    return { type: "comprehension", start, end: body.end, clauses, body };
  }

  private clause(): ast.Clause {
    const { start, word } = this.scanner;
    if (word === "let") return this.letClause();
    if (word !== "if" && word !== "for") throw this.expected("'{'");
    this.scanner.next();
    if (word === "if") {
      const condition = this.expression();
      return { type: "if", start, end: condition.end, condition };
    }
    const first = this.name();
    const second = this.accept(",") ? this.name() : undefined;
    if (!this.atWord("keyword", "in")) throw this.expected("'in'");
    this.scanner.next();
    const source = this.expression();
    const key = second === undefined ? undefined : first;
    return { type: "for", start, end: source.end, key, value: second ?? first, source };
  }

  protected letClause(): ast.LetClause {
    const start = this.scanner.start;
    this.scanner.next();
    const name = this.name();
    this.expect("=");
    const value = this.expression();
    return { type: "let", start, end: value.end, name, value };
  }
}
