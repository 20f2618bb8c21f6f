// Properties that a template declares and makes no use of. The evaluator marks each value that it reads, which costs
// nothing. A property left without that mark is then made unknown, and it is unused if the template gives the same.
import {
  type Data,
  type DataObject,
  firstUnknown,
  formatPath,
  getOwn,
  isDataObject,
  type Path,
  Unknown,
} from "../base/data.js";
import { toData } from "../cue/eval/export.js";
import { Op } from "../cue/eval/expression.js";
import { chosen } from "../cue/eval/lookup.js";
import { Vertex } from "../cue/eval/vertex.js";
import type { Expression } from "../cue/syntax/ast.js";
import { SourceError } from "../cue/syntax/source-error.js";
import { fieldName } from "../cue/syntax/walk.js";
import type { Problem } from "../diagnostics/problem.js";
import type { Definition } from "../oam/definition.js";
import { titleOf } from "../oam/providers/index.js";
import { statusReadsOf } from "../oam/status-blocks.js";
import { syntaxOf } from "../oam/syntax.js";
import { Template, templateOf } from "../oam/template.js";
import type { Use } from "../plan/delivery.js";
import type { Step } from "../plan/workflow.js";
import { regularFields } from "../render/part.js";
import type { StepRun } from "../steps/run.js";
import type { Scope } from "./scope.js";
import { problemOf } from "./subject.js";

/** Each takes an evaluation of its own to confirm. */
const MAX_SUSPECTS = 10;

const overlaps = (a: Path, b: Path): boolean => a.every((key, at) => at >= b.length || key === b[at]);

const isNamedByTemplate = ({ conjuncts }: Vertex): boolean =>
  conjuncts.some(({ field }) => field?.op === Op.Field && field.syntax !== undefined);

/** Whoever writes the default, or an empty list or map, loses nothing if it is passed over. */
function saysNothing(arc: Vertex, data: Data): boolean {
  if (typeof data === "object") return data === null || data instanceof Unknown || Object.keys(data).length === 0;
  const declared = arc.conjuncts.filter(({ expression }) => expression.op !== Op.Data);
  return toData(new Vertex(undefined, "", declared), []) === data;
}

/** Adds the outermost declared paths at which nothing was read. @returns Whether anything at or below `arc` was read. */
function findUnread(arc: Vertex, data: Data, path: (string | number)[], unread: Path[]): boolean {
  if (arc.isRead) return true;
  const before = unread.length;
  let isRead = false;
  let saysSomething = typeof data !== "object";
  if (Array.isArray(data) || isDataObject(data)) {
    const { items, arcs } = chosen(arc);
    for (const child of items ?? arcs ?? []) {
      const value = getOwn(data as DataObject, child.label as string);
      if (value === undefined) continue;
      path.push(child.label);
      isRead = findUnread(child, value, path, unread) || isRead;
      path.pop();
    }
    saysSomething = unread.length > before || !arcs?.some(isNamedByTemplate);
  }
  if (!isRead && path.length > 0 && saysSomething && isNamedByTemplate(arc) && !saysNothing(arc, data)) {
    unread.length = before;
    unread.push([...path]);
  }
  return isRead;
}

function withUnknownAt(data: Data, [key, ...below]: Path): Data {
  if (key === undefined) return new Unknown("a property", true);
  if (Array.isArray(data)) return data.with(key as number, withUnknownAt(data[key as number], below));
  return { ...(data as DataObject), [key]: withUnknownAt((data as DataObject)[key], below) };
}

/** All that the template gives, whether KubeVela applies it, patches with it or calls a provider with it. */
function resultOf(root: Vertex): Data {
  const fields = [...regularFields(root)].filter(([label]) => label !== "parameter" && label !== "context");
  return fields.map(([label, part]) => [label, part instanceof Vertex ? toData(part, []) : (part as Unknown)]);
}

