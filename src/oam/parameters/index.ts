import type { SourceFile } from "../../cue/syntax/ast.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import type { Catalog } from "../catalog.js";
import type { Definition } from "../definition.js";
import { IMMUTABLE_MARKER } from "../markers.js";
import { oncePerDefinition, packageSyntaxOf, syntaxOf } from "../syntax.js";
import { constantEvaluator } from "./constants.js";
import { TypeReader } from "./reader.js";

interface Entry {
  readonly reader: TypeReader | undefined;
  /** By import path, the texts that it was read with. */
  readonly packages: ReadonlyMap<string, readonly string[] | undefined>;
}

const entries = new WeakMap<Definition, Entry>();

function parsed(file: SourceFile | SourceError): SourceFile | undefined {
  return file instanceof SourceError ? undefined : file;
}

function entryOf(definition: Definition, catalog: Catalog): Entry {
  const cached = entries.get(definition);
  if (cached && [...cached.packages].every(([path, texts]) => catalog.packageFiles(path) === texts)) return cached;

  const file = definition.template === undefined ? undefined : parsed(syntaxOf(definition));
  const packages = new Map(file?.imports.map(({ path }) => [path, catalog.packageFiles(path)]));
  const packageFiles = [...packages].flatMap(([path, texts]) =>
    texts === undefined ? [] : [[path, packageSyntaxOf(texts).flatMap((each) => parsed(each) ?? [])] as const],
  );
  const entry = {
    reader: file && new TypeReader(file, new Map(packageFiles), constantEvaluator(definition, catalog)),
    packages,
  };
  entries.set(definition, entry);
  return entry;
}

/** The types in a definition's template, kept beside it. Absent if it has no template that parses. */
export function typesOf(definition: Definition, catalog: Catalog): TypeReader | undefined {
  return entryOf(definition, catalog).reader;
}

const wordsOf = oncePerDefinition(() => new Map<string, boolean>());

/** Every review asks, and a template may be long. */
function mentions(definition: Definition, word: string): boolean {
  const words = wordsOf(definition);
  if (!words.has(word)) words.set(word, definition.template?.includes(word) === true);
  return words.get(word) as boolean;
}

/** A quick look that spares most definitions any further reading. */
export function mayHaveMarker(definition: Definition, catalog: Catalog, marker: string): boolean {
  if (mentions(definition, marker)) return true;
  if (!catalog.holds("Package") || !mentions(definition, "import")) return false;
  return [...entryOf(definition, catalog).packages.values()].flat().some((text) => text?.includes(marker));
}

export function mayHaveImmutableFields(definition: Definition, catalog: Catalog): boolean {
  return mayHaveMarker(definition, catalog, IMMUTABLE_MARKER);
}
