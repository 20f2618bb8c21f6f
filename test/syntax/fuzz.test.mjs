// Any text gives a tree or a positioned error. FUZZ_RUNS and FUZZ_SEED make a longer or another round.
import fs from "node:fs";
import path from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { commentsIn, parse } from "../../src/cue/syntax/parser.ts";
import { SourceError } from "../../src/cue/syntax/source-error.ts";
import { forEachChild, walk } from "../../src/cue/syntax/walk.ts";
import { Catalog } from "../../src/oam/catalog.ts";
import { peekCueDefinition, readCueDefinition } from "../../src/oam/cue-file.ts";
import { makeDefinition } from "../../src/oam/definition.ts";
import { upgradeLegacy } from "../../src/oam/legacy.ts";
import { markerOf, readMarkers } from "../../src/oam/markers.ts";
import { typesOf } from "../../src/oam/parameters/index.ts";
import { reviewDefinition } from "../../src/review/definition.ts";
import { immutableChanges } from "../../src/review/immutability/changes.ts";
import { compareParameters } from "../../src/schema/compare.ts";
import { parametersOf } from "../../src/schema/index.ts";
import { parameterRows } from "../../src/schema/rows.ts";
import { REFUSED, VALUES } from "./cases.mjs";

const round = (share = 1) => ({
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Math.ceil(Number(process.env.FUZZ_RUNS ?? 3000) * share),
});

const folder = path.join(import.meta.dirname, "../fixtures/definitions");
const DEFINITIONS = fs
  .readdirSync(folder)
  .filter((name) => name.endsWith(".cue"))
  .map((name) => fs.readFileSync(path.join(folder, name), "utf8"));

const SPELLINGS =
  String.raw`a b X _ # #A _# $ : , { } [ ] ( ) " ' "s" \( \ \n \# \u00e9 \x41 1 0 . ... e K i 0x _|_ | & * + - < = == ! ? ~
  if for in let null true @a( // div é 😀 package import parameter template type: string`.split(/\s+/);
const token = fc.constantFrom(
  ...SPELLINGS,
  " ",
  "\n",
  "\r\n",
  "\t",
  '"""\n',
  '\n"""',
  "\n// +immutable\n",
  "\ufeff",
  "\ud800",
);
const soup = fc.array(token, { maxLength: 20 }).map((tokens) => tokens.join(""));

function edited(sources) {
  const edit = fc.tuple(fc.nat(), fc.nat(4), fc.oneof(token, fc.constant("")));
  return fc.tuple(fc.constantFrom(...sources), fc.array(edit, { minLength: 1, maxLength: 3 })).map(([source, edits]) =>
    edits.reduce((text, [seed, length, inserted]) => {
      const at = seed % (text.length + 1);
      return text.slice(0, at) + inserted + text.slice(at + length);
    }, source),
  );
}

test("any text gives a tree whose nodes lie within each other, or an error within the text", () => {
  const texts = fc.oneof(
    soup,
    fc.string({ unit: "binary" }),
    edited([...VALUES, ...REFUSED].map(([source]) => source)),
    edited(DEFINITIONS),
  );
  let trees = 0;
  const property = (text) => {
    let file;
    try {
      file = parse(text);
    } catch (error) {
      return error instanceof SourceError && error.offset >= 0 && error.offset <= text.length;
    }
    trees++;
    let isNested = true;
    walk((upgradeLegacy(file) ?? file).declarations, (node) => {
      isNested &&= node.start >= 0 && node.start <= node.end && node.end <= text.length;
      forEachChild(node, (child) => {
        isNested &&= child.start >= node.start && child.end <= node.end;
      });
    });
    return (
      isNested && commentsIn(text).every(({ start, end, text: comment }) => text.slice(start, end) === `//${comment}`)
    );
  };
  fc.assert(fc.property(texts, property), round());
  expect(trees).toBeGreaterThan(round().numRuns / 20);
});

