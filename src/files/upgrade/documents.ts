// Finds the definitions and Packages of a file, and the blocks of CUE in each.
import { type DataObject, dataAt, isDataObject, type Path } from "../../base/data.js";
import { SourceText } from "../../base/source-text.js";
import { positionAt } from "../../cue/syntax/source-error.js";
import { type CueDefinition, readCueDefinition } from "../../oam/cue-file.js";
import { STATUS_BLOCKS } from "../../oam/cue-metadata.js";
import { definitionKindOf, textAt } from "../../oam/definition.js";
import { asRendered, isCueFile } from "../../sources/definition-files.js";
import { type Manifest, parseManifests } from "../../yaml/manifest.js";
import { byLines, type Embedding, inQuotes, opaque } from "./embedding.js";

export interface CueBlock {
  readonly path: Path;
  readonly text: string;
  readonly role: "template" | "status" | "package";
  embedding(): Embedding;
}

export interface CueHolder {
  readonly resource: DataObject;
  readonly blocks: readonly CueBlock[];
  /** Where it begins in its file. */
  readonly offset: number;
}

export interface FileContents {
  readonly holders: readonly CueHolder[];
  /** What cannot be read, and may hide a definition. */
  readonly faults: readonly { readonly offset: number; readonly message: string }[];
}

function cuePaths(resource: DataObject): [CueBlock["role"], Path][] {
  if (definitionKindOf(resource.kind)) {
    return [
      ["template", ["spec", "schematic", "cue", "template"]],
      ["template", ["spec", "extension", "template"]],
      ...STATUS_BLOCKS.map((block): ["status", Path] => ["status", ["spec", "status", block]]),
    ];
  }
  const isPackage = resource.kind === "Package" && textAt(resource, "apiVersion")?.startsWith("cue.oam.dev/");
  const files = isPackage ? dataAt(resource, ["spec", "templates"]) : undefined;
  return Object.keys(isDataObject(files) ? files : {}).map((name) => ["package", ["spec", "templates", name]]);
}

function blocksOf(resource: DataObject, embed: (block: Omit<CueBlock, "embedding">) => Embedding): CueBlock[] {
  return cuePaths(resource).flatMap(([role, path]) => {
    const text = dataAt(resource, path);
    return typeof text === "string" ? { role, path, text, embedding: () => embed({ role, path, text }) } : [];
  });
}

function inCueFile(source: SourceText, definition: CueDefinition): CueHolder {
  const blocks = blocksOf(definition.resource, ({ role, path, text }) => {
    if (role === "template") return byLines(source, text, definition.templateLine);
    const { offset, textOffset } = definition.locate(path);
    return textOffset === undefined ? opaque(offset) : byLines(source, text, positionAt(source.text, textOffset).line);
  });
  return { resource: definition.resource, blocks, offset: definition.locate([]).offset };
}

function inManifest(source: SourceText, manifest: Manifest, resource: DataObject): CueHolder {
  const offsetOf = (path: Path): number => {
    const { line, column } = manifest.locate(path);
    return source.offsetAt(line, column);
  };
  const blocks = blocksOf(resource, ({ path, text }) => {
    const offset = offsetOf(path);
    const style = source.text[offset];
    if (style === '"' || style === "'") return inQuotes(source.text, offset, style);
    const firstLine = manifest.blockStart(path)?.line;
    return firstLine === undefined ? opaque(offset) : byLines(source, text, firstLine);
  });
  return { resource, blocks, offset: offsetOf([]) };
}

/** @param source The file as it is on disk, with any actions of Helm. */
export function readContents(source: SourceText): FileContents {
  const { file, text } = source;
  if (isCueFile(file)) {
    const definition = readCueDefinition(text);
    if (definition?.fault === undefined)
      return { holders: definition ? [inCueFile(source, definition)] : [], faults: [] };
    return { holders: [], faults: [{ offset: definition.faultOffset ?? 0, message: definition.fault }] };
  }
  const { manifests, broken } = parseManifests(new SourceText(file, asRendered(file, text)));
  return {
    holders: manifests.flatMap((manifest) => {
      const { value } = manifest;
      return isDataObject(value) && cuePaths(value).length > 0 ? inManifest(source, manifest, value) : [];
    }),
    faults: broken.map(({ position, message }) => ({
      offset: source.offsetAt(position.line, position.column),
      message,
    })),
  };
}
