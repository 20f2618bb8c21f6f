// A trait's `patch`: CUE unification, with lists merged as the markers say.
import { type Path, UNKNOWN_REST, Unknown } from "../base/data.js";
import { describeScalar } from "../cue/eval/describe.js";
import { expanded } from "../cue/eval/expand.js";
import { type Flaw, locateConflict } from "../cue/eval/export.js";
import { conflict } from "../cue/eval/value.js";
import { type Conjunct, Vertex, vertexOf } from "../cue/eval/vertex.js";
import { expressionOfPart, fieldsOf, listOf, Optional, type Part, PartList, unknownOf } from "./part.js";
import { markersOf, NO_MARKERS, type PatchMarkers } from "./patch-markers.js";

type Fields = Map<string, Part | Optional>;

function isScalarPart(part: Part): boolean {
  return part instanceof Vertex && expanded(part).scalar !== undefined;
}

/** What a run-time patch leaves of a part. Only a scalar cannot be added to. */
function blurred(part: Part | Optional, unknown: Unknown): Part {
  if (part instanceof Optional) return unknown;
  return isScalarPart(part) ? part : new Unknown(unknown.reason, !(part instanceof Unknown) || part.present);
}

/** The text of an item's key; null if it has one that is no plain scalar, undefined if it has none. */
function keyOf(item: Part, key: string): string | Unknown | null | undefined {
  let part: Part | undefined = item;
  for (const label of key.split(".")) {
    const fields: Fields | undefined = fieldsOf(part);
    const next: Part | Optional | undefined = fields
      ? (fields.get(label) ?? fields.get(UNKNOWN_REST))
      : unknownOf(part);
    if (next === undefined) return undefined;
    part = next instanceof Optional ? next.part : next;
  }
  const scalar = part instanceof Vertex ? expanded(part).scalar : undefined;
  if (scalar === undefined) return unknownOf(part) ?? null;
  return typeof scalar === "string" ? `${key}="${scalar}` : `${key}=${describeScalar(scalar)}`;
}

/**
 * Lines the items of a patch up with those that they patch, and puts new ones last. Like KubeVela, it leaves
 * no gap for an item without the key, and goes through the list once for each of several keys.
 * @returns Undefined if the items have to go by position after all.
 */
function alignByKey(
  base: readonly Part[],
  patch: readonly Vertex[],
  keys: string,
): (Vertex | undefined)[] | Unknown | undefined {
  const unmatched = new Map<string, Vertex>();
  const aligned: (Vertex | undefined)[] = [];
  for (const key of patch.length > 0 ? keys.split(",") : []) {
    const [ours, theirs] = [patch, base].map((items) => items.map((item) => keyOf(item, key)));
    const unknown = [...ours, ...theirs].find((each) => each instanceof Unknown);
    if (unknown) return unknown;
    if (ours.every((each) => each === undefined) || ours.includes(null) || theirs.includes(null)) return undefined;
    for (const [at, value] of ours.entries()) if (typeof value === "string") unmatched.set(value, patch[at]);
    for (const value of theirs) {
      if (typeof value !== "string") continue;
      aligned.push(unmatched.get(value));
      unmatched.delete(value);
    }
  }
  const added = new Set(unmatched.values());
  return [...aligned, ...patch.filter((item) => added.has(item))];
}

class Patcher {
  readonly flaws: Flaw[] = [];

  /** @param inheritedKey A `+patchKey` holds for every list below its field. */
  merge(base: Part, patch: Vertex, markers: PatchMarkers, inheritedKey: string | undefined, path: Path): Part {
    const key = markers.key ?? inheritedKey;
    const held = expanded(patch);
    const patchItems = held.error ? undefined : held.items;
    if (markers.strategy === "retainKeys" && !patchItems && !unknownOf(patch) && path.length > 0) return patch;
    const list = patchItems && listOf(base);
    if (list && markers.strategy === "replace") return patch;
    const unknown = unknownOf(patch);
    if (unknown) return markers.strategy ? unknown : blurred(base, unknown);
    const unknownBase = unknownOf(base);
    if (unknownBase) return isScalarPart(patch) ? patch : new Unknown(unknownBase.reason, true);
    if (list && typeof path.at(-1) === "string") return this.mergeItems(list, held, markers, key, path);
    const patchFields = fieldsOf(patch);
    const fields = patchFields && fieldsOf(base);
    if (fields) return this.mergeFields(fields, patchFields, markers, key, path);
    return this.unify(base, patch, path);
  }

