// Holds src/ to the layers that docs/architecture.md describes.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";

/** From the top down. A folder may import from its own row and from the rows below it. */
const LAYERS = [
  ["cli", "webhook", "lsp", "kit", "index.ts"],
  ["files", "report"],
  ["sources"],
  ["review", "schema"],
  ["steps", "render", "plan"],
  ["kubernetes"],
  ["oam"],
  ["cue", "yaml"],
  ["diagnostics", "base"],
];

const SOURCES = path.join(import.meta.dirname, "../src");
const files = fs.readdirSync(SOURCES, { recursive: true }).filter((file) => file.endsWith(".ts"));

const folderOf = (file) => file.split(path.sep)[0];
const depthOf = (folder) => LAYERS.findIndex((row) => row.includes(folder));

/** Each import, re-export and `import()`, with the folder that it leads to if it stays in src/. */
const imports = files.flatMap((file) => {
  const text = fs.readFileSync(path.join(SOURCES, file), "utf8");
  return [...text.matchAll(/(?:^(?:import|export|\}) (?:.* )?from |^import |\bimport\()"([^"]+)"/gm)].map(
    ([, name]) => ({
      file,
      name,
      from: folderOf(file),
      to: name.startsWith(".") ? folderOf(path.join(path.dirname(file), name)).replace(/\.js$/, ".ts") : undefined,
    }),
  );
});

const offending = (isWrong) => imports.filter(isWrong).map(({ file, name }) => `${file} imports ${name}`);

test("every folder has a layer, and imports are found in it", () => {
  expect([...new Set(files.map(folderOf))].sort()).toEqual(LAYERS.flat().sort());
  expect([...new Set(imports.map(({ from }) => from))].sort()).toEqual(LAYERS.flat().sort());
});

test("imports point down the layers", () => {
  expect(offending(({ from, to }) => to && depthOf(to) < depthOf(from))).toEqual([]);
});

test("nothing below sources/ reads files, starts programs or opens connections", () => {
  const io = /^(node:)?(fs|child_process|https?|http2|tls|dgram|dns|worker_threads|undici)(\/|$)/;
  expect(offending(({ from, name }) => depthOf(from) > depthOf("sources") && io.test(name))).toEqual([]);
});
