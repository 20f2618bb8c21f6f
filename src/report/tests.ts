// The results of `velagate def test`, in each of its formats.
import type { Mismatch } from "../review/definition-test/index.js";
import { painted, unifiedDiff } from "./diff.js";
import { junitDocument } from "./junit.js";
import { painter, plural, printable, toJson } from "./terminal.js";
import { toYaml } from "./yaml.js";

export interface TestResult {
  readonly file: string;
  readonly line: number;
  readonly name: string;
  readonly mismatches: readonly Mismatch[];
}

export const hasPassed = ({ mismatches }: TestResult): boolean => mismatches.length === 0;

/** Unknown values are shown as they are in JSON. */
const plain = (data: unknown): unknown => JSON.parse(JSON.stringify(data));

function inOneLine({ message, expected, actual }: Mismatch): string {
  return expected === undefined
    ? message
    : `${message}: expected ${JSON.stringify(expected)}, got ${JSON.stringify(actual)}`;
}

function withDiff({ message, expected, actual }: Mismatch, colour: boolean): string {
  if (expected === undefined) return `${printable(message)}\n`;
  const diff = unifiedDiff(toYaml(expected), toYaml(plain(actual))).replace(/^@@.*\n/, "");
  return `${printable(message)} (- expected, + actual)\n${painted(diff, painter(colour))}`;
}

function asText(results: readonly TestResult[], colour: boolean): string {
  const paint = painter(colour);
  const failures = results.filter((result) => !hasPassed(result));
  const blocks = failures.map(({ file, line, name, mismatches }) => {
    const body = mismatches.map((each) => withDiff(each, colour)).join("");
    const title = `${paint("red", "failed")}: ${paint("bold", printable(name))}\n  --> ${printable(file)}:${line}`;
    return `${title}\n${body.replace(/^(?=.)/gm, "  ")}\n`;
  });
  const tally = failures.length > 0 ? `${failures.length} failed` : "all passed";
  return `${blocks.join("")}${plural(results.length, "case")}, ${tally}\n`;
}

export type TestFormat = "text" | "json" | "junit";

export function formatTests(results: readonly TestResult[], format: TestFormat, colour: boolean): string {
  if (format === "text") return asText(results, colour);
  const rows = results.map((result) => {
    const { file, name, mismatches } = result;
    return { file, name, passed: hasPassed(result), message: mismatches.map(inOneLine).join("\n") || undefined };
  });
  if (format === "json") return toJson({ results: rows });
  return junitDocument(
    rows.map(({ file, name, message }, at) => {
      const text = results[at].mismatches.map((each) => withDiff(each, false)).join("");
      return { file, name, failure: message === undefined ? undefined : { type: "expectation", message, text } };
    }),
  );
}