  private unify(base: Part, patch: Part, path: Path): Part {
    const isField = typeof path.at(-1) === "string";
    const both = vertexOf(expressionOfPart(base, true, isField), expressionOfPart(patch, false, isField));
    const flaw = locateConflict(both);
    if (flaw) this.flaws.push({ path: [...path, ...flaw.path], error: flaw.error });
    return both;
  }

  private mergeFields(fields: Fields, patch: Fields, markers: PatchMarkers, key: string | undefined, path: Path): Part {
    const rest = patch.get(UNKNOWN_REST);
    if (rest instanceof Unknown) {
      for (const [label, field] of fields) if (!patch.has(label)) fields.set(label, blurred(field, rest));
    }
    for (const [label, field] of patch) {
      const base = fields.get(label);
      if (base === undefined) fields.set(label, field);
      else if (field instanceof Unknown) {
        const isThere = !(base instanceof Optional) && (!(base instanceof Unknown) || base.present);
        fields.set(label, new Unknown(field.reason, isThere));
      } else if (base instanceof Optional && field instanceof Optional) {
        fields.set(label, new Optional(new Patcher().unify(base.part, field.part, [label])));
      } else {
        const arc = (field instanceof Optional ? field.part : field) as Vertex;
        const part = base instanceof Optional ? base.part : base;
        fields.set(label, this.merge(part, arc, markersOf(arc, markers), key, [...path, label]));
      }
    }
    return fields;
  }

  private mergeItems(base: PartList, patch: Vertex, markers: PatchMarkers, key: string | undefined, path: Path): Part {
    const written = patch.items as Vertex[];
    const isOnlyType = written.length === 0 && patch.isOpenList;
    const byKey = key && !isOnlyType ? alignByKey(base.items, written, key) : undefined;
    if (byKey instanceof Unknown) return new Unknown(byKey.reason, true);
    const { length } = base.items;
    if (!byKey && written.length < length && !patch.isOpenList) {
      const error = conflict(
        `the patch has ${written.length} items for a list of ${length}, and no key to match them by`,
      );
      this.flaws.push({ path: [...path], error });
    }
    // `...T` holds for every further item, and no marker counts inside it.
    const typeAt = (at: number, rests: readonly Conjunct[]): Vertex => new Vertex(patch, at, [...rests]);
    const items = [...base.items];
    for (const [at, item] of (byKey ?? written).entries()) {
      if (at >= length && base.rests.length === 0) items[at] = item ?? new Map();
      else if (at >= length) items[at] = this.unify(typeAt(at, base.rests), item ?? new Map(), [...path, at]);
      else if (item && byKey && markers.strategy === "retainKeys") items[at] = item;
      else if (item) items[at] = this.merge(items[at], item, NO_MARKERS, key, [...path, at]);
    }
    if (byKey) return new PartList(items, base.rests);
    const { rests } = listOf(patch) as PartList;
    for (let at = written.length; rests.length > 0 && at < items.length; at++) {
      items[at] = this.unify(items[at], typeAt(at, rests), [...path, at]);
    }
    return new PartList(items, patch.isOpenList ? [...base.rests, ...rests] : []);
  }
}

/** Markers on the patch's own field are not those of its content, so they count only if they are handed down. */
export function applyPatch(base: Part, patch: Vertex, { handedDown }: PatchMarkers): { part: Part; flaws: Flaw[] } {
  const patcher = new Patcher();
  return { part: patcher.merge(base, patch, { handedDown }, undefined, []), flaws: patcher.flaws };
}
