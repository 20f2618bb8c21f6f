import { expect, test } from "vitest";
import { application } from "../cli/support.mjs";
import { component, def } from "./support.mjs";

const FROZEN = "\n// +immutable\n";

// Each row: the old parameter, the new one, and its changes, with `!` before a breaking one.
const CHANGES = [
  ["{}", "{a: int}", "!required a"],
  ["{a?: int}", "{a: int}", "!required a"],
  ["{a: *1 | int}", "{a: int}", "!required a, default a"],
  ["{l?: [...{}]}", "{l?: [...{a: int}]}", "!required l[].a"],
  ["{}", "{s: {a: int}}", "!required s"],
  ["{}", "{s?: {a: int}}", "added s"],
  ["{on: *false | bool}", "{on: *false | bool, if on {a: int}}", "!required a"],
  ["{}", "{on: *false | bool, if on {a: int}}", "added on, added a"],
  ['{k: "x"}', '{k: *"x" | "y", if k == "y" {a: int}}', "widened k, added a"],
  ["{a: int}", "{a: int} | {b: int}", "optional a, added b"],
  ["{a: int} | {b: int}", "{a: int}", "!removed b, !required a"],
  ["{a?: int, b?: int}", "{a: int} | {b: int}", "!required parameter"],
  ["{a: int}", "{a?: int}", "optional a"],
  ["{a?: int}", "{}", "!removed a"],
  ["{a?: int}", "{[string]: int}", "!narrowed *"],
  ["{s?: {}}", "{s?: close({})}", "!narrowed s"],
  ["{a: int}", "{a: string}", "!narrowed a"],
  ["{a: int}", "{a: number}", "widened a"],
  ["{a: int & >0}", "{a: int & >=1}", ""],
  ["{a: number & >=0}", "{a: number & >0}", "!narrowed a"],
  ["{a: int & <9}", "{a: int & <8}", "!narrowed a"],
  ['{a: "x" | "y"}', '{a: "y" | "x" | "z"}', "widened a"],
  ['{a: "x" | "y"}', '{a: "x" | "z"}', "!narrowed a"],
  ['{a: "x" | "y"}', '{a: =~"^[a-z]$"}', "widened a"],
  ["{a: string}", '{a: =~"^x"}', "!narrowed a"],
  ["{m: [string]: _}", "{m: [string]: string}", "!narrowed m.*"],
  ["{a: *1 | int}", "{a: *2 | int}", "default a"],
  ["{a: int}", `{${FROZEN}a: int}`, "!immutable a"],
  [`{${FROZEN}s: {a: int}}`, `{s: {${FROZEN}a: int}}`, "mutable s"],
  ["{a: int}", "{\n// +usage=A\na:   int}", ""],
];

test("each change to a parameter is told, and whether it breaks", async () => {
  const files = CHANGES.flatMap((row, index) =>
    ["old", "new"].map((side, at) => [`${side}/${index}.cue`, component(row[at], { name: `case${index}` })]),
  );
  const { stdout, status } = await def(Object.fromEntries(files), ["diff", "old", "new", "-o", "json"]);
  const { definitions } = JSON.parse(stdout);
  for (const [index, [old, next, expected]] of CHANGES.entries()) {
    const changes =
      definitions.find(({ name }) => name === `case${index}`)?.changes.filter(({ parameter }) => parameter) ?? [];
    expect
      .soft(
        changes.map(({ breaking, kind, parameter }) => `${breaking ? "!" : ""}${kind} ${parameter}`).join(", "),
        `${old} to ${next}`,
      )
      .toBe(expected);
  }
  expect(status).toBe(1);
});

const versioned = (parameter, version) => component(parameter, { attributes: `version: "${version}"` });

test.each([
  ["a compatible change", component("{}"), component("{a?: int}"), 0, "`a` is new"],
  ["the same with a new version", versioned("{}", "1.0.0"), versioned("{a?: int}", "1.1.0"), 0, "0 breaking changes"],
  [
    "the same under the old version",
    versioned("{}", "1.0.0"),
    versioned("{a?: int}", "1.0.0"),
    1,
    "the version is still 1.0.0",
  ],
  [
    "new documentation under the old version",
    versioned("{a: int}", "1.0.0"),
    versioned("{\n// A\na: int}", "1.0.0"),
    0,
    "no changes",
  ],
  ["another name", component("{}"), component("{}", { name: "other" }), 1, "the definition is removed"],
  ["a definition that no longer compiles", component("{}"), component("{a?: strng}"), 1, "now invalid"],
  ["a file that holds no definition", component("{}"), "a: 1", 2, "new.cue holds no definitions"],
])("%s", async (_, old, next, status, words) => {
  const run = await def({ "old.cue": old, "new.cue": next }, ["diff", "old.cue", "new.cue"]);
  expect(run.stdout + run.stderr).toContain(words);
  expect(run.status).toBe(status);
});

test("--apps lists the Applications that newly fail, and not those that are pinned or failed before", async () => {
  const files = {
    "old.cue": versioned("{a: int}", "1.0.0"),
    "new.cue": versioned("{a: int & <5}", "2.0.0"),
    "apps/fits.yaml": application("{a: 1}", { type: "thing" }),
    "apps/breaks.yaml": application("{a: 9}", { type: "thing" }),
    "apps/pinned.yaml": application("{a: 9}", { type: "thing@v1.0.0" }),
    "apps/broken.yaml": application("{}", { type: "thing" }),
    "apps/unrelated.yaml": application("{}", { type: "other" }),
  };
  const { stdout } = await def(files, ["diff", "old.cue", "new.cue", "--apps", ".", "-o", "json"]);
  expect(JSON.parse(stdout).applications).toMatchObject([
    { file: "apps/breaks.yaml", findings: [{ rule: "invalid-parameter", line: 9 }] },
  ]);
});
