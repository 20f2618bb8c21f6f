// Go to definition: from a type to its definition, from a property to its parameter, from a name to its item.
import type { DataObject, Path } from "../base/data.js";
import { type Position, SourceText } from "../base/source-text.js";
import type { Field } from "../cue/syntax/ast.js";
import { positionAt } from "../cue/syntax/source-error.js";
import { readCueDefinition } from "../oam/cue-file.js";
import type { Definition } from "../oam/definition.js";
import { typesOf } from "../oam/parameters/index.js";
import { manifestOf } from "../sources/definition-files.js";
import type { Draft } from "./meaning.js";
import type { Token } from "./outline.js";
import { namedInReach, referenceOf } from "./references.js";

export interface FilePlace {
  readonly file: string;
  readonly position: Position;
}

type TextOf = (file: string) => string | undefined;

function placeOfObject(resource: DataObject | undefined): FilePlace | undefined {
  const manifest = resource && manifestOf(resource);
  return manifest && { file: manifest.source.file, position: manifest.locate(["metadata", "name"]) };
}

function placeOfDefinition({ resource, origin }: Definition, textOf: TextOf): FilePlace | undefined {
  const written = placeOfObject(resource);
  if (written || !origin) return written;
  const text = textOf(origin.file) ?? "";
  const offset = readCueDefinition(text)?.locate(["metadata", "name"]).offset ?? 0;
  return { file: origin.file, position: new SourceText(origin.file, text).positionOf(offset) };
}

/** The field of `parameter` that declares a property, or else the nearest above it that is in the template. */
function declarationOf(definition: Definition, { catalog }: Draft, path: Path): Field | undefined {
  let shape = typesOf(definition, catalog)?.parameter();
  let found: Field | undefined;
  for (const key of path) {
    if (typeof key === "number") shape = shape?.anyItem();
    else {
      const struct = shape?.struct();
      const [declared] = struct?.declarationsOf(key) ?? [];
      if (!declared) return found === undefined || shape?.struct().members.size ? undefined : found;
      // A field of an imported package has its offsets in another text.
      const label = definition.template?.slice(declared.field.start, declared.field.value.start);
      if (label?.includes(declared.field.label.type === "pattern" ? "[" : key)) found = declared.field;
      shape = (struct?.members.get(key) ?? struct?.others())?.shape;
    }
  }
  return found;
}

function placeOfField({ origin, template = "" }: Definition, field: Field, textOf: TextOf): FilePlace | undefined {
  if (origin?.templateLine === undefined) return undefined;
  const inTemplate = positionAt(template, field.label.start);
  const line = origin.templateLine + inTemplate.line - 1;
  // A template's line is the end of the file's line, whose indentation it may have lost.
  const fileLine = new SourceText(origin.file, textOf(origin.file) ?? "").lineAt(line);
  const rest = template.slice(field.label.start).split("\n", 1)[0];
  const column = Math.max(0, fileLine.lastIndexOf(rest)) + 1;
  return { file: origin.file, position: { line, column, endColumn: column + field.label.end - field.label.start } };
}

/** Where what the cursor is on is declared: a token of the same document, or a place in a file. */
export function declarationOfFocus(draft: Draft, textOf: TextOf): Token | FilePlace | undefined {
  const { node, token } = draft.outline.focus ?? {};
  if (!node || !token?.text) return undefined;
  const meaning = draft.meaningOf(node);
  const reference = token === node.value ? referenceOf(meaning) : undefined;
  if (reference && "names" in reference) {
    const named = namedInReach(draft, reference.names).find(({ name }) => name === token.text);
    const object = named?.object && draft.catalog.external(named.object, named.name, draft.namespace);
    return named?.declaration?.token ?? placeOfObject(object);
  }
  const { use, parameterPath } = meaning;
  const definition = reference
    ? draft.definitionOf(reference.types, token.text)
    : use && parameterPath && draft.definitionOf(use.kind, use.type);
  if (!definition) return undefined;
  if (reference || !parameterPath?.length) return placeOfDefinition(definition, textOf);
  const field = declarationOf(definition, draft, parameterPath);
  return field && (placeOfField(definition, field, textOf) ?? placeOfDefinition(definition, textOf));
}
