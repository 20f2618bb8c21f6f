// The CEL library parses rules, and gives the arithmetic, conversions, and functions of strings and times. It is slow to
// load, so that waits for the first rule. Its own walk of a rule is not used, since that cannot count work, match with
// RE2, or leave an unknown value undecided.
import type { ASTNode, ParseResult } from "@marcbachmann/cel-js";
import { lazy, lazyModule } from "../../../base/lazy.js";
import { NotEvaluated } from "../allowance.js";
import { Failure, known, type Value } from "./values.js";

const library = lazyModule<typeof import("@marcbachmann/cel-js")>("@marcbachmann/cel-js");

const environment = lazy(
  () => new (library().Environment)({ unlistedVariablesAreDyn: true, enableOptionalTypes: true }),
);

const MAX_CACHED = 2000;
const MAX_RULE_LENGTH = 100_000;
const parsed = new Map<string, ParseResult | NotEvaluated>();

function parseAnew(text: string): ParseResult | NotEvaluated {
  try {
    return environment().parse(text);
  } catch (error) {
    if (error instanceof library().ParseError) return new NotEvaluated(`it does not parse (${error.summary})`);
    if (error instanceof RangeError) return new NotEvaluated("it is nested too deeply");
    throw error;
  }
}

function parse(text: string): ParseResult {
  if (text.length > MAX_RULE_LENGTH) throw new NotEvaluated(`it is longer than ${MAX_RULE_LENGTH} characters`);
  let result = parsed.get(text);
  if (!result) {
    result = parseAnew(text);
    if (parsed.size >= MAX_CACHED) parsed.clear();
    parsed.set(text, result);
  }
  if (result instanceof NotEvaluated) throw result;
  return result;
}

/** @throws NotEvaluated */
export function compile(text: string): ASTNode {
  return parse(text).ast;
}

/** The library's errors that the API server has too. Any other means that it lacks the function. */
const FAILURES = /_by_zero$|_out_of_range$|_conversion_error$|^numeric_overflow$/;

/** Evaluates one operation, such as `a + b` or `a.substring(b, c)`. */
export function byLibrary(operation: string, [a, b, c]: readonly Value[]): Value {
  try {
    return parse(operation)({ a: known(a), b: known(b), c: known(c) });
  } catch (error) {
    const { EvaluationError, TypeError: CelTypeError } = library();
    if (!(error instanceof EvaluationError || error instanceof CelTypeError || error instanceof RangeError))
      throw error;
    if (error instanceof RangeError) throw new NotEvaluated(error.message);
    throw FAILURES.test(error.code) ? new Failure(error.summary) : new NotEvaluated(error.summary);
  }
}
