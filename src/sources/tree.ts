// Files by their absolute paths: those on disk, or those of a git revision.
import fs from "node:fs";
import { reading } from "../base/errors.js";
import { readWhole } from "./text.js";

export type EntryKind = "file" | "folder" | "link";

/** It follows no link by itself. */
export interface Tree {
  kindOf(file: string): EntryKind | undefined;
  /** The names in a folder. */
  list(folder: string): string[];
  /** A file's bytes, or a link's target. */
  read(file: string): Buffer;
}

export const DISK: Tree = {
  kindOf(file) {
    try {
      const stats = fs.lstatSync(file);
      return stats.isFile() ? "file" : stats.isDirectory() ? "folder" : stats.isSymbolicLink() ? "link" : undefined;
    } catch {
      return undefined;
    }
  },
  list: (folder) => reading(folder, () => fs.readdirSync(folder)),
  read: (file) =>
    DISK.kindOf(file) === "link" ? fs.readlinkSync(file, "buffer") : readWhole(file, (bytes) => Buffer.from(bytes)),
};
