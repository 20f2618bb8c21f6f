// The order in which CUE writes the fields of a struct. It shows in the text of `json.Marshal`.
// Each struct literal asks for its own order; literals follow each other by position, except that
// those joined by `&` stand side by side. Ties and contradictions are settled by name.
import type { DataObject } from "../data.js";
import { type DynamicField, type Expression, isReference, Op } from "./expression.js";
import { compareStrings } from "./operators.js";
import { run } from "./run.js";
import { keysOfData } from "./unify.js";
import type { Conjunct, Env, Trail, Vertex } from "./vertex.js";

interface Block {
  readonly labels: readonly string[];
  readonly position: number;
  readonly isDynamic: boolean;
  readonly isJoined: boolean;
}

function outermost(trail: Trail | undefined): Expression | undefined {
  return trail?.up ? outermost(trail.up) : trail?.reference;
}

function joinedExpressions(vertex: Vertex): Set<Expression> {
  const joined = new Set<Expression>();
  const note = (expression: Expression): void => {
    if (expression.op === Op.Conjunction) for (const operand of expression.operands) joined.add(operand);
  };
  for (const { expression } of vertex.conjuncts) note(expression);
  for (const { expression } of vertex.literals ?? []) {
    if (expression.op !== Op.Struct) continue;
    for (const declaration of expression.declarations) if (declaration.op === Op.Embedding) note(declaration.value);
  }
  return joined;
}

function blocksOf(vertex: Vertex, literals: readonly Conjunct[]): Block[] {
  const joined = joinedExpressions(vertex);
  const dynamicLabels = new Map<Env | undefined, Map<DynamicField, string>>();
  for (const { conjuncts, label } of vertex.arcs ?? []) {
    for (const { field, env } of conjuncts) {
      if (field?.op !== Op.DynamicField) continue;
      dynamicLabels.set(env, (dynamicLabels.get(env) ?? new Map()).set(field, label as string));
    }
  }
  return literals.map(({ expression, env, trail }) => {
    const reference = outermost(trail);
    const isJoined = joined.has(expression) || (reference !== undefined && joined.has(reference));
    const referredAt = reference && isReference(reference) ? reference.offset : undefined;
    if (expression.op !== Op.Struct) {
      const labels = expression.op === Op.Data ? keysOfData(expression.data as DataObject) : [];
      return { labels, position: referredAt ?? Number.MAX_SAFE_INTEGER, isDynamic: false, isJoined };
    }
    const labels: string[] = [];
    let position = expression.offset;
    for (const declaration of expression.declarations) {
      if (declaration.op !== Op.Field && declaration.op !== Op.DynamicField) continue;
      const label = declaration.op === Op.Field ? declaration.label : dynamicLabels.get(env)?.get(declaration);
      if (label !== undefined) labels.push(label);
      position = referredAt ?? declaration.syntax?.start ?? position;
    }
    return { labels, position, isDynamic: dynamicLabels.has(env), isJoined };
  });
}

/** Groups the blocks that stand side by side. */
function batchesOf(blocks: Block[]): { blocks: Block[]; isJoined: boolean }[] {
  blocks.sort((a, b) => a.position - b.position || Number(a.isDynamic) - Number(b.isDynamic));
  const groups: Block[][] = [];
  for (const block of blocks) {
    const last = groups.at(-1);
    if (last?.[0].position === block.position && !block.isDynamic) last.push(block);
    else groups.push([block]);
  }
  const batches: { blocks: Block[]; isJoined: boolean }[] = [];
  for (const group of groups) {
    const isJoined = group.length > 1 || group[0].isJoined;
    const last = batches.at(-1);
    if (isJoined && last?.isJoined) last.blocks.push(...group);
    else batches.push({ blocks: group, isJoined });
  }
  return batches;
}

/** For each label, those that must follow it. */
function successorsOf(blocks: Block[]): Map<string, string[]> {
  const successors = new Map<string, string[]>();
  let ends: string[] = [];
  for (const batch of batchesOf(blocks)) {
    const nextEnds = new Set<string>();
    for (const block of batch.blocks) {
      let previous = ends;
      for (const label of new Set(block.labels)) {
        if (successors.has(label) && !batch.isJoined) continue;
        if (!successors.has(label)) successors.set(label, []);
        run.budget.spend(previous.length);
        for (const earlier of previous) successors.get(earlier)?.push(label);
        previous = [label];
      }
      for (const label of previous) nextEnds.add(label);
    }
    ends = [...nextEnds];
  }
  return successors;
}

function reachable(from: string, successors: Map<string, string[]>): Set<string> {
  const seen = new Set([from]);
  for (const label of seen) for (const next of successors.get(label) ?? []) seen.add(next);
  run.budget.spend(seen.size);
  return seen;
}

/** Labels that contradict each other's order, and that wait for no other label. */
function firstKnot(left: readonly string[], successors: Map<string, string[]>): string[] {
  const reach = new Map(left.map((label) => [label, reachable(label, successors)]));
  const reaches = (from: string, to: string): boolean => reach.get(from)?.has(to) === true;
  const start = left.find((label) => left.every((other) => !reaches(other, label) || reaches(label, other))) ?? left[0];
  return left.filter((label) => reaches(start, label) && reaches(label, start));
}

function sortLabels(successors: Map<string, string[]>): string[] {
  const waiting = new Map([...successors.keys()].map((label) => [label, 0]));
  for (const labels of successors.values())
    for (const label of labels) waiting.set(label, (waiting.get(label) ?? 0) + 1);
  const ready = [...waiting].filter(([, count]) => count === 0).map(([label]) => label);
  const sorted: string[] = [];
  while (waiting.size > 0) {
    ready.sort((a, b) => compareStrings(b, a));
    const next =
      ready.length > 0 ? [ready.pop() as string] : firstKnot([...waiting.keys()].sort(compareStrings), successors);
    for (const label of next) waiting.delete(label);
    for (const label of next) {
      sorted.push(label);
      for (const later of successors.get(label) ?? []) {
        const count = waiting.get(later);
        if (count === undefined) continue;
        waiting.set(later, count - 1);
        if (count === 1) ready.push(later);
      }
    }
  }
  return sorted;
}

export function inExportOrder(vertex: Vertex, members: readonly Vertex[]): readonly Vertex[] {
  const { literals = [] } = vertex;
  if (members.length < 2 || (literals.length === 1 && !vertex.agenda?.tasks)) return members;
  const ranks = new Map(sortLabels(successorsOf(blocksOf(vertex, literals))).map((label, rank) => [label, rank]));
  const rankOf = ({ label }: Vertex): number => ranks.get(label as string) ?? ranks.size;
  return members.toSorted((a, b) => rankOf(a) - rankOf(b));
}
