// Bundles the program and the library into dist/, with the library's type declarations.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import "./compile-schemas.mjs";

process.chdir(path.join(import.meta.dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });

await build({
  entryPoints: {
    cli: "src/cli/main.ts",
    index: "src/index.ts",
    "check-worker": "src/check/worker.ts",
    "webhook-worker": "src/webhook/worker.ts",
  },
  define: { VELAGATE_VERSION: JSON.stringify(JSON.parse(fs.readFileSync("package.json", "utf8")).version) },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  packages: "external",
  // Ajv's generated validators load their helpers with require.
  banner: {
    js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
  },
  logLevel: "warning",
});
fs.chmodSync("dist/cli.js", 0o755);

const declarations = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
const tsc = spawnSync(process.execPath, ["node_modules/typescript/bin/tsc", ...declarations], { stdio: "inherit" });
process.exitCode = tsc.status ?? 1;
