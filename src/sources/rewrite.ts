// Changes parts of a user's file. Every other byte stays, so the encoding, byte-order mark and line ends do too.
import fs from "node:fs";
import path from "node:path";
import { applyEdits, type Edit, inTextOrder } from "../base/edits.js";
import { reasonOf, UserError } from "../base/errors.js";
import { decodeText, normalizeText, readWhole } from "./text.js";

/** A file as a string of its code units, which are bytes or UTF-16 units. Nothing is lost, not even invalid bytes. */
interface Units {
  readonly units: string;
  /** The runs of units that `decodeText` does not take over one for one. */
  readonly irregular: RegExp;
  decode(run: string): string;
  encode(text: string): string;
  toBytes(units: string): Buffer;
}

function unitsOf(bytes: Buffer): Units {
  const mark = (bytes[0] << 8) | bytes[1];
  if (mark !== 0xfffe && mark !== 0xfeff) {
    return {
      units: bytes.toString("latin1"),
      irregular: /^\xef\xbb\xbf|\r\n?|[\x80-\xff]+/g,
      decode: (run) => Buffer.from(run, "latin1").toString(),
      encode: (text) => Buffer.from(text).toString("latin1"),
      toBytes: (units) => Buffer.from(units, "latin1"),
    };
  }
  const evenLength = bytes.length & ~1;
  const swapped = (pairs: Buffer): Buffer => (mark === 0xfeff ? Buffer.from(pairs).swap16() : pairs);
  return {
    units: swapped(bytes.subarray(0, evenLength)).toString("utf16le"),
    irregular: /^\ufeff|\r\n?/g,
    decode: (run) => run,
    encode: (text) => text,
    toBytes: (units) => Buffer.concat([swapped(Buffer.from(units, "utf16le")), bytes.subarray(evenLength)]),
  };
}

/** Turns offsets of the decoded text into offsets of the units. It must be asked in rising order. */
function offsetMapper({ units, irregular, decode, encode }: Units): (offset: number) => number {
  let run = irregular.exec(units);
  let surplus = 0;
  return (offset) => {
    for (; run && run.index - surplus <= offset; run = irregular.exec(units)) {
      const text = decode(run[0]).replace(/\r\n?/, "\n");
      const length = run.index === 0 && text === "\ufeff" ? 0 : text.length;
      const within = offset - (run.index - surplus);
      if (within < length) return run.index + encode(text.slice(0, within)).length;
      surplus += run[0].length - length;
    }
    // The decoded text ends in a line feed even if the file does not.
    return Math.min(offset + surplus, units.length);
  };
}

/** @param edits With offsets in what `decodeText` makes of the bytes. Their line feeds become the file's line ends. */
export function editBytes(bytes: Buffer, edits: readonly Edit[]): Buffer {
  const file = unitsOf(bytes);
  const unitAt = offsetMapper(file);
  const lineEnd = /\r\n?|\n/.exec(file.units)?.[0] ?? "\n";
  const unitEdits = inTextOrder(edits).map(({ start, end, text }) => ({
    start: unitAt(start),
    end: unitAt(end),
    text: file.encode(text.replaceAll("\n", lineEnd)),
  }));
  return file.toBytes(applyEdits(file.units, unitEdits));
}

/** A reader sees the old file or the new file, never a part. A symbolic link stays, and its target is replaced. */
function replaceFile(file: string, bytes: Buffer): void {
  const target = fs.realpathSync.native(file);
  // Renaming would get around a file's being read-only.
  fs.accessSync(target, fs.constants.W_OK);
  const { mode, uid, gid } = fs.statSync(target);
  const draft = path.join(path.dirname(target), `.velagate-${crypto.randomUUID()}.tmp`);
  try {
    fs.writeFileSync(draft, bytes, { flag: "wx", mode: 0o600, flush: true });
    // Root, as in a container, must not take over the user's files. Nobody else may give a file away.
    if (process.getuid?.() === 0) fs.chownSync(draft, uid, gid);
    fs.chmodSync(draft, mode);
    fs.renameSync(draft, target);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

/**
 * Applies edits to a file atomically, and keeps its mode.
 * @param text What `readText` gave, which the offsets refer to. A file that now holds other text is not touched.
 * @throws UserError
 */
export function rewriteFile(file: string, text: string, edits: readonly Edit[]): void {
  const bytes = readWhole(file, (borrowed) => Buffer.from(borrowed));
  if (decodeText(bytes) !== text) throw new UserError(`cannot write ${file}: it has changed since it was read`);
  const edited = editBytes(bytes, edits);
  if (decodeText(edited) !== normalizeText(applyEdits(text, edits)))
    throw new UserError(`cannot write ${file}: the text to change is not valid UTF-8`, "save the file as UTF-8");
  try {
    replaceFile(file, edited);
  } catch (error) {
    throw new UserError(`cannot write ${file}: ${reasonOf(error)}`);
  }
}
