import { Parser } from "tar";
import { reasonOf, UserError } from "../base/errors.js";
import { decodeText, MAX_FILE_SIZE } from "./text.js";

/** Bytes in an unpacked archive. Helm stops at 100 MiB too. */
const MAX_UNPACKED_SIZE = 100 * 1024 * 1024;

export interface ArchivedFile {
  /** Relative, with `/` between its parts, none of which is `..`. */
  readonly path: string;
  readonly text: string;
}

/** Unpacks into memory, so that no name or link in the archive reaches the disk. Only plain files are taken. */
export function readArchiveBytes(
  bytes: Buffer,
  name: string,
  wanted: RegExp,
): Promise<{ path: string; bytes: Buffer }[]> {
  return new Promise((resolve, reject) => {
    const files: { path: string; bytes: Buffer }[] = [];
    let unpacked = 0;
    const parser = new Parser({ strict: true });
    parser.on("entry", (entry) => {
      unpacked += entry.size;
      const parts: string[] = entry.path.split(/[\\/]/).filter((part: string) => part !== ".");
      if (parts.includes("..") || parts[0] === "" || parts[0]?.includes(":")) {
        parser.abort(new Error(`its entry ${JSON.stringify(entry.path)} points outside the archive`));
      } else if (unpacked > MAX_UNPACKED_SIZE) {
        parser.abort(new Error(`it unpacks to more than ${MAX_UNPACKED_SIZE >> 20} MiB`));
      } else if (/^(Old|Contiguous)?File$/.test(entry.type) && wanted.test(entry.path) && entry.size <= MAX_FILE_SIZE) {
        const chunks: Buffer[] = [];
        entry.on("data", (chunk: Buffer) => chunks.push(chunk));
        entry.on("end", () => files.push({ path: parts.join("/"), bytes: Buffer.concat(chunks) }));
      } else entry.resume();
    });
    parser.on("error", (error) => reject(new UserError(`cannot unpack ${name}: ${reasonOf(error)}`)));
    parser.on("end", () => resolve(files.sort((a, b) => (a.path < b.path ? -1 : 1))));
    // In pieces, so that an archive that unpacks without end is stopped before it fills the memory.
    for (let at = 0; at < bytes.length; at += 16_384) parser.write(bytes.subarray(at, at + 16_384));
    parser.end();
  });
}

export async function readArchive(bytes: Buffer, name: string, wanted: RegExp): Promise<ArchivedFile[]> {
  return (await readArchiveBytes(bytes, name, wanted)).map((file) => ({
    path: file.path,
    text: decodeText(file.bytes),
  }));
}
