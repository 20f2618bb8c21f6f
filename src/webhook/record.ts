// The trail of a decision: audit annotations, a log line and counts. They name fields, and never their values.
import type { Logger } from "pino";
import type { Finding } from "../review/index.js";
import { type Decision, findingsWith } from "./decision.js";
import type { Metrics } from "./metrics.js";
import type { Subject } from "./request.js";

const FIELDS_NAMED = 50;

function fieldsOf(findings: readonly Finding[]): string[] {
  const fields = [...new Set(findings.map(({ path, rule }) => `${path} (${rule})`))];
  const more = fields.length - FIELDS_NAMED;
  return more > 0 ? [...fields.slice(0, FIELDS_NAMED), `and ${more} more`] : fields;
}

/** The API server puts the webhook's name and a slash before each key. */
export function auditAnnotations({ user }: Subject, decision: Decision): Record<string, string> | undefined {
  const { verdict, outcomes, forced, waived } = decision;
  if (outcomes.length === 0 && forced.length === 0 && verdict !== "exempt") return undefined;
  const annotations: Record<string, string> = {};
  const add = (key: string, findings: readonly Finding[], always = false): void => {
    if (always || findings.length > 0) annotations[key] = JSON.stringify({ user, fields: fieldsOf(findings) });
  };
  add("forced", forced);
  add(verdict === "exempt" ? "exempt" : "would-refuse", waived, verdict === "exempt");
  add("notes", findingsWith(decision, "noted"));
  return Object.keys(annotations).length > 0 ? annotations : undefined;
}

export function record(subject: Subject, decision: Decision, log: Logger, metrics: Metrics): void {
  const { uid, operation, kind, namespace, name, user, dryRun } = subject;
  const { verdict, outcomes, forced, waived } = decision;
  metrics.reviews.inc({ kind, verdict });
  for (const { finding, action } of outcomes) metrics.findings.inc({ rule: finding.rule, action });
  if (forced.length > 0) metrics.forced.inc({ dry_run: `${dryRun}` });
  if (verdict === "exempt") metrics.exemptions.inc({ dry_run: `${dryRun}` });

  // Forced changes and exemptions are warnings, so that a quieter log still has them.
  const isRoutine = verdict === "admitted" || verdict === "skipped";
  const level = forced.length > 0 || verdict === "exempt" ? "warn" : isRoutine ? "debug" : "info";
  if (!log.isLevelEnabled(level)) return;
  const listed = (findings: readonly Finding[]): string[] | undefined =>
    findings.length > 0 ? fieldsOf(findings) : undefined;
  const fields = { refused: listed(findingsWith(decision, "refused")), waived: listed(waived), forced: listed(forced) };
  const line = { uid, operation, kind, namespace, name, user, dryRun, verdict, ...fields };
  log[level](line, forced.length > 0 ? "forced change" : verdict);
}

/** The kind of an error and where it arose. Its message is left out, since it may quote a Secret's data. */
export function traceOf(error: unknown): { type: string; stack: string[] } {
  if (!(error instanceof Error)) return { type: typeof error, stack: [] };
  const lines = (error.stack ?? "").split("\n").slice(error.message.split("\n").length);
  return { type: error.name, stack: lines.map((line) => line.trim()).filter((line) => line.startsWith("at ")) };
}
