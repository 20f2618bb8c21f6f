// Carries places and edits from a block of CUE to the file in which it is embedded.
import type { Edit } from "../../base/edits.js";
import { SourceText } from "../../base/source-text.js";

export interface Embedding {
  /** The offset in the file for an offset in the block, or the nearest that is known. */
  offsetOf(offset: number): number;
  /** The same edit in the file. Undefined if the text there is not the block's own. */
  carry(edit: Edit): Edit | undefined;
}

/** A block whose lines stand in the file as they are, from `firstLine` on, each behind some indentation. */
export function byLines(file: SourceText, text: string, firstLine: number): Embedding {
  const block = new SourceText("", `${text}\n`);
  const placeOf = (offset: number): { lineStart: number; margin: number; column: number; indent: string } => {
    const { line, column } = block.positionOf(offset);
    const [own, outer] = [block.lineAt(line), file.lineAt(firstLine + line - 1)];
    const indentOf = (each: string): number => Math.max(0, each.search(/\S/));
    const margin = outer.includes(own.trim()) ? outer.indexOf(own.trim(), indentOf(outer)) - indentOf(own) : -1;
    const indent = outer.slice(0, Math.max(0, Math.min(margin, indentOf(outer))));
    return { lineStart: file.offsetAt(firstLine + line - 1, 1), margin, column: column - 1, indent };
  };
  return {
    offsetOf(offset) {
      const { lineStart, margin, column } = placeOf(offset);
      return margin < 0 ? lineStart : lineStart + margin + column;
    },
    carry(edit) {
      const [from, to] = [placeOf(edit.start), placeOf(edit.end)];
      if (from.margin < 0 || to.margin < 0) return undefined;
      if (edit.text === "" && from.column === 0 && to.column === 0)
        return { start: from.lineStart, end: to.lineStart, text: "" };
      const indented = edit.text.replace(/\n(?!\n)/g, `\n${from.indent}`);
      return { start: this.offsetOf(edit.start), end: this.offsetOf(edit.end), text: indented };
    },
  };
}

/** The pieces of a quoted YAML or JSON string: escapes, folded line breaks, and single characters. */
const PIECES = {
  '"': /\\\n[ \t]*|\\x..|\\u.{4}|\\U.{8}|\\.|[ \t]*\n\s*|[^"]/gy,
  "'": /''|[ \t]*\n\s*|[^']/gy,
};

function decodedLength(piece: string): number {
  if (piece.startsWith("\\\n")) return 0;
  if (/^\\U(?!0000)/.test(piece)) return 2;
  return Math.max(1, piece.split("\n").length - 2);
}

/** A block that is written as a string in quotes, which opens at `opening`. */
export function inQuotes(file: string, opening: number, quote: keyof typeof PIECES): Embedding {
  const offsets: number[] = [];
  let end = opening + 1;
  for (const [piece] of file.slice(end).matchAll(PIECES[quote])) {
    for (let left = decodedLength(piece); left > 0; left--) offsets.push(end);
    end += piece.length;
  }
  const offsetOf = (offset: number): number => offsets[offset] ?? end;
  const indent = /\n([ \t]+)\S[^\n]*$/.exec(file.slice(opening, end))?.[1];
  const escaped = (text: string): string =>
    quote === '"'
      ? JSON.stringify(text).slice(1, -1)
      : text
          .replaceAll("'", "''")
          .replace(/\n+/g, (breaks) => `${breaks}\n${indent ?? " ".repeat(marginOf(file, opening))}`);
  return {
    offsetOf,
    carry: (edit) => ({ start: offsetOf(edit.start), end: offsetOf(edit.end), text: escaped(edit.text) }),
  };
}

function marginOf(file: string, offset: number): number {
  return offset - file.lastIndexOf("\n", offset) - 1;
}

/** A block that is written in some other way, at `offset`. It can be pointed at, and not edited. */
export function opaque(offset: number): Embedding {
  return { offsetOf: () => offset, carry: () => undefined };
}
