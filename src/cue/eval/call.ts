// Calls builtins, and converts their arguments.
import { Unknown } from "../../base/data.js";
import { MAX_STRING_LENGTH } from "../../base/limits.js";
import { Decimal } from "../decimal.js";
import type { Concrete } from "../scalar.js";
import { type Argument, BuiltinError, type ParameterKind, type PureFunction, Unsupported } from "../stdlib/builtin.js";
import { describe } from "./describe.js";
import { chargeForText, evaluate, refuse } from "./evaluate.js";
import { toConcrete } from "./export.js";
import { type Call, closes, type Expression } from "./expression.js";
import { concrete } from "./lookup.js";
import { isNumeric } from "./operators.js";
import { run } from "./run.js";
import { valueOfData } from "./synthesis.js";
import { Bottom, Builtin, conflict, incomplete, isScalar, Kind, type Operand, Validator, type Value } from "./value.js";
import { Conjunct, type Env, Vertex } from "./vertex.js";

/** Thrown inside a builtin to end the call with this result. It is no `Error`, which would record a stack. */
export class Halt {
  constructor(readonly result: Bottom | Unknown) {}
}

export function call(expression: Call, env: Env | undefined): Value {
  const callee = evaluate(expression.callee, env);
  if (callee instanceof Bottom || callee instanceof Unknown) return refuse(callee, "a function");
  if (!(callee instanceof Builtin)) return conflict(() => `cannot call ${describe(callee)}`);
  const args = expression.args.map((arg) => (callee.name === "len" ? evaluate(arg, env) : argument(arg, env)));
  if (callee.validates && args.length === callee.minArguments - 1) {
    return args.find((arg) => arg instanceof Bottom) ?? new Validator(callee, args);
  }
  if (args.length < callee.minArguments || args.length > callee.maxArguments) {
    return conflict(`${callee.name} takes ${callee.maxArguments} arguments, and got ${args.length}`);
  }
  return invoke(callee, args);
}

function argument(expression: Expression, env: Env | undefined): Value {
  const value = evaluate(expression, env);
  // A definition stays closed when a builtin unifies it with something.
  if (!closes(expression) || !(value instanceof Vertex)) return value;
  return new Vertex(undefined, "", [new Conjunct(expression, env, undefined, run.trail)]);
}

export function invoke(builtin: Builtin, args: readonly Value[]): Value {
  run.budget.spend(2);
  try {
    return builtin.run(args);
  } catch (error) {
    if (error instanceof Halt) return error.result;
    if (error instanceof BuiltinError) return conflict(`${builtin.name}: ${error.message}`);
    if (error instanceof Unsupported) return new Unknown(`${builtin.name} (${error.message})`);
    throw error;
  }
}

/** Ends the call if this is an error or unknown. */
export function known<T>(value: T | Bottom | Unknown): T {
  if (value instanceof Bottom || value instanceof Unknown) throw new Halt(refuse(value, "an argument"));
  return value;
}

export function concreteArgument(value: Value, wanted?: Kind): Exclude<Operand, Bottom | Unknown> {
  if (value instanceof Vertex || isScalar(value) || value instanceof Bottom || value instanceof Unknown)
    return known(concrete(value, wanted));
  throw new Halt(incomplete(() => `${describe(value)} is not a concrete argument`));
}

export function wrongArgument(value: Value, wanted: string): never {
  throw new BuiltinError(`expected ${wanted}, got ${describe(value)}`);
}

export function listArgument(value: Value): Vertex[] {
  const list = concreteArgument(value, Kind.List);
  return list instanceof Vertex && list.items ? list.items : wrongArgument(list, "a list");
}

export function intArgument(value: Value): number {
  const int = concreteArgument(value, Kind.Int);
  if (typeof int === "number") return int;
  return typeof int === "bigint" && BigInt.asIntN(64, int) === int
    ? Number(int)
    : wrongArgument(int, "an int of 64 bits");
}

function convert(kind: ParameterKind, argument: Value): Argument {
  if (kind === "int") return intArgument(argument);
  if (kind === "strings") return listArgument(argument).map((item) => convert("string", item) as string);
  if (kind === "numbers") return listArgument(argument).map((item) => convert("number", item) as number);
  const value = concreteArgument(argument, KINDS_OF_PARAMETERS[kind]);
  if (kind === "data") return value instanceof Vertex ? known(toConcrete(value)) : value;
  if (!isScalar(value)) return wrongArgument(value, kind);
  if (typeof value === "string") run.budget.spend(value.length >>> 6);
  if (kind === "bool" && typeof value === "boolean") return value;
  if (kind === "string" && typeof value === "string") return value;
  if (kind === "bytes" && typeof value === "string") return Buffer.from(value);
  if (kind === "bytes" && value instanceof Uint8Array) return value;
  if (kind === "bigint" && (typeof value === "number" || typeof value === "bigint")) return BigInt(value);
  if (kind === "number" && isNumeric(value)) return value;
  if (kind === "double" && isNumeric(value)) return value instanceof Decimal ? value.toNumber() : Number(value);
  return wrongArgument(value, kind === "bigint" ? "int" : kind === "double" ? "number" : kind);
}

const KINDS_OF_PARAMETERS: Readonly<Record<ParameterKind, Kind>> = {
  bool: Kind.Bool,
  string: Kind.String,
  bytes: Kind.String | Kind.Bytes,
  int: Kind.Int,
  bigint: Kind.Int,
  double: Kind.Number,
  number: Kind.Number,
  strings: Kind.List,
  numbers: Kind.List,
  data: Kind.Top,
};

export function pureBuiltin(name: string, { parameters, defaults, validates, run: compute }: PureFunction): Builtin {
  const required = parameters.length - defaults.length;
  const runPure = (args: readonly Value[]): Value => {
    const values = parameters.map((kind, at) => (at < args.length ? convert(kind, args[at]) : defaults[at - required]));
    const result: Concrete = compute(...(values as never[]));
    if (typeof result === "string" || result instanceof Uint8Array) chargeForText(result.length);
    else if (Array.isArray(result)) chargeForText(Math.min(MAX_STRING_LENGTH, 32 * result.length));
    return valueOfData(result);
  };
  return new Builtin(name, required, parameters.length, runPure, validates ? KINDS_OF_PARAMETERS[parameters[0]] : 0);
}
