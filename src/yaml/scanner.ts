import { YamlFault } from "./fault.js";
import type { Tally } from "./tally.js";

const TAB = 9;
const NEWLINE = 10;
const SPACE = 32;
const HASH = 35;
const COLON = 58;

const ESCAPES: Readonly<Record<string, string>> = {
  "0": "\0",
  a: "\x07",
  b: "\b",
  t: "\t",
  "\t": "\t",
  n: "\n",
  v: "\v",
  f: "\f",
  r: "\r",
  e: "\x1b",
  " ": " ",
  '"': '"',
  "'": "'",
  "\\": "\\",
  N: "\x85",
  _: "\xa0",
  L: "\u2028",
  P: "\u2029",
};
const HEX_ESCAPE_DIGITS: Readonly<Record<string, number>> = { x: 2, u: 4, U: 8 };

// Runs of characters that cannot end a scalar. None can backtrack, so a line of any length is safe.
const SPACES = / */y;
const BLOCK_WORD = /[^ \t\n:]*/y;
const FLOW_WORD = /[^ \t\n:,?[\]{}]*/y;
const DOUBLE_QUOTED_RUN = /[^"\\\n]*/y;
const SINGLE_QUOTED_RUN = /[^'\n]*/y;
const BLOCK_HEADER = /[|>](?:([-+])([1-9])?|([1-9])([-+])?)?[ \t]*/y;

const TAB_HELP = "indent with spaces";

/** Joins the lines of a scalar: one line break reads as a space, and each further one as itself. */
const fold = (breaks: number): string => (breaks === 1 ? " " : "\n".repeat(breaks - 1));

/** Reads white space, comments and scalars from a document that ends with a line break. */
export class Scanner {
  pos = 0;
  lineStart = 0;
  /** How many flow collections are open. */
  flow = 0;
  /** Whether a block mapping or list may begin here: first on a line, or after a dash. */
  fresh = true;
  /** Where the last scalar or collection ended. */
  end = 0;

  constructor(
    readonly text: string,
    /** kubectl reads a file that begins with `{` as JSON, whose strings allow a little more. */
    readonly json: boolean,
    private readonly tally: Tally,
    private readonly onComment?: (offset: number) => void,
  ) {}

  get column(): number {
    return this.pos - this.lineStart;
  }

  /** At the end of the text, or at the `...` that ends a document. */
  get done(): boolean {
    const { pos, text } = this;
    return pos >= text.length || (pos === this.lineStart && text.startsWith("...", pos) && this.isBlank(pos + 3));
  }

  isBlank(pos: number): boolean {
    const code = this.text.charCodeAt(pos);
    return code === SPACE || code === NEWLINE || code === TAB;
  }

  /** Whether `indicator` stands here as a word of its own. */
  at(indicator: string): boolean {
    return this.text[this.pos] === indicator && this.isBlank(this.pos + 1);
  }

  /** Moves past what a sticky pattern matches here, and returns it. */
  take(pattern: RegExp): string {
    const start = this.pos;
    this.pass(pattern);
    return this.text.slice(start, this.pos);
  }

  /** Moves to the next token. */
  skip(): void {
    const { text } = this;
    while (this.pos < text.length) {
      const code = text.charCodeAt(this.pos);
      if (code === SPACE) this.pos++;
      else if (code === NEWLINE) this.nextLine();
      else if (code === HASH) this.skipComment();
      else if (code !== TAB) return;
      else if (this.fresh && this.flow === 0 && !this.json) throw this.tabFault();
      else this.pos++;
    }
  }

  /** A scalar without quotes, which goes on over lines indented deeper than `indent`. */
  plain(indent: number): string {
    const { text } = this;
    const word = this.flow > 0 ? FLOW_WORD : BLOCK_WORD;
    let earlierLines = "";
    let start = this.pos;
    let breaks = 0;
    for (;;) {
      const wordStart = this.pos;
      this.pass(word);
      while (text.charCodeAt(this.pos) === COLON && !this.isBlank(this.pos + 1)) {
        this.pos++;
        this.pass(word);
      }
      if (this.pos === wordStart) break;
      if (breaks > 0) {
        this.tally.countPiece(wordStart);
        earlierLines += text.slice(start, this.end) + fold(breaks);
        start = wordStart;
      }
      this.end = this.pos;
      this.fresh = false;
      if (!this.isBlank(this.pos)) break;
      breaks = this.skipBlanks(indent);
      const isOutdented = breaks > 0 && this.flow === 0 && this.column <= indent;
      if (isOutdented || this.done || text.charCodeAt(this.pos) === HASH) break;
    }
    return earlierLines + text.slice(start, this.end);
  }

  quoted(): string {
    const { text } = this;
    const start = this.pos++;
    const quote = text[start];
    const run = quote === '"' ? DOUBLE_QUOTED_RUN : SINGLE_QUOTED_RUN;
    let value = "";
    for (;;) {
      if (this.done) throw new YamlFault("this quote is never closed", start, `end the string with ${quote}`);
      const part = this.take(run);
      const next = text[this.pos];
      if (next === "\n") value += trimBlanksAtEnd(part) + fold(this.skipBlanks(-1));
      else if (next === "\\") value += part + this.escape();
      else if (quote === "'" && text[this.pos + 1] === "'") {
        value += `${part}'`;
        this.pos += 2;
      } else {
        this.end = ++this.pos;
        this.fresh = false;
        return value + part;
      }
      this.tally.countPiece(start);
    }
  }

  /** A `|` or `>` scalar in a collection at `parentIndent`. */
  block(parentIndent: number): string {
    const { text } = this;
    const isFolded = text[this.pos] === ">";
    const header = this.take(BLOCK_HEADER);
    this.end = this.pos;
    if (text.charCodeAt(this.pos) === HASH) this.skipComment();
    if (text[this.pos] !== "\n") {
      throw new YamlFault(`text after \`${header.trim()}\``, this.pos, "start it on the next line, or quote the value");
    }
    this.nextLine();
    const step = /\d/.exec(header);
    const indent = step ? Math.max(parentIndent, 0) + Number(step[0]) : this.detectIndent(parentIndent);
    let value = "";
    let wasSpaced = true;
    let breaks = this.skipEmptyLines(indent);
    while (this.column === indent && this.pos < text.length) {
      this.tally.countPiece(this.pos);
      const isSpaced = this.isBlank(this.pos);
      value += isFolded && !isSpaced && !wasSpaced ? fold(breaks) : "\n".repeat(breaks);
      wasSpaced = isSpaced;
      const start = this.pos;
      this.pos = text.indexOf("\n", start);
      value += text.slice(start, this.pos);
      this.nextLine();
      breaks = 1 + this.skipEmptyLines(indent);
    }
    if (header.includes("+")) return value + "\n".repeat(breaks);
    return header.includes("-") || value === "" ? value : `${value}\n`;
  }

  private pass(pattern: RegExp): void {
    pattern.lastIndex = this.pos;
    if (pattern.test(this.text)) this.pos = pattern.lastIndex;
  }

  private nextLine(): void {
    this.lineStart = ++this.pos;
    this.fresh = true;
  }

  private skipComment(): void {
    this.onComment?.(this.pos);
    this.pos = this.text.indexOf("\n", this.pos);
  }

  private tabFault(): YamlFault {
    return new YamlFault("a tab is used as indentation", this.pos, TAB_HELP);
  }

  /** Passes white space inside a scalar, and counts its line breaks. */
  private skipBlanks(indent: number): number {
    let breaks = 0;
    while (this.pos < this.text.length) {
      const code = this.text.charCodeAt(this.pos);
      if (code === SPACE) this.pos++;
      else if (code === NEWLINE) {
        this.nextLine();
        breaks++;
      } else if (code !== TAB) break;
      else if (breaks > 0 && this.column <= indent) throw this.tabFault();
      else this.pos++;
    }
    return breaks;
  }

  /** The indentation of a block scalar is that of its deepest line up to the first with text. */
  private detectIndent(parentIndent: number): number {
    let deepest = Math.max(parentIndent + 1, 1);
    for (let pos = this.pos, column = 0; ; pos++) {
      const code = this.text.charCodeAt(pos);
      if (code === TAB) throw new YamlFault("a tab begins the first line of a block of text", pos, TAB_HELP);
      if (code === NEWLINE) column = 0;
      else if (code === SPACE) deepest = Math.max(deepest, ++column);
      else return deepest;
    }
  }

  private skipEmptyLines(indent: number): number {
    const { text } = this;
    for (let lines = 0; ; lines++) {
      if (this.pos >= text.length) return lines;
      const limit = this.lineStart + indent;
      this.pass(SPACES);
      if (this.pos > limit) this.pos = limit;
      const code = text.charCodeAt(this.pos);
      if (code === TAB && this.pos < limit) throw this.tabFault();
      if (code !== NEWLINE) return lines;
      this.nextLine();
    }
  }

  private escape(): string {
    const start = this.pos++;
    const letter = this.text[this.pos];
    if (letter === "\n") return "\n".repeat(this.skipBlanks(-1) - 1);
    this.pos++;
    const simple = letter === "/" && this.json ? "/" : ESCAPES[letter];
    if (simple !== undefined) return simple;
    const digits = this.text.slice(this.pos, this.pos + (HEX_ESCAPE_DIGITS[letter] ?? 0));
    const code = /^[\da-f]+$/i.test(digits) ? Number.parseInt(digits, 16) : Number.NaN;
    const isSurrogate = code >= 0xd800 && code <= 0xdfff;
    if (!(code <= 0x10ffff) || (isSurrogate && !this.json)) {
      const help = "write `\\\\` for a backslash, or use single quotes";
      throw new YamlFault(`\`\\${letter}${digits.split(/["\n]/)[0]}\` is not an escape that YAML knows`, start, help);
    }
    this.pos += digits.length;
    return String.fromCodePoint(code);
  }
}

function trimBlanksAtEnd(line: string): string {
  let end = line.length;
  while (line[end - 1] === " " || line[end - 1] === "\t") end--;
  return line.slice(0, end);
}
