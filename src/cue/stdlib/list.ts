import { checkListLength } from "../../base/limits.js";
import { Decimal } from "../decimal.js";
import type { Int } from "../scalar.js";
import { type PurePackage, predicate, pure } from "./builtin.js";
import { narrow } from "./numbers.js";
import { compareText, refuse } from "./text.js";

type Numeric = Int | Decimal;

/** The members of `list` that take only numbers or strings. */
export function listPackage(): PurePackage {
  return {
    Sum: pure(["numbers"], (items) => narrow(sum(items))),
    Avg: pure(["numbers"], (items) => narrow(sum(nonEmpty(items)).divide(Decimal.fromInt(items.length)))),
    Product: pure(["numbers"], (items) => narrow(decimals(items).reduce((a, b) => a.multiply(b), Decimal.fromInt(1)))),
    Min: pure(["numbers"], (items) => narrow(decimals(nonEmpty(items)).reduce((a, b) => (b.compare(a) < 0 ? b : a)))),
    Max: pure(["numbers"], (items) => narrow(decimals(nonEmpty(items)).reduce((a, b) => (b.compare(a) > 0 ? b : a)))),
    Range: pure(["number", "number", "number"], (start, limit, step) =>
      range(Decimal.from(start), Decimal.from(limit), Decimal.from(step)),
    ),
    SortStrings: pure(["strings"], (items) => items.toSorted(compareText)),
    IsSortedStrings: predicate(["strings"], (items) =>
      items.every((item, index) => index === 0 || compareText(items[index - 1], item) <= 0),
    ),
  };
}

function decimals(items: Numeric[]): Decimal[] {
  return items.map(Decimal.from);
}

function nonEmpty(items: Numeric[]): Numeric[] {
  return items.length > 0 ? items : refuse("empty list");
}

function sum(items: Numeric[]): Decimal {
  return decimals(items).reduce((a, b) => a.add(b), Decimal.fromInt(0));
}

function range(start: Decimal, limit: Decimal, step: Decimal): Numeric[] {
  const direction = step.sign();
  if (direction === 0) refuse("step must not be zero");
  if (start.compare(limit) === direction) refuse(`a step of ${step} does not lead from ${start} to ${limit}`);
  const items: Numeric[] = [];
  for (let item = start; limit.compare(item) === direction; item = item.add(step)) {
    checkListLength(items.push(narrow(item)));
  }
  return items;
}