/** A template that holds nothing but its parameters is a marker, which another controller reads from the Application. */
function isMarker(definition: Definition | undefined): boolean {
  const syntax = definition && syntaxOf(definition);
  if (!syntax || syntax instanceof SourceError) return true;
  const isEmpty = (value: Expression): boolean => value.type === "struct" && value.declarations.length === 0;
  return syntax.declarations.every(
    (node) => node.type === "field" && (/^(parameter$|#)/.test(fieldName(node) ?? "#") || isEmpty(node.value)),
  );
}

/** The definition's status blocks get the properties too, and so does every trait of a component. */
function isReadElsewhere(use: Use, path: Path, traits: readonly Use[], scope: Scope): boolean {
  const definition = scope.resolve(use);
  const reads = (definition ? statusReadsOf(definition) : []).map((read) =>
    read[0] === "context" ? read.slice(1) : read,
  );
  if (reads.some(([first = "parameter", ...rest]) => first === "parameter" && overlaps(rest, path))) return true;
  return [use, ...traits].some((each) => {
    const own = scope.resolve(each);
    const template = own && templateOf(own, scope);
    return (
      !(template instanceof Template) ||
      template.readsContext("components") ||
      (use.kind === "component" && template.readsContext("parameter"))
    );
  });
}

function unreadIn(root: Vertex, properties: DataObject): Path[] {
  const parameter = root.find("parameter");
  const unread: Path[] = [];
  if (parameter) findUnread(parameter, properties, [], unread);
  return unread;
}

/**
 * @param resultWith What the template gives for these properties. It is absent if a run-time value may hide a use, as
 * in a condition that cannot be decided. Only a property that the template's text never names is then unused.
 */
function confirmed(
  use: Use,
  unread: readonly Path[],
  traits: readonly Use[],
  scope: Scope,
  resultWith: ((properties?: DataObject) => Data) | undefined,
): Problem[] {
  const definition = scope.resolve(use) as Definition;
  if (isMarker(definition)) return [];
  const template = templateOf(definition, scope) as Template;
  const result = resultWith && JSON.stringify(resultWith());
  const isUnused = (path: Path): boolean =>
    resultWith
      ? JSON.stringify(resultWith(withUnknownAt(use.properties ?? {}, path) as DataObject)) === result
      : !template.readsAllParameters && !template.readsParameter([path[0]]);
  return unread
    .slice(0, MAX_SUSPECTS)
    .filter((path) => !isReadElsewhere(use, path, traits, scope) && isUnused(path))
    .map((path) => {
      const message = `\`${formatPath(path)}\` has no effect, since \`${use.type}\` makes no use of its value here`;
      const help = "remove it, or see in the template which other properties it needs";
      return problemOf(use, "unused-parameter", { ...use.originOf(path), atKey: true }, message, help);
    });
}

/**
 * @param root The template after it was rendered without a fault.
 * @param traits Those of the use's component.
 * @param instantiate The same template with other properties.
 */
export function unusedParameters(
  use: Use,
  root: Vertex,
  traits: readonly Use[],
  scope: Scope,
  instantiate: (properties: DataObject) => Vertex,
): Problem[] {
  const unread = use.properties ? unreadIn(root, use.properties) : [];
  if (unread.length === 0) return [];
  const result = resultOf(root);
  const resultWith = (properties?: DataObject): Data => (properties ? resultOf(instantiate(properties)) : result);
  return confirmed(use, unread, traits, scope, firstUnknown(result) ? undefined : resultWith);
}

/** All that a step does is make calls. */
function deedsOf({ calls, stop, hasMetUnknown }: StepRun): Data {
  return [hasMetUnknown, stop?.fault.message ?? "", calls.map(({ called, args }) => [titleOf(called), args])];
}

/**
 * @param start The template before its first call.
 * @param run It came to its end.
 * @param runWith The same step with other properties.
 */
export function unusedStepParameters(
  use: Use,
  { spec }: Step,
  start: Vertex,
  run: StepRun,
  scope: Scope,
  runWith: (properties: DataObject) => StepRun,
): Problem[] {
  const { outputs = [], inputs = [] } = spec;
  const scripts = [spec.if, ...outputs.map(({ valueFrom }) => valueFrom), ...inputs.map(({ from }) => from)];
  if (!use.properties || scripts.some((text) => text?.includes("parameter"))) return [];
  // The template is evaluated anew after each result, so a value may have been read in any round.
  const unreadAtEnd = unreadIn(run.root, use.properties).slice(0, MAX_SUSPECTS);
  const unreadAtStart = unreadAtEnd.length > 0 ? unreadIn(start, use.properties) : [];
  const unread = unreadAtStart.filter((path) => unreadAtEnd.some((other) => overlaps(path, other)));
  if (unread.length === 0) return [];
  const isAllKnown = !run.hasMetUnknown && !run.foreignCall && !firstUnknown(deedsOf(run));
  const resultWith = (properties?: DataObject): Data => deedsOf(properties ? runWith(properties) : run);
  const isTold = isAllKnown && run.calls.length > 0 && outputs.length === 0;
  return confirmed(use, unread, [], scope, isTold ? resultWith : undefined);
}
