// The package as a user gets it, made from the working tree.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

export const ROOT = path.join(import.meta.dirname, "../..");

// What `npm run` exports would tie the inner npm to this checkout.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/.test(name),
);
export const env = { ...Object.fromEntries(inherited), VELAGATE_OFFLINE: "1" };

export const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

/** A repository of the working tree as it is now, without anything that git ignores. */
export function snapshot(scratch) {
  const copy = path.join(scratch, "repository");
  for (const name of run(ROOT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (name && fs.existsSync(path.join(ROOT, name))) fs.cpSync(path.join(ROOT, name), path.join(copy, name));
  }
  run(copy, "git", "init");
  run(copy, "git", "add", "-A");
  run(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "snapshot");
  return copy;
}

/** Packing builds, so it is done in a snapshot, where it disturbs no test that is running. */
export function pack(repository) {
  fs.symlinkSync(path.join(ROOT, "node_modules"), path.join(repository, "node_modules"), "junction");
  return path.join(repository, run(repository, "npm", "pack").trim().split("\n").at(-1));
}

export function install(home, specifier) {
  fs.writeFileSync(path.join(home, "package.json"), '{"private": true, "type": "module"}');
  run(home, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", specifier);
  return path.join(home, "node_modules/.bin/velagate");
}
