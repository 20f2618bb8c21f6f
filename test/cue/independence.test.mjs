// What a review finds, and what it pays, must not depend on the reviews before it.
import { describe, expect, test } from "vitest";
import { Catalog } from "../../src/oam/catalog.ts";
import { reviewApplication } from "../../src/review/index.ts";
import { applicationOf, componentDefinition, configMapOf } from "./support.mjs";

const IDLE_LOOP = "[for x in list.Range(0, 500, 1) for y in list.Range(0, 500, 1) if x < 0 {x}]";
const SMALL_LOOP = "[for x in list.Range(0, 50, 1) {x}]";
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const alternatives = (count) => times(count, (n) => `({a${n}: 1} | {b${n}: 1})`).join(" & ");

function catalogOf(template, packageText) {
  const catalog = new Catalog();
  catalog.add(componentDefinition(template));
  const spec = { path: "acme/lib", templates: { "lib.cue": packageText ?? "" } };
  catalog.add({ apiVersion: "cue.oam.dev/v1alpha1", kind: "Package", metadata: { name: "lib" }, spec });
  return catalog;
}

const rulesOf = (catalog, options, properties = {}) =>
  reviewApplication(applicationOf(properties), { catalog, kubevela: "1.11", ...options }).findings.map(
    ({ rule }) => rule,
  );

/** The smallest budget that admits the Application. */
function priceOf(catalogFor) {
  let [low, high] = [0, 2 ** 16];
  while (low + 1 < high) {
    const steps = (low + high) / 2;
    if (rulesOf(catalogFor(), { steps }).includes("limit-exceeded")) low = steps;
    else high = steps;
  }
  return high;
}

test("a template that passes the limit does so in every review", () => {
  const catalog = catalogOf(`import "list"\n_a: ${IDLE_LOOP}\n_b: ${IDLE_LOOP}\n${configMapOf("len(_a) + len(_b)")}`);
  expect(times(3, () => rulesOf(catalog))).toEqual(times(3, () => ["limit-exceeded"]));
});

describe("the first review pays what a later review does", () => {
  test.each([
    ["a comprehension", `import "list"\n_a: ${SMALL_LOOP}\n${configMapOf("len(_a)")}`],
    ["a literal", `_a: {b: *1 | int, c: [{d: "x"}, {d: *"y" | string}]}\n${configMapOf("_a.c[1].d")}`],
    [
      "optional fields of literals",
      `_a: {n: 1, p: {a?: {b: 1 | 2}}} | {n: context.appRevisionNum, p: {a?: {b: 1 | 2}}}\n${configMapOf("_a.n")}`,
    ],
    ["a literal that is too costly to share", `_a: {b: {c: ${alternatives(6)}}, n: 1}\n${configMapOf("_a.n")}`],
    ["a Package", `import "acme/lib"\n${configMapOf("len(lib.items)")}`, `import "list"\nitems: ${SMALL_LOOP}`],
  ])("%s", (_, template, packageText) => {
    const used = catalogOf(template, packageText);
    expect(rulesOf(used)).not.toContain("render-failed");
    const price = priceOf(() => used);
    expect(price).toBeLessThan(2 ** 16);
    expect(priceOf(() => catalogOf(template, packageText))).toBe(price);
  });
});

test("which fields are immutable does not depend on which were looked at first", () => {
  const template = `#A: #B | {
  // +immutable
  a?: int
}
#B: #A | {
  // +immutable
  b?: int
}
parameter: {x?: #A, y?: #B}
${configMapOf("1")}`;
  const change = (catalog, key, field) =>
    rulesOf(catalog, { old: applicationOf({ [key]: { [field]: 1 } }) }, { [key]: { [field]: 2 } });
  const used = catalogOf(template);
  change(used, "x", "a");
  expect(change(used, "y", "a")).toEqual(change(catalogOf(template), "y", "a"));
});
