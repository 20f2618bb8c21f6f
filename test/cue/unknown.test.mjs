import { expect, test } from "vitest";
import { Random } from "../differential/random.mjs";
import { checkSoundness } from "../differential/soundness.mjs";
import { SUITES } from "../differential/suites.mjs";

test("making part of a working input unknown hides parts of the result, and changes nothing else", () => {
  const random = new Random(1);
  const series = SUITES.templates(random);
  const cases = Array.from({ length: 3000 }, () => series.next().value);
  const results = cases.flatMap((testCase) => checkSoundness(random, testCase) ?? []);
  expect(results.length).toBeGreaterThan(1000);
  expect(results.filter(({ fault }) => fault)).toEqual([]);
});
