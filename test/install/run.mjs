// Installs velagate into empty folders, from a packed archive and from git, and uses it there as a user would.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { env, install, pack, ROOT, run, snapshot } from "./package.mjs";

const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-install-"));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

const USER_OF_LIBRARY = `import { createValidator, exportCue, type Finding } from "velagate";
const validator = await createValidator({ definitions: ["definitions"] });
const findings: readonly Finding[] = validator.validate("a: [").results[0].findings;
// @ts-expect-error A rule is one of the known codes.
const unknown: Finding["rule"] = "no-such-rule";
console.log(findings[0].rule, exportCue("a: 1 + 1").replace(/\\s/g, ""));
`;

function tryInstalling(way, specifier) {
  const home = path.join(scratch, way);
  fs.cpSync(path.join(ROOT, "examples"), home, { recursive: true });
  const program = install(home, specifier);

  const velagate = (...args) => spawnSync(program, args, { cwd: home, env, encoding: "utf8" });
  const { version } = JSON.parse(fs.readFileSync(path.join(ROOT, "package.json"), "utf8"));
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
    path.join(ROOT, "node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "use.ts",
  );
  assert.equal(run(home, process.execPath, "use.js"), 'invalid-yaml {"a":2}\n');
  console.log(`installed from ${way}: the program and the typed library work`);
}

const repository = snapshot(scratch);
tryInstalling("git", `git+${pathToFileURL(repository).href}`);
tryInstalling("archive", pack(repository));
