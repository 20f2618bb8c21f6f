// From a finding's remedy to the characters that change.
import { type Remedy, remedyOf } from "../../base/advice.js";
import { type Data, dataAt } from "../../base/data.js";
import { nearestName } from "../../base/nearest.js";
import type { Position } from "../../base/source-text.js";
import { withoutVersion } from "../../oam/definition.js";
import type { Fix } from "../../report/result.js";
import type { Finding } from "../../review/finding.js";
import type { Manifest } from "../../yaml/manifest.js";
import { resolvePlain } from "../../yaml/scalars.js";

/** How generators and `helm template` mark their output, in a comment above the first object. */
const GENERATED = /^(?:(?:#.*|---| *)\n){0,40}?#.*(?:DO NOT EDIT|@generated|Source: \S+\/templates\/)/;
const HEADER_LENGTH = 4096;

/** Without quotes `010` is 8, and a long number loses digits. Only what reads the same either way is unquoted. */
function readsAsWritten(text: string): boolean {
  return /^(true|false|-?(0|[1-9]\d{0,14})(\.\d+)?)$/.test(text);
}

function respelt(quote: string, name: string): string {
  const isSimple = /^\w[\w./@-]*$/.test(name) && (quote !== "" || resolvePlain(name) === name);
  return isSimple ? quote + name + quote : JSON.stringify(name);
}

/** What replaces `written`, unless that is not the whole of `value`, as with an alias or a block of text. */
function replacement(remedy: Remedy, written: string, value: Data | undefined): string | undefined {
  if (remedy.action === "quote") {
    const isBare = (typeof value === "number" || typeof value === "boolean") && resolvePlain(written) === value;
    return isBare ? `"${written}"` : undefined;
  }
  // Such as a file mode that was meant as octal.
  if (typeof value === "number" && remedy.action === "respell")
    return written === String(value) && /^\d+$/.test(remedy.name) ? remedy.name : undefined;
  const quote = /^["']/.test(written) ? written[0] : "";
  if (typeof value !== "string" || written !== quote + value + quote) return undefined;
  if (!("name" in remedy)) return quote && readsAsWritten(value) ? value : undefined;
  if (remedy.action === "replace") return value.includes("/v") ? respelt(quote, remedy.name) : undefined;
  // Help may be about a part of the value, such as a name in a condition. Of those, only a type's name is replaced.
  const name = remedy.name.includes("@") ? value : withoutVersion(value);
  const isWhole = nearestName(name, [remedy.name]) !== undefined && /[.[]/.test(name) === /[.[]/.test(remedy.name);
  return isWhole || remedy.isSafe ? respelt(quote, remedy.name + value.slice(name.length)) : undefined;
}

/** The fix for a finding at `position`, if its help can be followed by changing that key or scalar alone. */
export function proposeFix({ help, place }: Finding, manifest: Manifest, position: Position): Fix | undefined {
  const remedy = remedyOf(help);
  // A fix spells out the value, which no report may do with a secret.
  if (!remedy || place.isSecret || GENERATED.test(manifest.source.text.slice(0, HEADER_LENGTH))) return undefined;
  const { path, atKey } = place;
  if (atKey && (remedy.action !== "respell" || dataAt(manifest.value, path.with(-1, remedy.name)) !== undefined))
    return undefined;
  const { line, column, endColumn } = position;
  const written = manifest.source.lineAt(line).slice(column - 1, endColumn - 1);
  const text = replacement(remedy, written, atKey ? path.at(-1) : dataAt(manifest.value, path));
  if (text === undefined || manifest.isAliased(path, atKey)) return undefined;
  return { title: `Change ${written} to ${text}`, safe: remedy.isSafe, edits: [{ line, column, endColumn, text }] };
}
