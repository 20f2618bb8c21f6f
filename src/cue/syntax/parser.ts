import type * as ast from "./ast.js";
import { ExpressionParser } from "./expression-parser.js";
import { SourceError } from "./source-error.js";

const NONE: readonly never[] = [];
const EXPERIMENTS = ["structcmp", "testing"];

/**
 * Parses a CUE file, or throws a `SourceError` for its first fault. Literals are decoded on the way, so a few faults
 * that CUE finds only when it compiles, such as a badly indented string, are found here.
 */
export function parse(text: string): ast.SourceFile {
  return new Parser(text).file();
}

/** The syntax tree, or why there is none. */
export function tryParse(text: string): ast.SourceFile | SourceError {
  try {
    return parse(text);
  } catch (error) {
    if (error instanceof SourceError) return error;
    throw error;
  }
}

/** Every comment of a file that parses, also those that belong to no field. */
export function commentsIn(text: string): ast.Comment[] {
  return new Parser(text).comments();
}

class Parser extends ExpressionParser {
  comments(): ast.Comment[] {
    const found = new Map(this.scanner.comments?.map((comment) => [comment.start, comment]));
    this.scanner.allComments = found;
    this.file();
    return [...found.values()];
  }

  file(): ast.SourceFile {
    const preamble = this.fileAttributes();
    for (const attribute of preamble) if (attribute.name === "experiment") this.enableExperiments(attribute);
    const packageName = this.atWord("identifier", "package") ? this.packageClause() : undefined;
    const attributes = this.fileAttributes();
    const imports: ast.Import[] = [];
    while (this.atWord("identifier", "import")) this.importDeclaration(imports);
    const declarations = this.declarations();
    if (!this.at("end")) throw this.expected("a field or the end of the file");
    return {
      text: this.scanner.text,
      packageName,
      imports,
      declarations: [...preamble, ...attributes, ...declarations],
    };
  }

  private fileAttributes(): ast.Attribute[] {
    const attributes: ast.Attribute[] = [];
    while (this.at("attribute")) {
      attributes.push(this.attribute());
      this.endDeclaration();
    }
    return attributes;
  }

  private enableExperiments({ body, start }: ast.Attribute): void {
    if (body === "") return;
    for (const name of body.split(",").map((part) => part.trim())) {
      if (!EXPERIMENTS.includes(name)) throw new SourceError(`unknown experiment ${JSON.stringify(name)}`, start);
      if (name === "structcmp") this.allowsUnaryEquals = true;
    }
  }

  private packageClause(): string {
    this.scanner.next();
    const name = this.packageName();
    this.endDeclaration();
    return name;
  }

