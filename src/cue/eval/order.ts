// The order in which CUE writes the fields of a struct. It shows in the text of `json.Marshal`.
// Each struct literal asks for its own order; literals follow each other by position, except that
// those joined by `&` stand side by side. Ties and contradictions are settled by name.
import type { DataObject } from "../../base/data.js";
import { compareText } from "../stdlib/text.js";
import { type Declaration, type DynamicField, type Expression, isReference, Op, type Reference } from "./expression.js";
import { arcsOf } from "./lookup.js";
import { labelsInOldOrder } from "./old-order.js";
import { run } from "./run.js";
import { keysOfData } from "./unify.js";
import type { Conjunct, Env, Trail, Vertex } from "./vertex.js";

interface Block {
  readonly labels: readonly string[];
  readonly position: number;
  readonly isDynamic: boolean;
  readonly isJoined: boolean;
}

function outermost(trail: Trail | undefined): Reference | undefined {
  let found: Reference | undefined;
  for (let step = trail; step; step = step.up) if (isReference(step.reference)) found = step.reference;
  return found;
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

/**
 * A literal stands where the last of its fields does. One that came through a reference stands where that does, and
 * so does a literal that embeds the reference.
 */
function positionsOf(vertex: Vertex, literals: readonly Conjunct[]): Map<Expression, number> {
  const positions = new Map<Expression, number>();
  const holders = new Map<Declaration | Expression, Set<Expression>>();
  const hold = (part: Declaration | Expression, literal: Expression): void => {
    holders.set(part, (holders.get(part) ?? new Set()).add(literal));
  };
  for (const expression of new Set(literals.map((literal) => literal.expression))) {
    if (expression.op !== Op.Struct) continue;
    positions.set(expression, expression.offset);
    for (const part of expression.declarations) {
      hold(part.op === Op.Embedding && !expression.isBody ? part.value : part, expression);
    }
  }
  for (const arc of arcsOf(vertex)) {
    for (const { field, trail } of arc.conjuncts) {
      const [literal] = (field && holders.get(field)) ?? [];
      if (!literal) continue;
      if (field?.syntax) positions.set(literal, field.syntax.start);
      const reference = outermost(trail);
      if (!reference) continue;
      hold(reference, literal);
      for (const each of holders.get(reference) ?? []) positions.set(each, reference.offset);
    }
  }
  return positions;
}

function blocksOf(vertex: Vertex, literals: readonly Conjunct[], isCopy: boolean): Block[] {
  const joined = joinedExpressions(vertex);
  const positions = positionsOf(vertex, literals);
  const dynamicLabels = new Map<Env | undefined, Map<DynamicField, string>>();
  for (const { conjuncts, label } of vertex.arcs ?? []) {
    for (const { field, env } of conjuncts) {
      if (field?.op !== Op.DynamicField) continue;
      dynamicLabels.set(env, (dynamicLabels.get(env) ?? new Map()).set(field, label as string));
    }
  }
  return literals.map(({ expression, env, trail }) => {
    const reference = outermost(trail);
    const labels = expression.op === Op.Data ? keysOfData(expression.data as DataObject) : [];
    for (const declaration of expression.op === Op.Struct ? expression.declarations : []) {
      if (declaration.op !== Op.Field && declaration.op !== Op.DynamicField) continue;
      const label = declaration.op === Op.Field ? declaration.label : dynamicLabels.get(env)?.get(declaration);
      if (label !== undefined) labels.push(label);
    }
    const position = positions.get(expression) ?? reference?.offset ?? Number.MAX_SAFE_INTEGER;
    return {
      labels,
      position: isCopy && labels.length > 0 ? 0 : position,
      isDynamic: dynamicLabels.has(env),
      isJoined: joined.has(expression) || (reference !== undefined && labels.length > 0 && joined.has(reference)),
    };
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
    ready.sort((a, b) => compareText(b, a));
    const next =
      ready.length > 0 ? [ready.pop() as string] : firstKnot([...waiting.keys()].sort(compareText), successors);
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

/**
 * Whether CUE would hold a copy, made through a reference, where we share a value. All literals in a copy stand where
 * that reference does.
 */
export function isCopyInCue(start: Vertex, isInCopy: boolean): boolean {
  let isCopy = isInCopy;
  for (let vertex = start; vertex.forward; vertex = vertex.forward) {
    const [{ expression, trail }] = vertex.conjuncts;
    if (vertex.forward.origin) continue;
    if (!isReference(expression)) isCopy ||= outermost(trail) !== undefined;
    else isCopy = expression.isBraced === true || expression.op === Op.LetReference;
  }
  return isCopy;
}

/** Whether a literal has just these fields, in this order. */
function listsExactly({ expression }: Conjunct, members: readonly Vertex[]): boolean {
  if (expression.op === Op.Data) {
    const keys = keysOfData(expression.data as DataObject);
    return keys.length === members.length && keys.every((key, at) => key === members[at].label);
  }
  return (
    expression.op === Op.Struct &&
    expression.declarations.length === members.length &&
    expression.declarations.every((each, at) => each.op === Op.Field && each.label === members[at].label)
  );
}

export function inExportOrder(vertex: Vertex, members: readonly Vertex[], isCopy: boolean): readonly Vertex[] {
  const { literals = [] } = vertex;
  if (members.length < 2 || (literals.length === 1 && !vertex.hadTasks)) return members;
  if (literals.every((literal) => listsExactly(literal, members))) return members;
  const sorted = run.dialect.has("oldFieldOrder")
    ? labelsInOldOrder(vertex)
    : sortLabels(successorsOf(blocksOf(vertex, literals, isCopy)));
  const ranks = new Map(sorted.map((label, rank) => [label, rank]));
  const rankOf = ({ label }: Vertex): number => ranks.get(label as string) ?? ranks.size;
  return members.toSorted((a, b) => rankOf(a) - rankOf(b));
}
