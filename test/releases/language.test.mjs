// CUE on which the two releases differ, with the answers of v0.9.2 and v0.14.1. `npm run test:differential -- --record` writes them.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { exportCue } from "../../dist/index.js";
import { RELEASES, render, showing } from "./support.mjs";

const cases = fs
  .readFileSync(new URL("language.jsonl", import.meta.url), "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

describe.each(cases)("$difference: $source", ({ source, ...answers }) => {
  const failing = RELEASES.filter((release) => answers[release].error);

  test("each release gets the answer of its own CUE", async () => {
    expect(answers["1.10"]).not.toEqual(answers["1.11"]);
    for (const kubevela of RELEASES) {
      const { errors, value } = await render(showing(source), { kubevela });
      if (failing.includes(kubevela)) expect(errors, kubevela).not.toEqual([]);
      else expect({ errors, value }, kubevela).toEqual({ errors: [], value: answers[kubevela].json });
    }
  });

  test("with no release known, a warning names the release on which it fails", async () => {
    const { findings, errors, value } = await render(showing(source));
    const warnings = findings.filter(({ rule }) => rule === "release-dependent");
    expect(errors).toEqual([]);
    expect([...new Set(warnings.map(({ message }) => /^this fails on KubeVela (\S+):/.exec(message)[1]))]).toEqual(
      failing,
    );
    expect(value).toBe(answers["1.11"].json ?? answers["1.10"].json);
  });
});

test("exportCue stays with CUE v0.14.1, also after a review for 1.10", async () => {
  await render(showing("v: 1"), { kubevela: "1.10" });
  expect(exportCue("v: 1 & matchN(1, [int])")).toBe('{"v":1}');
  expect(() => exportCue("v: [1] + [2]")).toThrow("list.Concat");
});
