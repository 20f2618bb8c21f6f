// A scenario has a `spec`, and perhaps `annotations`, an `old` spec and objects that stand beside it (`with`).
// `errors` is the exact set of rules at error level. `warnings` and `notes` must appear, `clean` forbids any warning
// but `unused-parameter`, and each text in `says` must appear in a path, message or help.
import fs from "node:fs";
import path from "node:path";
import { describe, expect, test } from "vitest";
import { parse } from "yaml";
import { application, findingsOf, rulesAt } from "./support.mjs";

const folder = "test/scenarios";

describe.each(fs.readdirSync(folder))("%s", (file) => {
  test.each(parse(fs.readFileSync(path.join(folder, file), "utf8")))("$id", (scenario) => {
    const { spec, annotations, old, oldAnnotations, errors = [], warnings = [], notes = [], says = [] } = scenario;
    const findings = findingsOf(application(spec, annotations), {
      beside: scenario.with,
      old: old && application(old, oldAnnotations),
    });
    const text = findings
      .map(({ rule, path, message, help }) => `${rule} ${path}: ${message} ${help ?? ""}`)
      .join("\n");

    expect(rulesAt("error", findings), text).toEqual(errors.toSorted());
    const warned = rulesAt("warning", findings);
    expect(warned, text).toEqual(expect.arrayContaining(warnings));
    if (scenario.clean) expect(["unused-parameter"], text).toEqual(expect.arrayContaining(warned));
    expect(rulesAt("note", findings), text).toEqual(expect.arrayContaining(notes));
    for (const words of says) expect(text).toContain(words);
  });
});
