// What every output format is given. It is plain data, and its fields are those of `-o json`.
import type { RuleCode } from "../diagnostics/problem.js";
import type { Severity } from "../diagnostics/rules/rule.js";

/** Replaces a part of one line. It counts as a finding's place does. */
export interface LineEdit {
  readonly line: number;
  readonly column: number;
  readonly endColumn: number;
  readonly text: string;
}

/** A change to the finding's file that mends it. */
export interface Fix {
  readonly title: string;
  /** Whether it keeps the meaning that was plainly intended, as opposed to a guess. */
  readonly safe: boolean;
  readonly edits: readonly LineEdit[];
}

export interface LocatedFinding {
  readonly rule: RuleCode;
  readonly severity: Severity;
  /** In the object, as `spec.components[0].properties`. */
  readonly path: string;
  /** Only if it is not that of the result, as for a Policy that is kept in a file of its own. */
  readonly file?: string;
  /** From 1. An object that came from a cluster has no lines. */
  readonly line?: number;
  readonly column?: number;
  /** Just past the last character. */
  readonly endColumn?: number;
  readonly message: string;
  readonly help?: string;
  /** The file of the definition that the finding is about, if that is another one. */
  readonly definition?: string;
  readonly fix?: Fix;
  /** For the code frame: the line, or the part of a long one that begins at `column`. JSON leaves it out. */
  readonly excerpt?: { readonly text: string; readonly column: number };
}

/** One object that was checked, or a document that could not be read. */
export interface Result {
  /** For an object of a cluster, whatever names it best. */
  readonly file: string;
  readonly kind?: string;
  readonly name?: string;
  readonly namespace?: string;
  readonly valid: boolean;
  readonly findings: readonly LocatedFinding[];
  /** With `--only-new`, how many findings were left out since the earlier version had them too. */
  readonly existing?: number;
}

export interface Summary {
  readonly checked: number;
  readonly invalid: number;
  readonly errors: number;
  readonly warnings: number;
  readonly notes: number;
  /** Objects of other kinds. */
  readonly skipped: number;
  /** With `--only-new`, the sum of the results' `existing`. */
  readonly existing?: number;
  /** Findings with a safe fix, if there are any. */
  readonly fixable?: number;
  /** Findings whose fix is a guess, if there are any. */
  readonly fixableUnsafely?: number;
}

export interface Report {
  readonly results: readonly Result[];
  readonly summary: Summary;
}

export function isValid(findings: readonly Pick<LocatedFinding, "severity">[]): boolean {
  return findings.every(({ severity }) => severity !== "error");
}

export function makeReport(results: readonly Result[], skipped: number = 0): Report {
  const counts = { error: 0, warning: 0, note: 0 };
  const fixes: { fixable?: number; fixableUnsafely?: number } = {};
  for (const { severity, fix } of results.flatMap(({ findings }) => findings)) {
    counts[severity]++;
    const field = fix && (fix.safe ? "fixable" : "fixableUnsafely");
    if (field) fixes[field] = (fixes[field] ?? 0) + 1;
  }
  const invalid = results.filter(({ valid }) => !valid).length;
  const { error: errors, warning: warnings, note: notes } = counts;
  const summary = { checked: results.length, invalid, errors, warnings, notes, skipped, ...fixes };
  if (results.every(({ existing }) => existing === undefined)) return { results, summary };
  return { results, summary: { ...summary, existing: results.reduce((sum, { existing = 0 }) => sum + existing, 0) } };
}

/** Such as `Application shop`, for a reader. */
export function titleOf({ kind, name, namespace }: Result): string {
  return [kind ?? "document", name && (namespace ? `${namespace}/${name}` : name)].filter(Boolean).join(" ");
}

/** The whole finding as plain text, for formats that have one field for it. */
export function describeFinding({ path, message, help, definition }: LocatedFinding): string {
  const lines = [
    `${path ? `${path}: ` : ""}${message}`,
    help && `help: ${help}`,
    definition && `definition: ${definition}`,
  ];
  return lines.filter(Boolean).join("\n");
}
