// How single values, list items and uses of one type are paired and compared.
import { describe, expect, test } from "vitest";
import { apply, brief, definition, put, read, spec, step, taking, update } from "./support.mjs";

/** `!` stands for the marker, where it begins a field. */
const marked = (template) => template.replace(/!(?=[\w"[])/g, "\n// +immutable\n");
const OUTPUT = 'output: {apiVersion: "v1", kind: "ConfigMap"}';
const thing = (properties, more) => ({ name: "a", type: "thing", properties, ...more });
const withThing = (template) => ({ beside: [definition("Component", "thing", marked(`${template}\n${OUTPUT}`))] });
const changes = (template, before, after) =>
  brief(update(spec(thing(before)), spec(thing(after)), withThing(template)));
const refused = (...paths) => paths.map((path) => `immutable-field ${path}`);
const warned = (...paths) => paths.map((path) => `possible-mutation ${path}`);

describe("list items", () => {
  const LIST = "parameter: l: [...{name?: _, !a?: int}]";
  const item = (name, a) => ({ ...(name !== undefined && { name }), a });
  const none = undefined;

  test.each([
    ["a number is a name", [item(1, 1), item(2, 2)], [item(2, 2), item(1, 1)], []],
    ["a boolean is no name", [item(true, 1), item(false, 2)], [item(false, 2), item(true, 1)], ["l[0].a", "l[1].a"]],
    ["a new name is a new item", [item("x", 1)], [item("y", 2)], []],
    ["an item that gains a name keeps its position", [item(none, 1)], [item("x", 2)], ["l[0].a"]],
    ["so does an item that loses its name", [item("x", 1)], [item(none, 2)], ["l[0].a"]],
    ["a position is not paired twice", [item("x", 1)], [item(none, 2), item("x", 1)], []],
    ["items without a name never move", [item("x", 1), item(none, 2)], [item(none, 2)], ["l[0].a"]],
    [
      "namesakes pair in their order",
      [item("x", 1), item("x", 2)],
      [item("x", 1), item("x", 3), item("x", 4)],
      ["l[1].a"],
    ],
  ])("%s", (_, before, after, paths) => {
    expect(changes(LIST, { l: before }, { l: after })).toEqual(refused(...paths));
  });
});

test.each([
  ["an empty map and a string", {}, "text"],
  ["a string and an empty map", "text", {}],
  ["an empty map and an empty list", {}, []],
])("%s differ", (_, before, after) => {
  expect(changes("parameter: {!a: _}", { a: before }, { a: after })).toEqual(refused("a"));
});

test("a marker that only one possible declaration has does not count", () => {
  const template = 'parameter: {if context.name == "b" {!a: int}, if context.name != "b" {a: int}}';
  expect(changes(template, { a: 1 }, { a: 2 })).toEqual([]);
});

test("a field that is declared by name may not go, though a pattern matches it too", () => {
  expect(changes("parameter: {s?: {!a: int}, [string]: {...}}", { s: { a: 1 } }, {})).toEqual(refused("s.a"));
});

test("a marker under a condition on a default counts", () => {
  const template = "parameter: {k: *1 | int, a: int, if parameter.k != _|_ {!a: int}, if parameter.k == _|_ {a: int}}";
  expect(changes(template, { a: 1 }, { a: 2 })).toEqual(refused("a"));
});

describe("inside a value that arrives at run time", () => {
  const fed = (source, properties = {}) => spec(thing(properties), [], [read(source), apply("go", taking("v"))]);
  const verdict = (template, old, edited) => brief(update(old, edited, withThing(template)));

  test.each([
    ["a struct", "parameter: v: {!a: int, b: int}", ["v.a"]],
    ["the first item of a list", "parameter: v: [...{!a: int}]", ["v[0].a"]],
    ["the entries of a map", "parameter: v: [string]: {!a: int}", ["v.*.a"]],
    ["a type that contains itself, once", "#N: {!a?: int, next?: #N}\nparameter: v: #N", ["v.a", "v.next.a"]],
  ])("the markers of %s are found", (_, template, paths) => {
    expect(verdict(template, fed("m"), fed("n"))).toEqual(warned(...paths));
    expect(verdict(template, fed("m"), fed("m"))).toEqual([]);
  });

  test("each item of the list that it replaces is at stake", () => {
    const old = spec(thing({ v: [{ a: 1 }, { a: 2 }] }));
    expect(verdict("parameter: v: [...{!a: int}]", old, fed("m"))).toEqual(warned("v[0].a", "v[1].a"));
  });

  test("a value that gives way to it is said to do so", () => {
    expect(update(spec(thing({ v: 1 })), fed("m"), withThing("parameter: {!v: _}"))).toMatchObject([
      { message: expect.stringContaining("since a value arrives at run time") },
    ]);
  });
});

describe("defaults", () => {
  test("a map may not take the place of a default that is none", () => {
    expect(changes('parameter: {!a: *"x" | {...}}', {}, { a: { b: 1 } })).toEqual(["immutable-default a"]);
    expect(changes("parameter: {!a: *{b: 1} | string}", {}, { a: "x" })).toEqual(["immutable-default a"]);
  });

  test("a part of a default that the new value lacks has no value to compare", () => {
    expect(changes("parameter: {!a: *close({b: 1}) | close({c: int})}", {}, { a: { c: 2 } })).toEqual([]);
  });
});

describe("of several policies without a name", () => {
  const beside = [definition("Policy", "rule", marked("parameter: {!a?: int, !b?: int, c?: int}"))];
  const rules = (...list) =>
    spec(
      [],
      list.map((properties) => ({ type: "rule", properties })),
    );
  const verdict = (old, edited) => brief(update(rules(...old), rules(...edited), { beside, mayFail: true }));

  test("those that stay as they are pair first", () => {
    expect(verdict([{}, { a: 1 }], [{ a: 1 }, {}])).toEqual([]);
    expect(verdict([{ a: 1 }, {}], [{ a: 1, c: 1 }, { a: 1 }])).toEqual([]);
    expect(verdict([{}, { a: 1 }], [{ a: 1 }, { a: 2 }])).toEqual([]);
  });

  test("then those whose marked values neither change nor go", () => {
    const [one, two] = [{ a: 1 }, { a: 2 }];
    expect(
      verdict(
        [one, two],
        [
          { ...two, c: 1 },
          { ...one, c: 1 },
        ],
      ),
    ).toEqual([]);
    expect(
      verdict(
        [one, { b: 1 }],
        [
          { b: 1, c: 1 },
          { ...one, c: 1 },
        ],
      ),
    ).toEqual([]);
  });

  test("each old policy pairs once", () => {
    expect(verdict([{ a: 1 }, { a: 2 }], [{ a: 1 }])).toEqual([]);
    expect(verdict([{ a: 1 }], [{ a: 1 }, { a: 2 }])).toEqual([]);
  });
});

describe("a trait that computes a field from its marked value", () => {
  const TEMPLATE = `parameter: {!zone: *"x" | string, prefix: *"p" | string}
    patch: data: {
      // +patchStrategy=retainKeys
      zone: "\\(parameter.prefix)-\\(parameter.zone)"
    }`;
  const beside = [definition("Trait", "area", marked(TEMPLATE)), ...withThing("parameter: {}").beside];
  const area = (properties) => ({ type: "area", properties });
  const review = (old, edited) =>
    update(spec(thing({}, { traits: old })), spec(thing({}, { traits: edited })), { beside });

  test("may change the field by another parameter", () => {
    expect(review([area({ zone: "x" })], [area({ zone: "x", prefix: "q" })])).toEqual([]);
  });

  test("may not be followed by a second trait with another value, which the finding shows", () => {
    expect(review([area({ zone: "x" })], [area({ zone: "x" }), area({ zone: "y" })])).toMatchObject([
      { rule: "immutable-field", message: expect.stringContaining('(current: "x", new: "y")') },
    ]);
    expect(brief(review([area({})], [area({}), area({ zone: "y" })]))).toEqual(["immutable-default zone"]);
  });

  test("gets one finding for an edit in place", () => {
    expect(brief(review([area({ zone: "x" })], [area({ zone: "y" })]))).toEqual(refused("zone"));
    expect(brief(review([area({})], [area({ zone: "y" })]))).toEqual(["immutable-default zone"]);
  });
});

describe("a trait that writes over a marked field", () => {
  const options = withThing("parameter: {!a: string, b?: string}\noutput: data: parameter");
  const fed = (source, key, properties, ...traits) =>
    spec(thing(properties, { traits }), [], [read(source), apply("go", taking(key))]);

  test("with a value from run time gets a warning", () => {
    const edited = fed("m", "traits[0].properties.data.a", { a: "x" }, put({}));
    expect(brief(update(spec(thing({ a: "x" })), edited, options))).toEqual(["possible-mutation"]);
  });

  test.each(["traits[0].properties.data", "traits[0].properties", "traits[0].properties.metadata.name"])(
    "gets a warning, and has removed nothing, if %s arrives at run time",
    (key) => {
      const edited = fed("m", key, { a: "x" }, put({}));
      expect(brief(update(spec(thing({ a: "x" })), edited, options))).toEqual(["possible-mutation"]);
    },
  );

  test("has removed nothing if it gives the object another name", () => {
    const renaming = { type: "put", properties: { metadata: { name: "other" } } };
    expect(update(spec(thing({ a: "x" })), spec(thing({ a: "x" }, { traits: [renaming] })), options)).toEqual([]);
  });

  test("may write over a field beside it whose value arrives at run time", () => {
    expect(update(fed("m", "b", { a: "x" }), fed("m", "b", { a: "x" }, put({ b: "y" })), options)).toEqual([]);
  });

  test("gets a warning when the source of its value is edited", () => {
    const from = (source) => fed(source, "traits[0].properties.data.a", { a: "x" }, put({}));
    expect(brief(update(from("m"), from("n"), options))).toEqual(["possible-mutation"]);
    expect(update(from("m"), from("m"), options)).toEqual([]);
  });
});

test("one edited source counts among the other traits and inputs that write over a marked field", () => {
  const inputs = [taking("traits[0].properties.data.a"), taking("traits[0].properties.data.b", "context.name")];
  const go = apply("go", { inputs: inputs.flatMap((each) => each.inputs) });
  const from = (source) => spec(thing({ a: "x" }, { traits: [put({}), put({ c: "z" })] }), [], [read(source), go]);
  const options = withThing("parameter: {!a: string}\noutput: data: parameter");
  expect(brief(update(from("m"), from("n"), options))).toEqual(["possible-mutation"]);
});

describe("the source of an input", () => {
  const options = withThing("parameter: {!v: _}");
  const verdict = (old, edited) => brief(update(old, edited, options));
  const flow = (from, ...steps) => spec(thing({}), [], [...steps, apply("go", taking("v", from))]);

  test("includes the condition of its step", () => {
    const probe = step("probe", "emit", { value: 1 });
    const under = (condition) => flow("who", probe, { ...read("m"), if: condition });
    expect(verdict(under("status.probe.failed"), under("status.probe.succeeded"))).toEqual(warned("v"));
  });

  test.each([
    ["context.appName", []],
    ["context.appRevisionNum", warned("v")],
  ])("%s is judged by whether an update changes it", (from, expected) => {
    expect(verdict(flow(from), flow(from))).toEqual(expected);
  });
});
