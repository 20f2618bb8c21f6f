// From findings to a verdict: severities, modes and exemptions.
import { definitionKindOf } from "../oam/definition.js";
import { type Config, modeFor, severityFor } from "../review/config.js";
import type { Finding } from "../review/index.js";
import { type Examination, isAmong } from "./examination.js";

/** What became of one finding. `exempted`, `warned` and `audited` include errors that were let through. */
export type Action = "refused" | "warned" | "audited" | "exempted" | "noted";

export type Verdict = "admitted" | "refused" | "skipped" | "exempt" | "warned" | "audited";

export interface Decision {
  readonly verdict: Verdict;
  readonly outcomes: readonly { readonly finding: Finding; readonly action: Action }[];
  /** Errors that a mode or an exemption let through. */
  readonly waived: readonly Finding[];
  /** The immutable fields that the force annotation let change. */
  readonly forced: readonly Finding[];
}

/** The config as reviews get it. `decide` applies the severities later, and a review needs the rest. */
export function withoutSeverities({ rules: _, types, namespaces, ...rest }: Config): Config {
  const inner = (levels: Config["namespaces"]): Config["namespaces"] =>
    levels && Object.fromEntries(Object.entries(levels).map(([name, each]) => [name, withoutSeverities(each)]));
  return { ...rest, types: inner(types), namespaces: inner(namespaces) };
}

export function decide({ subject, skipped, findings }: Examination, config: Config): Decision {
  if (skipped) return { verdict: "skipped", outcomes: [], waived: [], forced: [] };
  const isExempt = isAmong(subject, config.exempt);
  const outcomes: { finding: Finding; action: Action }[] = [];
  const waived: Finding[] = [];
  let verdict: Verdict = isExempt ? "exempt" : "admitted";
  let isRefused = false;

  for (const finding of findings) {
    const type = definitionKindOf(subject.kind) ? subject.name : finding.type;
    const configured = severityFor(config, finding.rule, subject.namespace, type);
    if (configured === "off") continue;
    const severity = configured === "error" && finding.isDoubtful ? "warning" : configured;
    const mode = modeFor(config, subject.namespace, type);
    let action: Action = mode === "audit" ? "audited" : "warned";
    if (severity === "note") action = "noted";
    else if (severity === "error" && mode === "enforce") action = isExempt ? "exempted" : "refused";
    outcomes.push({ finding, action });

    if (action === "refused") isRefused = true;
    else if (severity === "error") {
      waived.push(finding);
      if (!isExempt && verdict !== "warned") verdict = action === "warned" ? "warned" : "audited";
    }
  }
  if (isRefused) return { verdict: "refused", outcomes, waived, forced: [] };
  return { verdict, outcomes, waived, forced: findings.filter(({ rule }) => rule === "forced-mutation") };
}

export function findingsWith(decision: Decision, ...actions: Action[]): Finding[] {
  return decision.outcomes.filter(({ action }) => actions.includes(action)).map(({ finding }) => finding);
}
