import fs from "node:fs";
import { reading } from "./errors.js";

/** Bytes in one file. It leaves room for many Applications of Kubernetes' 3 MiB in one stream. */
export const MAX_FILE_SIZE = 32 * 1024 * 1024;

export const TOO_LARGE = `the file is larger than ${MAX_FILE_SIZE >> 20} MiB`;

/** Reads a file, a pipe or a descriptor. Past `MAX_FILE_SIZE` it stops early, with more than that many bytes. */
export function readBytes(source: string | number): Buffer {
  const descriptor = typeof source === "number" ? source : fs.openSync(source, "r");
  try {
    let buffer = Buffer.allocUnsafe(Math.min(fs.fstatSync(descriptor).size, MAX_FILE_SIZE) + 1);
    let length = 0;
    while (length <= MAX_FILE_SIZE) {
      if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 2 + 65536, MAX_FILE_SIZE + 1));
      const count = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
      if (count === 0) break;
      length += count;
    }
    return buffer.subarray(0, length);
  } finally {
    if (descriptor !== source) fs.closeSync(descriptor);
  }
}

/** Text without a byte-order mark, whose every line ends in `\n`. */
export function normalizeText(text: string): string {
  const unmarked = text.startsWith("\ufeff") ? text.slice(1) : text;
  const lines = unmarked.includes("\r") ? unmarked.replace(/\r\n?/g, "\n") : unmarked;
  return lines === "" || lines.endsWith("\n") ? lines : `${lines}\n`;
}

/** Decodes as kubectl does: UTF-16 if a byte-order mark says so, else UTF-8 with U+FFFD for bytes that do not fit. */
export function decodeText(content: Uint8Array): string {
  const bytes = Buffer.from(content.buffer, content.byteOffset, content.length);
  const mark = bytes.length >= 2 ? bytes.readUInt16BE(0) : 0;
  if (mark === 0xfffe) return normalizeText(bytes.toString("utf16le"));
  if (mark !== 0xfeff) return normalizeText(bytes.toString());
  const swapped = Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
  return normalizeText(swapped.toString("utf16le"));
}

/** The text of a file that a command cannot do without. */
export function readText(file: string): string {
  return reading(file, () => {
    const bytes = readBytes(file);
    if (bytes.length > MAX_FILE_SIZE) throw new Error(TOO_LARGE);
    return decodeText(bytes);
  });
}

/** A place in a file. Lines and columns count from 1, and `endColumn` is just past the last character. */
export interface Position {
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
}

/** A file's text. Its lines are found only once a position is asked for. */
export class SourceText {
  private starts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** The position of a range, cut off at the end of its first line. */
  positionOf(start: number, end: number = start): Position {
    const starts = this.lineStarts();
    let [low, high] = [0, starts.length - 2];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle] <= start) low = middle;
      else high = middle - 1;
    }
    const lineEnd = (starts[low + 1] ?? 1) - 1;
    const column = Math.min(start, lineEnd) - starts[low] + 1;
    return { line: low + 1, column, endColumn: Math.max(Math.min(end, lineEnd) - starts[low] + 1, column + 1) };
  }

  get lineCount(): number {
    return this.lineStarts().length - 1;
  }

  lineAt(line: number): string {
    const starts = this.lineStarts();
    return line < starts.length ? this.text.slice(starts[line - 1], starts[line] - 1) : "";
  }

  private lineStarts(): number[] {
    if (!this.starts) {
      this.starts = [0];
      for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) this.starts.push(at + 1);
    }
    return this.starts;
  }
}
