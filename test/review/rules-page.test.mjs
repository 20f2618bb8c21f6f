import { expect, test } from "vitest";
import { RULES, ruleCodes } from "../../src/diagnostics/rules/index.js";

const INTRODUCTION = `<!-- Generated from src/diagnostics/rules by \`npm run docs:rules\`. -->
# Rules

An **error** means that KubeVela would fail on the Application, or that a definition forbids it. A **warning** runs, but is
probably a mistake. A **note** names what could not be checked. [The config file](configuration.md) changes a rule's
severity, and \`velagate explain RULE\` prints its section of this page.

The examples use the definitions in [test/fixtures/definitions](../test/fixtures/definitions), and the tests run them.`;

const block = (language, text) => `\`\`\`${language}\n${text.trimEnd()}\n\`\`\``;
const withoutHeader = (manifest) =>
  manifest.replace(/^apiVersion.*\nkind.*\n(metadata:\n {2}name: shop\n(?=spec))?/, "");

function example(title, { manifest, old, definition, config }) {
  if (config) return [`${title}:`, block("yaml", withoutHeader(manifest)), "with the config", block("yaml", config)];
  if (definition) return [`${title}:`, block("cue", definition)];
  const update = old ? ["as an update of", block("yaml", withoutHeader(old))] : [];
  return [`${title}:`, block("yaml", withoutHeader(manifest)), ...update];
}

function page() {
  const rules = ruleCodes().map((code) => [code, RULES[code]]);
  const rows = rules.map(([code, { severity, summary }]) => `| [\`${code}\`](#${code}) | ${severity} | ${summary} |`);
  const sections = rules.flatMap(([code, { severity, summary, explanation, splitFrom, failing, passing }]) => [
    `## ${code}`,
    `${summary} (${severity}). ${explanation}`,
    ...(splitFrom ? [`In configs and ignore comments, \`${splitFrom}\` also stands for this rule.`] : []),
    ...(failing ? [...example("Reported", failing), ...example("Not reported", passing)] : []),
  ]);
  const table = ["| Rule | Severity | When |", "|---|---|---|", ...rows].join("\n");
  return `${[INTRODUCTION, table, ...sections].join("\n\n")}\n`;
}

test("docs/rules.md is what the rules give; `npm run docs:rules` writes it", async () => {
  await expect(page()).toMatchFileSnapshot("../../docs/rules.md");
});
