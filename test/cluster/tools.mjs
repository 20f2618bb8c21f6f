// Builds the API server, Helm, kubectl and the patcher from tools/, once, into a cache outside the checkout.
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const source = path.join(import.meta.dirname, "tools");

// kubectl and Helm refuse a server that has no version.
const stamp = Object.entries({ gitVersion: "v1.36.3", gitMajor: "1", gitMinor: "36" })
  .map(([name, value]) => `-X k8s.io/component-base/version.${name}=${value}`)
  .join(" ");

/** The path of one built program. From an empty Go cache, all take about ten minutes on two cores. */
export function tool(name) {
  const hash = createHash("sha256").update(stamp);
  for (const file of ["go.mod", "go.sum", `${name}/main.go`]) hash.update(fs.readFileSync(path.join(source, file)));
  const cache = path.join(process.env.XDG_CACHE_HOME || path.join(os.homedir(), ".cache"), "velagate-test");
  const program = path.join(cache, hash.digest("hex").slice(0, 16), name);
  if (!fs.existsSync(program)) {
    console.error(`building ${name} with Go into ${program}`);
    const partial = `${program}.${process.pid}`;
    const command = ["build", "-o", partial, "-ldflags", `-s -w ${stamp}`, `./${name}`];
    execFileSync("go", command, { cwd: source, stdio: "inherit" });
    fs.renameSync(partial, program);
  }
  return program;
}

/** Vitest calls this before any test, so that no test's time limit covers a build. */
export function setup() {
  for (const name of ["kubectl", "helm", "apiserver", "patcher"]) tool(name);
}
