import { checkoutPath } from "./paths.js";
import { describeFinding, type Report } from "./result.js";
import { printableLines } from "./terminal.js";
import { formatSummary } from "./text.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" };

const escaped = (text: string, special: RegExp): string => printableLines(text.replace(special, encodeURIComponent));

/** Workflow commands, which GitHub Actions shows as annotations. */
export function formatGithub({ results, summary }: Report): string {
  const lines = results.flatMap((result) =>
    result.findings.map((finding) => {
      const { line, column: col, endColumn, rule: title } = finding;
      const place = line === undefined ? {} : { file: checkoutPath(finding.file ?? result.file), line, col, endColumn };
      const properties = Object.entries({ ...place, title })
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`);
      const message = `${line === undefined ? `${result.file}: ` : ""}${describeFinding(finding)}`;
      return `::${COMMANDS[finding.severity]} ${properties.join(",")}::${escaped(message, /[%\r\n]/g)}\n`;
    }),
  );
  return lines.join("") + formatSummary(summary);
}
