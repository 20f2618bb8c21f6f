// Builds after an install. In a global install from git, npm leaves out the tools for that, so they are fetched first.
import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";

function hasTools() {
  try {
    return Boolean(createRequire(import.meta.url).resolve("esbuild"));
  } catch {
    return false;
  }
}

if (!hasTools() && process.env.npm_config_global === "true") {
  const args = ["ci", "--global=false", "--location=project", "--prefix=.", "--include=dev", "--ignore-scripts"];
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { stdio: ["ignore", 2, 2] });
}
await import("./build.mjs");
