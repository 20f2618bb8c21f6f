// A stored definition as the `.cue` file that its author would have written, and whether two say the same.
import { isDeepStrictEqual } from "node:util";
import { type Data, type DataObject, dataAt, isDataObject } from "../base/data.js";
import { dedent } from "../base/dedent.js";
import { ALIAS_ANNOTATION, CUSTOM_PREFIX, DESCRIPTION_ANNOTATION, readCueDefinition } from "./cue-file.js";
import { definitionKindOf, REVISION_ANNOTATION, textAt } from "./definition.js";

/** The labels and annotations that belong to a definition. The others belong to tools such as Helm or kubectl. */
export function isAuthoredKey(key: string): boolean {
  return /^(custom\.)?definition\.oam\.dev\//.test(key) || key === REVISION_ANNOTATION;
}

export function metadataMap(resource: DataObject | undefined, field: "labels" | "annotations"): [string, Data][] {
  const map = dataAt(resource, ["metadata", field]);
  return isDataObject(map) ? Object.entries(map) : [];
}

/** A package clause or an import declaration, with the comments before it. */
const PREAMBLE =
  /(?:\s|\/\/.*\n)*(?:package +\w+|import\s*(?:\((?:[^)/]|\/(?!\/)|\/\/.*\n)*\)|(?:\w+ +)?"[^"\n]*")),?/gy;
const COMMENT_OR_IMPORT = /\/\/.*|(?:\b(?!import\b)\w+ +)?"[^"\n]*"/g;

/** A template in the two parts that a `.cue` file keeps apart, less the layout that moving it in or out changes. */
function splitTemplate(template: string): { imports: string[]; body: string } {
  const preamble = template.match(PREAMBLE)?.join("") ?? "";
  const parts: string[] = preamble.match(COMMENT_OR_IMPORT) ?? [];
  const body = dedent(template.slice(preamble.length).replace(/^\s*\n/, "")).trimEnd();
  return {
    imports: parts.filter((part) => !part.startsWith("//")),
    body: [...parts.filter((part) => part.startsWith("//")), body].join("\n"),
  };
}

const templateOf = (resource: DataObject): string | undefined =>
  textAt(resource, "spec", "schematic", "cue", "template");

/** The `spec` less its template. */
function attributesOf({ spec }: DataObject): DataObject {
  const { schematic, ...attributes } = isDataObject(spec) ? spec : {};
  const { cue: _, ...others } = isDataObject(schematic) ? schematic : {};
  return Object.keys(others).length > 0 ? { ...attributes, schematic: others } : attributes;
}

export function hasSameTemplate(a: DataObject, b: DataObject): boolean {
  return isDeepStrictEqual(splitTemplate(templateOf(a) ?? ""), splitTemplate(templateOf(b) ?? ""));
}

/** Whether two resources differ only in what no author wrote, and in the indentation of the template. */
export function isSameDefinition(a: DataObject, b: DataObject): boolean {
  const authored = (resource: DataObject): object[] => [
    attributesOf(resource),
    ...(["labels", "annotations"] as const).map((field) =>
      Object.fromEntries(metadataMap(resource, field).filter(([key]) => isAuthoredKey(key))),
    ),
  ];
  return hasSameTemplate(a, b) && isDeepStrictEqual(authored(a), authored(b));
}

const indent = (text: string): string => text.replace(/(^|\n)(?=[^\n])/g, "$1\t");

const KEYWORDS = /^(import|package|for|in|if|let|true|false|null)$/;
const labelText = (key: string): string => (/^[a-z]\w*$/i.test(key) && !KEYWORDS.test(key) ? key : JSON.stringify(key));

function valueText(value: Data): string {
  if (Array.isArray(value)) return `[${value.map(valueText).join(", ")}]`;
  if (isDataObject(value)) {
    const fields = Object.entries(value).map(([key, inner]) => `${labelText(key)}: ${valueText(inner)}`);
    return fields.length === 0 ? "{}" : `{\n${indent(fields.join("\n"))}\n}`;
  }
  if (typeof value !== "string" || !value.includes("\n") || value.includes("\r")) return JSON.stringify(value);
  // With enough hash signs around it, nothing in the text is an escape or an end.
  let hashes = "#";
  while (value.includes(`\\${hashes}`) || value.includes(`"""${hashes}`)) hashes += "#";
  return `${hashes}"""\n${indent(`${value}\n"""${hashes}`)}`;
}

function headerOf(resource: DataObject): DataObject {
  const own: Record<string, string> = { [DESCRIPTION_ANNOTATION]: "description", [ALIAS_ANNOTATION]: "alias" };
  const header: DataObject = { type: definitionKindOf(resource.kind) ?? "" };
  for (const field of ["annotations", "labels"] as const) {
    const entries: [string, Data][] = [];
    for (const [key, value] of metadataMap(resource, field).filter(([key]) => isAuthoredKey(key))) {
      const short = key.replace(CUSTOM_PREFIX, "");
      if (field === "annotations" && own[key]) header[own[key]] = value;
      else entries.push([short.includes("oam.dev") ? key : short, value]);
    }
    if (entries.length > 0) header[field] = Object.fromEntries(entries);
  }
  const attributes = attributesOf(resource);
  return Object.keys(attributes).length > 0 ? { ...header, attributes } : header;
}

/** It is `undefined` unless the text reads back as the same definition. A Terraform component, for one, has no such form. */
export function cueFormOf(resource: DataObject): string | undefined {
  const { imports, body } = splitTemplate(templateOf(resource) ?? "");
  const text = [
    ...(imports.length > 0 ? [`import (\n${indent(imports.join("\n"))}\n)\n`] : []),
    `${labelText(textAt(resource, "metadata", "name") ?? "")}: ${valueText(headerOf(resource))}`,
    `template: {\n${indent(body)}\n}\n`,
  ].join("\n");
  const read = readCueDefinition(text, { tidy: true });
  return read && read.fault === undefined && isSameDefinition(read.resource, resource) ? text : undefined;
}
