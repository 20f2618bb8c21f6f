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
  return lines.join("\n");
}

export interface JunitCase {
  readonly file: string;
  readonly name: string;
  readonly failure?: { readonly type: string; readonly message: string; readonly text: string };
  readonly output?: string;
}

function testCase({ file, name, failure, output }: JunitCase): string {
  const open = `    <testcase${attributes({ name, classname: file, file })}`;
  const failed = failure
    ? `      <failure${attributes({ type: failure.type, message: failure.message })}>${xmlText(failure.text)}</failure>\n`
    : "";
  const printed = output ? `      <system-out>${xmlText(output)}</system-out>\n` : "";
  return failed || printed ? `${open}>\n${failed}${printed}    </testcase>\n` : `${open}/>\n`;
}

function counts(cases: readonly JunitCase[]): Record<string, number> {
  return { tests: cases.length, failures: cases.filter(({ failure }) => failure).length, errors: 0 };
}

/** A suite for each file. */
export function junitDocument(all: readonly JunitCase[]): string {
  const byFile = new Map<string, JunitCase[]>();
  for (const each of all) {
    const ofFile = byFile.get(each.file);
    if (ofFile) ofFile.push(each);
    else byFile.set(each.file, [each]);
  }
  const suites = [...byFile].map(
    ([name, cases]) =>
      `  <testsuite${attributes({ name, ...counts(cases) })}>\n${cases.map(testCase).join("")}  </testsuite>\n`,
  );
  const root = attributes({ name: "velagate", ...counts(all) });
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites${root}>\n${suites.join("")}</testsuites>\n`;
}

/** Most readers show one failure for a test case, so it holds every error. */
function caseOf(result: Result): JunitCase {
  const errors = result.findings.filter(({ severity }) => severity === "error");
  const others = result.findings.filter(({ severity }) => severity !== "error");
  const [first] = errors;
  const failure = first && { type: first.rule, message: first.message, text: listed(errors, result) };
  return { file: result.file, name: titleOf(result), failure, output: listed(others, result) };
}

export function formatJunit({ results }: Report): string {
  return junitDocument(results.map(caseOf));
}
