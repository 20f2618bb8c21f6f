// Running git, and what a working tree needs of it.
import path from "node:path";
import { codeOf, reasonOf, UserError } from "../base/errors.js";

/** A hook gets these from git. They are about the repository of the working folder, and mislead git in any other. */
const OWN_REPOSITORY_ONLY = /^GIT_(DIR|WORK_TREE|INDEX_FILE|OBJECT_DIRECTORY|COMMON_DIR|PREFIX)$/;

export interface GitRun {
  readonly output: Buffer;
  /** What git said, if it failed. */
  readonly fault: string | undefined;
}

export const isWithin = (folder: string, file: string): boolean =>
  file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);

/** @throws UserError if there is no git. */
export function git(folder: string, args: string[], input?: string): GitRun {
  const isOwn = isWithin(path.resolve(folder), process.cwd());
  const env = Object.fromEntries(
    Object.entries(process.env).filter(([name]) => isOwn || !OWN_REPOSITORY_ONLY.test(name)),
  );
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  const run = spawnSync("git", ["-C", folder, ...args], { input, env, maxBuffer: Number.POSITIVE_INFINITY });
  if (run.error) {
    const reason = codeOf(run.error) === "ENOENT" ? "it is not on the PATH" : reasonOf(run.error);
    throw new UserError(`--base needs git: ${reason}`);
  }
  const said = run.stderr.toString().trim();
  return { output: run.stdout, fault: run.status === 0 ? undefined : said.replace(/^fatal: /, "") };
}

/** The files that git tracks although a `.gitignore` matches them, and the folders above them. Without git, none. */
export function trackedDespiteIgnores(root: string): Set<string> {
  const tracked = new Set<string>();
  let listed = "";
  try {
    listed = git(root, [
      "ls-files",
      "-z",
      "--cached",
      "--ignored",
      "--exclude-per-directory=.gitignore",
    ]).output.toString();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
  }
  for (const name of listed.split("\0").filter(Boolean)) {
    for (let file = path.join(root, name); file !== root && !tracked.has(file); file = path.dirname(file))
      tracked.add(file);
  }
  return tracked;
}
