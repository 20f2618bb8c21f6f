import { describeFinding, type LocatedFinding, type Report, type Result, titleOf } from "./result.js";
import { printableLines } from "./terminal.js";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

/** XML has no way at all to write most controls, half a surrogate pair, U+FFFE or U+FFFF. */
function xmlText(text: string): string {
  return printableLines(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, "\ufffd")
    .replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  const quoted = (value: string): string => xmlText(value).replace(/[\n\t]/g, (blank) => `&#${blank.charCodeAt(0)};`);
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${quoted(String(value))}"`)
    .join("");
}

function listed(findings: readonly LocatedFinding[], result: Result): string {
  const lines = findings.map((finding) => {
    const place = [finding.file ?? result.file, finding.line, finding.column].filter((part) => part !== undefined);
    return `${place.join(":")}: ${finding.severity}[${finding.rule}]: ${describeFinding(finding)}`;
  });
  return xmlText(lines.join("\n"));
}

/** Most readers show one failure for a test case, so it holds every error. */
function testCase(result: Result): string {
  const errors = result.findings.filter(({ severity }) => severity === "error");
  const others = result.findings.filter(({ severity }) => severity !== "error");
  const open = `    <testcase${attributes({ name: titleOf(result), classname: result.file, file: result.file })}`;
  if (result.findings.length === 0) return `${open}/>\n`;
  const [first] = errors;
  const failure =
    first &&
    `      <failure${attributes({ type: first.rule, message: first.message })}>${listed(errors, result)}</failure>\n`;
  const output = others.length > 0 ? `      <system-out>${listed(others, result)}</system-out>\n` : "";
  return `${open}>\n${failure ?? ""}${output}    </testcase>\n`;
}

function counts(results: readonly Result[]): Record<string, number> {
  return { tests: results.length, failures: results.filter(({ valid }) => !valid).length, errors: 0 };
}

export function formatJunit({ results }: Report): string {
  const byFile = new Map<string, Result[]>();
  for (const result of results) {
    const ofFile = byFile.get(result.file);
    if (ofFile) ofFile.push(result);
    else byFile.set(result.file, [result]);
  }
  const suites = [...byFile].map(
    ([name, cases]) =>
      `  <testsuite${attributes({ name, ...counts(cases) })}>\n${cases.map(testCase).join("")}  </testsuite>\n`,
  );
  const root = attributes({ name: "velagate", ...counts(results) });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${root}>\n${suites.join("")}</testsuites>\n`;
}
