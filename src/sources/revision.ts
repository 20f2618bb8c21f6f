// The files of a git revision, those of its submodules included.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/errors.js";
import type { Warn } from "./definition-files.js";
import { git, isWithin } from "./git.js";
import { MAX_FILE_SIZE, TOO_LARGE } from "./text.js";
import type { EntryKind, Tree } from "./tree.js";

/** How many bytes of files one call to git returns. */
const BATCH_SIZE = 32 * 1024 * 1024;
/** What charts, addons and kustomizations are mostly made of. These are read together, since each call to git is slow. */
const LIKELY_READ = /\.(ya?ml|json|cue|tpl|txt|md)$|\.helmignore$/i;
const LIKELY_SIZE = 128 * 1024;
const ENTRY = /^(\d+) (?:blob|commit) (\w+) +(\d+|-)\t(.*)$/s;

function ask(folder: string, args: string[], input?: string): Buffer {
  const { output, fault } = git(folder, args, input);
  if (fault === undefined) return output;
  throw new UserError(
    `--base cannot read the git repository at ${folder}: ${fault}`,
    "outside a repository, give the earlier manifests with --old",
  );
}

const askLine = (folder: string, ...args: string[]): string => ask(folder, args).toString().replace(/\n$/, "");

/** Undefined for the branch of a repository that has no commit yet. */
function resolveCommit(root: string, ref: string): string | undefined {
  const resolve = (name: string): string =>
    git(root, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${name}^{commit}`])
      .output.toString()
      .trim();
  const commit = resolve(ref);
  if (commit) return commit;
  const branch = git(root, ["symbolic-ref", "--quiet", "--short", "HEAD"]).output.toString().trim();
  if (branch && ["HEAD", "@", branch].includes(ref) && !resolve("HEAD")) return undefined;
  if (askLine(root, "rev-parse", "--is-shallow-repository") === "true") {
    const help =
      "fetch the history: `git fetch --unshallow origin '+refs/heads/*:refs/remotes/origin/*'`, " +
      "or `fetch-depth: 0` in GitHub Actions, or `GIT_DEPTH: 0` in GitLab";
    throw new UserError(`this is a shallow clone, and the revision \`${ref}\` is not in it`, help);
  }
  throw new UserError(
    `git knows no revision \`${ref}\``,
    "run `git fetch`; a branch of the remote is written as `origin/NAME`",
  );
}

/** The repository in which a revision is named. For a path in a submodule, that is the one the user stands in. */
function repositoryOf(file: string): string {
  const folder = fs.statSync(file).isDirectory() ? file : path.dirname(file);
  let root = fs.realpathSync.native(askLine(folder, "rev-parse", "--show-toplevel"));
  while (!isWithin(root, fs.realpathSync.native("."))) {
    const above = askLine(root, "rev-parse", "--show-superproject-working-tree");
    if (!above) break;
    root = fs.realpathSync.native(above);
  }
  return root;
}

interface Blob {
  readonly file: string;
  /** The working tree of the repository that holds it. */
  readonly root: string;
  readonly id: string;
  readonly size: number;
  readonly isLink: boolean;
}

function* readBlobs(blobs: readonly Blob[]): Generator<{ file: string; bytes: Buffer }> {
  for (let next = 0; next < blobs.length; ) {
    const { root } = blobs[next];
    const batch: Blob[] = [];
    for (let size = 0; blobs[next]?.root === root && size < BATCH_SIZE; size += blobs[next++].size)
      batch.push(blobs[next]);
    const output = ask(root, ["cat-file", "--batch"], batch.map(({ id }) => `${id}\n`).join(""));
    let at = 0;
    for (const { file, size } of batch) {
      const start = output.indexOf("\n", at) + 1;
      yield { file, bytes: output.subarray(start, start + size) };
      at = start + size + 1;
    }
  }
}

/** Each file has the absolute path that it had in the working tree. */
export class Revision implements Tree {
  /** Where git sees a file as moved: its present path by its old one. */
  readonly renames = new Map<string, string>();
  private readonly blobs = new Map<string, Blob>();
  private folders: Map<string, string[]> | undefined;
  private likely: Map<string, Buffer> | undefined;

