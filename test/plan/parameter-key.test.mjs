import fc from "fast-check";
import { expect, test } from "vitest";
import { formatParameterKey, parseParameterKey } from "../../src/plan/parameter-key.js";

const SEEDED = { seed: 7, numRuns: 3000 };

test.each([
  ["image", ["image"]],
  ["parent.child[2].grandchild", ["parent", "child", 2, "grandchild"]],
  ['labels["a/b"]', ["labels", "a/b"]],
  ['labels."a.b"', ["labels", "a.b"]],
  ['"my-key"', ["my-key"]],
  ['labels["_x"]', ["labels", "_x"]],
  ["a . b [ 0 ]", ["a", "b", 0]],
  ["if.null", ["if", "null"]],
  ["$é1", ["$é1"]],
])("reads %s", (key, path) => {
  expect(parseParameterKey(key)).toEqual(path);
});

test.each([
  ["my-key", 2],
  ["env.0", 4],
  ["a.", 2],
  ["_hidden", 0],
  ["a.#Definition", 2],
  ['["a"]', 0],
  ["a['b']", 2],
  ["a[01]", 3],
  ["a[-1]", 2],
  ['a["b', 2],
  ["", 0],
])("%j is no path, from offset %i", (key, offset) => {
  expect(parseParameterKey(key)).toEqual({ offset, reason: expect.any(String) });
});

test("any text gives a path or a fault that lies inside it", () => {
  const token = fc.constantFrom(".", "[", "]", '"', "\\", " ", "-", "_", "#", "0", "12", "a", "é", "\n", "\ud83d");
  const text = fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: token, maxLength: 12 }));
  fc.assert(
    fc.property(text, (key) => {
      const result = parseParameterKey(key);
      if (Array.isArray(result)) expect(parseParameterKey(formatParameterKey(result))).toEqual(result);
      else expect(result.offset >= 0 && result.offset <= key.length).toBe(true);
    }),
    SEEDED,
  );
});

test("any path survives being written and read", () => {
  const name = fc.string({ unit: "binary" });
  fc.assert(
    fc.property(name, fc.array(fc.oneof(name, fc.nat())), (first, rest) => {
      expect(parseParameterKey(formatParameterKey([first, ...rest]))).toEqual([first, ...rest]);
    }),
    SEEDED,
  );
});

test("a key of megabytes is read", () => {
  expect(parseParameterKey(`a${".b".repeat(1_000_000)}`)).toHaveLength(1_000_001);
  expect(parseParameterKey(`a["${"\\".repeat(2_000_001)}`)).toMatchObject({ offset: 2 });
});
