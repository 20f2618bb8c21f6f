import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onTestFinished } from "vitest";
import YAML from "yaml";
import { createValidator } from "../../dist/index.js";
import { DEFINITIONS, validator } from "./support.mjs";

function folderWith(definition) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  fs.writeFileSync(path.join(folder, "own.cue"), definition);
  return folder;
}

/** The findings on an example from the table of rules. */
export async function findingsFor({ manifest, old, definition, config }) {
  const definitions = definition ? [DEFINITIONS, folderWith(definition)] : [DEFINITIONS];
  const own =
    definition || config ? await createValidator({ definitions, config: config && YAML.parse(config) }) : validator;
  const reports = [definition ? own.validate(definition, { file: "own.cue" }) : [], own.validate(manifest, { old })];
  return reports.flat().flatMap(({ results }) => results.flatMap(({ findings }) => findings));
}
