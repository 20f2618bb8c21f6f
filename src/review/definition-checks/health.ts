// Status blocks that fail for every Application, judged with the parameters and the live objects unknown.
import { type Data, type DataObject, dataAt, isDataObject, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { Budget } from "../../base/limits.js";
import { toData } from "../../cue/eval/export.js";
import { withBudget } from "../../cue/eval/run.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import type { Definition } from "../../oam/definition.js";
import { hasStatusBlocks } from "../../oam/status-blocks.js";
import { type TemplateHost, templateOf } from "../../oam/template.js";
import { evaluateStatus } from "../../render/health.js";
import { liveView } from "../../render/live.js";
import { statusFaults } from "../health.js";
import type { DefinitionProblem } from "./remark.js";

const ANY = new Unknown("the Application");
const ANY_FIELDS: DataObject = { [UNKNOWN_REST]: ANY };

/** Only its kind is sure, since a trait may patch all the rest. */
function anyObjectLike(object: Data): Data {
  const [apiVersion, kind] = [dataAt(object, ["apiVersion"]), dataAt(object, ["kind"])];
  return typeof apiVersion === "string" && typeof kind === "string" ? liveView({ apiVersion, kind }) : ANY;
}

/** `output` and `outputs` as the status blocks may see them. */
function objectsOf(definition: Definition, host: TemplateHost): DataObject {
  const template = templateOf(definition, host);
  const root = template instanceof SourceError ? undefined : template.instantiate(ANY_FIELDS, ANY_FIELDS);
  const rendered = (label: string): Data | undefined => {
    const arc = root?.find(label);
    if (!root || root.unknown || root.error || arc?.doubt) return ANY;
    return arc && (toData(arc, []) ?? ANY);
  };
  const objects: DataObject = definition.kind === "trait" ? {} : { output: anyObjectLike(rendered("output") ?? ANY) };
  const outputs = rendered("outputs");
  if (isDataObject(outputs)) {
    objects.outputs = Object.fromEntries(Object.entries(outputs).map(([name, each]) => [name, anyObjectLike(each)]));
  } else if (outputs !== undefined) objects.outputs = ANY;
  return objects;
}

/** @param reported What the checks of the blocks' syntax have found, which is not said again. */
export function healthProblems(
  definition: Definition,
  host: TemplateHost,
  reported: readonly DefinitionProblem[],
): DefinitionProblem[] {
  if (!hasStatusBlocks(definition) || definition.isTerraform || !["component", "trait"].includes(definition.kind))
    return [];
  const status = withBudget(new Budget(), () => {
    const text = new Unknown(ANY.reason, true, "string");
    const context = { name: text, appName: text, appRevision: text, ...objectsOf(definition, host) };
    return evaluateStatus(definition, { context, parameter: ANY_FIELDS }, host);
  });
  return statusFaults(status)
    .filter(({ block }) => !reported.some(({ place }) => place.path.at(-1) === block))
    .map(({ rule, block, message }) => ({ rule, place: { path: ["spec", "status", block] }, message }));
}
