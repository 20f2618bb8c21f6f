// Each source here was put to CUE v0.14.1 (test/differential/oracle), which gave the same answer.
import { describe, expect, test } from "vitest";
import { MAX_CHAIN_LENGTH, MAX_NESTING } from "../../src/base/limits.ts";
import { exportCue } from "../../src/cue/index.ts";
import { commentsIn, parse } from "../../src/cue/syntax/parser.ts";
import { positionAt, SourceError } from "../../src/cue/syntax/source-error.ts";
import { walk } from "../../src/cue/syntax/walk.ts";
import { REFUSED, VALUES } from "./cases.mjs";

function faultIn(source) {
  try {
    parse(source);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    const { line, column } = positionAt(source, error.offset);
    return `${line}:${column} ${error.message}`;
  }
}

test.each(VALUES)("%j exports as %s", (source, json) => {
  expect(exportCue(source)).toBe(json);
});

test.each(REFUSED)("%j is refused at %s", (source, fault) => {
  expect(faultIn(source)).toContain(fault);
});

test("a file names its package and its imports", () => {
  const file = parse(
    '@a()\npackage p\nimport (\n\t"encoding/json"\n\tl "list"\n)\nimport "x.io/a@v1"\nimport "x.io/b:c"',
  );
  expect(file.packageName).toBe("p");
  expect(file.imports.map(({ name }) => name)).toEqual(["json", "l", "a", "c"]);
});

test("`==` is a bound under the experiment that makes it one", () => {
  expect(parse("@experiment(structcmp)\na: ==1").declarations[1].value).toMatchObject({
    type: "unary",
    operator: "==",
  });
});

test("nodes span their text", () => {
  const source = 'a?: [1, ...int] @x(y, "z)")\nb: c: f(d.e[0]) + -2 // end';
  const texts = [];
  walk(parse(source).declarations, ({ type, start, end }) => texts.push(`${type} ${source.slice(start, end)}`));
  expect(texts).toEqual(
    expect.arrayContaining([
      'field a?: [1, ...int] @x(y, "z)")',
      "ellipsis ...int",
      "struct c: f(d.e[0]) + -2",
      "call f(d.e[0])",
      "selector d.e",
      "unary -2",
    ]),
  );
});

describe("comments", () => {
  const attached = (source) => {
    const found = {};
    walk(parse(source).declarations, ({ type, label, comments }) => {
      if (type === "field" && comments.length > 0)
        found[label.name] = comments.map(({ text, isDoc }) => (isDoc ? text : `(${text})`)).join();
    });
    return found;
  };

  test.each([
    ["above a field", "//1\n//2\na: 1\n//3\nb: 2", { a: "1,2", b: "3" }],
    ["after a field", "a: 1 //1\n//2\nb: 2, //3", { a: "(1)", b: "2,(3)" }],
    ["set apart, to the field before", "a: 1\n\n//1\n\nb: 2", { a: "(1)" }],
    ["first in a struct, to its first field", "a: { //1\n\tb: 1\n}", { b: "(1)" }],
    ["around a shorthand, to its outer field", "//1\na: b: c: 1 //2", { a: "1,(2)" }],
    ["above a comprehension, to no field", "a: 1\n//1\nif true {\n//2\nb: 1}", { b: "2" }],
    ["with CRLF", "//1\r\na: 1 //2\r\n", { a: "1,(2)" }],
  ])("%s", (_, source, expected) => {
    expect(attached(source)).toEqual(expected);
  });

  test("all of them can be listed, but not what only looks like one", () => {
    const source = '//1\nif true && //2\ntrue {a: "//no \\( //3\n1)"\n//4\n}';
    expect(commentsIn(source).map(({ text }) => text)).toEqual(["1", "2", "3", "4"]);
  });
});

describe("limits", () => {
  const nest = (open, close, count) => `a: ${open.repeat(count)}1${close.repeat(count)}`;

  test.each([
    ["(", ")"],
    ["[", "]"],
    ["{", "}"],
    ["b: ", ""],
    ["-", ""],
    ["f(", ")"],
    ["x[", "]"],
    ['"\\(', ')"'],
    ["{if true {", "}}"],
  ])("nesting by %s is bounded", (open, close) => {
    expect(faultIn(nest(open, close, MAX_NESTING / 2))).toBeUndefined();
    expect(faultIn(nest(open, close, 100_000))).toContain(`deeper than ${MAX_NESTING} levels`);
  });

  test.each([" | 1", " + 1", ".b", "[0]"])("a chain of `%s` is bounded", (link) => {
    expect(faultIn(`a: x${link.repeat(MAX_CHAIN_LENGTH)}`)).toBeUndefined();
    expect(faultIn(`a: x${link.repeat(100_000)}`)).toContain(`more than ${MAX_CHAIN_LENGTH} operations`);
  });

  test("chains add up through parentheses, and not side by side", () => {
    const chain = " + 1".repeat(MAX_CHAIN_LENGTH - 1);
    expect(faultIn(`a: (1${chain})${chain}`)).toContain("operations");
    expect(faultIn(`a: [1${chain}, 1${chain}]`)).toBeUndefined();
  });
});
