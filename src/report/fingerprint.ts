import { createHash } from "node:crypto";
import { RULES } from "../diagnostics/rules/index.js";
import { checkoutPath } from "./paths.js";
import type { LocatedFinding, Result } from "./result.js";

/** Names each finding of a report, with a name that stays when lines are added above it. */
export function fingerprinter(): (result: Result, finding: LocatedFinding) => string {
  const seen = new Map<string, number>();
  return ({ file, kind, namespace, name }, finding) => {
    // A finding keeps its name when its rule is split, so that alerts which were dismissed stay dismissed.
    const rule = RULES[finding.rule].splitFrom ?? finding.rule;
    const key = JSON.stringify([checkoutPath(finding.file ?? file), kind, namespace, name, rule, finding.path]);
    const occurrence = seen.get(key) ?? 0;
    seen.set(key, occurrence + 1);
    return createHash("sha256").update(`${key}${occurrence}`).digest("hex").slice(0, 32);
  };
}
