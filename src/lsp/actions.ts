// What the editor offers to do about a finding.
import { type CodeAction, CodeActionKind, type Range, type TextEdit } from "vscode-languageserver";
import type { Edit } from "../base/edits.js";
import { SourceText } from "../base/source-text.js";
import { readCueDefinition } from "../oam/cue-file.js";
import type { LocatedFinding } from "../report/result.js";
import { isCueFile } from "../sources/definition-files.js";
import { lacksDefinitions } from "./checks.js";
import { toDiagnostic } from "./diagnostics.js";
import type { OpenFile } from "./open-file.js";
import { readOutline } from "./outline.js";

export const FIX_ALL = `${CodeActionKind.SourceFixAll}.velagate`;
export const SHOW_OBJECTS = "velagate.showObjects";
export const PULL = "velagate.pull";

/** No comment silences these. */
const UNSILENCEABLE = ["invalid-yaml", "unused-ignore", "limit-exceeded"];

function editing({ uri }: OpenFile, title: string, kind: string, edits: TextEdit[]): CodeAction {
  return { title, kind, edit: { changes: { [uri]: edits } } };
}

/** How a comment begins at this place, if there can be one that velagate reads. */
function commentMarkAt({ file, text, document }: OpenFile, { start }: Range): string | undefined {
  if (isCueFile(file)) return readCueDefinition(text)?.fault === undefined ? "//" : undefined;
  if (/^\s*\{/.test(text)) return undefined;
  return readOutline(document.getText(), document.offsetAt(start)).isInTextBlock ? "//" : "#";
}

function ignoring(file: OpenFile, finding: LocatedFinding): CodeAction[] {
  const { rule, line = 1 } = finding;
  const mark =
    UNSILENCEABLE.includes(rule) || lacksDefinitions(finding) ? undefined : commentMarkAt(file, file.rangeOf(finding));
  if (!mark) return [];
  const indent = /^[ \t]*/.exec(new SourceText("", file.text).lineAt(line))?.[0];
  const lineEnd = /\r\n?|\n/.exec(file.document.getText())?.[0] ?? "\n";
  const range = file.rangeOf({ line, column: 1, endColumn: 1 });
  const newText = `${indent}${mark} velagate-ignore: ${rule}${lineEnd}`;
  return [editing(file, `Ignore ${rule} here`, CodeActionKind.QuickFix, [{ range, newText }])];
}

function fixing(file: OpenFile, finding: LocatedFinding): CodeAction[] {
  const { fix } = finding;
  if (lacksDefinitions(finding)) {
    const title = "Download KubeVela's definitions";
    return [{ title, kind: CodeActionKind.QuickFix, command: { title, command: PULL, arguments: [file.uri] } }];
  }
  if (!fix) return [];
  const edits = fix.edits.map((edit) => ({ range: file.rangeOf(edit), newText: edit.text }));
  return [{ ...editing(file, fix.title, CodeActionKind.QuickFix, edits), isPreferred: fix.safe }];
}

/** For the findings on the lines of `range`, since few people put the cursor on the very word. */
export function quickFixes(file: OpenFile, findings: readonly LocatedFinding[], { start, end }: Range): CodeAction[] {
  const near = findings.filter(({ line = 1 }) => start.line < line && line <= end.line + 1).slice(0, 20);
  const actions = [fixing, ignoring].flatMap((offer) =>
    near.flatMap((finding) =>
      offer(file, finding).map((action) => ({ ...action, diagnostics: [toDiagnostic(finding, file)] })),
    ),
  );
  return [...new Map(actions.map((action) => [JSON.stringify(action.edit ?? action.title), action])).values()];
}

/** @param edits With offsets in the file's `input`, each within one line. */
export function fixingAll(file: OpenFile, edits: readonly Edit[], kind: string): CodeAction[] {
  const source = new SourceText("", file.input.text);
  const changes = edits.map(({ start, end, text }) => ({
    range: file.rangeOf(source.positionOf(start, end)),
    newText: text,
  }));
  return edits.length === 0 ? [] : [editing(file, "Apply all safe fixes", kind, changes)];
}

export function showingObjects({ uri }: OpenFile): CodeAction {
  const title = "Show the rendered objects";
  return { title, kind: CodeActionKind.Source, command: { title, command: SHOW_OBJECTS, arguments: [uri] } };
}
