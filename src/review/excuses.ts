import type { Problem } from "../diagnostics/problem.js";
import { placeKey } from "./finding.js";

const ABOUT_A_VALUE = new Set(["invalid-parameter", "unknown-parameter", "input-path", "missing-parameter"]);

/** What the plan has reported at a place is not reported again from the definition's side. */
export function withoutEchoes(evaluated: readonly Problem[], planned: readonly Problem[]): readonly Problem[] {
  if (planned.length === 0 || evaluated.length === 0) return evaluated;
  const [refused, warned] = [new Set<string>(), new Set<string>()];
  for (const { rule, place } of planned) {
    if (rule === "input-path") warned.add(placeKey(place));
    else if (["invalid-workflow", "invalid-parameter", "missing-parameter"].includes(rule))
      refused.add(placeKey(place));
  }
  return evaluated.filter(({ rule, place }) => {
    if (!ABOUT_A_VALUE.has(rule)) return true;
    const key = placeKey(place);
    return !refused.has(key) && !(warned.has(key) && (rule === "input-path" || rule === "unknown-parameter"));
  });
}

/** Whether a value from elsewhere could cure the problem. */
export function isAboutAbsence({ rule }: Problem): boolean {
  return rule === "missing-parameter" || rule === "render-failed";
}
