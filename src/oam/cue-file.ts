// Definitions in the format of `vela def`: imports, one field of metadata, and `template: {...}`.
import { type Data, type DataObject, isDataObject, type Path, setOwn } from "../base/data.js";
import { dedent } from "../base/dedent.js";
import { didYouMean, listNames } from "../base/nearest.js";
import type { Field, SourceFile } from "../cue/syntax/ast.js";
import { parse } from "../cue/syntax/parser.js";
import { positionAt, SourceError } from "../cue/syntax/source-error.js";
import { fieldName, isRegular } from "../cue/syntax/walk.js";
import { bodyOf, fieldsAlong, readMetadata } from "./cue-metadata.js";
import { DEFINITION_KINDS, type DefinitionKind, RESOURCE_KINDS } from "./definition.js";

export interface CueDefinition {
  /** The Kubernetes resource. Of a broken file, its `kind` and name as far as they can be told. */
  readonly resource: DataObject;
  /** The line of the file on which the template's text begins. Its lines and columns are those of the file. */
  readonly templateLine: number;
  /** Why the file cannot be turned into a resource. */
  readonly fault?: string;
  readonly faultOffset?: number;
  /** Where a path of the resource is written, and where the text begins if it is a block of CUE. */
  locate(path: Path): { offset: number; textOffset?: number };
}

const API_VERSION = "core.oam.dev/v1beta1";
export const DESCRIPTION_ANNOTATION = "definition.oam.dev/description";
export const ALIAS_ANNOTATION = "definition.oam.dev/alias";
export const CUSTOM_PREFIX = "custom.definition.oam.dev/";

function asKind(type: unknown): DefinitionKind | undefined {
  return DEFINITION_KINDS.find((kind) => kind === type);
}

/**
 * Reads a `.cue` file, or gives `undefined` if it is CUE of another kind. With `tidy`, the template is laid out for
 * reading, and no longer keeps the lines of the file.
 */
export function readCueDefinition(text: string, { tidy = false }: { tidy?: boolean } = {}): CueDefinition | undefined {
  let file: SourceFile;
  try {
    file = parse(text);
  } catch (error) {
    const guess = guessHeader(text);
    return guess === undefined ? undefined : broken(guess, error);
  }
  const fields = file.declarations.filter((node) => node.type === "field");
  const templates = fields.filter(({ label }) => label.type === "name" && label.name === "template" && !label.isQuoted);
  const others = fields.filter((field) => !templates.includes(field));
  const header = findHeader(others, templates.length > 0);
  if (header === undefined) return undefined;

  const roots = others.filter((field) => fieldName(field) === header.name);
  const locate: CueDefinition["locate"] = (path) => locateIn(text, roots, templates, path);
  try {
    checkLayout(header.name, others, templates);
    const template = tidy ? { text: tidyTemplate(file, templates), line: 1 } : templateInPlace(file, templates);
    const resource = toResource(header.name, readMetadata(text, header.name, others), template.text, roots);
    return { resource, templateLine: template.line, locate };
  } catch (error) {
    return broken(header, error);
  }
}

