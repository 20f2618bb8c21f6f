import { formatPath, merged } from "../base/data.js";
import { LimitError } from "../base/limits.js";
import { isPastLimit } from "../cue/syntax/source-error.js";
import type { Place, Problem, RuleCode } from "../diagnostics/problem.js";
import type { Severity } from "../diagnostics/rules/rule.js";
import { type Config, severityFor } from "./config.js";

/** Plain data, so it can cross threads. */
export interface Finding {
  readonly rule: RuleCode;
  readonly severity: Severity;
  readonly path: string;
  readonly message: string;
  readonly help?: string;
  readonly place: Place;
  readonly type?: string;
  /** Kept for the webhook, which applies the config's severities after the review. */
  readonly isDoubtful?: boolean;
  /** For a place inside a definition's CUE text, counted from the start of that text. */
  readonly templateLine?: number;
  readonly templateColumn?: number;
}

export interface SeverityOptions {
  /** Makes warnings errors. */
  readonly strict?: boolean;
  readonly config?: Config;
}

/** Tells one place from another. */
export function placeKey({ object, path }: Place): string {
  return `${object?.kind ?? ""}/${object?.name ?? ""}/${formatPath(path)}`;
}

/** Gives each problem its severity, leaving out repeats and the rules that are off. */
export function toFindings(
  problems: readonly (Problem & Pick<Finding, "templateLine" | "templateColumn">)[],
  namespace: string,
  { strict, config = {} }: SeverityOptions,
): Finding[] {
  const findings = new Map<string, Finding>();
  for (const { pathText, ...problem } of problems) {
    const configured = severityFor(config, problem.rule, namespace, problem.type);
    const key = `${problem.rule} ${placeKey(problem.place)} ${problem.templateLine} ${problem.message}`;
    if (configured === "off" || findings.has(key)) continue;
    const usual = problem.isDoubtful && configured === "error" ? "warning" : configured;
    const severity = strict && usual === "warning" ? "error" : usual;
    findings.set(key, merged(problem, { severity, path: pathText ?? formatPath(problem.place.path) }));
  }
  return [...findings.values()];
}

/** The rule for a definition whose CUE cannot be read. */
export function ruleOfFault(fault: string): RuleCode {
  return isPastLimit(fault) ? "limit-exceeded" : "invalid-definition";
}

/** The problem that a passed limit amounts to. Any other error is our own fault, and is thrown on. */
export function limitProblem(error: unknown): Problem {
  const isOverflow = error instanceof RangeError && error.message.includes("call stack");
  if (!isOverflow && !(error instanceof LimitError)) throw error;
  const message = isOverflow ? "evaluation is nested too deeply" : error.message;
  return {
    rule: "limit-exceeded",
    place: { path: ["spec"] },
    message,
    help: "what lies past the limit was not checked",
  };
}
