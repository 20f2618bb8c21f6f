// Amounts of pods, given as a number or a percentage.
import { REMOVE_QUOTES } from "../../base/advice.js";
import { quote } from "../../base/shape.js";
import type { Field, Rule } from "../field.js";
import { all, notNegative } from "./rule.js";

export const countOrPercent: Rule = (field) => {
  const value = field.known;
  if (typeof value !== "string") notNegative(field);
  else if (!/^\d+%$/.test(value)) {
    const help = /^\d+$/.test(value) ? REMOVE_QUOTES : undefined;
    field.refuse(`expected a whole number or a percentage such as \`25%\`, got the string ${quote(value)}`, { help });
  }
};

/** It cannot be more than all pods. */
export const shareOfPods: Rule = all(countOrPercent, (field) => {
  const value = field.known;
  if (typeof value === "string" && /^\d+%$/.test(value) && Number.parseInt(value, 10) > 100) {
    field.refuse(`expected at most 100%, got ${quote(value)}`);
  }
});

export function isNone(field: Field): boolean {
  return /^0+%?$/.test(String(field.known));
}
