// Evaluates the CUE that users write in a workflow: a `valueFrom` or an `if`.
import { type Data, Unknown, type ValueType } from "../base/data.js";
import { compile } from "../cue/eval/compile.js";
import { type Flaw, toData } from "../cue/eval/export.js";
import type { Expression } from "../cue/eval/expression.js";
import { labelOf } from "../cue/eval/label.js";
import { chosen } from "../cue/eval/lookup.js";
import { structExpression } from "../cue/eval/synthesis.js";
import { KINDS_OF_TYPES } from "../cue/eval/unify.js";
import { type Bottom, Fault, incomplete, type Kind } from "../cue/eval/value.js";
import { type Vertex, vertexOf } from "../cue/eval/vertex.js";
import { standardPackage } from "../cue/stdlib/packages.js";
import type * as ast from "../cue/syntax/ast.js";
import { parse } from "../cue/syntax/parser.js";
import { SourceError } from "../cue/syntax/source-error.js";
import { walk } from "../cue/syntax/walk.js";
import type { Target } from "../oam/releases.js";

/** The value of a name that the text does not declare itself, if it has one. */
export type Names = (name: string) => Expression | undefined;

const RESULT = "the value";

/** The names of a chain such as `status["build"].phase` or `list[0]`. */
export function chainOf(node: ast.Expression): (string | number)[] | undefined {
  if (node.type === "identifier") return [node.name];
  if (node.type !== "selector" && node.type !== "index") return undefined;
  const key = node.type === "selector" ? node.label.name : node.index.type === "literal" && node.index.value;
  const head = typeof key === "string" || typeof key === "number" ? chainOf(node.target) : undefined;
  return head && [...head, key as string | number];
}

/** The text's one expression, unless it is a series of declarations. */
export function expressionIn({ declarations }: ast.SourceFile): ast.Expression | undefined {
  const [only] = declarations;
  return declarations.length === 1 && only.type === "embedding" ? only.expression : undefined;
}

/** @returns The value, or why it has none. */
export function evaluateScript(file: ast.SourceFile, names: Names, target: Target): Vertex | Bottom {
  const supplied = new Map<string, Expression>();
  walk(file.declarations, (node) => {
    const isFree = node.type === "identifier" && !file.imports.some(({ name }) => name === node.name);
    const value = isFree && !supplied.has(node.name) ? names(node.name) : undefined;
    if (isFree && value) supplied.set(node.name, value);
  });
  const [frame] = parse(`"${RESULT}": {}`).declarations as [ast.Field];
  const value = expressionIn(file) ?? { ...(frame.value as ast.StructLiteral), declarations: file.declarations };
  try {
    const compiled = compile(
      { ...file, declarations: [{ ...frame, value }] },
      { importPackage: (path) => standardPackage(path, target), supplied: [...supplied.keys()], dialect: target },
    );
    const result = chosen(
      chosen(
        vertexOf(compiled, structExpression([...supplied].map(([name, each]) => [labelOf(name, false), each]))),
      ).find(RESULT) as Vertex,
    );
    return result.error ?? result;
  } catch (error) {
    if (error instanceof SourceError) return incomplete(error.message);
    throw error;
  }
}

/** The narrowest type that covers the kinds. */
export function typeOf(kinds: Kind): ValueType | undefined {
  return (Object.keys(KINDS_OF_TYPES) as ValueType[]).find((type) => (kinds & ~KINDS_OF_TYPES[type]) === 0);
}

/** The value as data. One that is not concrete, or not known, is an unknown of its type. */
export function dataOfScript(vertex: Vertex, reason: string): Data | Bottom {
  const flaws: Flaw[] = [];
  const data = toData(vertex, flaws);
  const conflict = flaws.find(({ error }) => error.fault === Fault.Conflict);
  if (conflict) return conflict.error;
  return flaws.length > 0 || data instanceof Unknown ? new Unknown(reason, true, typeOf(vertex.kinds)) : data;
}
