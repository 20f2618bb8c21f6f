// The YAML that completion inserts: a key or a value, and below it all that it requires.
import type { Data } from "../base/data.js";
import { alternativesOf, type Schema } from "../schema/schema.js";
import { resolvePlain } from "../yaml/scalars.js";
import { type Field, fieldsOf, itemOf } from "./schemas.js";

/** Stands where the user has to type. No key holds it, since `scalarText` escapes control characters. */
const HOLE = "\0";
export const INDENT = "  ";

/** As YAML that reads back as this value, between brackets too. */
export function scalarText(value: Data): string {
  const isPlain = typeof value === "string" && /^[\w/][\w./@-]*$/.test(value) && resolvePlain(value) === value;
  return isPlain ? value : JSON.stringify(value);
}

export const requiredOf = (schema: Schema | undefined): Field[] =>
  fieldsOf(schema).filter(({ isRequired }) => isRequired);

const indented = (lines: readonly string[]): string[] => lines.map((line) => INDENT + line);

export const asItem = ([first, ...rest]: readonly string[]): string[] => [`- ${first}`, ...indented(rest)];

/** The lines below the key of a mapping or a list. A scalar has none. */
function linesBelow(schema: Schema | undefined, fills: boolean): string[] {
  const types = schema ? alternativesOf(schema).map(({ type }) => type) : [];
  if (types.length > 0 && types.every((type) => type === "array")) {
    const item = linesBelow(itemOf(schema), fills);
    return asItem(item.length > 0 ? item : [HOLE]);
  }
  if (types.length === 0 || types.some((type) => type !== "object")) return [];
  const required = fills ? requiredOf(schema).flatMap((field) => entryLines(field, fills)) : [];
  return required.length > 0 ? required : [HOLE];
}

/** @param fills Whether to write out what is required below the key. */
export function entryLines({ name, schema }: Pick<Field, "name" | "schema">, fills: boolean): string[] {
  const below = linesBelow(schema, fills);
  return below.length > 0 ? [`${scalarText(name)}:`, ...indented(below)] : [`${scalarText(name)}: ${HOLE}`];
}

/** As a snippet of the protocol, with a tab stop in each hole. */
export function toSnippet(text: string): string {
  let stops = 0;
  return text.replace(/[$\\]/g, "\\$&").replaceAll(HOLE, () => `$${++stops}`);
}

export const toPlainText = (text: string): string => text.replaceAll(HOLE, "");
