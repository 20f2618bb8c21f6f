// Most properties fit a type without references, which adds nothing to them. Checking and exporting such data needs no
// vertex for each of its parts. For a long list, those vertices would cost more in garbage collection than in work.
import { type Data, getOwn, isDataObject } from "../../base/data.js";
import { fitsConstants } from "./disjunction.js";
import { dataExpression, type Expression, type List, Op, type Struct } from "./expression.js";
import { run } from "./run.js";
import { scalarOfData } from "./unify.js";
import { isScalar } from "./value.js";
import { Conjunct, Presence, Status, Vertex } from "./vertex.js";

function fitsStruct({ declarations }: Struct, data: Data): boolean {
  if (isScalar(data) || !isDataObject(data) || data instanceof Map) return false;
  for (const field of declarations) {
    if (field.op !== Op.Field) return false;
    const value = getOwn(data, field.label);
    if (value === undefined ? field.presence !== Presence.Optional : !fits(field.value, value)) return false;
  }
  return Object.keys(data).every((key) => declarations.some((field) => field.op === Op.Field && field.label === key));
}

function fitsList({ items, rest }: List, data: Data): boolean {
  return Array.isArray(data) && items.length === 0 && rest !== undefined && data.every((item) => fits(rest, item));
}

function fits(type: Expression, data: Data): boolean {
  run.budget.spend(1);
  if (type.op === Op.Struct) return type.isLiteral && fitsStruct(type, data);
  if (type.op === Op.List) return type.isLiteral && fitsList(type, data);
  // The digits of a large integer are kept beside the data, and an export has to note them.
  const isLarge = typeof data === "number" && Math.abs(data) > Number.MAX_SAFE_INTEGER;
  return isScalar(data) && !isLarge && fitsConstants(type, scalarOfData(data));
}

export interface FittingData {
  readonly data: Data;
  readonly given: Conjunct;
  readonly type: Conjunct;
}

/** The struct or list of data in a vertex that nothing has looked into, if all else in it is a type that the data fits. */
export function fittingData({ status, conjuncts }: Vertex): FittingData | undefined {
  if (status !== Status.Fresh || conjuncts.length !== 2) return undefined;
  const at = conjuncts[0].expression.op === Op.Data ? 0 : 1;
  const given = conjuncts[at];
  const type = conjuncts[1 - at];
  if (given.expression.op !== Op.Data || given.closing?.matters || type.closing?.matters) return undefined;
  const data = given.expression.data as Data;
  return !isScalar(data) && fits(type.expression, data) ? { data, given, type } : undefined;
}

/** The items of a fitting list, which nothing holds on to once the caller is done with each. */
export function* passingItems(list: Vertex, { data, given, type }: FittingData): Generator<Vertex> {
  const rest = new Conjunct((type.expression as List).rest as Expression, type.env, type.closing, type.trail);
  for (const [at, item] of (data as Data[]).entries())
    yield new Vertex(list, at, [new Conjunct(dataExpression(item), undefined, given.closing, given.trail), rest]);
}
