// The `+patchKey` and `+patchStrategy` comments of a patch.
import type { Vertex } from "../cue/eval/vertex.js";
import type { Field } from "../cue/syntax/ast.js";
import { shorthandField } from "../cue/syntax/walk.js";

export interface PatchMarkers {
  readonly key?: string;
  readonly strategy?: string;
  /** CUE gives the comment above `a: b: c` to the innermost field. These wait for their fields further down. */
  readonly handedDown?: ReadonlyMap<Field, PatchMarkers>;
}

export const NO_MARKERS: PatchMarkers = {};
const written = new WeakMap<Field, PatchMarkers>();

function markersAbove(field: Field): PatchMarkers {
  if (field.comments.length === 0) return NO_MARKERS;
  let markers = written.get(field);
  if (!markers) {
    const values = new Map<string, string>();
    for (const { text, isDoc } of field.comments) {
      const marker = isDoc ? /^\s*\+\s*(\w+)\s*=\s*(\S*)\s*$/.exec(text) : null;
      if (marker) values.set(marker[1], marker[2]);
    }
    markers = { key: values.get("patchKey"), strategy: values.get("patchStrategy") };
    written.set(field, markers);
  }
  return markers;
}

function overlaid(under: PatchMarkers, over: PatchMarkers | undefined): PatchMarkers {
  if (!over || (over.key === undefined && over.strategy === undefined)) return under;
  return { key: over.key ?? under.key, strategy: over.strategy ?? under.strategy };
}

/** @param above The markers of the field that holds this one. */
export function markersOf(arc: Vertex, above: PatchMarkers): PatchMarkers {
  let own = NO_MARKERS;
  let handedDown: Map<Field, PatchMarkers> | undefined;
  for (const { field } of arc.conjuncts) {
    if (!field?.syntax) continue;
    const markers = overlaid(markersAbove(field.syntax), above.handedDown?.get(field.syntax));
    if (markers === NO_MARKERS) continue;
    const inner = shorthandField(field.syntax);
    if (inner) handedDown = (handedDown ?? new Map()).set(inner, markers);
    else own = overlaid(own, markers);
  }
  return handedDown ? { ...own, handedDown } : own;
}
