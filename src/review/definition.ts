import { type DataObject, isDataObject } from "../base/data.js";
import { checkSize } from "../oam/application.js";
import type { Catalog } from "../oam/catalog.js";
import { type Definition, definitionKindOf, makeDefinition, textAt } from "../oam/definition.js";
import { typesOf } from "../oam/parameters/index.js";
import type { Target } from "../oam/releases.js";
import { compilationRemarks } from "./definition-checks/compilation.js";
import { contentRemarks } from "./definition-checks/contents.js";
import { healthProblems } from "./definition-checks/health.js";
import { markerRemarks } from "./definition-checks/markers.js";
import { referenceRemarks } from "./definition-checks/references.js";
import { type DefinitionProblem, placeRemarks } from "./definition-checks/remark.js";
import { resourceProblems, shapeProblems } from "./definition-checks/resource.js";
import { statusProblems } from "./definition-checks/status.js";
import { type Finding, limitProblem, toFindings } from "./finding.js";
import { acrossReleases, type Examination } from "./releases.js";
import type { ReviewSettings } from "./settings.js";

export interface DefinitionReviewOptions extends ReviewSettings {
  /** For the Packages that it imports and the revisions that it has had. */
  readonly catalog: Catalog;
  /** It was read from a `.cue` file, of which `vela def` asks more than the cluster asks of a resource. */
  readonly isCueFile?: boolean;
}

function templateProblems(definition: Definition, catalog: Catalog, target: Target): DefinitionProblem[] {
  const { template, spec } = definition;
  if (template === undefined) return [];
  const types = typesOf(definition, catalog);
  const remarks = compilationRemarks(definition, { catalog, target }, types);
  if (types !== undefined) {
    remarks.push(
      ...contentRemarks(definition, types, target),
      ...referenceRemarks(types.file, types, types.parameter()),
      ...markerRemarks(types),
    );
  }
  const isLegacy = textAt(spec, "schematic", "cue", "template") === undefined;
  return placeRemarks(
    remarks,
    template,
    isLegacy ? ["spec", "extension", "template"] : ["spec", "schematic", "cue", "template"],
  );
}

/** Bytes that are not UTF-8 were read as U+FFFD, which a file may also really hold. */
function encodingProblems({ resource, template = "" }: Definition): DefinitionProblem[] {
  if (!JSON.stringify(resource).includes("\ufffd")) return [];
  const words = {
    message: "the file seems not to be UTF-8, which CUE requires, and characters are lost",
    help: "save it as UTF-8",
  };
  const offset = template.indexOf("\ufffd");
  if (offset < 0) return [{ rule: "suspect-definition", place: { path: ["metadata"] }, ...words }];
  return placeRemarks([{ offset, ...words }], template, ["spec", "schematic", "cue", "template"]);
}

function examine(
  resource: DataObject,
  definition: Definition | undefined,
  options: DefinitionReviewOptions,
  target: Target,
): Examination {
  const { catalog, isCueFile = false } = options;
  const problems: DefinitionProblem[] = [];
  try {
    checkSize(resource);
    problems.push(...shapeProblems(resource, isCueFile).slice(0, 100));
    if (definition) {
      if (!problems.some(({ rule }) => rule === "invalid-definition"))
        problems.push(...resourceProblems(definition, catalog, target));
      if (isCueFile) problems.push(...encodingProblems(definition));
      problems.push(...templateProblems(definition, catalog, target));
      problems.push(...statusProblems(definition, typesOf(definition, catalog)?.parameter(), isCueFile, target));
      problems.push(...healthProblems(definition, { catalog, target }, problems));
    }
  } catch (error) {
    problems.push(limitProblem(error));
  }
  const type = textAt(resource, "metadata", "name");
  const namespace = textAt(resource, "metadata", "namespace") ?? catalog.systemNamespace;
  return { problems: problems.map((problem) => ({ ...problem, type })), namespace };
}

/** Judges a definition of any kind. It does no I/O, and answers bad input with findings. */
export function reviewDefinition(object: unknown, options: DefinitionReviewOptions): { findings: Finding[] } {
  const resource = isDataObject(object) ? object : {};
  const kind = definitionKindOf(resource.kind);
  const definition = kind && makeDefinition(kind, resource);
  const { problems, namespace } = acrossReleases(options, (target) => examine(resource, definition, options, target));
  return { findings: toFindings(problems, namespace, options) };
}
