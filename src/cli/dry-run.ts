import { UserError } from "../base/errors.js";
import { hasTag } from "../diagnostics/rules/index.js";
import type { CheckedResult } from "../files/job.js";
import { formatJson } from "../report/json.js";
import type { RenderedResult } from "../report/objects.js";
import { isValid, makeReport } from "../report/result.js";
import { formatFindings } from "../report/text.js";
import type { OutputOptions } from "./options.js";
import { exitCodeOf, print, printAside, usesColour } from "./output.js";
import { type ReviewOptions, review } from "./review.js";

export interface RenderOptions extends ReviewOptions, OutputOptions {
  readonly file?: readonly string[];
}

interface DryRunOptions extends RenderOptions {
  readonly validate?: boolean;
  readonly output: "yaml" | "json";
}

/** Paths may follow `-f`, as with vela, or stand alone. */
export function inputPaths(paths: readonly string[], { file = [] }: RenderOptions): string[] {
  if (paths.length + file.length === 0)
    throw new UserError("no file was given", "name one with -f, or `-f -` for standard input");
  return [...file, ...paths];
}

function rendered({ old: _, objects = [], ...result }: CheckedResult, validates: boolean): RenderedResult {
  if (validates) return { ...result, objects: result.valid ? objects : [] };
  // What is missing from the output, or altered in it, must still be said.
  const findings = result.findings.flatMap((finding) => {
    const { rule, severity } = finding;
    if (hasTag(rule, "stopsRendering") || rule === "not-checked" || rule === "rounded-number") return finding;
    // The object is printed, so the command has done its job, but applying it would fail.
    return rule === "invalid-object" && severity === "error" ? { ...finding, severity: "warning" as const } : [];
  });
  return { ...result, valid: isValid(findings), findings, objects };
}

export async function run(paths: string[], options: DryRunOptions): Promise<number> {
  const outcome = await review(inputPaths(paths, options), { ...options, only: "applications", renders: true });
  const results = outcome.results.map((result) => rendered(result, Boolean(options.validate || options.strict)));
  const report = makeReport(results, outcome.skipped);
  if (options.output === "json") print(formatJson(report));
  else {
    print((await import("../report/objects.js")).formatObjects(results));
    printAside(formatFindings(results, usesColour(options, "stderr")));
  }
  return exitCodeOf(report);
}
