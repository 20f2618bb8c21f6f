import { describe, expect, test } from "vitest";
import { render, thing } from "./support.mjs";

const check = (fields, properties) =>
  render(
    `import ("list"\n"strings")\n_imports: [list.Concat([]), strings.ToLower("")]\nparameter: {${fields}}\n${thing("")}`,
    { properties },
  );

describe("a value that does not fit", () => {
  test.each([
    ["string", 1234, "expected a string, got the number 1234", "quote it"],
    [
      "string",
      true,
      "expected a string, got the boolean true",
      "quote it; YAML reads y, n, yes, no, on and off as booleans too",
    ],
    ["*1 | int", "2", 'expected a whole number, got the string "2"', "remove the quotes"],
    ["int", 1.5, "expected a whole number, got the number 1.5", undefined],
    ["bool", null, "expected true or false, got nothing", "fill it in or remove it"],
    ["*80 | int & >0 & <=99", 100, "expected a whole number above 0 and of at most 99, got the number 100", undefined],
    [
      '*"TCP" | "UDP"',
      "udp",
      'expected "TCP" or "UDP", got the string "udp"',
      'did you mean "UDP"? Letter case matters',
    ],
    ['=~"^a"', "b", 'expected a string that matches "^a", got the string "b"', undefined],
    ["strings.MinRunes(3)", "b", 'expected a string of at least 3 characters, got the string "b"', undefined],
    ["[...int] & list.MinItems(1)", [], "expected a list of at least 1 item, got a list of 0", undefined],
    ["[...string]", { a: 1 }, "expected a list, got a map", "start each item with `- `"],
    ["{a: int}", [], "expected a map, got a list", "remove the `- `"],
  ])("%s with %j", (schema, x, message, help) => {
    const { errors } = check(`x: ${schema}`, { x });
    expect(errors.map((error) => [error.path, error.message, error.help])).toEqual([
      ["spec.components[0].properties.x", `component "web": \`x\`: ${message}`, help],
    ]);
  });

  test("is found inside the alternative that comes closest", () => {
    const { errors } = check("x: *[] | [...{a: int} | string]", { x: ["s", { a: "1" }] });
    expect(errors).toMatchObject([{ path: "spec.components[0].properties.x[1].a" }]);
  });

  test("is reported once, though a condition and another parameter read it", () => {
    const { errors } = check("n: int, twice: n * 2, if n > 1 {more: string}", { n: "x" });
    expect(errors).toMatchObject([{ path: "spec.components[0].properties.n" }]);
  });

  test("hides no parameter that is missing beside it", () => {
    const { errors } = check("n: int, name: string, if n > 1 {more: string}", { n: "x" });
    expect(errors.map(({ rule }) => rule).sort()).toEqual(["invalid-parameter", "missing-parameter"]);
  });
});

describe("a missing parameter", () => {
  test("comes with its type and its usage", () => {
    const { errors } = check("\n// +usage=Where to listen\nport: int & >0\n", {});
    expect(errors[0].help).toBe("add `port` (a whole number above 0: Where to listen) under `properties`");
  });

  test("names the keys of each map that it can be", () => {
    const { errors } = check("url: close({value: string}) | close({secret: string, key: *1 | int})", {});
    expect(errors[0].help).toBe("add `url` (a map with `value` or a map with `secret`) under `properties`");
  });

  test("is not echoed by what is computed from it", () => {
    expect(check('name: string, host: "\\(name).local"', {}).errors).toMatchObject([
      { message: 'component "web": missing parameters: name' },
    ]);
  });

  test("points at the item that lacks it", () => {
    expect(check("l: [...{a: int}]", { l: [{ a: 1 }, {}] }).errors).toMatchObject([
      { path: "spec.components[0].properties.l[1]" },
    ]);
  });

  test("can be a list that needs items", () => {
    expect(check("l: [...int] & list.MinItems(1)", {}).errors).toMatchObject([
      { message: 'component "web": missing parameters: l' },
    ]);
  });
});

describe("a key that is not declared", () => {
  test("is a warning that says if a condition would declare it", () => {
    expect(check("on: *false | bool, if on {key: string}", { key: "k" }).warnings[0].message).toContain(
      "only under a condition",
    );
  });

  test.each([
    ["x: {...}", { x: { a: 1 } }],
    ["x: {}", { x: { a: 1 } }],
    ["x: _", { x: { a: 1 } }],
    ["x: [string]: int", { x: { a: 1 } }],
    ["if parameter.x != _|_ {y: 1}", { x: 1 }],
  ])("is fine under %s", (fields, properties) => {
    expect(check(fields, properties).findings).toEqual([]);
  });

  test("is fine if the template declares none, and passes all on", () => {
    const properties = { apiVersion: "v1", kind: "Secret" };
    expect(render("parameter: {}\noutput: parameter", { properties }).findings).toEqual([]);
    expect(render(`parameter: {}\n${thing("")}`, { properties }).warnings).toHaveLength(2);
  });

  test.each(["__proto__", "constructor", "#a", "_a", 'a"b\\(c)'])("stays text: %s", (key) => {
    const template = `parameter: x: [string]: string\n${thing("data: parameter.x")}`;
    const { objects } = render(template, { properties: { x: Object.fromEntries([[key, key]]) } });
    expect(Object.entries(objects[0].data)).toEqual([[key, key]]);
  });
});
