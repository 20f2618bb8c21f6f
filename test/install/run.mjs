// Installs velagate into empty folders, from a packed archive and from git, and uses it there as a user would.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const root = path.join(import.meta.dirname, "../..");
const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-install-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

// What `npm run` exports would tie the inner npm to this checkout.
const inherited = Object.entries(process.env).filter(
  ([name]) => !/^npm_(config_local_prefix|package_|lifecycle_)/.test(name),
);
const env = { ...Object.fromEntries(inherited), VELAGATE_OFFLINE: "1" };
const run = (cwd, command, ...args) => execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: "pipe" });

/** A repository of the working tree as it is now, without anything that git ignores. */
function snapshot() {
  const copy = path.join(scratch, "repository");
  for (const name of run(root, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0")) {
    if (name && fs.existsSync(path.join(root, name))) fs.cpSync(path.join(root, name), path.join(copy, name));
  }
  run(copy, "git", "init");
  run(copy, "git", "add", "-A");
  run(copy, "git", "-c", "user.name=test", "-c", "user.email=test@example.com", "commit", "-m", "snapshot");
  return copy;
}

const USER_OF_LIBRARY = `import { createValidator, exportCue, type Finding } from "velagate";
const validator = await createValidator({ definitions: ["definitions"] });
const findings: readonly Finding[] = validator.validate("a: [").results[0].findings;
// @ts-expect-error A rule is one of the known codes.
const unknown: Finding["rule"] = "no-such-rule";
console.log(findings[0].rule, exportCue("a: 1 + 1").replace(/\\s/g, ""));
`;

function tryInstalling(way, specifier) {
  const home = path.join(scratch, way);
  fs.cpSync(path.join(root, "examples"), home, { recursive: true });
  fs.writeFileSync(path.join(home, "package.json"), '{"private": true, "type": "module"}');
  run(home, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", specifier);

  const velagate = (...args) =>
    spawnSync(path.join(home, "node_modules/.bin/velagate"), args, { cwd: home, env, encoding: "utf8" });
  const { version } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
  assert.equal(velagate("--version").stdout, `${version}\n`);
  assert.match(velagate("--help").stdout, /validate/);
  assert.equal(velagate("validate", "apps", "-d", "definitions", "--jobs", "2").stdout, "2 checked, all valid\n");
  const refusal = velagate("validate", "broken", "-d", "definitions");
  assert.equal(refusal.status, 1);
  assert.match(refusal.stdout, /missing parameters: governance\.tenant,storage\.backup\.schedule/);
  assert.match(velagate("dry-run", "-f", "apps/shop.yaml", "-d", "definitions").stdout, /kind: Deployment/);

  fs.writeFileSync(path.join(home, "use.ts"), USER_OF_LIBRARY);
  run(
    home,
    process.execPath,
    path.join(root, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "use.ts",
  );
  assert.equal(run(home, process.execPath, "use.js"), 'invalid-yaml {"a":2}\n');
  console.log(`installed from ${way}: the program and the typed library work`);
}

const repository = snapshot();
tryInstalling("git", `git+${pathToFileURL(repository).href}`);

// Packing builds, so it is done in the copy, where it disturbs no test that is running.
fs.symlinkSync(path.join(root, "node_modules"), path.join(repository, "node_modules"), "junction");
const archive = run(repository, "npm", "pack", "--pack-destination", scratch).trim().split("\n").at(-1);
tryInstalling("archive", path.join(scratch, archive));
