/** A JavaScript pattern that accepts the same texts as a Go one, and backtracks little on texts up to `maxLength`. */
export interface NativePattern {
  regexp: RegExp;
  maxLength: number;
}

/** Translated text, and a bound on the ways in which it matches n characters: `ways` × (n + 1)^`degree`. */
interface Piece {
  source: string;
  ways: number;
  degree: number;
}

const MAX_PATTERN_LENGTH = 400;
const MAX_BACKTRACKING = 200_000;
const PERL_CLASSES: Readonly<Record<string, string>> = { d: "0-9", w: "0-9A-Za-z_", s: "\\t\\n\\f\\r " };
const CONTROL_ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };
const PUNCTUATION = /^[!-/:-@[-`{-~]$/;
const QUANTIFIER = /^(?:[*+?]|\{(0|[1-9]\d{0,2})(,(0|[1-9]\d{0,2})?)?\})\??/;

class NotNative extends Error {}

/** Translates the common part of Go's syntax. Anything else, valid or not, gives `undefined`. */
export function toNativePattern(pattern: string): NativePattern | undefined {
  if (pattern.length > MAX_PATTERN_LENGTH || !/^[ -~]*$/.test(pattern)) return undefined;
  try {
    const { source, ways, degree } = new Translator(pattern).whole();
    // Each way costs up to n steps, and a search that may begin anywhere repeats that at each position.
    const anchored = source.startsWith("^");
    const maxLength = Math.floor((MAX_BACKTRACKING / ways) ** (1 / (degree + (anchored ? 1 : 2)))) - 1;
    return { regexp: new RegExp(source, "u"), maxLength };
  } catch (error) {
    if (error instanceof NotNative) return undefined;
    throw error;
  }
}

class Translator {
  private at = 0;

  constructor(private readonly pattern: string) {}

  whole(): Piece {
    const piece = this.alternatives();
    if (this.at < this.pattern.length) throw new NotNative();
    return piece;
  }

  private alternatives(): Piece {
    const branches = [this.sequence()];
    while (this.accept("|")) branches.push(this.sequence());
    if (branches.length === 1) return branches[0];
    return {
      source: `(?:${branches.map((branch) => branch.source).join("|")})`,
      ways: branches.reduce((sum, branch) => sum + branch.ways, 0),
      degree: Math.max(...branches.map((branch) => branch.degree)),
    };
  }

  private sequence(): Piece {
    const result = { source: "", ways: 1, degree: 0 };
    while (this.at < this.pattern.length && !"|)".includes(this.pattern[this.at])) {
      const piece = this.term();
      result.source += piece.source;
      result.ways *= piece.ways;
      result.degree += piece.degree;
    }
    return result;
  }

  private term(): Piece {
    if (this.accept("^")) return { source: "^", ways: 1, degree: 0 };
    if (this.accept("$")) return { source: "$", ways: 1, degree: 0 };
    if (this.accept("(?:") || this.accept("(")) return this.group();
    const source = this.character();
    const quantifier = QUANTIFIER.exec(this.pattern.slice(this.at));
    if (quantifier === null) return { source, ways: 1, degree: 0 };
    const [text, least, range, most] = quantifier;
    this.at += text.length;
    const unbounded = text[0] === "*" || text[0] === "+" || range === ",";
    const ways = text[0] === "?" ? 2 : most === undefined ? 1 : Number(most) - Number(least) + 1;
    if (ways < 1) throw new NotNative();
    return { source: source + text, ways, degree: unbounded ? 1 : 0 };
  }

  /** A group may be optional. One that repeats could backtrack exponentially, and fails in `character`. */
  private group(): Piece {
    const { source, ways, degree } = this.alternatives();
    if (!this.accept(")")) throw new NotNative();
    if (this.accept("?")) return { source: `(?:${source})?`, ways: ways + 1, degree };
    return { source: `(?:${source})`, ways, degree };
  }

  private character(): string {
    if (this.accept(".")) return "[^\\n]";
    if (this.accept("[")) return this.characterClass();
    if ("*+?{".includes(this.pattern[this.at])) throw new NotNative();
    const perl = this.perlClass();
    return perl === undefined ? escaped(this.literal()) : `[${perl}]`;
  }

  private characterClass(): string {
    let source = this.accept("^") ? "[^" : "[";
    do {
      if (this.pattern[this.at] === "[" || this.pattern[this.at] === "]") throw new NotNative();
      source += this.perlClass() ?? this.range();
    } while (!this.accept("]"));
    return `${source}]`;
  }

  private range(): string {
    const low = this.literal();
    if (this.pattern.startsWith("-]", this.at) || !this.accept("-")) return escaped(low);
    const high = this.literal();
    if (high < low) throw new NotNative();
    return `${escaped(low)}-${escaped(high)}`;
  }

  private perlClass(): string | undefined {
    const members = this.pattern[this.at] === "\\" ? PERL_CLASSES[this.pattern[this.at + 1]] : undefined;
    if (members !== undefined) this.at += 2;
    return members;
  }

  private literal(): string {
    if (this.at >= this.pattern.length) throw new NotNative();
    if (!this.accept("\\")) return this.pattern[this.at++];
    const name = this.pattern.charAt(this.at++);
    const character = PUNCTUATION.test(name) ? name : CONTROL_ESCAPES[name];
    if (character === undefined) throw new NotNative();
    return character;
  }

  private accept(text: string): boolean {
    const found = this.pattern.startsWith(text, this.at);
    if (found) this.at += text.length;
    return found;
  }
}

function escaped(character: string): string {
  return `\\u{${character.charCodeAt(0).toString(16)}}`;
}
