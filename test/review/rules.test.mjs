import { describe, expect, test } from "vitest";
import { RULES } from "../../src/diagnostics/rules/index.js";
import { findingsFor } from "./examples.mjs";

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
