import fs from "node:fs";
import path from "node:path";
import ignore, { type Ignore } from "ignore";
import { reading } from "../base/errors.js";
import { trackedDespiteIgnores } from "./git.js";
import { readText } from "./text.js";

export interface FoundFile {
  /** As the user would write it. */
  readonly file: string;
  /** Whether the user named it, as opposed to a folder above it. */
  readonly isNamed: boolean;
}

/** Patterns in the form of `.gitignore`, for the paths below `folder`. */
export interface Exclusion {
  readonly folder: string;
  readonly patterns: readonly string[];
}

export interface WalkOptions {
  /** The names of the files to take from a folder. */
  readonly wanted: RegExp;
  readonly gitignore?: boolean;
  /** They hold for named files too, since pre-commit names every changed one. */
  readonly exclusions?: readonly Exclusion[];
}

interface Filter {
  readonly prefix: string;
  readonly rules: Ignore;
}

/** The folders that begin with `..` are how Kubernetes mounts a ConfigMap, whose files are linked from above them. */
const NEVER_SEARCHED = /^(\.git$|node_modules$|\.\.)/;

export const toPosix = (file: string): string => (path.sep === "/" ? file : file.replaceAll(path.sep, "/"));

/** `folder` and those above it, as far as the root of its git repository. Outside a repository, `folder` alone. */
export function foldersToRepositoryRoot(folder: string): string[] {
  const folders = [path.resolve(folder)];
  for (let current = folders[0]; !fs.existsSync(path.join(current, ".git")); folders.push(current)) {
    if (current === path.dirname(current)) return folders.slice(0, 1);
    current = path.dirname(current);
  }
  return folders;
}

function filterOf(folder: string, patterns: string | readonly string[]): Filter {
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(patterns as string | string[]);
  return { prefix: path.join(path.resolve(folder), path.sep), rules };
}

function gitignoreIn(folder: string): Filter[] {
  const file = path.join(folder, ".gitignore");
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ? [filterOf(folder, readText(file))] : [];
}

/** The last filter with a pattern for the path decides. */
function isLeftOut(filters: readonly Filter[], absolute: string, isFolder: boolean): boolean {
  for (const { prefix, rules } of filters.toReversed()) {
    if (!absolute.startsWith(prefix) || absolute === prefix) continue;
    const { ignored, unignored } = rules.test(toPosix(absolute.slice(prefix.length)) + (isFolder ? "/" : ""));
    if (ignored || unignored) return ignored;
  }
  return false;
}

/** What a link points at, or nothing if it dangles or loops. */
function followLink(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file);
  } catch {
    return undefined;
  }
}

/** The named files and those in the named folders, each once, in a fixed order. */
export function findFiles(paths: readonly string[], options: WalkOptions): FoundFile[] {
  const found = new Map<string, FoundFile>();
  const searched = new Set<string>();
  const exclusions = (options.exclusions ?? []).map(({ folder, patterns }) => filterOf(folder, patterns));
  /** Links wait until the real folders are done, so that a file is reported where it is kept. */
  const links: (() => void)[] = [];

  const trackedByRoot = new Map<string, Set<string>>();

  /** Git ignores no file that it tracks. It is asked only once something is about to be left out. */
  function trackedIn(folder: string): ReadonlySet<string> {
    const root = foldersToRepositoryRoot(folder).at(-1) as string;
    if (!trackedByRoot.has(root))
      trackedByRoot.set(root, fs.existsSync(path.join(root, ".git")) ? trackedDespiteIgnores(root) : new Set());
    return trackedByRoot.get(root) as Set<string>;
  }

  function search(folder: string, absolute: string, real: string, above: readonly Filter[]): void {
    if (searched.has(real)) return;
    searched.add(real);
    const entries = reading(folder, () => fs.readdirSync(absolute, { withFileTypes: true }));
    // A submodule has its own rules.
    const inherited = above.length > 0 && entries.some(({ name }) => name === ".git") ? [] : above;
    const filters = options.gitignore ? [...inherited, ...gitignoreIn(absolute)] : inherited;
    const shown = folder === "." ? "" : folder.endsWith(path.sep) ? folder : folder + path.sep;
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const { name } = entry;
      const child = absolute.endsWith(path.sep) ? absolute + name : absolute + path.sep + name;
      const target = entry.isSymbolicLink() ? followLink(child) : entry;
      const isFolder = target?.isDirectory() ?? false;
      if (isFolder ? NEVER_SEARCHED.test(name) : !(target?.isFile() && options.wanted.test(name))) continue;
      if (isLeftOut(exclusions, child, isFolder)) continue;
      if (isLeftOut(filters, child, isFolder) && !trackedIn(real).has(path.join(real, name))) continue;
      const take = (realChild: string): void => {
        if (isFolder) search(shown + name, child, realChild, filters);
        else if (!found.has(realChild)) found.set(realChild, { file: shown + name, isNamed: false });
      };
      if (target === entry) take(real + path.sep + name);
      else links.push(() => take(fs.realpathSync.native(child)));
    }
  }

  for (const file of paths) {
    const absolute = path.resolve(file);
    const stats = reading(file, () => fs.statSync(absolute));
    // A pipe, as from `<(helm template .)`, has no real path.
    const real = stats.isFile() || stats.isDirectory() ? fs.realpathSync.native(absolute) : absolute;
    if (isLeftOut(exclusions, absolute, stats.isDirectory())) continue;
    if (stats.isDirectory()) {
      const above = options.gitignore ? foldersToRepositoryRoot(absolute).slice(1).reverse().flatMap(gitignoreIn) : [];
      // Whoever names an ignored folder, such as one of rendered manifests, means it.
      search(
        path.normalize(file).replace(/(?<=.)\/$/, ""),
        absolute,
        real,
        isLeftOut(above, absolute, true) ? [] : above,
      );
    } else found.set(real, { file, isNamed: true });
  }
  for (const follow of links) follow();
  return [...found.values()];
}
