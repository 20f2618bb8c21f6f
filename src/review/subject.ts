// Messages about one use of a definition begin by naming it.
import { formatPath, type Path } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Place, Problem, RuleCode } from "../diagnostics/problem.js";
import type { Use } from "../plan/delivery.js";

export function subjectOf({ kind, type, name }: Use): string {
  if (kind === "trait") return `trait ${quote(type)} of component ${quote(name)}`;
  return `${kind === "workflow-step" ? "step" : kind} ${quote(name)}`;
}

export function problemOf(use: Use, rule: RuleCode, place: Place, message: string, help?: string): Problem {
  return { rule, place, message: `${subjectOf(use)}: ${message}`, help, type: use.type };
}

const MAX_LISTED = 100;
const MAX_DESCRIBED = 6;

export function missingProblem(use: Use, missing: readonly { path: Path; describe(): string }[]): Problem {
  const named = missing.map((each) => ({ ...each, name: formatPath(each.path) }));
  named.sort((a, b) => (a.name < b.name ? -1 : 1));
  const excess = named.length > MAX_LISTED ? ` and ${named.length - MAX_LISTED} more` : "";
  const names =
    named
      .slice(0, MAX_LISTED)
      .map(({ name }) => name)
      .join(",") + excess;
  const described = named.slice(0, MAX_DESCRIBED).map(({ name, describe }) => `\`${name}\` (${describe()})`);
  const help = `add ${described.join(", ")}${named.length > MAX_DESCRIBED ? " and the others" : ""} under \`properties\``;
  const whole = use.originOf([]);
  if (use.kind === "workflow-step" && whole === use.place) {
    return problemOf(use, "step-without-properties", whole, `it has no \`properties\`, yet needs ${names}`, help);
  }
  // It points at the deepest thing that all of them are missing from.
  let shared = missing[0].path.slice(0, -1);
  for (const { path } of missing) {
    const differs = shared.findIndex((key, at) => at >= path.length - 1 || path[at] !== key);
    if (differs >= 0) shared = shared.slice(0, differs);
  }
  const place = use.originOf(shared);
  return problemOf(
    use,
    "missing-parameter",
    use.inputs.some((input) => input.place === place) ? whole : place,
    `missing parameters: ${names}`,
    help,
  );
}
