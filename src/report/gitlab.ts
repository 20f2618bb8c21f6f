import { fingerprinter } from "./fingerprint.js";
import { checkoutPath } from "./paths.js";
import { describeFinding, type Report } from "./result.js";
import { toJson } from "./terminal.js";

const SEVERITIES = { error: "major", warning: "minor", note: "info" };

/** GitLab's code quality report. */
export function formatGitlab({ results }: Report): string {
  const fingerprint = fingerprinter();
  return toJson(
    results.flatMap((result) =>
      result.findings.map((finding) => ({
        description: describeFinding(finding),
        check_name: finding.rule,
        fingerprint: fingerprint(result, finding),
        severity: SEVERITIES[finding.severity],
        location: { path: checkoutPath(finding.file ?? result.file), lines: { begin: finding.line ?? 1 } },
      })),
    ),
  );
}
