import { expect, test } from "vitest";
import { parse } from "../../src/cue/syntax/parser.ts";
import { legacyUses, upgradeLegacy } from "../../src/oam/legacy.ts";

const withoutOffsets = (file) =>
  JSON.stringify([file.imports, file.declarations], (key, value) =>
    key === "start" || key === "end" ? undefined : value,
  );

test.each([
  ["a: [1] + [2] + [3]", 'import "list"\na: list.Concat([[1], [2], [3]])'],
  ["a: [1], b: a * 2, c: n * a, n: 2", 'import "list"\na: [1], b: list.Repeat(a, 2), c: list.Repeat(a, n), n: 2'],
  ["p: x: *[] | [...int], b: p.x + [1]", 'import "list"\np: x: *[] | [...int], b: list.Concat([p.x, [1]])'],
  ["c: b + b, b: [1] + [2]", 'import "list"\nc: list.Concat([b, b]), b: list.Concat([[1], [2]])'],
  ['import "list"\na: list.Range(0, 1, 1) + []', 'import "list"\na: list.Concat([list.Range(0, 1, 1), []])'],
  ["a: [1] + [2] + x.y.z", 'import "list"\na: list.Concat([[1], [2]]) + x.y.z'],
  ["a: error?: 1", 'a: "error"?: 1'],
])("%j is compiled as %j", (source, expected) => {
  expect(withoutOffsets(upgradeLegacy(parse(source)))).toBe(withoutOffsets(parse(expected)));
});

test.each([
  "a: 1 + 2 * 3",
  'a: "x" + "y"',
  "p: q: r: [1], a: p.q.r + [2]",
  "a: ([1]) + [2]",
  'a: error("x"), "error": 1',
])("%j is left alone, as KubeVela leaves it", (source) => {
  expect(upgradeLegacy(parse(source))).toBeUndefined();
});

test("a rewrite keeps the place of what it replaces", () => {
  const file = parse("a: 1\nb: [1] + [2]");
  expect(legacyUses(file)).toEqual([{ form: "concatenation", start: 8, end: 17 }]);
  expect(upgradeLegacy(file).declarations[1].value).toMatchObject({ type: "call", start: 8, end: 17 });
});
