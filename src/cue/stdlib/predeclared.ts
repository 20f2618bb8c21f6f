// The names that need no import.
import { Unknown } from "../../base/data.js";
import { Decimal } from "../decimal.js";
import { concreteArgument, known, listArgument, wrongArgument } from "../eval/call.js";
import { constant, type Expression, link, Op } from "../eval/expression.js";
import { chosen, concrete, membersOf } from "../eval/lookup.js";
import { applyBinary } from "../eval/operators.js";
import { run } from "../eval/run.js";
import { disjunctionExpression, expressionOf } from "../eval/synthesis.js";
import {
  BasicType,
  Bottom,
  Bound,
  Builtin,
  conflict,
  Fault,
  incomplete,
  isScalar,
  Kind,
  TOP,
  type Value,
} from "../eval/value.js";
import { Vertex, vertexOf } from "../eval/vertex.js";
import { type Scalar, toInt } from "../scalar.js";
import { countFits, fits, lacksFields } from "./matching.js";

function length([argument]: readonly Value[]): Value {
  const value = concreteArgument(argument, Kind.String | Kind.Bytes | Kind.List | Kind.Struct);
  if (value instanceof Vertex) return known(membersOf(value, "skip")).length;
  if (typeof value === "string") return Buffer.byteLength(value);
  return value instanceof Uint8Array ? value.length : wrongArgument(value, "a string, a list or a struct");
}

function close([argument]: readonly Value[]): Value {
  const alone = concrete(argument);
  const lacksData =
    alone instanceof Bottom &&
    alone.fault === Fault.Incomplete &&
    argument instanceof Vertex &&
    chosen(argument).isStruct;
  const struct =
    alone instanceof Unknown || (lacksData && run.dialect.has("oldClosedness"))
      ? argument
      : concreteArgument(argument, Kind.Struct);
  return vertexOf({ op: Op.Close, operand: expressionOf(struct) });
}

function and([list]: readonly Value[]): Value {
  const items = listArgument(list);
  return items.length === 0 ? TOP : vertexOf({ op: Op.Conjunction, operands: items.map(link) });
}

function or([list]: readonly Value[]): Value {
  const alternatives = listArgument(list).map((item) => ({ value: link(item), isDefault: false }));
  if (alternatives.length === 0) return incomplete("`or` got an empty list");
  return vertexOf(disjunctionExpression(alternatives));
}

function division(operator: "div" | "mod" | "quo" | "rem"): Builtin {
  return new Builtin(operator, 2, 2, (args) => {
    const [a, b] = args.map((arg) => concreteArgument(arg, Kind.Int));
    return isScalar(a) && isScalar(b) ? applyBinary(operator, a, b) : wrongArgument(isScalar(a) ? b : a, "an int");
  });
}

function userError([argument]: readonly Value[]): Value {
  const text = concreteArgument(argument);
  return typeof text === "string" ? conflict(text) : wrongArgument(text, "a string");
}

function matchN([value, count, list]: readonly Value[]): Value {
  const schemas = listArgument(list);
  const verdict = countFits(
    count,
    schemas.map((schema) => fits(value, schema)),
  );
  // In a definition, the fields that a schema requires are still to come.
  const mayFitLater = verdict === false && schemas.some((schema) => lacksFields(value, schema));
  return mayFitLater ? incomplete("it lacks the fields that would satisfy matchN") : verdict;
}

function matchIf([value, condition, then, otherwise]: readonly Value[]): Value {
  const schema = known(fits(value, condition)) ? then : otherwise;
  const verdict = fits(value, schema);
  return verdict === false && lacksFields(value, schema)
    ? incomplete("it lacks the fields that would satisfy matchIf")
    : verdict;
}

function range(kinds: Kind, lowest: Scalar, highest?: Scalar): Expression {
  const bounds = [new Bound(">=", lowest), ...(highest === undefined ? [] : [new Bound("<=", highest)])];
  return { op: Op.Conjunction, operands: [new BasicType(kinds), ...bounds].map(constant) };
}

function createNames(): Map<string, Expression> {
  const names = new Map<string, Expression>();
  const types = {
    bool: Kind.Bool,
    int: Kind.Int,
    float: Kind.Float,
    number: Kind.Number,
    string: Kind.String,
    bytes: Kind.Bytes,
  };
  for (const [name, kinds] of Object.entries(types)) names.set(name, constant(new BasicType(kinds)));
  for (const bits of [8n, 16n, 32n, 64n, 128n]) {
    names.set(`int${bits}`, range(Kind.Int, toInt(-(1n << (bits - 1n))), toInt((1n << (bits - 1n)) - 1n)));
    names.set(`uint${bits}`, range(Kind.Int, 0, toInt((1n << bits) - 1n)));
  }
  names.set("uint", range(Kind.Int, 0));
  names.set("rune", range(Kind.Int, 0, 0x10ffff));
  const largestFloats = {
    float32: "3.40282346638528859811704183484516925440e+38",
    float64: "1.797693134862315708145274237317043567981e+308",
  };
  for (const [name, text] of Object.entries(largestFloats)) {
    names.set(name, range(Kind.Number, Decimal.parse(text).negate(), Decimal.parse(text)));
  }
  const builtins = [
    new Builtin("len", 1, 1, length),
    new Builtin("close", 1, 1, close),
    new Builtin("and", 1, 1, and),
    new Builtin("or", 1, 1, or),
    new Builtin("error", 1, 1, userError),
    new Builtin("matchN", 3, 3, matchN, Kind.Top, true),
    new Builtin("matchIf", 4, 4, matchIf, Kind.Top, true),
    ...(["div", "mod", "quo", "rem"] as const).map(division),
  ];
  for (const builtin of builtins) names.set(builtin.name, constant(builtin));
  return names;
}

let names: Map<string, Expression> | undefined;

/** Each name can also be written with `__` in front, where a field hides it. */
export function predeclared(name: string): Expression | undefined {
  names ??= createNames();
  return names.get(name.startsWith("__") ? name.slice(2) : name);
}
