// What a Helm chart, a kustomization or an addon generates, and where its author would change each part of it.
import { type Data, type DataObject, isDataObject, type Path } from "../../base/data.js";
import type { Position, SourceText } from "../../base/source-text.js";
import type { Problem } from "../../diagnostics/problem.js";
import type { Catalog } from "../../oam/catalog.js";
import type { Dependency } from "../../sources/addon-metadata.js";
import { addFiles, type DefinitionFile } from "../../sources/definition-files.js";

/** A place in a file that somebody wrote. */
export interface Spot {
  readonly source: SourceText;
  readonly position: Position;
}

export interface PlacedProblem extends Problem {
  readonly spot: Spot;
}

export interface GeneratedObject {
  readonly value: Data;
  locate(path: Path, atKey?: boolean): Spot;
  /** What generating it has shown. */
  readonly problems?: readonly PlacedProblem[];
}

/** It holds functions, so it stays on the main thread. */
export interface Generated {
  /** Those to check. */
  readonly objects: readonly GeneratedObject[];
  /** Those that are applied with them, such as Policies and CRDs. They win over any of their name elsewhere. */
  readonly beside: readonly GeneratedObject[];
  /** Likewise, in files. */
  readonly definitions?: readonly DefinitionFile[];
  /** Why Applications may be missing from `objects`. */
  readonly failures?: readonly PlacedProblem[];
  /** What else is said of the files as a whole. */
  readonly remarks?: readonly PlacedProblem[];
  /** Tells its findings from those of others that are made of the same files. */
  readonly hint?: string;
  /** The addons that it depends on and that are not among the inputs. */
  readonly dependencies?: readonly Dependency[];
}

/** What is applied together with a generated Application, as plain data. */
export interface Surroundings {
  readonly definitions: readonly DefinitionFile[];
  readonly resources: readonly { readonly resource: DataObject; readonly file: string }[];
}

export function surroundingsOf({ definitions = [], beside }: Generated, file: string): Surroundings {
  const resources = beside.flatMap((object) => {
    const { value } = object;
    if (!isDataObject(value)) return [];
    const isDefinition = /^(?!CustomResource)\w+Definition$/.test(String(value.kind));
    return [{ resource: value, file: isDefinition ? object.locate([]).source.file : file }];
  });
  return { definitions, resources };
}

/** A view of a catalog in which the surroundings win. */
export function surrounded(catalog: Catalog, { definitions, resources }: Surroundings): Catalog {
  const layer = Number.POSITIVE_INFINITY;
  const files = definitions.map((each) => ({ ...each, layer }));
  const view = addFiles(catalog.with([]), files, () => {});
  for (const { resource, file } of resources) view.add(resource, { origin: { file }, layer });
  return view;
}

/** A whole line, less its indentation. */
export function lineSpot(source: SourceText, line: number): Spot {
  const text = source.lineAt(line);
  const column = Math.max(0, text.search(/\S/)) + 1;
  return { source, position: { line, column, endColumn: Math.max(column + 1, text.trimEnd().length + 1) } };
}

/** What stands for a build that gave nothing. */
export function failed(...failures: PlacedProblem[]): Generated {
  return { objects: [], beside: [], failures };
}
