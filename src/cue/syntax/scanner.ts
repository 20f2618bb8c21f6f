import { lazy } from "../../base/lazy.js";
import type { BinaryOperator, Comment } from "./ast.js";
import { SourceError } from "./source-error.js";

export type Token =
  | ("identifier" | "keyword" | "number" | "string" | "attribute" | "end")
  /** A string up to and including its first `\(`. */
  | "interpolation"
  | Exclude<BinaryOperator, "div" | "mod" | "quo" | "rem">
  | ("_|_" | "!" | "?" | "=" | ":" | "," | "." | "..." | "(" | ")" | "[" | "]" | "{" | "}")
  /** Allowed inside an attribute and nowhere else. */
  | "stray";

/** How a string opens, and so how it has to close. */
export interface Quote {
  readonly isBytes: boolean;
  readonly isMultiline: boolean;
  readonly hashes: number;
}

const PLAIN_QUOTE: Quote = { isBytes: false, isMultiline: false, hashes: 0 };
const KEYWORDS = new Set(["if", "for", "in", "let", "func", "true", "false", "null"]);
const CLOSERS: Partial<Record<Token, Token>> = { "(": ")", "[": "]", "{": "}" };

const TAB = 9;
const NEWLINE = 10;
const RETURN = 13;
const SPACE = 32;
const DOUBLE_QUOTE = 34;
const HASH = 35;
const DOLLAR = 36;
const SINGLE_QUOTE = 39;
const OPEN_PAREN = 40;
const COMMA = 44;
const DOT = 46;
const SLASH = 47;
const ZERO = 48;
const NINE = 57;
const COLON = 58;
const BACKSLASH = 92;
const UNDERSCORE = 95;

// Sticky expressions, since V8 runs them as native code long before it compiles this file's loops.
const ASCII_WORD = /[\w$]*/y;
const unicodeWord = lazy(() => /[\p{L}\p{Nd}_$]*/uy);
const unicodeLetter = lazy(() => /\p{L}/uy);
const unicodeDigit = lazy(() => /\p{Nd}/uy);
const PLAIN_TEXT = /[^"'\\\n\r]*/y;
const NUMBER =
  /0[xX][\da-fA-F_]*|0b[01_]*|0o[0-7_]*|0(?![\d.eE])|(?:\d[\d_]*(?:\.(?!\.)[\d_]*)?|\.[\d_]+)(?:[KMGTP]i?|[eE][+-]?[\d_]*)?/y;
const ESCAPE = /[abfnrtv\\/]|[0-3][0-7]{2}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}/y;

/** Splits CUE text into tokens, one at a time, and supplies the commas that line ends imply. */
export class Scanner {
  token: Token = "end";
  start = 0;
  end = 0;
  /** Where the token before this one ended. */
  previousEnd = 0;
  /** The spelling of an identifier or keyword, or an attribute's name. */
  word = "";
  /** Whether a `,` token stands for the end of a line. */
  isImplied = false;
  /** The comments between the previous token and this one. */
  comments: Comment[] | undefined = undefined;

  /** Set it to collect the comments of the whole text, by where they start. */
  allComments: Map<number, Comment> | undefined = undefined;

  quote: Quote = PLAIN_QUOTE;
  /** The text of a string, string part or attribute, less its delimiters. */
  textStart = 0;
  textEnd = 0;
  /** Whether that text is its own value, with nothing to unescape. */
  isVerbatim = true;

  /** Whether a line end after this token is a comma. */
  private endsValue = false;
  private inAttribute = false;

  constructor(readonly text: string) {
    if (text.charCodeAt(0) === 0xfeff) this.end = 1;
    const nul = text.indexOf("\0");
    if (nul >= 0) throw new SourceError("illegal character NUL", nul);
    const mark = text.indexOf("\ufeff", 1);
    if (mark >= 0) throw new SourceError("a byte order mark is allowed only at the start of the file", mark);
  }

