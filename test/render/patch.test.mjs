import { describe, expect, test } from "vitest";
import { render, renderWithInput, thing } from "./support.mjs";

function patched(base, ...patches) {
  const { errors, objects } = render(thing(`spec: ${base}`), { traits: patches });
  return errors.length > 0 ? errors.map(({ rule, message }) => `${rule}: ${message}`).join("\n") : objects[0].spec;
}

const spec = (lines) => `patch: spec: {\n${lines}\n}`;
const TWO = '{items: [{name: "a", x: 1}, {name: "b", x: 2}]}';

describe("unification", () => {
  test("adds fields and keeps equal ones", () => {
    expect(patched("{a: 1, b: c: 2}", spec("a: 1, b: d: 3"))).toEqual({ a: 1, b: { c: 2, d: 3 } });
  });

  test("refuses another value, and names the trait and the place", () => {
    expect(patched("{a: b: 1}", spec("a: b: 2"))).toMatch(/^render-failed: trait "t0".* at spec\.a\.b: .*1 and 2/);
  });

  test("overrides a default, also after another trait", () => {
    expect(patched("{a: *1 | int}", spec("b: 1"), spec("a: 5"))).toEqual({ a: 5, b: 1 });
  });

  test("adds to a struct that a definition had closed", () => {
    expect(patched("#S & {a: 1}, #S: {a: int}", spec("b: 2"))).toEqual({ a: 1, b: 2 });
  });

  test("an optional field on either side constrains the other, and adds nothing", () => {
    expect(patched("{a?: 1, b: *1 | int}", spec("a: int, b?: 2, c?: 3"))).toEqual({ a: 1, b: 2 });
    expect(patched("{a?: 1}", spec("a: 2"))).toMatch(/conflicting values 1 and 2/);
  });

  test("refuses to leave a type in the object", () => {
    expect(patched("{a: 1}", spec("b: string"))).toMatch(/without a value at spec\.b/);
    expect(patched("{a: 1}", spec("a: int"))).toEqual({ a: 1 });
  });
});

describe("lists", () => {
  test("go by position, and a longer patch appends", () => {
    expect(patched("{l: [1]}", spec("l: [1, 2]"))).toEqual({ l: [1, 2] });
  });

  test("refuse a shorter patch unless it is open", () => {
    expect(patched("{l: [1, 2]}", spec("l: [1]"))).toMatch(/1 items for a list of 2/);
    expect(patched("{l: [1, 2]}", spec("l: [1, ...]"))).toEqual({ l: [1, 2] });
  });

  test("inside a list stay closed", () => {
    expect(patched("{l: [[1]]}", spec("l: [[1, 2]]"))).toMatch(/incompatible list lengths/);
  });

  test("merge by patchKey, with new items last", () => {
    expect(patched(TWO, spec('// +patchKey=name\nitems: [{name: "c"}, {name: "b", y: 3}]')).items).toEqual([
      { name: "a", x: 1 },
      { name: "b", x: 2, y: 3 },
      { name: "c" },
    ]);
  });

  test("inherit patchKey from a field above", () => {
    const patch = `// +patchKey=name\n${spec('items: [{name: "b", y: 3}]')}`;
    expect(patched(TWO, patch).items[1]).toEqual({ name: "b", x: 2, y: 3 });
  });

  test("follow a dotted patchKey", () => {
    const base = "{items: [{id: n: 1}, {id: n: 2}]}";
    expect(patched(base, spec("// +patchKey=id.n\nitems: [{id: n: 2, y: 3}]")).items[1]).toEqual({
      id: { n: 2 },
      y: 3,
    });
  });

  test("go by position if no item of the patch has the key", () => {
    expect(patched(TWO, spec("// +patchKey=name\nitems: [{y: 3}, ...]")).items[0]).toEqual({ name: "a", x: 1, y: 3 });
  });

  test("give the type of an open patch to every item, later ones too", () => {
    const { items } = patched(
      TWO,
      spec("// +patchKey=name\nitems: [...{y: 3}]"),
      spec('// +patchKey=name\nitems: [{name: "c"}]'),
    );
    expect(items.map(({ y }) => y)).toEqual([3, 3, 3]);
  });
});

