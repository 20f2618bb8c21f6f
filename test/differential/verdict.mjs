// Our evaluator's answer in the oracle's form, and how two answers differ.
import { Unknown } from "../../src/base/data.ts";
import { Budget, LimitError } from "../../src/base/limits.ts";
import { compile } from "../../src/cue/eval/compile.ts";
import { toConcrete } from "../../src/cue/eval/export.ts";
import { dataExpression } from "../../src/cue/eval/expression.ts";
import { chosen } from "../../src/cue/eval/lookup.ts";
import { withBudget, withDialect } from "../../src/cue/eval/run.ts";
import { structExpression } from "../../src/cue/eval/synthesis.ts";
import { findConflict } from "../../src/cue/eval/validate.ts";
import { Bottom } from "../../src/cue/eval/value.ts";
import { Presence, vertexOf } from "../../src/cue/eval/vertex.ts";
import { toJsonText } from "../../src/cue/json.ts";
import { standardPackage } from "../../src/cue/stdlib/packages.ts";
import { parse } from "../../src/cue/syntax/parser.ts";
import { SourceError } from "../../src/cue/syntax/source-error.ts";
import { Target } from "../../src/oam/releases.ts";

const compiledTemplates = new Map();

/** As in the product, a template is compiled once and its inputs enter as data. */
export function rootOf({ source, template, inputs }, dialect = new Target()) {
  const options = { dialect, importPackage: (path) => standardPackage(path, dialect) };
  if (template === undefined) return vertexOf(compile(parse(source), options));
  const key = dialect.release + template;
  if (!compiledTemplates.has(key)) {
    if (compiledTemplates.size > 1000) compiledTemplates.clear();
    compiledTemplates.set(key, compile(parse(template), { ...options, supplied: Object.keys(inputs) }));
  }
  const fields = Object.entries(inputs).map(([name, data]) => [name, dataExpression(data)]);
  return vertexOf(compiledTemplates.get(key), structExpression(fields));
}

function exported(vertex) {
  const conflict = findConflict(vertex);
  if (conflict) return { error: "conflict", message: conflict.message };
  const value = toConcrete(vertex);
  if (value instanceof Unknown) return { skip: true };
  return value instanceof Bottom ? { error: "incomplete", message: value.message } : { json: toJsonText(value) };
}

function answerFor(testCase, target) {
  const root = rootOf(testCase, target);
  const answer = exported(root);
  if (answer.error === "conflict") return answer;
  const fields = (testCase.fields ?? []).map((name) => [name, chosen(root).find(name)]);
  const present = fields.filter(([, field]) => field?.presence === Presence.Regular);
  return { ...answer, fields: Object.fromEntries(present.map(([name, field]) => [name, exported(field)])) };
}

export function ourAnswer(testCase, release = "1.11") {
  const target = new Target(release);
  try {
    return withDialect(target, () => withBudget(new Budget(), () => answerFor(testCase, target)));
  } catch (error) {
    const isRefusal = error instanceof SourceError || error instanceof LimitError;
    return { error: isRefusal ? "conflict" : "crash", message: String(error) };
  }
}

/** Keeps each number's text, and sorts keys. */
function withoutOrder(json) {
  const quoted = json.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) =>
    token[0] === '"' ? token : `"#${token}"`,
  );
  const sorted = (_, value) => (value?.constructor === Object ? { fields: Object.entries(value).sort() } : value);
  return JSON.stringify(JSON.parse(quoted, sorted));
}

/** KubeVela needs no conflict anywhere, and concrete values only in the fields that it reads. */
function works({ error, fields = {} }) {
  const answers = Object.values(fields);
  return (
    error === undefined || (error === "incomplete" && answers.length > 0 && answers.every((field) => !field.error))
  );
}

/**
 * How our answer differs from CUE's, if it does: `refuses`, `admits`, `value`, `order` (of fields alone), `crash`, or
 * `cause`, where both fail and only one calls it a conflict.
 */
export function difference(ours, theirs) {
  if (ours.error === "crash") return "crash";
  if (ours.skip || theirs.skip) return undefined;
  if (works(ours) !== works(theirs)) return works(ours) ? "admits" : "refuses";
  if (!works(ours)) return (ours.error === "incomplete") === (theirs.error === "incomplete") ? undefined : "cause";
  if (ours.error !== theirs.error) return ours.error ? "refuses" : "admits";
  if (ours.json !== theirs.json) return withoutOrder(ours.json) === withoutOrder(theirs.json) ? "order" : "value";
  return Object.entries(theirs.fields ?? {})
    .map(([name, field]) => difference(ours.fields[name] ?? { error: "incomplete" }, field))
    .find(Boolean);
}
