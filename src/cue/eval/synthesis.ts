// Builds values that no text declares: the results of builtins, and the inputs of a program.
import type { Data } from "../../base/data.js";
import type { Concrete } from "../scalar.js";
import {
  constant,
  type Disjunction,
  dataExpression,
  type Expression,
  type Field,
  type List,
  link,
  Op,
  type Struct,
} from "./expression.js";
import { isScalar, type Value } from "./value.js";
import { Presence, Vertex, vertexOf } from "./vertex.js";

export function expressionOf(value: Value): Expression {
  return value instanceof Vertex ? link(value) : constant(value);
}

export function valueOfData(data: Data | Concrete): Value {
  return isScalar(data) ? data : vertexOf(dataExpression(data));
}

export function listExpression(items: readonly Expression[]): List {
  return { op: Op.List, isLiteral: false, shared: undefined, items, rest: undefined, hasComprehension: false };
}

export function disjunctionExpression(alternatives: Disjunction["alternatives"]): Disjunction {
  const hasDefault = alternatives.some(({ isDefault }) => isDefault);
  return { op: Op.Disjunction, isLiteral: false, shared: undefined, alternatives, hasDefault, isSelfContained: false };
}

export function listOf(items: readonly Vertex[]): Vertex {
  return vertexOf(listExpression(items.map(link)));
}

/** A struct of regular fields, which counts as written after all text. */
export function structExpression(fields: Iterable<readonly [string, Expression]>): Struct {
  const declarations: Field[] = [];
  for (const [label, value] of fields) {
    declarations.push({ op: Op.Field, label, presence: Presence.Regular, value, syntax: undefined });
  }
  return {
    op: Op.Struct,
    isLiteral: false,
    shared: undefined,
    declarations,
    isStrict: true,
    isBody: false,
    isInBody: false,
    hasEmbeddings: false,
    hasEllipsis: false,
    offset: Number.MAX_SAFE_INTEGER,
  };
}
