// The layers below the library's interface, bundled as the program is, for the measures that run in one process.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";

export const ROOT = path.join(import.meta.dirname, "..");
export const SUBJECT = pathToFileURL(path.join(ROOT, "node_modules/.cache/bench/subject.mjs"));

const contents = `
export { exportCue } from "./src/cue/index.ts";
export { buildCatalog, readDefinitionFiles } from "./src/sources/definition-files.ts";
export { reviewApplication } from "./src/review/index.ts";`;

export async function bundleSubject() {
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile: path.join(ROOT, "node_modules/.cache/bench/subject.mjs"),
    bundle: true,
    format: "esm",
    platform: "node",
    packages: "external",
    banner: {
      js: 'import { createRequire as requireFrom } from "node:module"; const require = requireFrom(import.meta.url);',
    },
  });
  return import(SUBJECT);
}

export async function readCatalog({ buildCatalog, readDefinitionFiles }, definitions) {
  return buildCatalog({ files: await readDefinitionFiles(definitions, 0, console.error) }, console.error);
}
