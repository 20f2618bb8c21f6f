// Comparison, logic, arithmetic and text. They are functions, so no name of a parameter is reserved.
import { KitError } from "./error.js";
import { expressionOf, referentOf, resultOf } from "./reference.js";
import { binary, call, type Expression, imported, isPresent, negation, predeclared, token } from "./syntax.js";
import { asExpression } from "./terms.js";
import type { Operand, Present, Ref, Reference, Scalar, Widened } from "./types.js";

function joined<Result>(name: string, operator: string, operands: readonly unknown[], ifNone?: string): Result {
  if (operands.length === 0 && ifNone) return resultOf(name, token(ifNone));
  return resultOf(name, binary(operator, ...operands.map((each) => expressionOf(each, name))));
}

/** What may be compared with a `T`: one of its values, or any reference of its kind. */
type Comparable<T> = [T] extends [never] ? Operand<Scalar> : T | null | Reference<Widened<T> | null>;

type Equality = <T extends Scalar>(left: Operand<T>, right: NoInfer<Comparable<T>>) => Ref<boolean>;

export const eq: Equality = (left, right) => joined("eq", "==", [left, right]);
export const ne: Equality = (left, right) => joined("ne", "!=", [left, right]);

type Order = (left: Operand<number>, right: Operand<number>) => Ref<boolean>;

export const lt: Order = (left, right) => joined("lt", "<", [left, right]);
export const le: Order = (left, right) => joined("le", "<=", [left, right]);
export const gt: Order = (left, right) => joined("gt", ">", [left, right]);
export const ge: Order = (left, right) => joined("ge", ">=", [left, right]);

/** Every operand is evaluated, so one cannot guard another; `ifSet` and `when` can. */
export const and = (...conditions: Operand<boolean>[]): Ref<boolean> => joined("and", "&&", conditions, "true");
export const or = (...conditions: Operand<boolean>[]): Ref<boolean> => joined("or", "||", conditions, "false");
export const not = (condition: Operand<boolean>): Ref<boolean> =>
  resultOf("not", negation(expressionOf(condition, "not")));

type Arithmetic = (left: Operand<number>, right: Operand<number>) => Ref<number>;

function integerDivision(name: string, builtin: string): Arithmetic {
  return (left, right) =>
    resultOf(name, call(predeclared(builtin), expressionOf(left, name), expressionOf(right, name)));
}

export const add = (...terms: Operand<number>[]): Ref<number> => joined("add", "+", terms, "0");
export const mul = (...factors: Operand<number>[]): Ref<number> => joined("mul", "*", factors, "1");
export const sub: Arithmetic = (left, right) => joined("sub", "-", [left, right]);
/** The result is a float, even if the division leaves nothing over. */
export const div: Arithmetic = (left, right) => joined("div", "/", [left, right]);
export const quotient: Arithmetic = integerDivision("quotient", "quo");
export const remainder: Arithmetic = integerDivision("remainder", "rem");

/** Whether the value is there, with all that leads to it. */
export function isSet(value: Present<unknown>): Ref<boolean> {
  return resultOf("isSet", isPresent(expressionOf(value, "isSet")));
}

/** The number of items in a list, of fields in a map, or of bytes in a string. */
export function len(value: Reference<string | object>): Ref<number> {
  return resultOf("len", call(predeclared("len"), expressionOf(value, "len")));
}

/** @param pattern A regular expression in the syntax of Go. */
export function matches(value: Operand<string>, pattern: Operand<string>): Ref<boolean> {
  return joined("matches", "=~", [value, pattern]);
}

export function isIn<T extends Scalar>(
  value: Operand<T>,
  values: readonly NoInfer<Comparable<T>>[] | Reference<readonly Widened<T>[]>,
): Ref<boolean> {
  return resultOf(
    "isIn",
    call(imported("list", "Contains"), expressionOf(values, "isIn"), expressionOf(value, "isIn")),
  );
}

function partsOf(value: unknown): readonly (string | Expression)[] {
  const { term, shape, title } = referentOf(value, "str");
  if (value === null || shape.fields || (shape.kind && shape.kind !== "scalar")) {
    throw new KitError(
      `str takes strings, numbers and booleans, and \`${title}\` is none; lib.json.Marshal makes text of anything`,
    );
  }
  const expression = asExpression(term);
  if (expression.type === "token") return [expression.text];
  return expression.type === "string" ? expression.parts : [expression];
}

/** The tag for text with references in it. */
export function str(texts: TemplateStringsArray, ...values: Operand<string | number | boolean>[]): Ref<string> {
  if (!Array.isArray(texts)) throw new KitError("str is a tag; write str`...`");
  const parts = texts.flatMap((part, at) => [
    part ?? texts.raw[at],
    ...(at < values.length ? partsOf(values[at]) : []),
  ]);
  return resultOf("str", { type: "string", parts });
}
