import type { Comment } from "../cue/syntax/ast.js";
import { tryParse } from "../cue/syntax/parser.js";
import { SourceError } from "../cue/syntax/source-error.js";
import { markerOf } from "./markers.js";

/** The markers that change what a template does. */
const ACTIVE_MARKERS = ["immutable", "patchKey", "patchStrategy"];

/** A template less its layout and its documentation. */
function essence(text: string): string {
  const file = tryParse(text);
  if (file instanceof SourceError) return text;
  const imports = file.imports.map(({ name, path }) => `${name} ${path}`).sort();
  return JSON.stringify([imports, file.declarations], (key, value) => {
    if (key === "start" || key === "end") return undefined;
    // `vela def` takes the quotes off a label where they make no difference.
    if (value?.type === "name") return value.isQuoted && /^[_#]/.test(value.name) ? `"${value.name}"` : value.name;
    if (key !== "comments") return typeof value === "bigint" ? `${value}n` : value;
    return (value as Comment[]).map(markerOf).filter((marker) => ACTIVE_MARKERS.includes(marker?.name ?? ""));
  });
}

/** Whether two templates differ in nothing but layout and documentation. */
export function isSameTemplate(a: string | undefined, b: string | undefined): boolean {
  return a === b || (a !== undefined && b !== undefined && essence(a) === essence(b));
}
