// The templates of public definitions, as far as CUE can evaluate them without KubeVela's packages.
import fs from "node:fs";
import path from "node:path";
import { parseAllDocuments } from "yaml";
import { isStandardPackage } from "../../src/cue/stdlib/index.ts";
import { parse } from "../../src/cue/syntax/parser.ts";
import { SourceError } from "../../src/cue/syntax/source-error.ts";
import { walk } from "../../src/cue/syntax/walk.ts";
import { readCueDefinition } from "../../src/oam/cue-file.ts";

export const CORPUS = "../shared/corpus/definitions";

function templatesIn(file) {
  const text = fs.readFileSync(file, "utf8");
  const resources = file.endsWith(".cue")
    ? [readCueDefinition(text)?.resource]
    : parseAllDocuments(text, { uniqueKeys: false, logLevel: "error" }).map((document) => document.toJS());
  return resources
    .map((resource) => resource?.spec?.schematic?.cue?.template ?? resource?.spec?.extension?.template)
    .filter((template) => typeof template === "string");
}

/** Puts `_` for each reference into a package that CUE lacks, and drops the import. */
function withoutProviders(template) {
  const { imports, declarations } = parse(template);
  const foreign = imports.filter((entry) => !isStandardPackage(entry.path)).map((entry) => entry.name);
  const kept = imports
    .filter((entry) => !foreign.includes(entry.name))
    .map((entry) => `import ${entry.name} "${entry.path}"\n`);
  let text = kept.join("");
  let copied = declarations[0]?.start ?? template.length;
  walk(declarations, (node) => {
    if (node.type !== "selector" || node.target.type !== "identifier" || !foreign.includes(node.target.name)) return;
    text += `${template.slice(copied, node.start)}_`;
    copied = node.end;
  });
  return text + template.slice(copied);
}

/** Each distinct template that parses, as `{name, template}`. */
export function corpusTemplates() {
  const files = fs.readdirSync(CORPUS, { recursive: true }).filter((name) => /\.(?:cue|yaml)$/.test(name));
  const names = new Map();
  for (const name of files.sort()) {
    for (const template of templatesIn(path.join(CORPUS, name))) {
      try {
        names.set(withoutProviders(template), name);
      } catch (error) {
        if (!(error instanceof SourceError)) throw error;
      }
    }
  }
  return [...names].map(([template, name]) => ({ name, template }));
}
