// `# velagate-ignore: RULE` silences a rule on its own line or, standing alone, on the next.

import { didYouMean } from "../base/nearest.js";
import type { Position, SourceText } from "../base/source-text.js";
import type { RuleCode } from "../diagnostics/problem.js";
import { namesOf, RULES } from "../diagnostics/rules/index.js";
import type { LocatedFinding } from "../report/result.js";
import type { Comment } from "../yaml/manifest.js";

/** Whatever follows the rules is the author's reason. */
const DIRECTIVE = /^(?:#|\/\/)\s*velagate-ignore\b:?\s*([\w-]+(?:\s*,\s*[\w-]+)*)?/;
/** Lines of comment and blank ones between a directive and what it is about. */
const MAX_GAP = 20;
const NO_CONTENT = /^\s*(#|\/\/|$)/;

export interface StaleComment {
  readonly position: Position;
  readonly message: string;
  readonly help: string;
}

/** The comments of a CUE file that are meant for velagate. */
export function cueComments(source: SourceText): Comment[] {
  const matches = [...source.text.matchAll(/\/\/[ \t]*velagate-.*/g)];
  return matches.map(({ 0: text, index }) => ({ text, position: source.positionOf(index, index + text.length) }));
}

function targetLine(source: SourceText, { line, column }: Position): number {
  if (
    source
      .lineAt(line)
      .slice(0, column - 1)
      .trim() !== ""
  )
    return line;
  let next = line + 1;
  while (next < Math.min(source.lineCount, line + MAX_GAP) && NO_CONTENT.test(source.lineAt(next))) next++;
  return next;
}

/** @param isChecked Whether a rule could have been reported in this run. If not, its comment may still be needed. */
export function applyIgnores(
  findings: readonly LocatedFinding[],
  comments: readonly Comment[],
  source: SourceText,
  isChecked: (rule: RuleCode) => boolean,
): { kept: LocatedFinding[]; stale: StaleComment[] } {
  const keysOf = ({ rule, line, file }: LocatedFinding): string[] =>
    file === undefined ? namesOf(rule).map((name) => `${line} ${name}`) : [];
  const present = new Set(findings.flatMap(keysOf));
  const silenced = new Set<string>();
  const stale: StaleComment[] = [];
  for (const { text, position } of comments) {
    const directive = DIRECTIVE.exec(text);
    if (!directive) continue;
    if (!directive[1])
      stale.push({ position, message: "this comment names no rule", help: "write `velagate-ignore: RULE`" });
    const line = targetLine(source, position);
    // A finding may be about a comment on the way there, such as a misspelt marker.
    const lines = [line, ...Array.from({ length: line - position.line - 1 }, (_, index) => line - index - 1)];
    for (const rule of directive[1]?.split(/\s*,\s*/) ?? []) {
      const keys = lines.map((each) => `${each} ${rule}`);
      for (const key of keys) silenced.add(key);
      if (!Object.hasOwn(RULES, rule)) {
        const help = didYouMean(rule, Object.keys(RULES)) ?? "`velagate explain` lists the rules";
        stale.push({ position, message: `there is no rule \`${rule}\``, help });
      } else if (!keys.some((key) => present.has(key)) && isChecked(rule as RuleCode)) {
        const help = "remove the comment, or move it to the line that the finding points at";
        stale.push({ position, message: `line ${line} has no \`${rule}\` to silence`, help });
      }
    }
  }
  return { kept: findings.filter((finding) => !keysOf(finding).some((key) => silenced.has(key))), stale };
}
