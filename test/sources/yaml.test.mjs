import fs from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import YAML from "yaml";
import { SourceText } from "../../src/base/source-text.js";
import { toYaml } from "../../src/report/yaml.js";
import { normalizeText } from "../../src/sources/text.js";
import { parseManifests } from "../../src/yaml/manifest.js";

const read = (text) => parseManifests(new SourceText("test.yaml", normalizeText(text)));

function valuesOf(text) {
  const { manifests, broken } = read(text);
  return broken.length > 0 ? null : manifests.map(({ value }) => value);
}

/** As JSON has it: without -0, and with `__proto__` as a key like any other. */
const plain = (value) => JSON.parse(JSON.stringify(value));

describe("as kubectl reads it", () => {
  const lines = fs.readFileSync(new URL("kubectl-readings.jsonl", import.meta.url), "utf8").trim();
  test.each(lines.split("\n").map((line) => JSON.parse(line)))("$text", ({ text, values }) => {
    expect(plain(valuesOf(text))).toEqual(values);
  });
});

const PIECES = [..."ab \n\t:#-'\"[]{},&*!|>?%@\\01._é日", ": ", " #", "- ", "yes", "null", "0o7", "1e3", "<<"];
const text = fc.string({ unit: fc.constantFrom(...PIECES), maxLength: 12 });

function documents(strings) {
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      fc.oneof(strings, fc.integer(), fc.boolean(), fc.constant(null), fc.double({ noNaN: true, min: -1e9, max: 1e9 })),
      fc.array(tie("value"), { maxLength: 4 }),
      fc.dictionary(strings, tie("value"), { maxKeys: 4 }),
    ),
  }));
  return value.map((spec) => plain({ kind: "Test", spec }));
}

describe("beside the yaml library", () => {
  // Left out is what the two read differently on purpose: tabs, and `?`, `:` and `<<` without quotes.
  const agreed = text.filter((each) => !/[\t?]|^:|:$|^<<$|^[-.]?[\d_][\d_.eo]*$|^\.[\d_]*$/.test(each));
  const styles = fc.record({
    indent: fc.integer({ min: 2, max: 4 }),
    indentSeq: fc.boolean(),
    lineWidth: fc.constantFrom(0, 20, 80),
    collectionStyle: fc.constantFrom("any", "block", "flow"),
    defaultStringType: fc.constantFrom("PLAIN", "QUOTE_SINGLE", "QUOTE_DOUBLE", "BLOCK_LITERAL", "BLOCK_FOLDED"),
  });

  test("it reads the same from whatever style that library writes", () => {
    const property = fc.property(documents(agreed), styles, (document, style) => {
      const written = YAML.stringify(document, { ...style, defaultKeyType: "PLAIN", compat: "yaml-1.1" });
      const theirs = YAML.parseDocument(written);
      fc.pre(theirs.errors.length === 0 && JSON.stringify(theirs.toJS()) === JSON.stringify(document));
      expect(plain(valuesOf(written))).toEqual([document]);
    });
    fc.assert(property, { seed: 1, numRuns: 1500 });
  });

  test("both read back the YAML that velagate writes", () => {
    const property = fc.property(documents(fc.oneof(text, fc.string({ unit: "binary" }))), (document) => {
      const written = toYaml(document);
      expect(plain(valuesOf(written))).toEqual([document]);
      expect(plain(YAML.parse(written))).toEqual(document);
    });
    fc.assert(property, { seed: 2, numRuns: 1000 });
  });

  test("it reads JSON as JSON.parse does", () => {
    const property = fc.property(
      documents(fc.string({ unit: "binary" })),
      fc.constantFrom(0, 2, "\t"),
      (value, indent) => {
        expect(plain(valuesOf(JSON.stringify(value, null, indent)))).toEqual([value]);
      },
    );
    fc.assert(property, { seed: 3, numRuns: 500 });
  });
});

test("any text gives values or a fault with a place in it", () => {
  const property = fc.property(fc.array(text, { maxLength: 6 }), (lines) => {
    const written = normalizeText(lines.join("\n"));
    const { manifests, broken } = read(written);
    for (const { line, column } of [
      ...broken.map(({ position }) => position),
      ...manifests.map((each) => each.locate(["a"])),
    ]) {
      expect(line).toBeLessThan(written.split("\n").length);
      expect(column).toBeGreaterThan(0);
    }
  });
  fc.assert(property, { seed: 4, numRuns: 5000 });
});

test("a line ending is one wherever it falls in a long file", () => {
  for (const lead of ["", "#"]) expect(normalizeText(lead + "\r\n".repeat(100_000))).toBe(lead + "\n".repeat(100_000));
});

describe("places", () => {
  const [manifest] = read(
    "# note\nbase: &base\n  size: large\nlist:\n  - name: 'web'\n    <<: *base\n  - [1, 22]\n",
  ).manifests;
  test.each([
    [["list", 0, "name"], false, [5, 11, 16]],
    [["list", 0, "name"], true, [5, 5, 9]],
    [["list", 1, 1], false, [7, 9, 11]],
    [["list"], false, [4, 1, 5]],
    [["list", 0, "size"], false, [3, 9, 14]],
    [["base", "absent", "deeper"], false, [2, 1, 5]],
  ])("%j, at its key: %s", (path, atKey, [line, column, endColumn]) => {
    expect(manifest.locate(path, atKey)).toEqual({ line, column, endColumn });
  });
});

describe("limits", () => {
  const levels = Array.from({ length: 30 }, (_, level) => `a${level + 1}: &a${level + 1} [*a${level}, *a${level}]`);
  const chain = Array.from({ length: 300 }, (_, level) => `a${level + 1}: &a${level + 1} [*a${level}]`);
  test.each([
    ["brackets", `a: ${"[".repeat(100_000)}`, /nested more than 200/],
    ["dashes", `${"- ".repeat(100_000)}a`, /nested more than 200/],
    ["nesting through aliases", `a0: &a0 x\n${chain.join("\n")}`, /nested more than 200/],
    ["values", `a: [${"1,".repeat(1_000_001)}]`, /more than 1000000 values/],
    ["lists", `a: [${"[],".repeat(400_000)}]`, /more than 400000 mappings and lists/],
    ["escapes", `a: "${"\\n".repeat(1_000_001)}"`, /more than 1000000 lines and escapes/],
    ["documents", "a: 1\n---\n".repeat(100_001), /more than 100000 documents/],
    ["aliases that double", `a0: &a0 x\n${levels.join("\n")}`, /aliases expand to more than 8 MiB/],
  ])("%s", (_, written, message) => {
    expect(read(written).broken).toMatchObject([{ kind: "limit", message: expect.stringMatching(message) }]);
  });

  test("2,000 aliases of one block are no bomb", () => {
    const [{ shared, uses }] = valuesOf(`shared: &s {image: nginx, ports: [80]}\nuses:\n${"- *s\n".repeat(2000)}`);
    expect(uses).toEqual(Array(2000).fill(shared));
  });
});
