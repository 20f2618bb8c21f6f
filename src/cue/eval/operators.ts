// Operators on scalars.
import { Unknown } from "../../base/data.js";
import { Decimal } from "../decimal.js";
import { compileRegexp } from "../regexp.js";
import { type Int, type Scalar, toInt } from "../scalar.js";
import { BuiltinError, Unsupported } from "../stdlib/builtin.js";
import { compareText } from "../stdlib/text.js";
import type { BoundOperator } from "../syntax/ast.js";
import { describeScalar } from "./describe.js";
import { chargeForText } from "./evaluate.js";
import type { ScalarOperator, Unary } from "./expression.js";
import { run } from "./run.js";
import { type Bottom, Bound, conflict, Kind, kindOf } from "./value.js";

type Numeric = Int | Decimal;

function isInt(value: Scalar): value is Int {
  return typeof value === "number" || typeof value === "bigint";
}

export function isNumeric(value: Scalar): value is Numeric {
  return isInt(value) || value instanceof Decimal;
}

/** The sign of `a - b`, if the two have an order. */
export function compareScalars(a: Scalar, b: Scalar): number | undefined {
  if (isInt(a) && isInt(b)) return a < b ? -1 : a > b ? 1 : 0;
  if (isNumeric(a) && isNumeric(b)) return Decimal.from(a).compare(Decimal.from(b));
  if (typeof a === "string" && typeof b === "string") return compareText(a, b);
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b);
  return undefined;
}

export function areEqualScalars(a: Scalar, b: Scalar): boolean {
  return a === b || ((typeof a === "object" || typeof b === "object") && compareScalars(a, b) === 0);
}

export function applyUnary(operator: Unary["operator"], value: Scalar): Scalar | Bottom {
  if (operator === "!" && typeof value === "boolean") return !value;
  if (operator === "+" && isNumeric(value)) return value;
  if (operator === "-" && isInt(value)) return value === 0 ? 0 : -value;
  if (operator === "-" && value instanceof Decimal) return value.negate();
  return conflict(`cannot apply ${operator} to ${describeScalar(value)}`);
}

export function makeBound(operator: BoundOperator, limit: Scalar): Bound | Bottom {
  const kind = kindOf(limit);
  const texts = Kind.String | Kind.Bytes;
  const kinds = operator === "!=" ? Kind.Top & ~Kind.Bool : operator.endsWith("~") ? texts : texts | Kind.Number;
  return kind & kinds
    ? new Bound(operator, limit)
    : conflict(`cannot use ${describeScalar(limit)} in a bound ${operator}`);
}

export function applyBinary(operator: ScalarOperator, a: Scalar, b: Scalar): Scalar | Bottom | Unknown {
  const result = tryBinary(operator, a, b);
  if (result !== undefined) return result;
  return conflict(() => `cannot apply ${operator} to ${describeScalar(a)} and ${describeScalar(b)}`);
}

function tryBinary(operator: ScalarOperator, a: Scalar, b: Scalar): Scalar | Bottom | Unknown | undefined {
  switch (operator) {
    case "==":
    case "!=": {
      const areComparable = a === null || b === null || kindOf(a) === kindOf(b) || (isNumeric(a) && isNumeric(b));
      return areComparable ? areEqualScalars(a, b) === (operator === "==") : undefined;
    }
    case "&&":
    case "||":
      if (typeof a !== "boolean" || typeof b !== "boolean") return undefined;
      return operator === "&&" ? a && b : a || b;
    case "<":
    case "<=":
    case ">":
    case ">=": {
      const sign = compareScalars(a, b);
      if (sign === undefined) return undefined;
      return sign === 0 ? operator.length === 2 : sign < 0 === (operator[0] === "<");
    }
    case "=~":
    case "!~":
      return match(a, b, operator === "=~");
    case "+":
    case "-":
    case "*":
      if (isInt(a) && isInt(b)) return intArithmetic(operator, a, b);
      if (isNumeric(a) && isNumeric(b)) return floatArithmetic(operator, Decimal.from(a), Decimal.from(b));
      if (operator === "*") return isInt(a) ? repeat(b, a) : isInt(b) ? repeat(a, b) : undefined;
      return operator === "+" ? concatenate(a, b) : undefined;
    case "/":
      if (!isNumeric(a) || !isNumeric(b)) return undefined;
      return Decimal.from(b).isZero() ? conflict("division by zero") : Decimal.from(a).divide(Decimal.from(b));
    default:
      return isInt(a) && isInt(b) ? divideInts(operator, BigInt(a), BigInt(b)) : undefined;
  }
}

function match(text: Scalar, pattern: Scalar, wanted: boolean): boolean | Bottom | Unknown | undefined {
  const asText = (value: Scalar): Scalar => (value instanceof Uint8Array ? Buffer.from(value).toString() : value);
  const [subject, source] = [asText(text), asText(pattern)];
  if (typeof subject !== "string" || typeof source !== "string") return undefined;
  run.budget.spend(1 + (subject.length >>> 5));
  try {
    return compileRegexp(source).test(subject) === wanted;
  } catch (error) {
    if (error instanceof BuiltinError) return conflict(error.message);
    if (error instanceof Unsupported) return new Unknown(error.message);
    throw error;
  }
}

function intArithmetic(operator: "+" | "-" | "*", a: Int, b: Int): Int {
  if (typeof a === "number" && typeof b === "number") {
    const result = operator === "+" ? a + b : operator === "-" ? a - b : a * b;
    if (Number.isSafeInteger(result)) return result === 0 ? 0 : result;
  }
  const [x, y] = [BigInt(a), BigInt(b)];
  const result = operator === "+" ? x + y : operator === "-" ? x - y : x * y;
  // Repeated squaring doubles the size of a number at every step.
  run.budget.spend(result.toString(16).length);
  return toInt(result);
}

function floatArithmetic(operator: "+" | "-" | "*", a: Decimal, b: Decimal): Decimal {
  return operator === "+" ? a.add(b) : operator === "-" ? a.subtract(b) : a.multiply(b);
}

/** `quo` and `rem` round towards zero; `div` and `mod` leave a remainder that is never negative. */
function divideInts(operator: "div" | "mod" | "quo" | "rem", a: bigint, b: bigint): Int | Bottom {
  if (b === 0n) return conflict("division by zero");
  if (operator === "quo") return toInt(a / b);
  if (operator === "rem") return toInt(a % b);
  const remainder = a % b < 0n ? (a % b) + (b < 0n ? -b : b) : a % b;
  return toInt(operator === "mod" ? remainder : (a - remainder) / b);
}

function concatenate(a: Scalar, b: Scalar): Scalar | undefined {
  if (typeof a === "string" && typeof b === "string") {
    chargeForText(a.length + b.length);
    return a + b;
  }
  if (!(a instanceof Uint8Array && b instanceof Uint8Array)) return undefined;
  chargeForText(a.length + b.length);
  return Buffer.concat([a, b]);
}

function repeat(text: Scalar, times: Int): Scalar | undefined {
  if (times < 0 || !(typeof text === "string" || text instanceof Uint8Array)) return undefined;
  if (text.length === 0) return text;
  chargeForText(text.length * Number(times));
  return typeof text === "string" ? text.repeat(Number(times)) : Buffer.alloc(text.length * Number(times), text);
}