  next(): void {
    const text = this.text;
    let at = this.end;
    this.previousEnd = at;
    this.comments = undefined;
    let code = text.charCodeAt(at);
    while (code === SPACE || code === TAB || code === RETURN) code = text.charCodeAt(++at);

    const lineEnd = at;
    const endsLine = code === NEWLINE || at >= text.length;
    while (code === TAB || code === SPACE || code === NEWLINE || code === RETURN) code = text.charCodeAt(++at);
    const isComment = code === SLASH && text.charCodeAt(at + 1) === SLASH;
    // JSON may put a `,` or `:` first on a line.
    if (this.endsValue && (endsLine || isComment) && code !== COMMA && code !== COLON) {
      this.set(",", lineEnd, lineEnd, false);
      this.isImplied = true;
      return;
    }
    if (isComment) {
      at = this.readComments(at, !endsLine && this.previousEnd > 1);
      code = text.charCodeAt(at);
    }
    this.isImplied = false;

    const lower = code | 32;
    if (lower >= 97 && lower <= 122) this.readWord(at, at + 1);
    else if (code === DOUBLE_QUOTE || code === SINGLE_QUOTE) this.openString(at, 0);
    else if (code >= ZERO && code <= NINE) this.readNumber(at);
    else if (at >= text.length) this.set("end", text.length, text.length, false);
    else this.readSymbol(at);
  }

  /** The token that comes `distance` tokens after the current one, which is a word. */
  peek(distance = 1): Token {
    const { token, start, end, previousEnd, word, comments } = this;
    for (let step = 0; step < distance; step++) this.next();
    const found = this.token;
    this.set(token, start, end, true);
    this.previousEnd = previousEnd;
    this.word = word;
    this.comments = comments;
    this.isImplied = false;
    return found;
  }

  /** Goes on with a string after the `)` of an interpolation, which is the current token. */
  resumeString(quote: Quote): void {
    this.readString(this.start, this.end, quote);
  }

  private set(token: Token, start: number, end: number, endsValue: boolean): void {
    this.token = token;
    this.start = start;
    this.end = end;
    this.endsValue = endsValue;
  }

  private skip(pattern: RegExp, at: number): number {
    pattern.lastIndex = at;
    return pattern.test(this.text) ? pattern.lastIndex : at;
  }

  private skipWord(from: number): number {
    const end = this.skip(ASCII_WORD, from);
    return this.text.charCodeAt(end) > 127 ? this.skip(unicodeWord(), end) : end;
  }

  /** Returns where the next token starts. The block of lines that touches that token is its documentation. */
  private readComments(from: number, followsToken: boolean): number {
    const text = this.text;
    const comments: { -readonly [Key in keyof Comment]: Comment[Key] }[] = [];
    let at = from;
    let blockStart = 0;
    do {
      const lineEnd = text.indexOf("\n", at);
      const end = lineEnd < 0 ? text.length : lineEnd;
      const textEnd = text.charCodeAt(end - 1) === RETURN ? end - 1 : end;
      comments.push({ start: at, end: textEnd, text: text.slice(at + 2, textEnd), isDoc: false });
      let lines = 0;
      for (at = end; ; at++) {
        const code = text.charCodeAt(at);
        if (code === NEWLINE) lines++;
        else if (code !== TAB && code !== SPACE && code !== RETURN) break;
      }
      if (lines !== 1 || at >= text.length || (followsToken && comments.length === 1)) blockStart = comments.length;
    } while (text.charCodeAt(at) === SLASH && text.charCodeAt(at + 1) === SLASH);
    for (let index = blockStart; index < comments.length; index++) comments[index].isDoc = true;
    if (this.allComments) for (const comment of comments) this.allComments.set(comment.start, comment);
    this.comments = comments;
    return at;
  }

  private readWord(start: number, from: number): void {
    this.setWord(start, this.skipWord(from));
  }

