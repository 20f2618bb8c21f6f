// Bundles the program and the library into dist/, with type declarations unless `--no-types` is given.
// dist/ is CommonJS, because starting Node's loader of ES modules would take a tenth of a short run.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";
import "./compile-schemas.mjs";
import { licenceNotices } from "./licence-notices.mjs";
import { storeBytecode } from "./warm-up/index.mjs";

const require = createRequire(import.meta.url);

process.chdir(path.join(import.meta.dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });

const { version, dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));

/** The libraries that a short run needs. Each other one is loaded from node_modules by the command that uses it. */
const BUNDLED = ["ajv", "commander", "fastest-levenshtein", "ignore", "yaml"];

/** Left alone, esbuild copies every member of a module of Node's for each file that imports it. */
function sharedBuiltin(name) {
  const members = Object.keys(require(name)).filter((key) => /^[a-z]\w*$/i.test(key) && key !== "default");
  const exports = members.map((key) => `export const ${key} = /* @__PURE__ */ (() => whole.${key})();`);
  return `const whole = require("${name}"); export default whole; ${exports.join("")}`;
}

/** A library may require a slow module of Node's for a feature that we never use, so it is loaded on first use. */
const deferredBuiltin = (name) => `module.exports = new Proxy({}, { get: (_, key) => require("${name}")[key] });`;

/** docs/performance.md gives the time that this saves. */
const cheapBuiltins = {
  name: "cheap-builtins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:(fs|path|os)$/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "shared" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "shared" }, ({ path }) => ({ contents: sharedBuiltin(path) }));
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, kind, namespace }) =>
      kind === "require-call" && namespace === "file" ? { path, namespace: "deferred" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "deferred" }, ({ path }) => ({ contents: deferredBuiltin(path) }));
  },
};

const OWN_URL = 'const ownUrl = require("node:url").pathToFileURL(__filename).href;';

const common = {
  outdir: "dist",
  bundle: true,
  format: "cjs",
  platform: "node",
  target: "node20.19",
  supported: { "dynamic-import": false },
  external: Object.keys(dependencies).filter((name) => !BUNDLED.includes(name)),
  define: { VELAGATE_VERSION: JSON.stringify(version), "import.meta.url": "ownUrl" },
  plugins: [cheapBuiltins],
  metafile: true,
  logLevel: "warning",
};

const bundles = await Promise.all([
  // One function, for the launcher to call.
  build({
    ...common,
    entryPoints: { program: "src/cli/main.ts" },
    banner: { js: `(function (require, __filename) { "use strict"; ${OWN_URL}` },
    footer: { js: "})" },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
  }),
  build({
    ...common,
    entryPoints: {
      index: "src/index.ts",
      kit: "src/kit/index.ts",
      "check-worker": "src/files/worker.ts",
      lsp: "src/lsp/server.ts",
      "lsp-worker": "src/lsp/worker.ts",
      "webhook-worker": "src/webhook/worker.ts",
    },
    banner: { js: `"use strict"; ${OWN_URL}` },
  }),
]);
// As ASCII, the program needs no decoding.
const asEscape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
fs.writeFileSync("dist/program.js", fs.readFileSync("dist/program.js", "utf8").replace(/[\x80-\uffff]/g, asEscape));
fs.writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
fs.writeFileSync("dist/cli.js", fs.readFileSync("scripts/launcher.cjs"), { mode: 0o755 });
fs.writeFileSync("dist/THIRD-PARTY-NOTICES.txt", licenceNotices(bundles.map(({ metafile }) => metafile)));
storeBytecode();

if (!process.argv.includes("--no-types")) {
  const compiler = path.join(require.resolve("typescript/package.json"), "../bin/tsc");
  const declarations = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
  execFileSync(process.execPath, [compiler, ...declarations], { stdio: "inherit" });
}
