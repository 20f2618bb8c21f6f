import type { Report, Result } from "./result.js";
import { toJson } from "./terminal.js";

/** Users' lines may hold secrets, and a machine has no use for them. */
export function withoutExcerpts<Whole extends Result>(result: Whole): Whole {
  return { ...result, findings: result.findings.map(({ excerpt: _, ...finding }) => finding) };
}

export function formatJson({ results, summary }: Report): string {
  return toJson({ results: results.map(withoutExcerpts), summary });
}
