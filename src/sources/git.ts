import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { codeOf, reasonOf, UserError } from "../base/errors.js";
import { MAX_FILE_SIZE } from "./text.js";

/** How many bytes of files one call to git returns. */
const BATCH_SIZE = 32 * 1024 * 1024;

export interface Revision {
  /** Each file by the absolute path that it had in the working tree. */
  readonly files: Iterable<{ file: string; bytes: Buffer }>;
  /** Where git sees a file as moved: its present absolute path by its old one. */
  readonly renames: ReadonlyMap<string, string>;
}

function git(folder: string, args: string[], input?: string): { output: Buffer; fault: string | undefined } {
  const run = spawnSync("git", ["-C", folder, ...args], { input, maxBuffer: Number.POSITIVE_INFINITY });
  if (run.error)
    throw new UserError(
      `--base needs git: ${codeOf(run.error) === "ENOENT" ? "it is not on the PATH" : reasonOf(run.error)}`,
    );
  return {
    output: run.stdout,
    fault:
      run.status === 0
        ? undefined
        : run.stderr
            .toString()
            .trim()
            .replace(/^fatal: /, ""),
  };
}

function ask(folder: string, args: string[], input?: string): Buffer {
  const { output, fault } = git(folder, args, input);
  if (fault === undefined) return output;
  throw new UserError(
    `--base cannot read the git repository at ${folder}: ${fault}`,
    "outside a repository, give the earlier manifests with --old",
  );
}

function resolveCommit(root: string, ref: string): string {
  const { output, fault } = git(root, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${ref}^{commit}`]);
  if (fault === undefined) return output.toString().trim();
  if (ask(root, ["rev-parse", "--is-shallow-repository"]).toString().trim() === "true") {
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

interface Blob {
  readonly file: string;
  readonly id: string;
  readonly size: number;
}

function* readBlobs(root: string, blobs: readonly Blob[]): Generator<{ file: string; bytes: Buffer }> {
  for (let next = 0; next < blobs.length; ) {
    const batch: Blob[] = [];
    for (let size = 0; next < blobs.length && size < BATCH_SIZE; size += blobs[next++].size) batch.push(blobs[next]);
    const output = ask(root, ["cat-file", "--batch"], batch.map(({ id }) => `${id}\n`).join(""));
    let at = 0;
    for (const { file, size } of batch) {
      const start = output.indexOf("\n", at) + 1;
      yield { file, bytes: output.subarray(start, start + size) };
      at = start + size + 1;
    }
  }
}

function readRenames(root: string, commit: string): Map<string, string> {
  const args = ["diff", "--name-status", "-z", "--find-renames", "--diff-filter=R", commit, "--"];
  const fields = ask(root, args).toString().split("\0");
  const renames = new Map<string, string>();
  for (let at = 0; at + 2 < fields.length; at += 3)
    renames.set(path.join(root, fields[at + 1]), path.join(root, fields[at + 2]));
  return renames;
}

/** The files that are `wanted`, as they were at `ref` in the repository that holds `inside`. */
export function readRevision(inside: string, ref: string, wanted: (file: string) => boolean): Revision {
  const folder = fs.statSync(inside).isDirectory() ? inside : path.dirname(inside);
  const root = fs.realpathSync.native(ask(folder, ["rev-parse", "--show-toplevel"]).toString().replace(/\n$/, ""));
  const commit = resolveCommit(root, ref);
  const entries = ask(root, ["ls-tree", "-r", "-l", "-z", commit]).toString().split("\0");
  const blobs = entries.flatMap((entry) => {
    const [, id, size, name] = /^100\d+ blob (\w+) +(\d+)\t(.*)$/s.exec(entry) ?? [];
    const file = name && path.join(root, name);
    return file && wanted(file) && Number(size) <= MAX_FILE_SIZE ? [{ file, id, size: Number(size) }] : [];
  });
  return { files: readBlobs(root, blobs), renames: readRenames(root, commit) };
}
