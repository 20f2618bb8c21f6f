import fs from "node:fs";
import os from "node:os";
import path from "node:path";

let folder: string | undefined;

/**
 * Every editor can open a file, and few anything else. Rendered objects may hold secrets, so the folder is the user's
 * alone, and goes when the server does.
 * @returns The file's path.
 */
export function writePreview(name: string, text: string): string {
  if (folder === undefined) {
    const made = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
    process.on("exit", () => fs.rmSync(made, { recursive: true, force: true }));
    folder = made;
  }
  const file = path.join(folder, name);
  fs.writeFileSync(file, text);
  return file;
}
