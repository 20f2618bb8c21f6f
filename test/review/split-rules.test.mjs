import { expect, test } from "vitest";
import { createValidator } from "../../dist/index.js";
import { RULES } from "../../src/diagnostics/rules/index.js";
import { DEFINITIONS, validator } from "./support.mjs";

const split = Object.entries(RULES).filter(([, { splitFrom }]) => splitFrom);

async function findings(manifest, config) {
  const own = config ? await createValidator({ definitions: [DEFINITIONS], config }) : validator;
  return own.validate(manifest).results.flatMap((result) => result.findings);
}

test.each(split)("a config reaches %s by its old code, and its own code wins", async (code, { splitFrom, failing }) => {
  const severities = async (rules) =>
    (await findings(failing.manifest, { rules })).filter(({ rule }) => rule === code).map(({ severity }) => severity);

  expect(await severities({ [splitFrom]: "off" })).toEqual([]);
  expect(await severities({ [splitFrom]: "error" })).toContain("error");
  expect(await severities({ [splitFrom]: "off", [code]: "note" })).toContain("note");
});

test.each(split)("an ignore comment reaches %s by its old code", async (code, { splitFrom, failing }) => {
  const lines = failing.manifest.split("\n");
  for (const { rule, line } of await findings(failing.manifest)) {
    if (rule === code) lines[line - 1] = `# velagate-ignore: ${splitFrom}\n${lines[line - 1]}`;
  }
  const left = (await findings(lines.join("\n"))).map(({ rule }) => rule);

  expect(left).not.toContain(code);
  expect(left).not.toContain("unused-ignore");
});
