// Properties enter a template as data, for which the evaluator has shortcuts. The same values as text take the long way.
import { expect, test } from "vitest";
import { exportCue } from "../../dist/index.js";
import { render, showing } from "../releases/support.mjs";

const TYPES = [
  "*80 | int & >0",
  "[...string]",
  "[...[...int]]",
  "[int, ...string]",
  "[...{b: string, a: int}]",
  "[...{a: int, b?: string}]",
  '[...{a: int, b: *"x" | string}]',
  "[...{a!: >0, b?: {c: bool}}]",
  "[...close({a: int})]",
  "{a?: int, [string]: >1}",
];

const VALUES = [
  8080,
  0,
  "80",
  [],
  ["x"],
  [[1], ["x"]],
  [{ a: 1 }],
  [{ a: 0 }],
  [{ b: "y" }],
  [{ a: 1, b: "y" }],
  [{ a: 1 }, { a: 1, b: 2 }],
  [{ a: 1, b: { c: 1 } }],
  { a: 1 },
];

function asText(source) {
  try {
    return JSON.stringify(JSON.parse(exportCue(source)).parameter);
  } catch {
    return "refused";
  }
}

test.each(TYPES)("a property of the type %s gets the verdict and the value that its text would", async (type) => {
  const source = `parameter: x: ${type}\n`;
  for (const x of VALUES) {
    const { errors, value } = await render(showing(`${source}v: parameter`), { kubevela: "1.11" }, { x });
    const expected = asText(`${source}parameter: ${JSON.stringify({ x })}`);
    expect(errors.length > 0 ? "refused" : value, JSON.stringify(x)).toBe(expected);
  }
});

test("a key that the type of a list's items lacks is still noticed", async () => {
  const template = showing("parameter: x: [...{a: int}]\nv: parameter");
  const { findings } = await render(template, {}, { x: [{ a: 1 }, { a: 1, b: 2 }] });
  expect(findings).toMatchObject([{ path: "spec.components[0].properties.x[1].b" }]);
});
