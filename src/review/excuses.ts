import type { Problem } from "../diagnostics/problem.js";
import { hasTag } from "../diagnostics/rules/index.js";
import { placeKey } from "./finding.js";

/** What the plan has reported at a place is not reported again from the definition's side. */
export function withoutEchoes(evaluated: readonly Problem[], planned: readonly Problem[]): readonly Problem[] {
  if (planned.length === 0 || evaluated.length === 0) return evaluated;
  const [refused, warned] = [new Set<string>(), new Set<string>()];
  for (const { rule, place } of planned) {
    if (rule === "input-path") warned.add(placeKey(place));
    else if (hasTag(rule, "refusesAValue")) refused.add(placeKey(place));
  }
  return evaluated.filter(({ rule, place }) => {
    if (!hasTag(rule, "aboutAValue")) return true;
    const key = placeKey(place);
    return !refused.has(key) && !(warned.has(key) && (rule === "input-path" || rule === "unknown-parameter"));
  });
}

/** Whether a value from elsewhere could cure the problem. */
export function isAboutAbsence({ rule }: Problem): boolean {
  return hasTag(rule, "aboutAbsence");
}
