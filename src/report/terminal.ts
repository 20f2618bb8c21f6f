// Users' text on its way to a terminal, or to a log that is shown in one.
import { stringifyJson } from "../base/large-integers.js";

/** Controls, the marks that reorder text, and the separators that some viewers take for line breaks. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: they are what it looks for
const UNSAFE = /[\0-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/g;

const asEscape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** One line of harmless text. */
export function printable(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === "\n" ? "\\n" : character === "\t" ? "\\t" : asEscape(character),
  );
}

/** Harmless text that keeps its line breaks and tabs. In JSON and in quoted YAML, it also keeps its meaning. */
export function printableLines(text: string): string {
  return text.replace(UNSAFE, (character) =>
    character === "\n" || character === "\t" ? character : asEscape(character),
  );
}

export function toJson(value: unknown): string {
  return `${printableLines(stringifyJson(value, 2))}\n`;
}

const CODES = {
  bold: "1",
  dim: "2",
  red: "1;31",
  yellow: "1;33",
  blue: "1;34",
  cyan: "36",
  added: "32",
  removed: "31",
};

export type Style = keyof typeof CODES;
export type Paint = (style: Style, text: string) => string;

export function painter(colour: boolean): Paint {
  return colour ? (style, text) => `\x1b[${CODES[style]}m${text}\x1b[0m` : (_, text) => text;
}

export const plural = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
