// Schemas and rules of custom resources. Every expected answer is that of a real API server.
import fs from "node:fs";
import { describe, expect, test } from "vitest";
import { CASES, FAILS, GROUPS, RECORDED, SAMPLES } from "./custom/cases.mjs";
import { findingsOf, raw, validatorWith, verdictOf } from "./support.mjs";

const validator = await validatorWith([SAMPLES, ...GROUPS.map(({ crd }) => crd)]);

test.each(CASES.map((each) => [each.id, each]))("%s", (_, { trials, objectWith }) => {
  const judged = trials.map(({ old, value }) => {
    const before = old === undefined ? undefined : raw(objectWith(old));
    return { old, value, verdict: verdictOf(validator, raw(objectWith(value)), before) };
  });
  expect(judged).toEqual(trials);
});

const NOTE = "(note)";

/** Patterns of an expression and of an input, for which velagate gives a note in the place of a result. */
const NOT_EVALUATED = [
  [/^double\(self\)/, /^(0x10|1_0|NaN)$/],
  [/format\(\[self\]\)/, /^/],
  [/^timestamp.* - duration/, /^1ns$/],
  [/getHours\('\+/, /T12|T23/],
  [/quantity\(self\)/, /^100u$/],
  [/(is|as)Integer/, /^(1000m|1\.5Gi)$/],
];

function resultIn(findings, at) {
  const mark = `: spec.e${at}: `;
  const { severity, message } = findings.find((each) => each.message.includes(mark));
  if (severity === "note") return NOTE;
  return message.includes(" of its CRD fails: ") ? FAILS : message.slice(message.indexOf(mark) + mark.length);
}

const recorded = fs
  .readFileSync(RECORDED, "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

describe.each(GROUPS.map((group, number) => [number, group]))("CEL, group %d", (number, group) => {
  const reviews = group.objects.map((object) => findingsOf(validator, raw(object)));
  test.each(group.expressions.map((each, at) => [each, at]))("%s", (expression, at) => {
    const byInput = (resultOf) =>
      group.inputs.map((input, index) => `${JSON.stringify(input)} ${resultOf(input, index)}`);
    const [, , results] = recorded.find((each) => each[0] === number && each[1] === expression);
    const isNote = (input) => NOT_EVALUATED.some(([which, on]) => which.test(expression) && on.test(input));
    expect(byInput((_, index) => resultIn(reviews[index], at))).toEqual(
      byInput((input, index) => (isNote(input) ? NOTE : results[index])),
    );
  });
});
