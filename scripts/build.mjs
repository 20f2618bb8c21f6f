// Bundles the program and the library into dist/, with the library's type declarations.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import v8 from "node:v8";
import vm from "node:vm";
import { build } from "esbuild";
import "./compile-schemas.mjs";

process.chdir(path.join(import.meta.dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });

const { version, dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));

/** The small libraries that every run needs. Each other one is loaded from node_modules by the command that uses it. */
const BUNDLED = ["ajv", "commander", "fastest-levenshtein", "ignore"];

const common = {
  bundle: true,
  platform: "node",
  target: "node20.19",
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  define: { VELAGATE_VERSION: JSON.stringify(version) },
  logLevel: "warning",
};

/** Commander loads child_process, at a tenth of the time of a short run, for a feature that we do not use. */
const deferChildProcess = {
  name: "defer-child-process",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      /node_modules.commander/.test(importer) ? { path: "child_process", namespace: "deferred" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "deferred" }, () => ({
      contents: 'exports.spawn = (...args) => require("node:child_process").spawn(...args);',
    }));
  },
};

await Promise.all([
  build({
    ...common,
    entryPoints: {
      cli: "src/cli/launcher.ts",
      index: "src/index.ts",
      "check-worker": "src/check/worker.ts",
      "webhook-worker": "src/webhook/worker.ts",
    },
    outdir: "dist",
    splitting: true,
    format: "esm",
  }),
  // One function, for src/cli/launcher.ts to call.
  build({
    ...common,
    entryPoints: ["src/cli/main.ts"],
    outfile: "dist/program.js",
    format: "cjs",
    define: { ...common.define, "import.meta.url": "programUrl" },
    supported: { "dynamic-import": false },
    banner: { js: "(function (require, programUrl) {" },
    footer: { js: "})" },
    plugins: [deferChildProcess],
  }),
]);
fs.chmodSync("dist/cli.js", 0o755);

// Compiles every function now, and not when it is first called. V8 takes a cache only under the flags that it had.
v8.setFlagsFromString("--no-lazy");
const program = new vm.Script(fs.readFileSync("dist/program.js", "utf8"), { filename: "velagate/dist/program.js" });
v8.setFlagsFromString("--lazy");
fs.writeFileSync("dist/program.cache", program.createCachedData());

const compiler = path.join(createRequire(import.meta.url).resolve("typescript/package.json"), "../bin/tsc");
const declarations = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
process.exitCode = spawnSync(process.execPath, [compiler, ...declarations], { stdio: "inherit" }).status ?? 1;
