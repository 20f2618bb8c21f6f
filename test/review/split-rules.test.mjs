import { expect, test } from "vitest";
import { namesOf, RULES } from "../../src/diagnostics/rules/index.js";
import { severityFor } from "../../src/review/config.js";
import { findingsFor } from "./examples.mjs";

const everySplit = Object.entries(RULES).filter(([, { splitFrom }]) => splitFrom);
const split = everySplit.filter(([, { failing }]) => failing);

test.each(everySplit)("%s was split from a rule that still exists, whose setting it takes", (code, { splitFrom }) => {
  expect(Object.keys(RULES)).toEqual(expect.arrayContaining(namesOf(code)));
  expect(severityFor({ rules: { [splitFrom]: "off" } }, code, "default")).toBe("off");
});

test.each(split)("a config reaches %s by its old code, and its own code wins", async (code, { splitFrom, failing }) => {
  const severities = async (rules) =>
    (await findingsFor({ ...failing, config: JSON.stringify({ rules }) }))
      .filter(({ rule }) => rule === code)
      .map(({ severity }) => severity);

  expect(await severities({ [splitFrom]: "off" })).toEqual([]);
  expect(await severities({ [splitFrom]: "error" })).toContain("error");
  expect(await severities({ [splitFrom]: "off", [code]: "note" })).toContain("note");
});

test.each(split)("an ignore comment reaches %s by its old code", async (code, { splitFrom, failing }) => {
  const lines = failing.manifest.split("\n");
  for (const { rule, line } of await findingsFor(failing)) {
    if (rule === code) lines[line - 1] = `# velagate-ignore: ${splitFrom}\n${lines[line - 1]}`;
  }
  const left = (await findingsFor({ ...failing, manifest: lines.join("\n") })).map(({ rule }) => rule);

  expect(left).not.toContain(code);
  expect(left).not.toContain("unused-ignore");
});
