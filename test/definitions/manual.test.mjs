// Runs the examples of these pages. `vitest --update` writes what they print into them.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folder, ROOT, velagate } from "../cli/support.mjs";

const PAGES = ["docs/definitions.md", "docs/workflows.md"];

test.each(PAGES)("the examples of %s print what the page shows", async (name) => {
  const file = path.join(ROOT, name);
  const page = fs.readFileSync(file, "utf8");
  const files = [...page.matchAll(/`([\w./]+)`:\n\n```\w+\n(.*?)```/gs)].map(([, name, text]) => [name, text]);
  const examples = [...page.matchAll(/```console\n\$ velagate ([^\n]*)\n.*?```/gs)];
  expect(examples.length).toBeGreaterThan(0);

  const root = folder(Object.fromEntries(files));
  let expected = page;
  for (const [block, command] of examples) {
    const { stdout, stderr, status } = await velagate(root, command.split(" "));
    expect(status, stderr).toBeLessThan(2);
    expected = expected.replace(block, () => `\`\`\`console\n$ velagate ${command}\n${stderr}${stdout}\`\`\``);
  }
  await expect(expected).toMatchFileSnapshot(file);
});
