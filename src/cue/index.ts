import { formatPath, Unknown } from "../base/data.js";
import { Budget, LimitError } from "../base/limits.js";
import { compile } from "./eval/compile.js";
import { type Flaw, locateConflict, toConcrete, toData } from "./eval/export.js";
import { withBudget } from "./eval/run.js";
import { Bottom } from "./eval/value.js";
import { vertexOf } from "./eval/vertex.js";
import { toJsonText } from "./json.js";
import { standardPackage } from "./stdlib/packages.js";
import { parse } from "./syntax/parser.js";
import { positionAt, SourceError } from "./syntax/source-error.js";

function exportSource(source: string): string {
  const root = vertexOf(compile(parse(source), { importPackage: standardPackage }));
  const value = toConcrete(root);
  if (value instanceof Unknown) throw new Error(`${value.reason} is not supported`);
  if (!(value instanceof Bottom)) return toJsonText(value);
  const conflict = locateConflict(root);
  const flaws: Flaw[] = conflict ? [conflict] : [];
  if (!conflict) toData(root, flaws);
  const { path, error } = flaws[0] ?? { path: [], error: value };
  throw new Error(path.length > 0 ? `${formatPath(path)}: ${error.message}` : error.message);
}

/**
 * The JSON text that `cue export` gives.
 * @throws Error that says where and why, if the source is wrong or not concrete.
 */
export function exportCue(source: string): string {
  try {
    return withBudget(new Budget(), () => exportSource(source));
  } catch (error) {
    if (error instanceof RangeError && error.message.includes("call stack"))
      throw new LimitError("evaluation is nested too deeply");
    if (!(error instanceof SourceError)) throw error;
    const { line, column } = positionAt(source, error.offset);
    throw new SourceError(`${line}:${column}: ${error.message}`, error.offset);
  }
}
