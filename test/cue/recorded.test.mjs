// Small cases with the answers of real CUE, which `npm run test:differential -- --record` writes.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { exportCue } from "../../dist/index.js";

const FOLDER = path.join(import.meta.dirname, "recorded");

describe.each(fs.readdirSync(FOLDER))("%s", (name) => {
  const lines = fs.readFileSync(path.join(FOLDER, name), "utf8").trim().split("\n");
  const cases = lines.map((line) => JSON.parse(line));

  test("what CUE exports comes out as the same text", () => {
    for (const { source, json } of cases) if (json) expect(exportCue(source), source).toBe(json);
  });

  test("what CUE refuses is refused, and not for a missing feature or a fault of ours", () => {
    for (const { source, json, error } of cases) {
      if (json) continue;
      expect(error, `no answer is recorded for ${source}`).toBeDefined();
      expect(() => exportCue(source), source).toThrow(/^(?!.*(?:is not supported|Cannot read|is not a function))/);
    }
  });
});
