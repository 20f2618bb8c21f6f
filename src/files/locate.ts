import type { Position, SourceText } from "../base/source-text.js";
import type { CueDefinition } from "../oam/cue-file.js";
import type { LocatedFinding } from "../report/result.js";
import type { Finding } from "../review/finding.js";
import type { Manifest } from "../yaml/manifest.js";
import { proposeFix } from "./fix/proposal.js";

/** Characters of a line that a code frame shows, and how many of them come before the finding in a longer line. */
const EXCERPT_WIDTH = 160;
const EXCERPT_LEAD = 40;

/** A finding at its place in a file. */
export function located(finding: Finding, source: SourceText, { line, column, endColumn }: Position): LocatedFinding {
  const { rule, severity, path, message, help } = finding;
  const whole = source.lineAt(line);
  const from = column + EXCERPT_LEAD > EXCERPT_WIDTH && whole.length > EXCERPT_WIDTH ? column - EXCERPT_LEAD : 1;
  const text = whole.slice(from - 1, from - 1 + EXCERPT_WIDTH);
  const excerpt = finding.place.isSecret ? undefined : { text, column: from };
  return { rule, severity, path, line, column, endColumn, message, help, excerpt };
}

/** The word that begins at a place in CUE text, or with no column the whole line. */
function wordAt(source: SourceText, line: number, column: number | undefined): Position {
  const text = source.lineAt(line);
  if (column === undefined)
    return { line, column: Math.max(0, text.search(/\S/)) + 1, endColumn: Math.max(2, text.length + 1) };
  return { line, column, endColumn: column + (/^(?:[\w#$.]+|"[^"]*")/.exec(text.slice(column - 1))?.[0].length ?? 1) };
}

export function locate(finding: Finding, manifest: Manifest): LocatedFinding {
  const { place, templateLine = 0, templateColumn } = finding;
  const block = templateLine > 0 ? manifest.blockStart(place.path) : undefined;
  const position = block
    ? wordAt(manifest.source, block.line + templateLine - 1, templateColumn && templateColumn + block.indent)
    : manifest.locate(place.path, place.atKey);
  const fix = block ? undefined : proposeFix(finding, manifest, position);
  return { ...located(finding, manifest.source, position), ...(fix && { fix }) };
}

export function locateInCue(finding: Finding, definition: CueDefinition, source: SourceText): LocatedFinding {
  const { place, templateLine, templateColumn } = finding;
  const { offset, textOffset } = definition.locate(place.path);
  const at = (line: number, column?: number): LocatedFinding => located(finding, source, wordAt(source, line, column));
  if (templateLine !== undefined && place.path[1] === "schematic")
    return at(definition.templateLine + templateLine - 1, templateColumn);
  // A status block loses its indentation on the way, so only its lines can be told.
  if (templateLine !== undefined && textOffset !== undefined)
    return at(source.positionOf(textOffset).line + templateLine - 1);
  const { line, column } = source.positionOf(offset);
  return at(line, column);
}

/** In the order of the file, with those of other files last. */
export function inReadingOrder(findings: readonly LocatedFinding[]): LocatedFinding[] {
  return findings.toSorted(
    (a, b) =>
      Number(a.file !== undefined) - Number(b.file !== undefined) ||
      (a.line ?? 0) - (b.line ?? 0) ||
      (a.column ?? 0) - (b.column ?? 0),
  );
}
