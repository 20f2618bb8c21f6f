// Tests values against schemas, for the validators that do so.
import { Unknown } from "../../base/data.js";
import { constant, type Expression } from "../eval/expression.js";
import { isRegular } from "../eval/label.js";
import { chosen } from "../eval/lookup.js";
import { run } from "../eval/run.js";
import { expressionOf, listExpression, structExpression } from "../eval/synthesis.js";
import { findConflict, findUnknown } from "../eval/validate.js";
import type { Value } from "../eval/value.js";
import { Presence, Vertex, vertexOf } from "../eval/vertex.js";

export function isFinal(start: Vertex): boolean {
  const vertex = chosen(start);
  if (vertex.error || vertex.validatorFault) return false;
  return (vertex.items ?? vertex.arcs ?? []).every((child) => {
    if (typeof child.label === "string" && !isRegular(child.label)) return true;
    return child.presence === Presence.Regular ? isFinal(child) : child.presence !== Presence.Required;
  });
}

/** The data alone, with defaults taken: the value's own conjuncts would bring along the validator that is asking. */
function contentOf(value: Value): Expression {
  const vertex = value instanceof Vertex ? chosen(value) : undefined;
  run.budget.spend(1);
  if (vertex?.scalar !== undefined) return constant(vertex.scalar);
  if (!vertex || vertex.error || vertex.unknown || !(vertex.items || vertex.isStruct)) return expressionOf(value);
  if (vertex.items) return listExpression(vertex.items.map(contentOf));
  const fields = (vertex.arcs ?? []).filter(({ presence }) => presence <= Presence.Doubtful);
  return structExpression(
    fields.map((arc) => [
      arc.label as string,
      arc.presence === Presence.Regular ? contentOf(arc) : constant(arc.doubt as Unknown),
    ]),
  );
}

/** Whether a value unifies with a schema, leaving no required field unset. */
export function fits(value: Value, schema: Value): boolean | Unknown {
  const both = vertexOf(contentOf(value), expressionOf(schema));
  if (findConflict(both)) return false;
  return findUnknown(both)?.derived() ?? isFinal(both);
}

/** Whether a value does not fit a schema yet, though nothing in it conflicts. */
export function lacksFields(value: Value, schema: Value): boolean {
  const both = vertexOf(contentOf(value), expressionOf(schema));
  return !findConflict(both) && !isFinal(both);
}

/** Whether the number of fits is one that `count`, such as `>0`, admits. */
export function countFits(count: Value, verdicts: readonly (boolean | Unknown)[]): boolean | Unknown {
  const unknown = verdicts.find((verdict) => verdict instanceof Unknown);
  return unknown ?? !findConflict(vertexOf(expressionOf(count), constant(verdicts.filter(Boolean).length)));
}
