import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import YAML from "yaml";
import { createValidator } from "../../dist/index.js";
import { RULES } from "../../src/diagnostics/rules/index.js";
import { DEFINITIONS, validator } from "./support.mjs";

const findingsIn = ({ results }) => results.flatMap(({ findings }) => findings);

async function findingsFor({ manifest, old, definition, config }) {
  if (config) {
    const configured = await createValidator({ definitions: [DEFINITIONS], config: YAML.parse(config) });
    return findingsIn(configured.validate(manifest));
  }
  if (!definition) return findingsIn(validator.validate(manifest, { old }));
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
  onTestFinished(() => fs.rmSync(folder, { recursive: true }));
  fs.writeFileSync(path.join(folder, "own.cue"), definition);
  const own = await createValidator({ definitions: [DEFINITIONS, folder] });
  return [own.validate(definition, { file: "own.cue" }), own.validate(manifest, { old })].flatMap(findingsIn);
}

describe.each(Object.entries(RULES).filter(([, { failing }]) => failing))(
  "%s",
  (code, { severity, failing, passing }) => {
    // An example with an input also gets the note that its value comes at run time.
    const relevant = async (example) =>
      (await findingsFor(example)).filter(({ rule }) => rule === code || rule !== "not-checked");

    test("is all that its failing example gets", async () => {
      const found = (await relevant(failing)).map((finding) => `${finding.severity} ${finding.rule}`);
      expect([...new Set(found)]).toEqual([`${severity} ${code}`]);
    });

    test("its passing example gets nothing", async () => {
      expect(await relevant(passing)).toEqual([]);
    });
  },
);