  private setWord(start: number, end: number): void {
    this.word = this.text.slice(start, end);
    this.set(end - start <= 5 && KEYWORDS.has(this.word) ? "keyword" : "identifier", start, end, true);
  }

  /** A digit may not follow the `#`, which is then a name by itself. */
  private readDefinitionName(start: number, afterHash: number): void {
    const digit = this.text.charCodeAt(afterHash) > 127 ? unicodeDigit() : /\d/y;
    if (this.skip(digit, afterHash) > afterHash) this.setWord(start, afterHash);
    else this.readWord(start, afterHash);
  }

  private readNumber(start: number): void {
    const end = this.skip(NUMBER, start);
    if (end - start > 1) {
      const spelling = this.text.slice(start, end);
      const fault = /^0[xX]/.test(spelling) ? /^0.$|__|_$/ : /^0[bo]$|__|_(?!\d)|^0[\d_]+(?:$|[KMGTP])/;
      if (fault.test(spelling)) throw new SourceError(`invalid number ${spelling}`, start);
    }
    this.set("number", start, end, true);
  }

  private readSymbol(at: number): void {
    const text = this.text;
    const char = text[at];
    const following = text[at + 1];
    switch (char) {
      case ":":
      case "{":
      case ",":
      case "(":
      case "[":
      case "*":
      case "+":
      case "-":
      case "/":
        this.set(char, at, at + 1, false);
        return;
      case "}":
      case ")":
      case "]":
      case "?":
        this.set(char, at, at + 1, true);
        return;
      case ".":
        if (following >= "0" && following <= "9") this.readNumber(at);
        else if (following !== ".") this.set(".", at, at + 1, false);
        else if (text.charCodeAt(at + 2) === DOT) this.set("...", at, at + 3, true);
        else throw new SourceError("illegal token '..'", at);
        return;
      case "|":
        this.setOperator(following === "|" ? "||" : "|", at);
        return;
      case "&":
        this.setOperator(following === "&" ? "&&" : "&", at);
        return;
      case "!":
        this.setOperator(following === "=" ? "!=" : following === "~" ? "!~" : "!", at);
        return;
      case "=":
        this.setOperator(following === "=" ? "==" : following === "~" ? "=~" : "=", at);
        return;
      case ">":
        this.setOperator(following === "=" ? ">=" : ">", at);
        return;
      case "<":
        if (following === "-") this.set("stray", at, at + 2, false);
        else this.setOperator(following === "=" ? "<=" : "<", at);
        return;
      case "_":
        this.readUnderscore(at);
        return;
      case "#":
        this.readHash(at);
        return;
      case "@":
        this.readAttribute(at);
        return;
      case ";":
        this.set("stray", at, at + 1, true);
        return;
    }
    if (text.charCodeAt(at) !== DOLLAR && this.skip(unicodeLetter(), at) === at) {
      const point = text.codePointAt(at) ?? 0;
      const name = `U+${point.toString(16).toUpperCase().padStart(4, "0")}`;
      throw new SourceError(`illegal character ${name} ${JSON.stringify(String.fromCodePoint(point))}`, at);
    }
    this.readWord(at, at);
  }

  private setOperator(token: Token, start: number): void {
    this.set(token, start, start + token.length, false);
  }

  private readUnderscore(start: number): void {
    const text = this.text;
    if (text[start + 1] === "|") {
      if (text.charCodeAt(start + 2) !== UNDERSCORE) throw new SourceError("illegal token '_|'; expected '_|_'", start);
      this.set("_|_", start, start + 3, true);
      return;
    }
    const at = text.charCodeAt(start + 1) === UNDERSCORE ? start + 2 : start + 1;
    if (text.charCodeAt(at) === HASH) this.readDefinitionName(start, at + 1);
    else this.readWord(start, at);
  }

  private readHash(start: number): void {
    let at = start + 1;
    while (this.text.charCodeAt(at) === HASH) at++;
    const code = this.text.charCodeAt(at);
    if (code === DOUBLE_QUOTE || code === SINGLE_QUOTE) this.openString(start, at - start);
    else if (at === start + 1) this.readDefinitionName(start, at);
    else this.set("stray", start, at, false);
  }

