import { printable } from "../../report/terminal.js";

/** Breaks at spaces where it can. */
function wrap(text: string, width: number): string[] {
  const pattern = new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, "gu");
  return text.split("\n").flatMap((line) => printable(line).match(pattern) ?? []);
}

/** Aligned columns. A cell that is wider than its column's entry in `limits` takes several lines. */
export function textTable(rows: readonly (readonly string[])[], limits: readonly (number | undefined)[] = []): string {
  const cells = rows.map((row) => row.map((text, column) => wrap(text, limits[column] ?? 1000)));
  const widths = rows[0].map((_, column) =>
    cells.reduce((widest, row) => row[column].reduce((most, line) => Math.max(most, line.length), widest), 0),
  );
  const lines = cells.flatMap((row) =>
    Array.from({ length: Math.max(...row.map((cell) => cell.length)) }, (_, index) =>
      row
        .map((cell, column) => (cell[index] ?? "").padEnd(widths[column]))
        .join("  ")
        .trimEnd(),
    ),
  );
  return `${lines.join("\n")}\n`;
}

/** Text that Markdown shows as it is. */
export function markdownText(text: string): string {
  const escaped = (line: string): string => printable(line).replace(/[\\`*_[\]<>|&~]|^[#+=-]/g, "\\$&");
  return text.split("\n").map(escaped).join("<br>");
}

/** For a cell of a table, where even code has to escape `|`. */
export function markdownCode(text: string): string {
  if (text === "") return "";
  return /`|\\\|/.test(text) ? markdownText(text) : `\`${printable(text).replaceAll("|", "\\|")}\``;
}

/** The cells are Markdown already. */
export function markdownTable([heading, ...rows]: readonly (readonly string[])[]): string {
  return [heading, heading.map(() => "---"), ...rows].map((row) => `| ${row.join(" | ")} |\n`).join("");
}
