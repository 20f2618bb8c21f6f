import fc from "fast-check";
import { expect, test } from "vitest";
import { canBeMet, OPERATORS, readPlacement, whyIneligible } from "../../src/oam/placement.js";

const is = (operator, ...values) => ({ key: "cloud", operator, values });
const meets = (condition, labels) => whyIneligible({ runOn: [condition] }, labels) === undefined;

test.each([
  // The condition, then whether it holds for no label, for `a` and for `b`.
  [is("Eq", "a", "b"), false, true, false],
  [is("Ne", "a", "b"), true, false, true],
  [is("In", "a", "b"), false, true, true],
  [is("NotIn", "a"), true, false, true],
  [is("Exists"), false, true, true],
  [is("NotExists"), true, false, false],
  ...["Eq", "Ne", "In", "NotIn"].map((operator) => [is(operator), false, false, false]),
  [{ all: [] }, true, true, true],
  [{ any: [] }, false, false, false],
  [{ all: [is("Exists"), { not: { any: [is("Eq", "a")] } }] }, false, false, true],
])("%j", (condition, ...expected) => {
  expect([{}, { cloud: "a" }, { cloud: "b" }].map((labels) => meets(condition, labels))).toEqual(expected);
});

test("the reason names the conditions that decide", () => {
  const placement = { runOn: [is("Exists"), is("In", "a", "b")], notRunOn: [{ not: is("Eq", "a") }] };
  expect(whyIneligible(placement, { cloud: "c" })).toBe("the cluster does not meet runOn: cloud in (a, b)");
  expect(whyIneligible(placement, { cloud: "b" })).toBe("the cluster is excluded by notRunOn: not(cloud = a)");
});

test("a placement can be met exactly if some labels meet it", () => {
  const { condition } = fc.letrec((tie) => ({
    list: fc.array(tie("condition"), { maxLength: 3 }),
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.record({
        key: fc.constantFrom("x", "y"),
        operator: fc.constantFrom(...OPERATORS),
        values: fc.subarray(["", "a"]),
      }),
      fc.record({ all: tie("list") }),
      fc.record({ any: tie("list") }),
      fc.record({ not: tie("condition") }),
    ),
  }));
  const list = fc.array(condition, { maxLength: 3 });
  const values = [undefined, "", "a", "other"];
  const clusters = values.flatMap((x) => values.map((y) => ({ x, y })));
  const agrees = (placement) => canBeMet(placement) === clusters.some((labels) => !whyIneligible(placement, labels));
  fc.assert(fc.property(fc.record({ runOn: list, notRunOn: list }), agrees), { seed: 1, numRuns: 1000 });
});

test("a clash is found behind many conditions on other labels", () => {
  const others = Array.from({ length: 60 }, (_, index) => ({ key: `k${index}`, operator: "Ne", values: ["a"] }));
  expect(canBeMet({ runOn: [...others, is("Eq", "a"), is("Eq", "b")] })).toBe(false);
});

test.each([
  [{ runOn: [is("Equals")] }, 'placement.runOn[0].operator: unknown operator "Equals"'],
  [{ runsOn: [] }, "did you mean `runOn`"],
  [{ notRunOn: [{ any: [is("Eq", true)] }] }, "placement.notRunOn[0].any[0].values[0]: expected a string"],
  [{ runOn: [{ ...is("Exists"), not: is("Exists") }] }, "unknown field `key`"],
  [{ runOn: [{ operator: "Exists" }] }, "expected the name of a label"],
  [{ runOn: is("Exists") }, "expected a list"],
])("%j is refused", (data, message) => {
  expect(() => readPlacement(data)).toThrow(message);
});
