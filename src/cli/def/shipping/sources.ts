// From the files that `def apply` is given to vetted resources.
import { type DataObject, isDataObject } from "../../../base/data.js";
import { UserError } from "../../../base/errors.js";
import { listNames } from "../../../base/nearest.js";
import { SourceText } from "../../../base/source-text.js";
import { Checker } from "../../../files/checker.js";
import { type Input, readInputs, STANDARD_INPUT } from "../../../files/inputs.js";
import { classify } from "../../../files/kinds.js";
import type { Catalog } from "../../../oam/catalog.js";
import { readCueDefinition } from "../../../oam/cue-file.js";
import { textAt } from "../../../oam/definition.js";
import { PlacementError, placementOf } from "../../../oam/placement.js";
import { plural } from "../../../report/terminal.js";
import { formatFindings } from "../../../report/text.js";
import type { ReviewSettings } from "../../../review/settings.js";
import { isCueFile } from "../../../sources/definition-files.js";
import { parseManifests } from "../../../yaml/manifest.js";
import { printAside, tell, usesColour, warn } from "../../output.js";
import { titleOf } from "./cluster.js";

export interface Written {
  readonly file: string;
  /** With the namespace that it goes to. */
  readonly resource: DataObject;
}

/** Standard input has no name to tell its form by, but no manifest has `template` at its top. */
const isCueForm = (text: string): boolean => /^"?template"?[ \t]*:/m.test(text);

export async function readDefinitionInputs(paths: readonly string[]): Promise<Input[]> {
  return (await readInputs(paths)).map((input) =>
    input.file === STANDARD_INPUT && isCueForm(input.text) ? { ...input, file: `${STANDARD_INPUT}.cue` } : input,
  );
}

function objectsIn({ file, text }: Input): DataObject[] {
  const values = isCueFile(file)
    ? [readCueDefinition(text, { tidy: true })?.resource]
    : parseManifests(new SourceText(file, text)).manifests.map(({ value }) => value);
  return values.filter(isDataObject);
}

const isDefinition = (value: DataObject): boolean => classify(value) === "definition";

/** A CRD or a Package often lies beside the definitions that need it, and its author may take it for applied. */
function noteOtherObjects(inputs: readonly Input[]): void {
  const isOther = (value: DataObject): boolean => "kind" in value && !isDefinition(value);
  const files = inputs.filter((input) => objectsIn(input).some(isOther)).map(({ file }) => file);
  if (files.length > 0)
    tell("note", `only definitions are applied, and not the other objects in ${listNames(files, 5)}`);
}

/** @param stated The namespace of `-n`. As with kubectl, a file may not name another. */
export function definitionsIn(inputs: readonly Input[], stated: string | undefined, fallback: string): Written[] {
  return inputs.flatMap((input) =>
    objectsIn(input)
      .filter(isDefinition)
      .map((resource) => {
        const namespace = textAt(resource, "metadata", "namespace") ?? fallback;
        if (stated !== undefined && namespace !== stated) {
          throw new UserError(
            `${input.file} names the namespace ${namespace}, and -n names ${stated}`,
            "leave one out",
          );
        }
        return {
          file: input.file,
          resource: { ...resource, metadata: { ...(resource.metadata as DataObject), namespace } },
        };
      }),
  );
}

/** The faults that only matter once definitions are applied together. */
function applyingFaults(written: readonly Written[]): string[] {
  const faults: string[] = [];
  const files = new Map<string, string>();
  for (const { file, resource } of written) {
    const title = titleOf(resource);
    if (files.has(title)) faults.push(`${title} is given twice, in ${files.get(title)} and in ${file}`);
    files.set(title, file);
    try {
      placementOf(resource);
    } catch (error) {
      if (!(error instanceof PlacementError)) throw error;
      faults.push(`${file}: ${error.message}`);
    }
  }
  return faults;
}

/** Prints what `def vet` would find, and says whether all may be applied. */
export function vet(
  inputs: readonly Input[],
  written: readonly Written[],
  catalog: Catalog,
  settings: ReviewSettings,
): boolean {
  const job = { ...settings, sources: { files: [] }, own: [], namespace: "default", only: "definitions" } as const;
  const checker = new Checker(job, warn, catalog.with(written.map(({ resource }) => resource)));
  const outcomes = inputs.map((input) => checker.check(input));
  const results = outcomes.flatMap((outcome) => outcome.results);
  printAside(formatFindings(results, usesColour({}, "stderr")));
  const faults = applyingFaults(written);
  for (const fault of faults) tell("error", fault);
  if (faults.length > 0 || results.some(({ valid }) => !valid)) return false;

  const holders = new Set(written.map(({ file }) => file));
  const empty = inputs.find(({ file, isNamed }) => isNamed && !holders.has(file));
  if (empty || written.length === 0) {
    throw new UserError(`nothing to apply: no definition in ${empty?.file ?? plural(inputs.length, "file")}`);
  }
  noteOtherObjects(inputs);
  return true;
}
