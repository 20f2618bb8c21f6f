// Runs the examples of docs/definitions.md. `vitest --update` writes what they print into the page.
import fs from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { folder, ROOT, velagate } from "../cli/support.mjs";

const PAGE = path.join(ROOT, "docs/definitions.md");

test("the examples print what the page shows", async () => {
  const page = fs.readFileSync(PAGE, "utf8");
  const files = [...page.matchAll(/`([\w.]+)`:\n\n```\w+\n(.*?)```/gs)].map(([, name, text]) => [name, text]);
  const examples = [...page.matchAll(/```console\n\$ velagate ([^\n]*)\n.*?```/gs)];
  expect(examples.length).toBeGreaterThan(0);

  const root = folder(Object.fromEntries(files));
  let expected = page;
  for (const [block, command] of examples) {
    const { stdout, stderr, status } = await velagate(root, command.split(" "));
    expect(status, stderr).toBeLessThan(2);
    expected = expected.replace(block, () => `\`\`\`console\n$ velagate ${command}\n${stderr}${stdout}\`\`\``);
  }
  await expect(expected).toMatchFileSnapshot(PAGE);
});
