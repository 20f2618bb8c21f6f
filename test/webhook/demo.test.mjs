import { execFileSync } from "node:child_process";
import path from "node:path";
import { expect, test } from "vitest";

test("the demo shows an admission, two refusals and a forced change", () => {
  const printed = execFileSync(process.execPath, [path.join(import.meta.dirname, "../../scripts/demo.mjs")]);
  expect(String(printed).split("\n\n").slice(1)).toEqual([
    expect.stringMatching(/allowed: true$/),
    expect.stringMatching(/allowed: false.*missing parameters: \S*\.\w+/s),
    expect.stringMatching(/allowed: false.*immutable field cannot be changed/s),
    expect.stringMatching(/allowed: true.*Warning: .*\[forced-mutation\]/s),
  ]);
});
