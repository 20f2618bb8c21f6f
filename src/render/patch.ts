// A trait's `patch`: CUE unification, with lists merged as the markers say.
import { type Path, UNKNOWN_REST, Unknown } from "../cue/data.js";
import { describeScalar } from "../cue/eval/describe.js";
import { expanded } from "../cue/eval/expand.js";
import { type Flaw, locateConflict } from "../cue/eval/export.js";
import { conflict } from "../cue/eval/value.js";
import { type Conjunct, Vertex, vertexOf } from "../cue/eval/vertex.js";
import { expressionOfPart, fieldsOf, listOf, type Part, PartList, unknownOf } from "./part.js";
import { markersOf, NO_MARKERS, type PatchMarkers } from "./patch-markers.js";

function isScalarPart(part: Part): boolean {
  return part instanceof Vertex && expanded(part).scalar !== undefined;
}

/** What a run-time patch leaves of a part. Only a scalar cannot be added to. */
function blurred(part: Part | undefined, unknown: Unknown): Part {
  if (part === undefined) return unknown;
  return isScalarPart(part) ? part : new Unknown(unknown.reason, !(part instanceof Unknown) || part.present);
}

/** The text of an item's key; null if it has one that is no plain scalar, undefined if it has none. */
function keyOf(item: Part, key: string): string | Unknown | null | undefined {
  let part: Part | undefined = item;
  for (const label of key.split(".")) {
    const fields: Map<string, Part> | undefined = fieldsOf(part);
    const next: Part | undefined = fields ? (fields.get(label) ?? fields.get(UNKNOWN_REST)) : unknownOf(part);
    if (next === undefined) return undefined;
    part = next;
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
    if (list) return this.mergeItems(list, held, markers, key, path);
    const patchFields = fieldsOf(patch);
    const fields = patchFields && fieldsOf(base);
    if (fields) return this.mergeFields(fields, patchFields, markers, key, path);
    return this.unify(base, patch, path);
  }

  private unify(base: Part, patch: Vertex, path: Path): Part {
    const both = vertexOf(expressionOfPart(base, true), expressionOfPart(patch, false));
    const flaw = locateConflict(both);
    if (flaw) this.flaws.push({ path: [...path, ...flaw.path], error: flaw.error });
    return both;
  }

  private mergeFields(
    fields: Map<string, Part>,
    patch: Map<string, Part>,
    markers: PatchMarkers,
    key: string | undefined,
    path: Path,
  ): Part {
    const rest = patch.get(UNKNOWN_REST);
    if (rest instanceof Unknown) {
      for (const [label, field] of fields) if (!patch.has(label)) fields.set(label, blurred(field, rest));
    }
    for (const [label, field] of patch) {
      const base = fields.get(label);
      if (base === undefined) fields.set(label, field);
      else if (field instanceof Unknown)
        fields.set(label, new Unknown(field.reason, !(base instanceof Unknown) || base.present));
      else if (field instanceof Vertex)
        fields.set(label, this.merge(base, field, markersOf(field, markers), key, [...path, label]));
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
    const typed = (item: Part, rests: readonly Conjunct[], at: number): Part =>
      rests.length === 0 ? item : this.unify(item, new Vertex(patch, at, [...rests]), [...path, at]);
    const items = [...base.items];
    for (const [at, item] of (byKey ?? written).entries()) {
      if (at >= length) items[at] = typed(item ?? new Map(), base.rests, at);
      else if (item && byKey && markers.strategy === "retainKeys") items[at] = item;
      else if (item) items[at] = this.merge(items[at], item, NO_MARKERS, key, [...path, at]);
    }
    if (byKey) return new PartList(items, base.rests);
    const { rests } = listOf(patch) as PartList;
    for (let at = written.length; at < items.length; at++) items[at] = typed(items[at], rests, at);
    return new PartList(items, patch.isOpenList ? [...base.rests, ...rests] : []);
  }
}

/** Markers on the patch's own field are not those of its content, so they count only if they are handed down. */
export function applyPatch(base: Part, patch: Vertex, { handedDown }: PatchMarkers): { part: Part; flaws: Flaw[] } {
  const patcher = new Patcher();
  return { part: patcher.merge(base, patch, { handedDown }, undefined, []), flaws: patcher.flaws };
}
