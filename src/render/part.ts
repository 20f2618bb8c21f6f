// An object between traits. What no patch has touched stays CUE, so that a later patch can still override its defaults.
import { type Data, type DataObject, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import { expanded } from "../cue/eval/expand.js";
import { type Flaw, toData } from "../cue/eval/export.js";
import { constant, type Expression, link, Op } from "../cue/eval/expression.js";
import { isRegular } from "../cue/eval/label.js";
import { arcsOf } from "../cue/eval/lookup.js";
import { disjunctionExpression, listExpression, structExpression } from "../cue/eval/synthesis.js";
import { TOP } from "../cue/eval/value.js";
import { type Conjunct, Presence, Vertex } from "../cue/eval/vertex.js";

export class PartList {
  /** @param rests The `T` of each `...T` that the list has been given, which later items get too. */
  constructor(
    readonly items: readonly Part[],
    readonly rests: readonly Conjunct[],
  ) {}
}

export type Part = Vertex | Unknown | Map<string, Part | Optional> | PartList;

/** A field that is not there, and that constrains whatever sets it later. */
export class Optional {
  constructor(readonly part: Part) {}
}

/** The fields of a struct that is no disjunction, in a map of their own. */
export function fieldsOf(part: Part): Map<string, Part | Optional> | undefined {
  if (!(part instanceof Vertex)) return part instanceof Map ? new Map(part) : undefined;
  const vertex = expanded(part);
  if (!vertex.isStruct || vertex.error) return undefined;
  const fields: Map<string, Part | Optional> = regularFields(vertex);
  for (const arc of vertex.arcs ?? []) {
    const isUnset = arc.presence > Presence.Doubtful && isRegular(arc.label as string);
    if (isUnset) fields.set(arc.label as string, new Optional(arc));
  }
  return fields;
}

export function regularFields(vertex: Vertex): Map<string, Part> {
  const fields = new Map<string, Part>();
  for (const arc of arcsOf(vertex)) {
    if (arc.presence > Presence.Doubtful || !isRegular(arc.label as string)) continue;
    fields.set(arc.label as string, arc.presence === Presence.Regular ? arc : (arc.doubt as Unknown));
  }
  if (vertex.unknown) fields.set(UNKNOWN_REST, vertex.unknown.derived());
  return fields;
}

/** A list that is no disjunction. */
export function listOf(part: Part): PartList | undefined {
  if (!(part instanceof Vertex)) return part instanceof PartList ? part : undefined;
  const { error, items, isOpenList, rests = [] } = expanded(part);
  if (error || !items) return undefined;
  const types = isOpenList ? rests.map(({ conjunct }) => conjunct) : [];
  return new PartList(
    items,
    types.filter(({ expression }) => expression.op !== Op.Constant || expression.value !== TOP),
  );
}

/** Why nothing is known of a part, if so. */
export function unknownOf(part: Part): Unknown | undefined {
  if (!(part instanceof Vertex)) return part instanceof Unknown ? part : undefined;
  const vertex = expanded(part);
  return vertex.scalar === undefined && !vertex.isStruct && !vertex.items ? vertex.unknown : undefined;
}

/**
 * KubeVela writes values out as text and reads them back before it patches, which opens every struct.
 * @param isBase In what is patched, it also opens each list that is the whole value of a field.
 */
export function expressionOfPart(part: Part, isBase: boolean, isField: boolean): Expression {
  if (part instanceof Unknown) return constant(part);
  const fields = fieldsOf(part);
  if (fields) {
    const rest = fields.get(UNKNOWN_REST);
    fields.delete(UNKNOWN_REST);
    const struct = structExpression(
      [...fields].flatMap(([label, field]) =>
        field instanceof Optional ? [] : [[label, expressionOfPart(field, isBase, true)] as const],
      ),
    );
    return rest instanceof Unknown ? { op: Op.Conjunction, operands: [struct, constant(rest)] } : struct;
  }
  const items = listOf(part)?.items;
  if (items) {
    const isOpen = (isBase && isField) || (part instanceof Vertex && expanded(part).isOpenList);
    const list = listExpression(items.map((item) => expressionOfPart(item, isBase, false)));
    return isOpen ? { ...list, rest: constant(TOP) } : list;
  }
  const { choice, error } = expanded(part as Vertex);
  if (!choice || error) return link(part as Vertex);
  const alternatives = choice.survivors.map((survivor) => ({
    value: expressionOfPart(survivor, isBase, false),
    isDefault: choice.defaults.includes(survivor),
  }));
  return disjunctionExpression(alternatives);
}

export function dataOfPart(part: Part, flaws: Flaw[]): Data {
  if (part instanceof Vertex) return toData(part, flaws);
  if (part instanceof Unknown) return part;
  if (part instanceof PartList) return part.items.map((item, at) => dataBelow(at, item, flaws));
  const object: DataObject = {};
  for (const [label, field] of part) {
    if (!(field instanceof Optional)) setOwn(object, label, dataBelow(label, field, flaws));
  }
  return object;
}

function dataBelow(key: string | number, part: Part, flaws: Flaw[]): Data {
  const before = flaws.length;
  const data = dataOfPart(part, flaws);
  for (const flaw of flaws.slice(before)) flaw.path.unshift(key);
  return data;
}
