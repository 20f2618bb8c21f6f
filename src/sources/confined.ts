// Reads what a chart, a kustomization or an addon is made of, and nothing that lies outside its repository.
import path from "node:path";
import { UserError } from "../base/errors.js";
import { isWithin } from "./git.js";
import type { Tree } from "./tree.js";

/** As in Linux. */
const MAX_LINKS = 40;
/** In one folder, links followed. A few links to folders can otherwise stand for billions of files. */
const MAX_ENTRIES = 20_000;

/** Why something is not rendered. */
export class Refusal extends UserError {
  /** @param at The absolute path of the file that is to blame, and some text of the line. */
  constructor(
    message: string,
    help?: string,
    readonly at?: { readonly file: string; readonly text?: string; readonly line?: number },
  ) {
    super(message, help);
  }
}

export const ALLOW_OUTSIDE = "if you trust these files, pass --allow-outside";
export const ALLOW_REMOTE = "if you trust these files, pass --allow-remote, without --offline";

export const shown = (file: string): string => path.relative(".", file) || ".";

export class Confined {
  /** @param boundary A real path. Without one, any file may be read. */
  constructor(
    private readonly tree: Tree,
    private readonly boundary: string | undefined,
  ) {}

  /** What is there, with links followed. @throws Refusal if that is outside. */
  kindOf(file: string): "file" | "folder" | undefined {
    const real = this.resolve(file);
    return real === undefined ? undefined : (this.tree.kindOf(real) as "file" | "folder" | undefined);
  }

  /** @throws Refusal */
  read(file: string): Buffer {
    const real = this.resolve(file);
    if (real === undefined || this.tree.kindOf(real) !== "file") throw new Refusal(`there is no file ${shown(file)}`);
    return this.tree.read(real);
  }

  /** The files below a folder in the order of their names, each by its path through that folder. @throws Refusal */
  filesIn(folder: string, isWanted: (file: string, isFolder: boolean) => boolean = () => true): string[] {
    const files: string[] = [];
    let entries = 0;
    const search = (current: string, above: readonly string[]): void => {
      const real = this.resolve(current) as string;
      if (above.includes(real)) throw new Refusal(`the link ${shown(current)} leads to a folder above itself`);
      for (const name of this.tree.list(real).toSorted()) {
        if (++entries > MAX_ENTRIES) throw new Refusal(`${shown(folder)} holds more than ${MAX_ENTRIES} files`);
        const file = path.join(current, name);
        if (name === ".git" || !isWanted(file, this.tree.kindOf(path.join(real, name)) === "folder")) continue;
        const kind = this.kindOf(file);
        if (kind === "folder") search(file, [...above, real]);
        else if (kind === "file") files.push(file);
      }
    };
    if (this.kindOf(folder) === "folder") search(folder, []);
    return files;
  }

  /** The real path, or nothing if links form a loop. @throws Refusal if it is outside. */
  resolve(file: string): string | undefined {
    let real = path.parse(file).root;
    const parts = file.slice(real.length).split(path.sep).reverse();
    for (let links = 0; parts.length > 0; ) {
      const next = path.join(real, parts.pop() as string);
      if (this.tree.kindOf(next) !== "link") real = next;
      else if (++links > MAX_LINKS) return undefined;
      else {
        const target = this.tree.read(next).toString();
        const { root } = path.parse(target);
        if (root) real = root;
        parts.push(...target.slice(root.length).split(/[\\/]/).reverse());
      }
    }
    const { boundary } = this;
    // A CI service may keep its token in .git/config.
    if (
      boundary === undefined ||
      (isWithin(boundary, real) && !/(^|[\\/])\.git([\\/]|$)/i.test(real.slice(boundary.length)))
    )
      return real;
    const how = real === file ? "lies" : "is a link that leads";
    throw new Refusal(`${shown(file)} ${how} outside the repository`, ALLOW_OUTSIDE);
  }
}
