// What the kit's features render. Each case has parameters, the `spec` that its template makes of them, and runs: the
// properties, with the expected `spec` or the text of the expected error. Our evaluator and real CUE both go through them.
import * as kit from "../../dist/kit.js";

const { add, and, at, concat, cue, dedupe, div, each, eachField, eq, field, filter, flatten, ge, gt, ifIs, ifSet } =
  kit;
const { isIn, isSet, le, len, lib, lt, match, matches, merge, mul, named, ne, not, or, orElse, p, quotient } = kit;
const { remainder, str, sub, when } = kit;

const text = p.string();
const same = (params) => params;
const REFUSED = /./;

export const CASES = {
  "bounds, lengths and patterns": {
    parameters: {
      ratio: p.number().min(-0.5).max(1).default(0.5),
      count: p.int().default(1).max(3).min(1),
      name: text
        .min(2)
        .max(3)
        .pattern(/^[a-zé]+$/i)
        .optional(),
      tags: p.list(text).min(1).max(2).optional(),
    },
    spec: same,
    runs: [
      [{}, { ratio: 0.5, count: 1 }],
      [
        { ratio: 1, count: 3, name: "Ééé", tags: ["a"] },
        { ratio: 1, count: 3, name: "Ééé", tags: ["a"] },
      ],
      ...[{ ratio: -0.6 }, { count: 4 }, { count: 1.5 }, { name: "a" }, { name: "abcd" }, { name: "a1" }].map(
        (each) => [each, REFUSED],
      ),
      [{ tags: [] }, REFUSED],
      [{ tags: ["a", "b", "c"] }, REFUSED],
    ],
  },
  "a required list with a least length": {
    parameters: { tags: p.list(text).min(1) },
    spec: same,
    runs: [
      [{ tags: ["a"] }, { tags: ["a"] }],
      [{}, REFUSED],
    ],
  },
  "closed and open enums": {
    parameters: {
      tier: p.enum(["a", "b"]).default("b"),
      level: p.enum(["info"]).open().default("info"),
      size: p.enum([1, 2]).optional(),
    },
    spec: same,
    runs: [
      [{}, { tier: "b", level: "info" }],
      [
        { tier: "a", level: "trace", size: 2 },
        { tier: "a", level: "trace", size: 2 },
      ],
      [{ tier: "c" }, REFUSED],
      [{ level: 1 }, REFUSED],
    ],
  },
  "a default wins over optional, in either order": {
    parameters: { a: p.int().optional().default(1), b: p.int().default(2).optional() },
    spec: same,
    runs: [[{}, { a: 1, b: 2 }]],
  },
  "defaults of objects, maps and lists keep their types": {
    parameters: {
      limits: p.object({ cpu: p.int(), memory: p.int().default(64) }).default({ cpu: 1 }),
      labels: p.map(text).default({ tier: "web" }),
      none: p.map(p.int()).default({}),
      ports: p.list(p.object({ port: p.int(), tcp: p.boolean().default(true) })).default([{ port: 80 }]),
    },
    spec: same,
    runs: [
      [{}, { limits: { cpu: 1, memory: 64 }, labels: { tier: "web" }, none: {}, ports: [{ port: 80, tcp: true }] }],
      [
        { limits: { memory: 1 }, labels: { a: "b" }, ports: [] },
        { limits: { cpu: 1, memory: 1 }, labels: { a: "b" }, none: {}, ports: [] },
      ],
      ...[
        { limits: { memory: "x" } },
        { labels: { a: 1 } },
        { none: { a: "x" } },
        { ports: [{ port: 80, tcp: 1 }] },
      ].map((each) => [each, REFUSED]),
    ],
  },
  "closed objects": {
    parameters: { owner: p.object({ team: text }).closed() },
    spec: (params) => ({ ...params.owner, more: 1 }),
    runs: [
      [{ owner: { team: "a" } }, { team: "a", more: 1 }],
      [{ owner: { team: "a", other: 1 } }, REFUSED],
    ],
  },
  "a map as all the parameters": {
    parameters: p.map(p.int()),
    spec: (params) => ({ ...params, name: "text" }),
    runs: [
      [{ a: 1 }, { a: 1, name: "text" }],
      [{ a: "x" }, REFUSED],
    ],
  },
  "variants, narrowed by match": {
    parameters: {
      disks: p.list(
        p
          .object({ type: p.enum(["claim", "empty", "host"]).default("empty") })
          .variants("type", { claim: { name: text }, host: { path: text.default("/") } }),
      ),
    },
    spec: ({ disks }) => ({
      some: each(disks, (disk) => match(disk, "type", { host: ({ path }) => path, claim: ({ name }) => name })),
      all: each(disks, (disk) => match(disk, "type", { host: () => [1], claim: () => ({ a: 2 }), empty: () => 3 })),
    }),
    runs: [
      [{ disks: [{ type: "claim", name: "a" }, {}, { type: "host" }] }, { some: ["a", "/"], all: [{ a: 2 }, 3, [1]] }],
      [{ disks: [{ type: "claim" }] }, /name/],
    ],
  },
  "alternatives, narrowed by ifIs": {
    parameters: { port: p.oneOf(p.int(), text), source: p.oneOf(p.object({ url: text }), p.object({ image: text })) },
    spec: ({ port, source }) => ({
      next: ifIs(port, p.int(), (number) => add(number, 1)),
      url: ifIs(source, p.object({ url: text }), ({ url }) => url),
    }),
    runs: [
      [
        { port: 1, source: { url: "u" } },
        { next: 2, url: "u" },
      ],
      [{ port: "http", source: { image: "i" } }, {}],
      [{ port: 1, source: { url: "u", image: "i" } }, REFUSED],
    ],
  },
  "conditional fields, also on a field whose name CUE has a use for": {
    parameters: p
      .object({ "use-tls": p.boolean().default(false), string: text.default("a") })
      .fieldsIf((self) => self["use-tls"], { secret: text })
      .fieldsIf((self) => eq(self.string, "b"), { extra: text.default("x") }),
    spec: (params) => ({ secret: ifSet(params.secret), extra: ifSet(params.extra) }),
    runs: [
      [{}, {}],
      [
        { "use-tls": true, secret: "s", string: "b" },
        { secret: "s", extra: "x" },
      ],
      [{ "use-tls": true }, /secret/],
    ],
  },
  "checks across fields": {
    parameters: p
      .object({
        min: p.int().default(1),
        max: p.int(),
        names: p.list(text).default([]),
        a: text.optional(),
        b: text.optional(),
      })
      .check(({ min, max }) => le(min, max), "min is at most max")
      .check(({ a, b }) => or(isSet(a), isSet(b)), "a or b is needed")
      .check(({ names }) => eq(len(dedupe(concat(names, ["taken"]))), add(len(names), 1)), "names are unique"),
    spec: ({ max }) => ({ max }),
    runs: [
      [{ max: 1, a: "a" }, { max: 1 }],
      [{ max: 0, a: "a" }, /min is at most max/],
      [{ max: 1 }, /a or b is needed/],
      [{ max: 1, b: "b", names: ["taken"] }, /names are unique/],
    ],
  },
  operators: {
    parameters: { a: p.int(), b: p.int().default(2), s: text },
    spec: ({ a, b, s }) => ({
      order: [eq(a, b), ne(a, b), lt(a, b), le(a, 7), gt(a, b), ge(b, a)],
      logic: [and(), or(), and(true, or(false, gt(a, 0))), not(eq(a, 7)), not(not(lt(a, 0))), eq(gt(a, 0), lt(a, 0))],
      sums: [sub(a, sub(b, 1)), mul(add(a, b), -2), div(a, b), quotient(a, b), remainder(a, b), sub(-1, -1)],
      texts: [len(s), matches(s, "^\\d+$"), isIn(s, ["1", "12"]), str`${s}:${a}:${true}:${1.5}:${str`<${s}>`}`],
    }),
    runs: [
      [
        { a: 7, s: "12" },
        {
          order: [false, true, false, true, true, false],
          logic: [true, false, true, false, false, false],
          sums: [6, -18, 3.5, 3, 1, 0],
          texts: [2, true, true, "12:7:true:1.5:<12>"],
        },
      ],
    ],
  },
  "conditions drop fields and items, or pick between two": {
    parameters: {
      on: p.boolean(),
      a: p.object({ b: p.object({ c: p.int() }).optional() }).optional(),
      other: p.int().default(9),
    },
    spec: ({ on, a, other }) => ({
      field: when(on, 1),
      items: [0, when(on, { x: 1 }), ifSet(a.b.c), when(on, "yes", "no"), ...when(on, [2, 3])],
      ...when(on, { group: 1, more: 2 }, { none: 0 }),
      deep: add(
        orElse(a.b.c, 0),
        orElse(a.b.c, other),
        ifSet(a.b, ({ c }) => mul(c, 2), 100),
      ),
      guarded: ifSet(a.b.c, (c) => when(gt(c, 1), c)),
      set: isSet(a.b),
      left: undefined,
    }),
    runs: [
      [{ on: false }, { items: [0, "no"], none: 0, deep: 109, set: false }],
      [
        { on: false, a: {} },
        { items: [0, "no"], none: 0, deep: 109, set: false },
      ],
      [
        { on: true, a: { b: { c: 2 } } },
        { field: 1, items: [0, { x: 1 }, 2, "yes", 2, 3], group: 1, more: 2, deep: 8, guarded: 2, set: true },
      ],
    ],
  },
  "in a spread the later key wins": {
    parameters: {
      first: p.map(text).optional(),
      second: p.map(text),
      on: p.boolean().default(false),
      nested: p.object({ on: p.boolean() }).optional(),
    },
    spec: ({ first, second, on, nested }) => ({
      a: "default",
      ...ifSet(first),
      ...second,
      ...when(on, { b: "group" }),
      ...ifSet(nested, (inner) => when(inner.on, { a: "nested" })),
      c: "fixed",
    }),
    runs: [
      [{ second: {} }, { a: "default", c: "fixed" }],
      [
        { first: { a: "1", b: "1", d: "1" }, second: { b: "2", c: "2" } },
        { a: "1", b: "2", c: "fixed", d: "1" },
      ],
      [
        { second: { a: "2", b: "2" }, on: true, nested: { on: true } },
        { a: "nested", b: "group", c: "fixed" },
      ],
      [
        { second: { a: "2" }, nested: { on: false } },
        { a: "2", c: "fixed" },
      ],
    ],
  },
  "computed keys": {
    parameters: { key: text, names: p.list(text), ports: p.map(p.int()) },
    spec: ({ key, names, ports }) => ({
      ...field(key, 1),
      ...field(str`${key}-2`, when(false, 2)),
      ...eachField(names, (name, position) => when(ne(name, "skip"), field(name, position))),
      merged: merge({ http: 0, ssh: 22 }, ports),
      picked: [
        orElse(at(ports, key), 0),
        orElse(at(names, 0), ""),
        orElse(at(names, 5), "none"),
        ifSet(at(ports, "http")),
      ],
    }),
    runs: [
      [
        { key: "k", names: ["skip", "b"], ports: { http: 80 } },
        { k: 1, b: 1, merged: { http: 80, ssh: 22 }, picked: [0, "skip", "none", 80] },
      ],
    ],
  },
  collections: {
    parameters: { rows: p.list(p.list(p.int())), labels: p.map(text), more: p.list(p.int()).optional() },
    spec: ({ rows, labels, more }) => ({
      pairs: each(labels, (value, key) => str`${key}=${value}`),
      nested: each(rows, (row, i) => each(row, (cell, j) => add(mul(i, 100), mul(j, 10), cell))),
      flat: flatten(rows),
      unique: dedupe(flatten(rows)),
      byKey: dedupe(
        each(flatten(rows), (n) => ({ n, odd: remainder(n, 2) })),
        ({ odd }) => odd,
      ),
      big: filter(flatten(rows), (n) => gt(n, 1)),
      joined: concat([0], ifSet(more), flatten(rows)),
      signs: each(orElse(more, []), (n) => when(lt(n, 0), "-", when(gt(n, 0), "+"))),
      empty: each(rows, () => ({})),
    }),
    runs: [
      [
        { rows: [[1, 2], [], [1, 3]], labels: { a: "1" }, more: [1, 0, -1] },
        {
          pairs: ["a=1"],
          nested: [[1, 12], [], [201, 213]],
          flat: [1, 2, 1, 3],
          unique: [1, 2, 3],
          byKey: [
            { n: 1, odd: 1 },
            { n: 2, odd: 0 },
          ],
          big: [2, 3],
          joined: [0, 1, 0, -1, 1, 2, 1, 3],
          signs: ["+", "-"],
          empty: [{}, {}, {}],
        },
      ],
      [
        { rows: [], labels: {} },
        { pairs: [], nested: [], flat: [], unique: [], byKey: [], big: [], joined: [0], signs: [], empty: [] },
      ],
    ],
  },
  "named values, at the top and in callbacks": {
    parameters: { items: p.list(p.int()), extra: p.list(p.int()).optional() },
    spec: ({ items, extra }) => {
      const twice = named(
        "value",
        each(items, (n) => mul(n, 2)),
      );
      const count = named("value", len(twice));
      return {
        ...when(gt(count, 0), { twice }),
        inner: each(twice, (n) => [named("value", add(n, count)), count]),
        extra: ifSet(extra, (all) =>
          when(
            gt(
              len(
                named(
                  "big",
                  filter(all, (n) => gt(n, 1)),
                ),
              ),
              0,
            ),
            "some",
          ),
        ),
      };
    },
    runs: [
      [
        { items: [1], extra: [2] },
        { twice: [2], inner: [[3, 1]], extra: "some" },
      ],
      [{ items: [] }, { inner: [] }],
    ],
  },
  "no key hides a reference": {
    parameters: {
      parameter: text,
      context: text,
      string: text,
      int: p.int(),
      for: p.list(text),
      list: p.list(text).max(1),
      _x: text,
      "#y": text,
    },
    spec: (params, context) => ({
      parameter: { parameter: params.parameter },
      context: [params.context, context.name],
      strings: lib.strings.ToUpper(params.string),
      len: len(params.for),
      items: each(params.for, (outer) => ({
        item: outer,
        item2: each(params.list, (inner) => ({ item: [outer, inner] })),
      })),
      _hidden: params._x,
      "#definition": params["#y"],
      if: params.int,
      null: null,
      "": 0,
    }),
    runs: [
      [
        { parameter: "p", context: "c", string: "s", int: 1, for: ["f"], list: ["l"], _x: "x", "#y": "y" },
        {
          parameter: { parameter: "p" },
          context: ["c", "web"],
          strings: "S",
          len: 1,
          items: [{ item: "f", item2: [{ item: ["f", "l"] }] }],
          _hidden: "x",
          "#definition": "y",
          if: 1,
          null: null,
          "": 0,
        },
      ],
    ],
  },
  "the library": {
    parameters: { s: text },
    spec: ({ s }, context) => ({
      joined: lib.strings.Join(lib.list.SortStrings(lib.strings.Split(s, ",")), "+"),
      json: lib.json.Marshal({ s }),
      read: lib.yaml.Unmarshal("a: [1]").a,
      encoded: lib.base64.Encode(null, s),
      hash: lib.strings.SliceRunes(lib.hex.Encode(lib.sha256.Sum256(s)), 0, 4),
      sum: lib.list.Sum(lib.list.Range(0, lib.strconv.Atoi("4"), 1)),
      isNew: ge(context.clusterVersion.minor, 25),
    }),
    runs: [
      [
        { s: "b,a" },
        { joined: "a+b", json: '{"s":"b,a"}', read: [1], encoded: "Yixh", hash: "71db", sum: 6, isNew: true },
      ],
    ],
  },
  "raw CUE as a value, a schema and a block": {
    parameters: { ip: p.raw(cue`net.IPv4 | "auto"`).default("auto"), n: p.int() },
    spec: ({ ip, n }) => ({
      ip,
      doubled: mul(cue`${n} + 1 // one more`, 2),
      parameter: cue`parameter.n`,
      text: cue`strings.Repeat(${'"\\(x)'}, ${n})`,
      ...cue`
        for i in list.Range(0, ${n}, 1) {
          "k\(i)": "list.Nothing"
        }`,
    }),
    runs: [
      [{ n: 1 }, { ip: "auto", doubled: 4, parameter: 1, text: '"\\(x)', k0: "list.Nothing" }],
      [{ n: 1, ip: "x" }, REFUSED],
    ],
  },
};

/** The component of a case, which renders its `spec` into a custom resource. */
export function componentOf({ parameters, spec }) {
  return kit.component("thing", {
    parameters,
    template: ({ params, context }) => ({
      output: { apiVersion: "example.com/v1", kind: "Thing", spec: spec(params, context) },
    }),
  });
}

/** A case that puts one string in every place that takes text. */
export function textCase(value) {
  const key = `k${value}`;
  return {
    parameters: { [key]: text.default(value).usage(value), choice: p.enum([value]).default(value) },
    spec: (params) => ({
      plain: value,
      given: [params[key], params.choice],
      joined: str`${value}|${params[key]}|${when(true, value, "")}`,
      keys: { [value]: 1, ...field(str`${params[key]}!`, 2) },
      raw: cue`${value}`,
    }),
    runs: [
      [
        {},
        {
          plain: value,
          given: [value, value],
          joined: `${value}|${value}|${value}`,
          keys: { [value]: 1, [`${value}!`]: 2 },
          raw: value,
        },
      ],
    ],
  };
}
