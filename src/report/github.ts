import { checkoutPath } from "./paths.js";
import { describeFinding, type Report } from "./result.js";
import { printableLines } from "./terminal.js";
import { formatSummary } from "./text.js";

const COMMANDS = { error: "error", warning: "warning", note: "notice" };

/** Of each level, in one step. Of any further one, the log shows the message alone, so that must hold the place. */
const MAX_ANNOTATIONS = 10;

const escaped = (text: string, special: RegExp): string => printableLines(text.replace(special, encodeURIComponent));

/** Workflow commands, which GitHub Actions shows as annotations. */
export function formatGithub({ results, summary }: Report): string {
  const counts = { error: 0, warning: 0, note: 0 };
  const lines = results.flatMap((result) =>
    result.findings.map((finding) => {
      const { line, column: col, endColumn, rule: title } = finding;
      const place = line === undefined ? {} : { file: checkoutPath(finding.file ?? result.file), line, col, endColumn };
      const properties = Object.entries({ ...place, title })
        .filter(([, value]) => value !== undefined)
        .map(([name, value]) => `${name}=${escaped(String(value), /[%\r\n:,]/g)}`);
      const where = line === undefined ? result.file : `${place.file}:${line}`;
      const isAnnotated = ++counts[finding.severity] <= MAX_ANNOTATIONS && line !== undefined;
      const message = `${isAnnotated ? "" : `${where}: `}${describeFinding(finding)}`;
      return `::${COMMANDS[finding.severity]} ${properties.join(",")}::${escaped(message, /[%\r\n]/g)}\n`;
    }),
  );
  return lines.join("") + formatSummary(summary);
}
