// Drives the built server from headless Neovim, set up as docs/editors.md says. An argument names the program to use.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const ROOT = path.join(import.meta.dirname, "../../..");
const NVIM = process.argv[2] ?? "nvim";

const APPLICATION = `apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: shop
spec:
  components:
    - name: web
      type: service
      properties:
        image: nginx
        env: [{name: A, value: "😀é"}, {name: B, value: 8080}]
`;

const [version, minor] = /v0\.(\d+)\.\d+/.exec(execFileSync(NVIM, ["--version"], { encoding: "utf8" }));
const manual = fs.readFileSync(path.join(ROOT, "docs/editors.md"), "utf8");
const [newer, older] = [...manual.matchAll(/^```lua\n(.*?)^```$/gms)].map(([, text]) => text);

const home = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "velagate-")));
process.on("exit", () => fs.rmSync(home, { recursive: true, force: true }));
const project = path.join(home, "project");
fs.cpSync(path.join(ROOT, "examples/definitions"), path.join(project, "definitions"), { recursive: true });
fs.writeFileSync(path.join(project, ".velagate.yaml"), "definitions: [definitions]\n");
fs.writeFileSync(path.join(project, "app.yaml"), APPLICATION);
fs.writeFileSync(path.join(home, "init.lua"), Number(minor) >= 11 ? newer : older);
fs.symlinkSync(path.join(ROOT, "dist/cli.js"), path.join(home, "velagate"));

execFileSync(
  NVIM,
  ["--headless", "-n", "-u", path.join(home, "init.lua"), "-S", path.join(import.meta.dirname, "session.lua")],
  {
    cwd: project,
    env: { HOME: home, PATH: home + path.delimiter + process.env.PATH, VELAGATE_OFFLINE: "1" },
    stdio: "pipe",
    timeout: 120_000,
  },
);

const seen = JSON.parse(fs.readFileSync(path.join(project, "seen.txt"), "utf8"));
assert.equal(seen.fault, undefined, JSON.stringify(seen, null, 2));
assert.deepEqual(seen.opened, [{ code: "invalid-parameter", underlined: "8080" }]);
assert.equal(seen.fixed.trim(), 'env: [{name: A, value: "😀é"}, {name: B, value: "8080"}]');
assert.deepEqual(seen.typed, [{ code: "unknown-parameter", underlined: "prot" }]);
assert.deepEqual(seen.offered, ["port"]);
assert.match(seen.hover, /required.*The container image/s);
assert.equal(seen.definition, "image: string");
assert.match(seen.after_definition, /missing parameters: replicas/);
console.log(`Neovim ${version} shows findings, completes, fixes, hovers and goes to definitions.`);
