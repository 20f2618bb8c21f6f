// Walks an evaluated `parameter` beside the properties that went into it, and notes all that is amiss.
import { type Data, dataAt, isDataObject, type Path, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { mayDeclare } from "../../cue/eval/agenda.js";
import { hasEllipsis } from "../../cue/eval/closedness.js";
import { expanded } from "../../cue/eval/expand.js";
import { Op } from "../../cue/eval/expression.js";
import { fittingData } from "../../cue/eval/fitting.js";
import { isRegular } from "../../cue/eval/label.js";
import { run } from "../../cue/eval/run.js";
import { findConflict, isPlainData } from "../../cue/eval/validate.js";
import { Bottom, Fault } from "../../cue/eval/value.js";
import { type Conjunct, Presence, type Vertex } from "../../cue/eval/vertex.js";
import { refusesType } from "./expectation.js";

export type Finding =
  | { readonly type: "missing"; readonly path: Path; readonly arc: Vertex }
  | { readonly type: "invalid"; readonly path: Path; readonly arc: Vertex; readonly error: Bottom }
  /** Several alternatives fit, and the definition prefers none. */
  | { readonly type: "ambiguous"; readonly path: Path; readonly arc: Vertex }
  /** It cannot be worked out, which is mostly for want of another parameter. */
  | { readonly type: "stuck"; readonly path: Path; readonly error: Bottom }
  | { readonly type: "forbidden" | "undeclared" | "inactive"; readonly path: Path; readonly struct: Vertex };

const WEIGHTS: Readonly<Record<Finding["type"], number>> = {
  missing: 2,
  stuck: 2,
  ambiguous: 2,
  undeclared: 3,
  inactive: 1,
  invalid: 5,
  forbidden: 8,
};

export function isFault({ type }: Finding): boolean {
  return type !== "undeclared" && type !== "inactive";
}

/** The names that the definition declares in a struct. */
export function declaredNames(struct: Vertex): string[] {
  const isDeclared = (arc: Vertex): boolean => arc.conjuncts.some(({ field }) => field?.syntax);
  return (struct.arcs ?? [])
    .filter(isDeclared)
    .map(({ label }) => label as string)
    .filter(isRegular);
}

/** Whether the definition says nothing of a key that is given, in a struct whose keys it lists. */
function standingOf(struct: Vertex, label: string, isTop: boolean): "undeclared" | "inactive" | undefined {
  if (struct.unknown || struct.error || struct.patterns) return undefined;
  const { literals = [] } = struct;
  // Authors write a nested `{}` for "any map".
  const listsKeys = ({ expression }: Conjunct): boolean =>
    expression.op === Op.Struct && (isTop || expression.declarations.length > 0);
  if (literals.some(hasEllipsis) || !literals.some(listsKeys)) return undefined;
  return literals.some((literal) => mayDeclare(literal, label)) ? "inactive" : "undeclared";
}

/** What is amiss with the alternative that the data comes closest to, if it comes close to one. */
function closest(candidates: readonly Vertex[], data: Data | undefined, path: Path): Finding[] | undefined {
  let best: { findings: Finding[]; weight: number } | undefined;
  for (const candidate of typeof data === "object" && data !== null ? candidates : []) {
    const findings: Finding[] = [];
    inspect(candidate, data, path, findings);
    if (findings.some((finding) => finding.type === "invalid" && finding.path.length === path.length)) continue;
    const weight = findings.reduce((sum, { type }) => sum + WEIGHTS[type], 0);
    if (!best || weight < best.weight) best = { findings, weight };
  }
  return best?.findings.some(isFault) ? best.findings : undefined;
}

function inspectChildren(vertex: Vertex, data: Data | undefined, path: Path, findings: Finding[]): void {
  for (const child of vertex.items ?? vertex.arcs ?? []) {
    const { label, presence } = child;
    if (presence === Presence.Optional || presence === Presence.Doubtful) continue;
    if (typeof label === "string" && !isRegular(label)) continue;
    if (presence === Presence.Required) findings.push({ type: "missing", path: [...path, label], arc: child });
    else if (child.isForbidden) findings.push({ type: "forbidden", path: [...path, label], struct: vertex });
    else if (!isPlainData(child)) inspect(child, dataAt(data, [label]), [...path, label], findings);
    else if (typeof label === "string" && label !== UNKNOWN_REST) {
      const type = standingOf(vertex, label, path.length === 0);
      if (type) findings.push({ type, path: [...path, label], struct: vertex });
    }
  }
}

export function inspect(arc: Vertex, data: Data | undefined, path: Path, findings: Finding[]): void {
  run.budget.spend(1);
  if (path.length > 0 && fittingData(arc)) return;
  let vertex = expanded(arc);
  if (vertex.scalar !== undefined && !vertex.error) return;
  if (vertex.choice?.defaults.length === 1) vertex = vertex.choice.defaults[0];
  const { choice, error } = vertex;
  if (data instanceof Unknown && !error && refusesType(arc, data)) {
    findings.push({ type: "invalid", path, arc, error: new Bottom(Fault.Conflict, "the value has another type") });
    return;
  }
  if (choice) {
    const nearest = closest(error ? choice.rejected : choice.survivors, data, path);
    if (nearest) findings.push(...nearest);
    else if (error)
      findings.push(vertex.hasConflict ? { type: "invalid", path, arc, error } : { type: "stuck", path, error });
    else findings.push({ type: data === undefined ? "missing" : "ambiguous", path, arc });
    return;
  }
  const before = findings.length;
  const isWrongKind =
    data !== undefined && (vertex.items ? !Array.isArray(data) : !isDataObject(data)) && !(data instanceof Unknown);
  // A structural cycle has no end to walk to.
  const isEndless = data === undefined && findConflict(vertex) !== undefined;
  if (!(vertex.hasConflict && isWrongKind) && !isEndless) inspectChildren(vertex, data, path, findings);
  const below = findings.slice(before);
  if (vertex.hasConflict || isEndless) {
    // A condition that reads a bad value fails too, and the value is the better place to say so.
    if (below.some(({ type }) => type === "invalid")) return;
    findings.length = before;
    findings.push({ type: "invalid", path, arc, error: findConflict(vertex) as Bottom });
  } else if (error) findings.push({ type: "stuck", path, error });
  else if (vertex.isStruct || vertex.items) {
    if (!vertex.constraints || below.some(isFault)) return;
    findConflict(vertex);
    if (!vertex.validatorFault) return;
    findings.push(
      data === undefined
        ? { type: "missing", path, arc }
        : { type: "invalid", path, arc, error: vertex.validatorFault },
    );
  } else if (vertex.scalar === undefined && !vertex.unknown) findings.push({ type: "missing", path, arc });
}