test("any comments give markers, and only the marker by itself makes a field immutable", () => {
  const piece = fc.constantFrom(
    "+",
    "usage",
    "short",
    "alias",
    "ignore",
    "immutable",
    "+immutable",
    "=",
    " ",
    "\t",
    "x",
    "__proto__",
  );
  const text = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.array(piece, { maxLength: 4 }).map((pieces) => pieces.join("")),
  );
  const comments = fc.array(fc.record({ text, isDoc: fc.boolean() }), { maxLength: 4 });
  fc.assert(
    fc.property(comments, (list) => {
      const { isImmutable, description = "x" } = readMarkers(list);
      const isBare = (marker) => marker?.name === "immutable" && marker.value === undefined && marker.excess === "";
      expect(isImmutable).toBe(list.map(markerOf).some(isBare));
      expect(description).toMatch(/^\S/);
    }),
    round(),
  );
});

test("an edited definition file is read, or has a fault within its text, and a peek at it never disagrees", () => {
  fc.assert(
    fc.property(edited(DEFINITIONS), (text) => {
      const [read, peeked] = [readCueDefinition(text), peekCueDefinition(text)];
      if (read?.fault !== undefined) expect(read.faultOffset).toBeLessThanOrEqual(text.length);
      else if (read !== undefined) {
        parse(read.resource.spec.schematic.cue.template);
        if (peeked) expect(peeked).toEqual({ kind: read.resource.kind, name: read.resource.metadata.name });
        reviewDefinition(read.resource, { catalog: new Catalog(), isCueFile: true });
      }
    }),
    round(1 / 3),
  );
});

const name = fc.constantFrom("a", "b", "c");
const { type } = fc.letrec((tie) => ({
  type: fc.oneof(
    { maxDepth: 4 },
    fc.constantFrom(
      "int",
      "string",
      "bool",
      "_",
      "1",
      '"x"',
      "null",
      ">0",
      '=~"x"',
      "#A",
      "#B",
      "parameter",
      "parameter.a",
      "context.name",
      "_|_",
    ),
    tie("struct"),
    tie("struct"),
    fc
      .tuple(fc.constantFrom("", "*"), tie("type"), fc.constantFrom("|", "&"), tie("type"))
      .map(([mark, left, operator, right]) => `(${operator === "|" ? mark : ""}${left} ${operator} ${right})`),
    fc.tuple(fc.constantFrom("[...", "["), tie("type")).map(([open, item]) => `${open}${item}]`),
  ),
  struct: fc.array(tie("declaration"), { maxLength: 3 }).map((lines) => `{\n${lines.join("\n")}\n}`),
  declaration: fc
    .tuple(
      fc.constantFrom("", "// +immutable\n"),
      fc.constantFrom("N: T", "N?: T", "N!: T", "[string]: T", "T", "if parameter.N != _|_ {N: T}", "..."),
      name,
      tie("type"),
    )
    .map(([marker, form, label, value]) => marker + form.replaceAll("N", label).replace("T", () => value)),
}));
const { data } = fc.letrec((tie) => ({
  data: fc.dictionary(
    name,
    fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(1, 2, "x", null, true),
      tie("data"),
      fc.array(tie("data"), { maxLength: 2 }),
    ),
  ),
}));

test("any type, cyclic ones too, can be described and compared, and differs from itself in nothing", () => {
  const catalog = new Catalog();
  fc.assert(
    fc.property(type, type, type, data, data, (first, second, parameter, before, after) => {
      const template = `#A: ${first}\n#B: ${second}\nparameter: ${parameter}\n`;
      const definition = makeDefinition("component", { spec: { schematic: { cue: { template } } } });
      const { schema, gap } = parametersOf(definition, catalog);
      expect(gap).toBeUndefined();
      parameterRows(schema, true);
      expect(compareParameters(schema, schema)).toEqual([]);
      const types = typesOf(definition, catalog);
      expect(immutableChanges(types, before, structuredClone(before))).toEqual([]);
      const changes = immutableChanges(types, before, after);
      if (!template.includes("+immutable")) expect(changes).toEqual([]);
    }),
    round(1 / 3),
  );
});