  private packageName(): string {
    const start = this.scanner.start;
    const name = this.name();
    if (/^_?#/.test(name)) throw new SourceError(`invalid package name ${name}`, start);
    return name;
  }

  private importDeclaration(imports: ast.Import[]): void {
    this.scanner.next();
    if (this.accept("(")) {
      while (!this.accept(")")) {
        imports.push(this.importSpec());
        if (!this.at(")")) this.expect(",");
      }
    } else imports.push(this.importSpec());
    this.endDeclaration();
  }

  private importSpec(): ast.Import {
    const start = this.scanner.start;
    const statedName = this.at("identifier") ? this.packageName() : undefined;
    if (!this.at("string")) throw this.expected("an import path");
    const path = this.string();
    const parts =
      typeof path === "string" ? /^([^\s\p{C}!"#$%&'()*,:;<=>?[\\\]^{|}`]+)(?::([^:]*))?$/u.exec(path) : null;
    if (parts === null) throw new SourceError("invalid import path", start);
    const [whole, location, qualifier] = parts;
    const name = statedName ?? qualifier ?? location.slice(location.lastIndexOf("/") + 1).split("@")[0];
    return { start, end: this.scanner.previousEnd, path: whole, name };
  }

  protected struct(): ast.StructLiteral {
    const start = this.scanner.start;
    this.enter();
    this.expect("{");
    const declarations = this.declarations();
    if (this.at("end")) throw new SourceError("this '{' is never closed", start);
    this.scanner.next();
    this.leave();
    return { type: "struct", start, end: this.scanner.previousEnd, declarations };
  }

  /**
   * A comment block that touches a field from above belongs to it. Any other comment belongs to the declaration
   * before it, or to the first one if there is none before it.
   */
  private declarations(): ast.Declaration[] {
    const scanner = this.scanner;
    const declarations: ast.Declaration[] = [];
    let leading: readonly ast.Comment[] = scanner.comments ?? NONE;
    while (scanner.token !== "}" && scanner.token !== "end") {
      let declaration = this.declaration(leading);
      this.endDeclaration();
      leading = scanner.comments ?? NONE;
      if (leading.length > 0 && !leading[0].isDoc) {
        if (declaration.type === "field") {
          const comments = [...declaration.comments, ...leading.filter((comment) => !comment.isDoc)];
          declaration = { ...declaration, comments };
        }
        leading = leading.filter((comment) => comment.isDoc);
      }
      declarations.push(declaration);
    }
    return declarations;
  }

  private endDeclaration(): void {
    if (!this.accept(",") && !this.at("}") && !this.at("end")) throw this.expected("',' or a newline");
  }

  private declaration(comments: readonly ast.Comment[]): ast.Declaration {
    const { token, start, end } = this.scanner;
    if (token === "attribute") return this.attribute();
    if (token === "keyword") {
      if (this.atComprehension()) return this.comprehension();
      if (this.scanner.word === "let" && this.scanner.peek() === "identifier") return this.letClause();
    } else if (this.accept("...")) return { type: "ellipsis", start, end, element: undefined };

    let expression = this.expression();
    if (expression.type === "identifier" && expression.name.startsWith("__")) {
      throw new SourceError("names that start with '__' are reserved", start);
    }
    const alias = this.alias(expression);
    if (alias !== undefined) expression = this.expression();
    const label = this.atLabelEnd() ? this.label(expression) : undefined;
    if (label !== undefined) {
      const constraint = this.constraint();
      // CUE lets a stray `?` or `!` follow an embedded name.
      if (!this.at(",") && !this.at("}")) return this.field(start, alias, label, constraint, comments);
    }
    if (alias !== undefined) throw new SourceError(`old-style alias; write "let ${alias} = ..." instead`, start);
    return { type: "embedding", start, end: expression.end, expression };
  }

  private alias(expression: ast.Expression): string | undefined {
    return expression.type === "identifier" && this.accept("=") ? expression.name : undefined;
  }

  private atLabelEnd(): boolean {
    const token = this.scanner.token;
    return token === ":" || token === "?" || token === "!";
  }

  private constraint(): ast.Field["constraint"] {
    const token = this.scanner.token;
    if (token !== "?" && token !== "!") return undefined;
    this.scanner.next();
    return token;
  }

  /** Reads as a label what was parsed as an expression, since only the `:` after it tells them apart. */
  private label(expression: ast.Expression): ast.Label {
    const { start, end } = expression;
    switch (expression.type) {
      case "identifier":
        if (expression.name === "_") throw new SourceError("cannot use _ as a label", start);
        return { type: "name", start, end, name: expression.name, isQuoted: false };
      case "literal": {
        const value =
          expression.value instanceof Uint8Array ? Buffer.from(expression.value).toString() : expression.value;
        if (typeof value === "string") return { type: "name", start, end, name: value.normalize(), isQuoted: true };
        if (value !== null && typeof value !== "boolean") break;
        return { type: "name", start, end, name: String(value), isQuoted: false };
      }
      case "interpolation":
        return { type: "dynamic", start, end, expression };
      case "parenthesized":
        return { type: "dynamic", start, end, expression: expression.inner };
      case "list": {
        const [pattern] = expression.items;
        if (expression.items.length !== 1 || expression.rest !== undefined || pattern.type === "comprehension") {
          throw new SourceError("a label in square brackets must hold exactly one expression", start);
        }
        return { type: "pattern", start, end, alias: this.patternAlias, expression: pattern };
      }
    }
    throw new SourceError("this is not a valid label; a name with other characters needs quotes", start);
  }

  /** Parses the rest of a field, from its `:`. */
  private field(
    start: number,
    alias: string | undefined,
    label: ast.Label,
    constraint: ast.Field["constraint"],
    leading: readonly ast.Comment[],
  ): ast.Field {
    const scanner = this.scanner;
    this.expect(":");
    const inner: readonly ast.Comment[] = scanner.comments ?? NONE;
    const valueStart = scanner.start;
    let value = this.expression();
    let valueAlias = this.alias(value);
    if (valueAlias !== undefined) value = this.expression();

    let attributes: readonly ast.Attribute[] = NONE;
    if (this.atLabelEnd()) {
      this.enter();
      const innerDoc = inner.length === 0 ? NONE : inner.filter((comment) => comment.isDoc);
      const field = this.field(valueStart, valueAlias, this.label(value), this.constraint(), innerDoc);
      this.leave();
      value = { type: "struct", start: valueStart, end: field.end, declarations: [field] };
      valueAlias = undefined;
    } else if (scanner.token === "attribute") {
      const found: ast.Attribute[] = [];
      while (this.at("attribute")) found.push(this.attribute());
      attributes = found;
    }
    return {
      type: "field",
      start,
      end: scanner.previousEnd,
      label,
      alias,
      constraint: label.type === "pattern" ? undefined : constraint,
      valueAlias,
      value,
      attributes,
      comments: inner.length === 0 ? leading : [...leading, ...inner.filter((comment) => !comment.isDoc)],
    };
  }

  private attribute(): ast.Attribute {
    const { start, end, word: name, text, textStart, textEnd } = this.scanner;
    this.scanner.next();
    return { type: "attribute", start, end, name, body: text.slice(textStart, textEnd) };
  }
}