  /** @param paths The real paths that are being checked. Every repository that holds one is read. */
  constructor(
    private readonly paths: readonly string[],
    ref: string,
    private readonly warn: Warn,
  ) {
    const roots: string[] = [];
    for (const file of paths) if (!roots.some((root) => isWithin(root, file))) roots.push(repositoryOf(file));
    for (const root of roots) {
      const commit = resolveCommit(root, ref);
      if (commit) this.add(root, commit);
    }
  }

  /** One that is too large to read has no bytes. */
  *files(wanted: RegExp): Generator<{ file: string; bytes?: Buffer }> {
    const blobs = [...this.blobs.values()].filter(({ file, isLink }) => !isLink && wanted.test(file));
    yield* readBlobs(blobs.filter(({ size }) => size <= MAX_FILE_SIZE));
    yield* blobs.filter(({ size }) => size > MAX_FILE_SIZE);
  }

  kindOf(file: string): EntryKind | undefined {
    const blob = this.blobs.get(file);
    return blob ? (blob.isLink ? "link" : "file") : this.list(file).length > 0 ? "folder" : undefined;
  }

  list(folder: string): string[] {
    if (!this.folders) {
      this.folders = new Map();
      for (let file of this.blobs.keys()) {
        for (let above = path.dirname(file); above !== file; file = above, above = path.dirname(file)) {
          const names = this.folders.get(above);
          if (names?.push(path.basename(file))) break;
          this.folders.set(above, [path.basename(file)]);
        }
      }
    }
    return this.folders.get(folder) ?? [];
  }

  read(file: string): Buffer {
    if (!this.likely) {
      const blobs = [...this.blobs.values()].filter((each) => each.size < LIKELY_SIZE && LIKELY_READ.test(each.file));
      this.likely = new Map([...readBlobs(blobs)].map((each) => [each.file, each.bytes]));
    }
    const blob = this.blobs.get(file) as Blob;
    if (blob.size > MAX_FILE_SIZE) throw new UserError(`cannot read ${file}: ${TOO_LARGE}`);
    return this.likely.get(file) ?? [...readBlobs([blob])][0].bytes;
  }

  private add(root: string, commit: string): void {
    const args = ["diff", "--name-status", "-z", "--find-renames", "--diff-filter=R", commit, "--"];
    const fields = ask(root, args).toString().split("\0");
    for (let at = 0; at + 2 < fields.length; at += 3)
      this.renames.set(path.join(root, fields[at + 1]), path.join(root, fields[at + 2]));
    for (const entry of ask(root, ["ls-tree", "-r", "-l", "-z", commit]).toString().split("\0")) {
      const [, mode, id, size, name] = ENTRY.exec(entry) ?? [];
      if (name === undefined) continue;
      const file = path.join(root, name);
      if (mode === "160000") this.addSubmodule(this.renames.get(file) ?? file, id);
      else this.blobs.set(file, { file, root, id, size: Number(size), isLink: mode === "120000" });
    }
  }

  private addSubmodule(folder: string, commit: string): void {
    const shown = path.relative(".", folder);
    const matters = this.paths.some((each) => isWithin(each, folder) || isWithin(folder, each));
    if (!fs.existsSync(path.join(folder, ".git"))) {
      if (!matters || !fs.existsSync(folder)) return;
      const isEmpty = fs.statSync(folder).isDirectory() && fs.readdirSync(folder).length === 0;
      this.warn(
        isEmpty
          ? `the submodule ${shown} is not checked out, so nothing in it is checked; run \`git submodule update --init\``
          : `${shown} was a submodule at the base, so what it holds now counts as new`,
      );
    } else if (git(folder, ["cat-file", "-e", `${commit}^{commit}`]).fault === undefined) this.add(folder, commit);
    else if (matters) {
      throw new UserError(
        `the base has the submodule ${shown} at ${commit.slice(0, 12)}, which its clone lacks`,
        `run \`git -C ${shown} fetch origin ${commit}\``,
      );
    }
  }
}
