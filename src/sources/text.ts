import fs from "node:fs";
import { reading, UserError } from "../base/errors.js";

/** Bytes in one file. It leaves room for many Applications of Kubernetes' 3 MiB in one stream. */
export const MAX_FILE_SIZE = 32 * 1024 * 1024;

export const TOO_LARGE = `the file is larger than ${MAX_FILE_SIZE >> 20} MiB`;

/** Most files fit, so that reading one allocates nothing but its text. */
const scratch = Buffer.allocUnsafeSlow(128 * 1024);

/** The bytes hold only until the next call. Past `MAX_FILE_SIZE` it stops early, with more than that many. */
function borrowBytes(file: string): Buffer {
  const descriptor = fs.openSync(file, "r");
  try {
    let buffer: Buffer = scratch;
    let length = 0;
    while (length <= MAX_FILE_SIZE) {
      if (length === buffer.length) buffer = Buffer.concat([buffer], Math.min(length * 4, MAX_FILE_SIZE + 1));
      const count = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
      if (count === 0) break;
      length += count;
    }
    return buffer.subarray(0, length);
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Reads a file or a pipe. `use` must not keep the bytes, of which there are more than `MAX_FILE_SIZE` if it is too large. */
export function withBytes<T>(file: string, use: (bytes: Buffer) => T): T {
  return use(borrowBytes(file));
}

/** Reads a file that a command cannot do without. */
export function readWhole<T>(file: string, use: (bytes: Buffer) => T): T {
  const bytes = reading(file, () => borrowBytes(file));
  if (bytes.length > MAX_FILE_SIZE) throw new UserError(`cannot read ${file}: ${TOO_LARGE}`);
  return use(bytes);
}

/** A piece at a time, since a replacement holds all its matches in memory. */
function withLineFeeds(text: string): string {
  const pieces: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + 65_536;
    if (text[end - 1] === "\r" && text[end] === "\n") end++;
    pieces.push(text.slice(start, end).split(/\r\n?/).join("\n"));
  }
  return pieces.join("");
}

/** Text without a byte-order mark, whose every line ends in `\n`. */
export function normalizeText(text: string): string {
  const unmarked = text.startsWith("\ufeff") ? text.slice(1) : text;
  const lines = unmarked.includes("\r") ? withLineFeeds(unmarked) : unmarked;
  return lines === "" || lines.endsWith("\n") ? lines : `${lines}\n`;
}

/** Decodes as kubectl does: UTF-16 if a byte-order mark says so, else UTF-8 with U+FFFD for bytes that do not fit. */
export function decodeText(content: Uint8Array): string {
  const bytes = Buffer.isBuffer(content) ? content : Buffer.from(content);
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark === 0xfffe) return normalizeText(bytes.toString("utf16le"));
  if (mark !== 0xfeff) return normalizeText(bytes.toString());
  const swapped = Buffer.from(bytes.subarray(0, bytes.length & ~1)).swap16();
  return normalizeText(swapped.toString("utf16le"));
}

export function readText(file: string): string {
  return readWhole(file, decodeText);
}