describe("strategies", () => {
  test("replace swaps a list, and beats patchKey", () => {
    expect(patched(TWO, spec('// +patchKey=name\n// +patchStrategy=replace\nitems: [{name: "z"}]'))).toEqual({
      items: [{ name: "z" }],
    });
  });

  test("retainKeys swaps a scalar, a struct or a matched item", () => {
    const marker = "// +patchStrategy=retainKeys";
    expect(patched("{a: 1, s: {x: 1}}", spec(`${marker}\na: 2\n${marker}\ns: {y: 2}`))).toEqual({ a: 2, s: { y: 2 } });
    expect(patched(TWO, spec(`// +patchKey=name\n${marker}\nitems: [{name: "b", y: 3}]`)).items[1]).toEqual({
      name: "b",
      y: 3,
    });
  });

  test("a marker above `a: b: c` belongs to the innermost field", () => {
    expect(patched("{a: 1, b: 1}", "// +patchStrategy=retainKeys\npatch: spec: a: 2")).toEqual({ a: 2, b: 1 });
  });

  test("jsonMergePatch overwrites, and null deletes", () => {
    expect(patched("{a: 1, b: 1}", "// +patchStrategy=jsonMergePatch\npatch: {spec: {a: 2, b: null}}")).toEqual({
      a: 2,
    });
  });

  const operations = (...list) => `// +patchStrategy=jsonPatch\npatch: {operations: ${JSON.stringify(list)}}`;

  test.each([
    [{ op: "add", path: "/spec/l/-", value: 3 }, { l: [1, 2, 3] }],
    [{ op: "add", path: "/spec/l/0", value: 0 }, { l: [0, 1, 2] }],
    [
      { op: "add", path: "/spec/a~1b", value: 0 },
      { l: [1, 2], "a/b": 0 },
    ],
    [{ op: "remove", path: "/spec/l/0" }, { l: [2] }],
    [{ op: "replace", path: "/spec/l/1", value: 9 }, { l: [1, 9] }],
    [{ op: "move", from: "/spec/l", path: "/spec/m" }, { m: [1, 2] }],
    [
      { op: "copy", from: "/spec/l/1", path: "/spec/m" },
      { l: [1, 2], m: 2 },
    ],
    [{ op: "test", path: "/spec/l", value: [1, 2] }, { l: [1, 2] }],
  ])("jsonPatch applies %j", (operation, expected) => {
    expect(patched("{l: [1, 2]}", operations(operation))).toEqual(expected);
  });

  test.each([
    { op: "remove", path: "/spec/none" },
    { op: "add", path: "/spec/none/x", value: 1 },
    { op: "replace", path: "/spec/l/2", value: 1 },
    { op: "test", path: "/spec/l/0", value: 2 },
    { op: "swap", path: "/spec/l" },
  ])("jsonPatch refuses %j", (operation) => {
    expect(patched("{l: [1, 2]}", operations(operation))).toMatch(/^render-failed: .*operation 0/);
  });
});

test("patchOutputs changes an earlier output, and ignores other names", () => {
  const template = `${thing("")}\noutputs: service: {apiVersion: "v1", kind: "Service"}`;
  const { objects } = render(template, { traits: ["patchOutputs: {service: port: 80, other: x: 1}"] });
  expect(objects.map(({ kind, port }) => [kind, port])).toEqual([
    ["Thing", undefined],
    ["Service", 80],
  ]);
});

describe("run-time values", () => {
  const template = `parameter: name: string\n${thing("spec: {size: 1, items: [{name: parameter.name, x: 1}]}")}`;

  test("a list whose keys are not known cannot conflict", () => {
    const { errors, objects } = renderWithInput(template, "name", {
      traits: [spec('// +patchKey=name\nitems: [{name: "a", x: 2}]')],
    });
    expect(errors).toEqual([]);
    expect(objects[0].spec).toEqual({ size: 1, items: expect.stringContaining("<run time") });
  });

  test("they excuse no conflict elsewhere", () => {
    expect(renderWithInput(template, "name", { traits: [spec("size: 2")] }).errors).toMatchObject([
      { rule: "render-failed" },
    ]);
  });
});
