import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { expect, onTestFinished, test } from "vitest";

const DIST = path.join(import.meta.dirname, "../dist");

test("an edit of the program that keeps its length is not hidden by the stored bytecode", () => {
  const copy = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
  onTestFinished(() => fs.rmSync(copy, { recursive: true }));
  for (const name of ["cli.js", "program.cache", "package.json"])
    fs.cpSync(path.join(DIST, name), path.join(copy, name));
  const program = fs.readFileSync(path.join(DIST, "program.js"), "utf8");
  fs.writeFileSync(path.join(copy, "program.js"), program.replace("Checks KubeVela", "CHECKS KubeVela"));

  const { stdout } = spawnSync(process.execPath, [path.join(copy, "cli.js"), "--help"], { encoding: "utf8" });
  expect(stdout).toContain("CHECKS KubeVela");
});

test("the stored bytecode is used for the program as it was built", () => {
  const probe = `process.argv = ["", "", "--version"];
    console.log(require(${JSON.stringify(path.join(DIST, "cli.js"))}).script.cachedDataRejected)`;
  const file = path.join(fs.mkdtempSync(path.join(os.tmpdir(), "velagate-")), "probe.cjs");
  onTestFinished(() => fs.rmSync(path.dirname(file), { recursive: true }));
  fs.writeFileSync(file, probe);

  expect(spawnSync(process.execPath, [file], { encoding: "utf8" }).stdout).toContain("false");
});

test("every library in a bundle has its licence beside it", () => {
  const notices = fs.readFileSync(path.join(DIST, "THIRD-PARTY-NOTICES.txt"), "utf8");
  const bundles = ["program.js", "index.js"].map((name) => fs.readFileSync(path.join(DIST, name), "utf8")).join("");
  const libraries = new Set([...bundles.matchAll(/node_modules\/((?:@[\w-]+\/)?[\w.-]+)\//g)].map((match) => match[1]));

  expect(libraries).toContain("commander");
  for (const name of libraries) expect(notices).toMatch(new RegExp(`^${name} [\\d.]+ \\(.+\\)\\n\\n.`, "m"));
});

test("a warm-up that crashes fails the build", () => {
  const root = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
  onTestFinished(() => fs.rmSync(root, { recursive: true }));
  fs.cpSync(path.join(DIST, "../scripts/warm-up"), path.join(root, "scripts/warm-up"), { recursive: true });
  fs.mkdirSync(path.join(root, "dist"));
  fs.writeFileSync(path.join(root, "dist/cli.js"), 'throw new Error("no start");');

  const script = 'import("./scripts/warm-up/index.mjs").then(({ storeBytecode }) => storeBytecode())';
  const { status, stderr } = spawnSync(process.execPath, ["-e", script], { cwd: root, encoding: "utf8" });
  expect(status).toBe(1);
  expect(stderr).toMatch(/the warm-up of `validate` ended.*no start/s);
});
