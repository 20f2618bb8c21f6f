import { Decimal } from "../decimal.js";
import { type Int, toInt } from "../scalar.js";
import type { Literal, Span } from "./ast.js";
import type { Quote } from "./scanner.js";
import { SourceError } from "./source-error.js";

/** Reading an integer takes time that grows faster than its length. */
const MAX_NUMBER_LENGTH = 10_000;

/** The range of the decimal library that CUE computes with. */
const MAX_EXPONENT = 100_000;

const DECIMAL_PARTS = /^(\d*)(?:\.(\d*))?(?:([KMGTP])(i?)|([eE][+-]?\d+))?$/;

/** The value of a number token that starts at `offset`. */
export function numberValue(spelling: string, offset: number): Int | Decimal {
  if (spelling.length <= 15 && /^\d+$/.test(spelling)) return Number(spelling);
  if (spelling.length > MAX_NUMBER_LENGTH) {
    throw new SourceError(`a number is longer than ${MAX_NUMBER_LENGTH} characters`, offset);
  }
  const digits = spelling.replaceAll("_", "");
  if (/^(?:\d+$|0[xXbo])/.test(digits)) return toInt(BigInt(digits));

  const parts = DECIMAL_PARTS.exec(digits);
  if (parts === null) throw new SourceError(`invalid number ${spelling}`, offset);
  const [, whole, fraction = "", multiplier, binary, exponent = ""] = parts;
  if (multiplier === undefined) {
    if (Math.abs(Number(exponent.slice(1))) > MAX_EXPONENT)
      throw new SourceError(`number ${spelling} is out of range`, offset);
    return Decimal.parse(`${whole || "0"}${fraction && "."}${fraction}${exponent}`);
  }
  const scaled = BigInt(whole + fraction) * (binary ? 1024n : 1000n) ** BigInt("KMGTP".indexOf(multiplier) + 1);
  const divisor = 10n ** BigInt(fraction.length);
  if (scaled % divisor !== 0n) throw new SourceError(`number ${spelling} is not a whole number`, offset);
  return toInt(scaled / divisor);
}

/** The values of the stretches of text in one string: one stretch, or one more than it has interpolations. */
export function stringParts(source: string, spans: readonly Span[], quote: Quote): Literal[] {
  let texts = spans.map(({ start, end }) => source.slice(start, end));
  if (quote.isMultiline) texts = removeIndentation(texts, spans);
  return texts.map((text, index) => {
    const { start, end } = spans[index];
    if (text.includes("\r")) throw new SourceError("a carriage return in a string must be written \\r", start);
    const value = quote.isBytes ? bytesValue(text, quote, start) : stringValue(text, quote, start);
    return { type: "literal", start, end, value };
  });
}

/** Every line that is not empty has to begin with the white space that stands before the closing quotes. */
function removeIndentation(rawTexts: readonly string[], spans: readonly Span[]): string[] {
  const last = rawTexts.length - 1;
  const closingLine = rawTexts[last].slice(rawTexts[last].lastIndexOf("\n") + 1).replaceAll("\r", "");
  const indentation = closingLine.slice(closingLine.trimEnd().length);
  return rawTexts.map((raw, part) => {
    let offset = spans[part].start;
    const rawLines = raw.split("\n");
    const lines = rawLines.map((rawLine, index) => {
      const line = rawLine.replaceAll("\r", "");
      const lineStart = offset;
      offset += rawLine.length + 1;
      const followsInterpolation = index === 0 && part > 0;
      if (followsInterpolation || (line === "" && index < rawLines.length - 1)) return line;
      if (line.startsWith(indentation)) return line.slice(indentation.length);
      throw new SourceError("a line of a multiline string is indented less than its closing quotes", lineStart);
    });
    if (part === last && lines.at(-1) === "") lines.pop();
    return lines.join("\n");
  });
}

const NAMED_ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** Resolves the escapes, which the scanner has checked. A number in the result is a single byte. */
function resolveEscapes(text: string, quote: Quote, offset: number): (string | number)[] {
  const introducer = `\\${"#".repeat(quote.hashes)}`;
  const pieces: (string | number)[] = [];
  let pending = "";
  let at = 0;
  for (let found = text.indexOf(introducer); found >= 0; found = text.indexOf(introducer, at)) {
    pending += text.slice(at, found);
    at = found + introducer.length;
    const letter = text[at++];
    if (letter === "u" || letter === "U") {
      const digits = text.slice(at, at + (letter === "u" ? 4 : 8));
      pending += String.fromCodePoint(Number.parseInt(digits, 16));
      at += digits.length;
    } else if (letter === "x" || (letter >= "0" && letter <= "7")) {
      pieces.push(pending, Number.parseInt(text.slice(letter === "x" ? at : at - 1, at + 2), letter === "x" ? 16 : 8));
      pending = "";
      at += 2;
    } else pending += NAMED_ESCAPES[letter] ?? letter;
  }
  pieces.push(pending + text.slice(at));
  if (at > 0 && pieces.some((piece) => typeof piece === "string" && /\p{Surrogate}/u.test(piece))) {
    throw new SourceError("a string holds half of a surrogate pair", offset);
  }
  return pieces;
}

function stringValue(text: string, quote: Quote, offset: number): string {
  const pieces = resolveEscapes(text, quote, offset);
  if (pieces.length > 1) throw new SourceError("a byte escape is allowed only between single quotes", offset);
  return String(pieces[0]);
}

function bytesValue(text: string, quote: Quote, offset: number): Uint8Array {
  const chunks = resolveEscapes(text, quote, offset).map((piece) =>
    typeof piece === "number" ? Buffer.of(piece) : Buffer.from(piece),
  );
  return new Uint8Array(Buffer.concat(chunks));
}
