import type { Severity } from "../diagnostics/rules/rule.js";
import type { LocatedFinding, Report, Result, Summary } from "./result.js";
import { type Paint, painter, plural, printable, type Style } from "./terminal.js";

const STYLES: Readonly<Record<Severity, Style>> = { error: "red", warning: "yellow", note: "blue" };

/** Chinese, Japanese and Korean characters and emoji take two cells, and combining marks none. */
function widthOf(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  const wide = text.match(/[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\uff00-\uff60\u{1f300}-\u{3fffd}]/gu);
  return [...text.replace(/[\u0300-\u036f]|[\u200b-\u200d]|[\ufe00-\ufe0f]/g, "")].length + (wide?.length ?? 0);
}

function codeFrame({ severity, line, column, endColumn, excerpt }: LocatedFinding, paint: Paint): string[] {
  if (!excerpt || line === undefined || column === undefined) return [];
  const shown = (from: number, to?: number): string => printable(excerpt.text.slice(from, to).replaceAll("\t", "    "));
  const start = column - excerpt.column;
  const cut = excerpt.column > 1 ? "..." : "";
  const carets = "^".repeat(Math.max(1, widthOf(shown(start, (endColumn ?? column) - excerpt.column))));
  const gutter = (label: string): string => paint("dim", `${label.padStart(Math.max(4, String(line).length))} |`);
  return [
    `${gutter(String(line))} ${cut}${shown(0)}`,
    `${gutter("")} ${" ".repeat(widthOf(cut + shown(0, start)))}${paint(STYLES[severity], carets)}`,
  ];
}

/** Later lines are indented, so that none can pass for a line of ours or for a command to a CI runner. */
const indented = (text: string): string => text.split("\n").map(printable).join("\n     | ");

function formatFinding(finding: LocatedFinding, result: Result, paint: Paint): string {
  const { rule, severity, path, file = result.file, line, column, message, help, definition } = finding;
  const place = [file, line, line && column].filter((part) => part !== undefined).join(":");
  return [
    `${paint(STYLES[severity], `${severity}[${rule}]`)}: ${paint("bold", indented(message))}`,
    `  ${paint("dim", "-->")} ${printable(place)}${path ? ` (${printable(path)})` : ""}`,
    ...codeFrame(finding, paint),
    ...(help ? [`  ${paint("cyan", "help")}: ${indented(help)}`] : []),
    ...(definition ? [`  ${paint("dim", `definition: ${printable(definition)}`)}`] : []),
    "\n",
  ].join("\n");
}

export function formatFindings(results: readonly Result[], colour: boolean): string {
  const paint = painter(colour);
  return results.flatMap((result) => result.findings.map((finding) => formatFinding(finding, result, paint))).join("");
}

function describeFixes({ fixable, fixableUnsafely }: Summary): string {
  const safe = fixable && `${fixable} fixable with --fix`;
  const unsafe = fixableUnsafely && `${fixableUnsafely} ${safe ? "more" : "fixable"} with --fix --unsafe-fixes`;
  return safe || unsafe ? `; ${[safe, unsafe].filter(Boolean).join(", ")}` : "";
}

export function formatSummary(summary: Summary): string {
  const { checked, invalid, errors, warnings, notes, skipped, existing } = summary;
  const counts = Object.entries({ error: errors, warning: warnings, note: notes }).filter(([, count]) => count > 0);
  const found = counts.map(([noun, count]) => plural(count, noun)).join(", ");
  const verdict = checked === 0 ? "" : invalid > 0 ? `, ${invalid} invalid` : checked === 1 ? ", valid" : ", all valid";
  const others = skipped > 0 ? `; ${skipped} of other kinds skipped` : "";
  const old = existing ? `; ${plural(existing, "existing finding")} not shown` : "";
  return `${checked} checked${verdict}${found ? ` (${found})` : ""}${old}${others}${describeFixes(summary)}\n`;
}

export function formatText({ results, summary }: Report, colour: boolean): string {
  return formatFindings(results, colour) + formatSummary(summary);
}
