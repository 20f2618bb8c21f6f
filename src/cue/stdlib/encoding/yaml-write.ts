import { checkStringLength } from "../../../base/limits.js";
import { Decimal } from "../../decimal.js";
import type { Concrete } from "../../scalar.js";
import { asBuffer, codePoint, hex, joined } from "../text.js";
import { plainKind } from "./yaml-scalar.js";

// The `yaml` package chooses other quotes and indents. This text ends up in ConfigMaps, so it has to be CUE's.

const MAX_SIMPLE_KEY_BYTES = 128;
/** Text that a YAML 1.1 reader would take for a boolean, a time or a number. */
const OLD_WORD = /^(?:[yYnNtTfF]|yes|Yes|YES|no|No|NO|on|On|ON|off|Off|OFF|\.Nan|0x[\da-fA-F]+)$/;
const OLD_TIME = /^(?:[-+\d:. \t]+[tT][-+\d:. \t]+|(?=.[^-:]*[-:][^zZ])[-+\d:. \t]+)[zZ]?$/;
const UNPRINTABLE = /[^\t\n -~\xa0-\ud7ff\ue000-\ufefe\uff00-\ufffd]/;
const LINE_BREAK = /[\n\r\x85\u2028\u2029]/;
const NOT_PLAIN = /^(?:---|\.\.\.|[#,[\]{}&*!|>'"%@` ]|[?-](?: |$))|:(?: |$)| #| $/;
const ESCAPED = /["\\]|[^ -~\xa0-\u2027\u202a-\ud7ff\ue000-\ufefe\uff00-\ufffd]/gu;
const NAMED_ESCAPES = new Map(
  [...'\0\x07\b\t\n\v\f\r\x1b"\\\x85\u2028\u2029'].map((c, at) => [c, '0abtnvfre"\\NLP'[at]]),
);

export function toYamlText(value: Concrete): string {
  return isBlock(value) ? block(value, "") : scalarLine(value, "  ");
}

function isBlock(value: Concrete): value is Concrete[] | Map<string, Concrete> {
  return Array.isArray(value) ? value.length > 0 : value instanceof Map && value.size > 0;
}

/** Whole lines, each beginning with `indent`. */
function block(value: Concrete[] | Map<string, Concrete>, indent: string): string {
  if (Array.isArray(value)) return joined(value, (item) => marked("-", item, indent));
  const inner = `${indent}  `;
  return joined(value, ([key, field]) => {
    if (LINE_BREAK.test(key) || Buffer.byteLength(key) > MAX_SIMPLE_KEY_BYTES) {
      return marked("?", key, indent) + marked(":", field, indent);
    }
    const label = `${indent}${inlineString(key)}:`;
    return isBlock(field) ? `${label}\n${block(field, inner)}` : `${label} ${scalarLine(field, inner)}`;
  });
}

/** A value that begins on the line of its one-character marker. */
function marked(marker: string, value: Concrete, indent: string): string {
  const inner = `${indent}  `;
  return `${indent}${marker} ${isBlock(value) ? block(value, inner).slice(inner.length) : scalarLine(value, inner)}`;
}

function scalarLine(value: Concrete, indent: string): string {
  if (typeof value === "string") return fitsLiteral(value) ? literal(value, indent) : `${inlineString(value)}\n`;
  if (value instanceof Uint8Array) return `!!binary ${asBuffer(value).toString("base64")}`.trimEnd().concat("\n");
  if (value instanceof Decimal) return value.exponent === 0 ? `${value}.\n` : `${value}\n`;
  if (value instanceof Map) return "{}\n";
  return Array.isArray(value) ? "[]\n" : `${value}\n`;
}

function fitsLiteral(text: string): boolean {
  return text.includes("\n") && !UNPRINTABLE.test(text) && !/ (?:[\n\u2028\u2029]|$)/.test(text);
}

function literal(text: string, indent: string): string {
  const indentHint = /^[ \n]/.test(text) ? "2" : "";
  const chomping = !text.endsWith("\n") ? "-" : text === "\n" || text.endsWith("\n\n") ? "+" : "";
  const lines = joined(text.matchAll(/[^\n]+\n?|\n/g), ([line]) => (line === "\n" ? line : indent + line));
  // CUE lets a leading line break end the header's line.
  return `|${indentHint}${chomping}${text[0] === "\n" ? "" : "\n"}${lines}${chomping === "-" ? "\n" : ""}`;
}

function inlineString(text: string): string {
  const isAmbiguous = plainKind(text) !== "str" || OLD_WORD.test(text) || OLD_TIME.test(text);
  if (isAmbiguous || UNPRINTABLE.test(text) || LINE_BREAK.test(text) || text.includes("\t")) return doubleQuoted(text);
  return NOT_PLAIN.test(text) ? `'${text.replaceAll("'", "''")}'` : text;
}

function doubleQuoted(text: string): string {
  const body = text.replace(ESCAPED, (character) => {
    const rune = codePoint(character);
    const [letter, width] = rune > 0xffff ? ["U", 8] : rune > 0xff ? ["u", 4] : ["x", 2];
    return `\\${NAMED_ESCAPES.get(character) ?? letter + hex(rune, width).toUpperCase()}`;
  });
  checkStringLength(body.length);
  return `"${body}"`;
}
