// Judges the properties of one component, trait, policy or step against its `parameter`.
import { dataAt, formatPath, type Path } from "../../base/data.js";
import { didYouMean, listNames } from "../../base/nearest.js";
import type { Bottom } from "../../cue/eval/value.js";
import { Presence, type Vertex } from "../../cue/eval/vertex.js";
import type { Problem } from "../../diagnostics/problem.js";
import type { Template } from "../../oam/template.js";
import type { Use } from "../../plan/delivery.js";
import { missingProblem, problemOf, subjectOf } from "../subject.js";
import { describeMismatch, describeParameter } from "./expectation.js";
import { declaredNames, type Finding, inspect, isFault } from "./inspection.js";

export interface ParameterVerdict {
  readonly problems: Problem[];
  /** Whether the template is worth rendering. */
  readonly fits: boolean;
}

/** A list of ten thousand wrong items needs no ten thousand messages. */
const MAX_FINDINGS = 100;

function nameAt(path: Path): string {
  return path.length === 0 ? "properties" : `\`${formatPath(path)}\``;
}

function strayProblem(use: Use, { type, path, struct }: Extract<Finding, { struct: Vertex }>): Problem {
  const key = String(path.at(-1));
  const names = declaredNames(struct);
  const within = path.length > 1 ? ` of ${nameAt(path.slice(0, -1))}` : "";
  const listed = names.length > 0 ? `the parameters${within} are ${listNames(names, 30)}` : "it takes no parameters";
  const help =
    type === "inactive" ? "remove it, or change the parameter that it depends on" : (didYouMean(key, names) ?? listed);
  const origin = use.originOf(path);
  const isInput = use.inputs.some(({ place }) => place === origin);
  const place = isInput ? origin : { ...origin, atKey: true };
  if (type === "forbidden")
    return problemOf(use, "invalid-parameter", place, `${nameAt(path)} is not allowed here`, help);
  const message =
    type === "inactive"
      ? `${nameAt(path)} has no effect, since \`${use.type}\` declares it only under a condition that does not hold`
      : `\`${use.type}\` has no parameter ${nameAt(path)}`;
  return problemOf(use, isInput ? "input-path" : "unknown-parameter", place, message, help);
}

function invalidProblem(use: Use, { path, arc, error }: Extract<Finding, { type: "invalid" }>): Problem {
  const data = dataAt(use.properties, path);
  const { message, help } =
    data === undefined
      ? { message: `it is worked out from other values, and that fails: ${error.message}`, help: undefined }
      : describeMismatch(arc, data, () => error.message);
  const place = use.originOf(path);
  // Advice on how to write a value is no use where only the name of an input is written.
  const isInput = use.inputs.some((input) => input.place === place);
  return problemOf(use, "invalid-parameter", place, `${nameAt(path)}: ${message}`, isInput ? undefined : help);
}

/** A key that is not declared still has its effect if the template reads it, or declares none and passes all on. */
function isTaken(template: Template, { path, struct }: Extract<Finding, { struct: Vertex }>): boolean {
  return template.readsParameter(path) || (template.readsAllParameters && declaredNames(struct).length === 0);
}

export function checkParameters(use: Use, template: Template, root: Vertex): ParameterVerdict {
  const parameter = root.find("parameter");
  const findings: Finding[] = [];
  if (parameter?.presence === Presence.Regular) inspect(parameter, use.properties ?? {}, [], findings);
  const problems: Problem[] = [];
  if (findings.length === 0) return { problems, fits: true };
  const reported = new Set<Bottom>();
  // A parameter that is computed from a bad one bears the same error, so written values go first.
  const isWritten = ({ path }: Finding): number => Number(dataAt(use.properties, path) !== undefined);
  const others = findings.filter(({ type }) => type !== "missing").sort((a, b) => isWritten(b) - isWritten(a));
  for (const finding of others.slice(0, MAX_FINDINGS)) {
    const { path } = finding;
    if (finding.type === "invalid") {
      if (isWritten(finding) || !reported.has(finding.error)) problems.push(invalidProblem(use, finding));
      reported.add(finding.error);
    } else if (finding.type === "ambiguous") {
      const message = `${nameAt(path)} fits more than one of the forms that \`${use.type}\` allows, and CUE cannot choose`;
      problems.push(
        problemOf(use, "invalid-parameter", use.originOf(path), message, "add a field that tells them apart"),
      );
    } else if ("struct" in finding && (finding.type === "forbidden" || !isTaken(template, finding))) {
      problems.push(strayProblem(use, finding));
    }
  }
  const missing = findings.filter((finding) => finding.type === "missing");
  if (missing.length > 0) {
    problems.push(
      missingProblem(
        use,
        missing.map(({ path, arc }) => ({ path, describe: () => describeParameter(arc) })),
      ),
    );
  }
  const faults = findings.filter(isFault);
  const stuck = faults.find((finding) => finding.type === "stuck");
  if (stuck && faults.every(({ type }) => type === "stuck")) {
    const message = `${subjectOf(use)}: ${nameAt(stuck.path)} cannot be worked out: ${stuck.error.message}`;
    problems.push({ rule: "missing-parameter", place: use.originOf(stuck.path), message, type: use.type });
  }
  return { problems, fits: faults.length === 0 };
}
