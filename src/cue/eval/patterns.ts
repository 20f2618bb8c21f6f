import { Unknown } from "../../base/data.js";
import { admits } from "./constraints.js";
import { evaluate } from "./evaluate.js";
import { expanded } from "./expand.js";
import { constant, link } from "./expression.js";
import { isRegular } from "./label.js";
import { addConjunct, taint } from "./unify.js";
import { findConflict } from "./validate.js";
import { Bottom, Builtin, Fault } from "./value.js";
import { Conjunct, Env, type PatternEntry, Vertex, vertexOf } from "./vertex.js";

export function matchesPattern(vertex: Vertex, entry: PatternEntry, label: string): boolean {
  entry.filter ??= evaluate(entry.pattern.filter, entry.conjunct.env);
  const { filter } = entry;
  const held = filter instanceof Vertex ? expanded(filter) : undefined;
  const obstacle = held ? (held.error ?? held.unknown) : filter;
  // CUE passes over a pattern that is incomplete.
  if (obstacle instanceof Bottom && obstacle.fault === Fault.Incomplete) return false;
  if (obstacle instanceof Bottom) vertex.fail(obstacle);
  else if (obstacle instanceof Unknown) taint(vertex, obstacle.derived());
  else if (filter instanceof Vertex) return !findConflict(vertexOf(link(filter), constant(label)));
  else if (filter instanceof Builtin) return !findConflict(vertexOf(constant(filter), constant(label)));
  else return admits(filter, label);
  return false;
}

/** Gives a field the values of the patterns that it matches and has not seen yet. */
export function applyPatterns(vertex: Vertex, arc: Vertex): void {
  const label = arc.label as string;
  if (!vertex.patterns || !isRegular(label)) return;
  while (arc.patternsSeen < vertex.patterns.length) {
    const entry = vertex.patterns[arc.patternsSeen++];
    if (matchesPattern(vertex, entry, label)) addConjunct(arc, conjunctFor(entry, arc));
  }
}

export function conjunctFor({ pattern, conjunct }: PatternEntry, arc: Vertex): Conjunct {
  if (!pattern.hasScope) return conjunct;
  return new Conjunct(pattern.value, new Env(conjunct.env, arc, arc.label), conjunct.closing, conjunct.trail, pattern);
}
