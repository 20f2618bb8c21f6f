// Bundles the program and the library into dist/, with the library's type declarations.
// dist/ is CommonJS, because starting Node's loader of ES modules would take a tenth of a short run.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";
import "./compile-schemas.mjs";

const require = createRequire(import.meta.url);

process.chdir(path.join(import.meta.dirname, ".."));
fs.rmSync("dist", { recursive: true, force: true });

const { version, dependencies } = JSON.parse(fs.readFileSync("package.json", "utf8"));

/** The small libraries that every run needs. Each other one is loaded from node_modules by the command that uses it. */
const BUNDLED = ["ajv", "commander", "fastest-levenshtein", "ignore"];

/** Left alone, esbuild copies every member of a module of Node's for each file that imports it. */
function sharedBuiltin(name) {
  const members = Object.keys(require(name)).filter((key) => /^[a-z]\w*$/i.test(key) && key !== "default");
  const exports = members.map((key) => `export const ${key} = /* @__PURE__ */ (() => whole.${key})();`);
  return `const whole = require("${name}"); export default whole; ${exports.join("")}`;
}

const cheapBuiltins = {
  name: "cheap-builtins",
  setup(bundler) {
    bundler.onResolve({ filter: /^node:(fs|path|os)$/ }, ({ path, kind }) =>
      kind === "import-statement" ? { path, namespace: "shared" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "shared" }, ({ path }) => ({ contents: sharedBuiltin(path) }));
    // Commander loads child_process, which is slow to load, for a feature that we do not use.
    bundler.onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      /node_modules.commander/.test(importer) ? { path, namespace: "deferred" } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: "deferred" }, ({ path }) => ({
      contents: `exports.spawn = (...args) => require("${path}").spawn(...args);`,
    }));
  },
};

/** All of the Kubernetes client takes 40 MB more memory than its KubeConfig, which is the part that we use. */
const KUBECONFIG_ONLY = 'export { KubeConfig } from "@kubernetes/client-node/dist/config.js";';

const smallKubernetesClient = {
  name: "small-kubernetes-client",
  setup(bundler) {
    bundler.onResolve({ filter: /^@kubernetes\/client-node$/ }, () => ({ path: "./kubeconfig.js", external: true }));
  },
};

/** Loading the 70 files of `yaml` takes longer than a dry run does. Of its ES modules, only the writer is bundled. */
const bundledYamlWriter = {
  name: "bundled-yaml-writer",
  setup(bundler) {
    const modules = path.join(require.resolve("yaml/package.json"), "../browser");
    bundler.onResolve({ filter: /^yaml$/ }, () => ({ path: path.join(modules, "index.js"), sideEffects: false }));
    bundler.onResolve({ filter: /^\./ }, ({ path: name, importer, resolveDir }) =>
      importer.startsWith(modules) ? { path: path.join(resolveDir, name), sideEffects: false } : undefined,
    );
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
  plugins: [cheapBuiltins, smallKubernetesClient, bundledYamlWriter],
  logLevel: "warning",
};

const [program] = await Promise.all([
  // One function, for the launcher to call.
  build({
    ...common,
    entryPoints: { program: "src/cli/main.ts" },
    banner: { js: `(function (require, __filename) { "use strict"; ${OWN_URL}` },
    footer: { js: "})" },
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
    write: false,
  }),
  build({
    ...common,
    entryPoints: {
      index: "src/index.ts",
      "check-worker": "src/files/worker.ts",
      "webhook-worker": "src/webhook/worker.ts",
    },
    banner: { js: `"use strict"; ${OWN_URL}` },
  }),
  build({
    stdin: { contents: KUBECONFIG_ONLY, resolveDir: "." },
    outfile: "dist/kubeconfig.js",
    bundle: true,
    platform: "node",
    target: common.target,
    logLevel: "warning",
  }),
]);
// As ASCII, it needs no decoding.
const asEscape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
fs.writeFileSync("dist/program.js", program.outputFiles[0].text.replace(/[\x80-\uffff]/g, asEscape));
fs.writeFileSync("dist/package.json", '{ "type": "commonjs" }\n');
fs.writeFileSync("dist/cli.js", fs.readFileSync("scripts/launcher.cjs"), { mode: 0o755 });

for (const command of ["validate", "dry-run"]) {
  const warmUp = `run.cjs ${command} applications.yaml -d . --offline`.split(" ");
  spawnSync(process.execPath, warmUp, { cwd: "scripts/warm-up", stdio: "ignore" });
}

const compiler = path.join(require.resolve("typescript/package.json"), "../bin/tsc");
const declarations = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
process.exitCode = spawnSync(process.execPath, [compiler, ...declarations], { stdio: "inherit" }).status ?? 1;