  /** An attribute's body is any run of tokens whose brackets pair up. */
  private readAttribute(start: number): void {
    const { comments, previousEnd } = this;
    const nameEnd = this.skipWord(start + 1);
    const open = this.skip(/[ \t\r]*/y, nameEnd);
    if (this.text.charCodeAt(open) !== OPEN_PAREN) throw new SourceError("invalid attribute: expected '('", open);
    this.set("(", open, open + 1, false);
    if (this.inAttribute) return;

    this.inAttribute = true;
    const awaited: Token[] = [")"];
    while (awaited.length > 0) {
      this.next();
      const token = this.token;
      const closer = CLOSERS[token];
      if (closer !== undefined) awaited.push(closer);
      else if (token === awaited.at(-1)) awaited.pop();
      else if (token === "end") throw new SourceError(`attribute is missing '${awaited.at(-1)}'`, start);
      else if (token === "interpolation") throw new SourceError("an attribute cannot interpolate", this.start);
      else if (token === ")" || token === "]" || token === "}") {
        throw new SourceError(`unexpected '${token}' in attribute`, this.start);
      }
    }
    this.inAttribute = false;
    this.comments = comments;
    this.previousEnd = previousEnd;
    this.word = this.text.slice(start + 1, nameEnd);
    this.textStart = open + 1;
    this.textEnd = this.start;
    this.set("attribute", start, this.end, true);
  }

  private openString(start: number, hashes: number): void {
    const text = this.text;
    let at = start + hashes;
    const mark = text.charCodeAt(at++);
    const isBytes = mark === SINGLE_QUOTE;
    const isMultiline = text.charCodeAt(at) === mark && text.charCodeAt(at + 1) === mark;
    if (isMultiline) {
      at += text.charCodeAt(at + 2) === RETURN ? 3 : 2;
      if (text.charCodeAt(at++) !== NEWLINE)
        throw new SourceError("expected a newline after the opening quotes", start);
    }
    const quote = isBytes || isMultiline || hashes > 0 ? { isBytes, isMultiline, hashes } : PLAIN_QUOTE;
    this.readString(start, at, quote);
  }

  private readString(start: number, textStart: number, quote: Quote): void {
    const text = this.text;
    const mark = quote.isBytes ? SINGLE_QUOTE : DOUBLE_QUOTE;
    const marks = quote.isMultiline ? 3 : 1;
    this.quote = quote;
    this.textStart = textStart;
    this.isVerbatim = !quote.isBytes && !quote.isMultiline;
    for (let at = textStart; ; ) {
      at = this.skip(PLAIN_TEXT, at);
      this.textEnd = at;
      const code = text.charCodeAt(at++);
      if (at > text.length || (code === NEWLINE && !quote.isMultiline)) {
        throw new SourceError("string literal not terminated", start);
      }
      if (code === mark) {
        const length = marks + quote.hashes;
        let seen = 1;
        for (; seen < length && text.charCodeAt(at) === (seen < marks ? mark : HASH); seen++) at++;
        if (seen < length) continue;
        this.set("string", start, at, true);
        return;
      }
      if (code === RETURN) this.isVerbatim = false;
      if (code !== BACKSLASH) continue;
      let hashes = 0;
      for (; hashes < quote.hashes && text.charCodeAt(at) === HASH; hashes++) at++;
      if (hashes < quote.hashes) continue;
      if (text.charCodeAt(at) === OPEN_PAREN) {
        this.set("interpolation", start, at + 1, false);
        return;
      }
      const escapeEnd = text.charCodeAt(at) === mark ? at + 1 : this.skip(ESCAPE, at);
      if (escapeEnd === at) throw new SourceError("unknown escape sequence", this.textEnd);
      this.isVerbatim = false;
      at = escapeEnd;
    }
  }
}