const PLAIN_HEADER =
  /^\ufeff?(?:\s|\/\/.*\n|import[ \t]+(?:\([^()]*\)|(?:\w+ +)?"[^"\n]*"))*(?:"([\w.-]+)"|([a-zA-Z]\w*)): *\{\r?\n([ \t]+)/;

/**
 * The Kubernetes kind and the name of a definition that is laid out in the usual way, found without parsing it.
 * `undefined` means that only `readCueDefinition` can tell.
 */
export function peekCueDefinition(text: string): { kind: string; name: string } | undefined {
  const header = PLAIN_HEADER.exec(text.slice(0, 4096));
  const name = header?.[1] ?? header?.[2];
  if (header === null || name === undefined || name === "template") return undefined;
  const rest = text.slice(header[0].length - header[3].length - 1);
  const typeAt = rest.indexOf(`\n${header[3]}type:`);
  if (typeAt < 0 || !isBalanced(rest.slice(0, typeAt))) return undefined;
  const kind = asKind(/^\s*type:[ \t]*"([a-z-]+)"[ \t]*\r?\n/.exec(rest.slice(typeAt))?.[1]);
  return kind === undefined ? undefined : { kind: RESOURCE_KINDS[kind], name };
}

/** Whether the text ends at the level on which it begins, and never leaves it upwards. */
function isBalanced(text: string): boolean {
  let depth = 0;
  for (const [token] of text.matchAll(/#?"""[\s\S]*?"""|"(?:[^"\\\n]|\\[^(\n])*"|\/\/.*|[{}[\]"']/g)) {
    if (token === "{" || token === "[") depth++;
    else if (token === "}" || token === "]") depth--;
    if (depth < 0 || token === '"' || token === "'") return false;
  }
  return depth === 0 && !text.trimEnd().endsWith(":");
}

interface Header {
  readonly name: string | undefined;
  readonly kind: DefinitionKind | undefined;
}

/** Addons hold other CUE too, and config templates even have a `template`. A definition is what has a `type`. */
function findHeader(fields: readonly Field[], hasTemplate: boolean): (Header & { name: string }) | undefined {
  const candidates = fields.flatMap((field) => {
    const name = fieldName(field);
    if (name === undefined || !isRegular(field)) return [];
    const {
      fields: [type],
      depth,
    } = fieldsAlong([field], ["type"]);
    const kind = depth === 1 && type.value.type === "literal" ? asKind(type.value.value) : undefined;
    const isComputed = field.value.type !== "struct" || field.value.declarations.some((node) => node.type !== "field");
    const mayBeOne = depth === 1 || isComputed || fieldsAlong([field], ["attributes"]).depth === 1;
    return [{ name, kind, mayBeOne }];
  });
  return candidates.find(({ kind }) => kind) ?? (hasTemplate ? candidates.find(({ mayBeOne }) => mayBeOne) : undefined);
}

/** For a file that does not parse. */
function guessHeader(text: string): Header | undefined {
  const type = /\btype"?[ \t]*:[ \t]*"(component|trait|policy|workflow-step|workload)"/.exec(text);
  if (type === null) return undefined;
  const labels = [...text.slice(0, type.index).matchAll(/^\ufeff?(?:"([\w.-]+)"|([a-zA-Z][\w-]*))[ \t]*:/gm)];
  const name = labels.map((label) => label[1] ?? label[2]).find((label) => label !== "template");
  return { name, kind: asKind(type[1]) };
}

function broken({ name, kind }: Header, error: unknown): CueDefinition {
  if (!(error instanceof SourceError)) throw error;
  const resource: DataObject = { apiVersion: API_VERSION, metadata: name === undefined ? {} : { name } };
  if (kind !== undefined) resource.kind = RESOURCE_KINDS[kind];
  const { message: fault, offset } = error;
  return { resource, templateLine: 1, fault, faultOffset: offset, locate: () => ({ offset }) };
}

function checkLayout(name: string, others: readonly Field[], templates: readonly Field[]): void {
  const stranger = others.find(
    (field) => isRegular(field) && field.constraint === undefined && fieldName(field) !== name,
  );
  if (stranger !== undefined) {
    const message = `a definition file holds only \`${name}\` and \`template\` (unquoted); move this field into one of them`;
    throw new SourceError(message, stranger.start);
  }
  const misfit = templates.find(({ value }) => value.type !== "struct");
  if (misfit !== undefined) throw new SourceError("`template` must be written as a struct, `{...}`", misfit.start);
  if (!templates.some(({ value }) => value.type === "struct" && value.declarations.length > 0)) {
    throw new SourceError("the file has no `template: {...}` with anything in it", (templates[0] ?? others[0]).start);
  }
}

/** The imports and the body of `template`, each on the lines and in the columns where the author wrote it. */
function templateInPlace({ text, imports }: SourceFile, templates: readonly Field[]): { text: string; line: number } {
  const spans = [...imports, ...templates.map((field) => bodyOf(text, field))];
  let result = "";
  let previousEnd = spans[0].start;
  for (const [index, { start, end }] of spans.entries()) {
    const lineEnds = text.slice(previousEnd, start).replace(/[^\n]/g, "");
    const margin = text.slice(text.lastIndexOf("\n", start - 1) + 1, start).replace(/[^\t]/g, " ");
    result +=
      index > 0 && lineEnds === ""
        ? /\S$/.test(text.slice(spans[index - 1].start, previousEnd))
          ? ","
          : ""
        : lineEnds;
    result += (index < imports.length ? "import " : margin) + text.slice(start, end);
    previousEnd = end;
  }
  return { text: `${result.replaceAll("\r\n", "\n")}\n`, line: positionAt(text, spans[0].start).line };
}

function tidyTemplate({ text, imports }: SourceFile, templates: readonly Field[]): string {
  const specs = imports.map(({ start, end }) => `\t${text.slice(start, end)}\n`);
  const bodies = templates.map((field) => bodyOf(text, field)).map(({ start, end }) => dedent(text.slice(start, end)));
  return `${specs.length > 0 ? `import (\n${specs.join("")})\n\n` : ""}${bodies.join("\n")}\n`;
}

function toResource(name: string, metadata: DataObject, template: string, roots: readonly Field[]): DataObject {
  const fail = (message: string, ...path: string[]): never => {
    throw new SourceError(message, fieldsAlong(roots, path).fields[0].start);
  };
  const asText = (value: Data, ...path: string[]): string =>
    typeof value === "string" ? value : fail(`\`${path.join(".")}\` must be a string`, ...path);
  const asStruct = (value: Data | undefined, ...path: string[]): DataObject =>
    value === undefined || value === null
      ? {}
      : isDataObject(value)
        ? value
        : fail(`\`${path.join(".")}\` must be a struct`, ...path);
  const prefixed = (key: "labels" | "annotations"): DataObject => {
    const result: DataObject = {};
    for (const [label, value] of Object.entries(asStruct(metadata[key], key))) {
      setOwn(result, label.includes("oam.dev") ? label : CUSTOM_PREFIX + label, asText(value, key, label));
    }
    return result;
  };

  const kind = asKind(metadata.type);
  if (kind === undefined) {
    const hint = typeof metadata.type === "string" ? didYouMean(metadata.type, DEFINITION_KINDS) : undefined;
    return fail(`\`type\` must be one of ${listNames(DEFINITION_KINDS)}${hint ? `; ${hint}` : ""}`, "type");
  }
  const [annotations, labels] = [prefixed("annotations"), prefixed("labels")];
  if (metadata.alias !== undefined) annotations[ALIAS_ANNOTATION] = asText(metadata.alias, "alias");
  if (metadata.description !== undefined)
    annotations[DESCRIPTION_ANNOTATION] = asText(metadata.description, "description");
  const attributes = asStruct(metadata.attributes, "attributes");
  const schematic = asStruct(attributes.schematic, "attributes", "schematic");
  return {
    apiVersion: API_VERSION,
    kind: RESOURCE_KINDS[kind],
    metadata: {
      name,
      ...(Object.keys(annotations).length > 0 && { annotations }),
      ...(Object.keys(labels).length > 0 && { labels }),
    },
    spec: { ...attributes, schematic: { ...schematic, cue: { template } } },
  };
}

function locateIn(
  text: string,
  roots: readonly Field[],
  templates: readonly Field[],
  path: Path,
): ReturnType<CueDefinition["locate"]> {
  if (path[1] === "schematic" && path[2] === "cue") return { offset: templates[0].start };
  const written = path[0] === "spec" ? ["attributes", ...path.slice(1)] : path.slice(1);
  const [field] = fieldsAlong(roots, written).fields;
  if (field.value.type === "struct") return { offset: field.start, textOffset: bodyOf(text, field).start };
  const { start, end } = field.value;
  const opening = /^#*"""\r?\n/.exec(text.slice(start, end));
  return { offset: field.start, textOffset: opening === null ? undefined : start + opening[0].length };
}
