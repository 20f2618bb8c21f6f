import type { Comment } from "../cue/syntax/ast.js";
import { type Definition, textAt } from "./definition.js";
import { markerOf } from "./markers.js";

const DEPRECATED_LABEL = "custom.definition.oam.dev/deprecated";
export const DEPRECATED_MARKER = "+deprecated";

export function isDeprecated(definition: Definition | undefined): boolean {
  return textAt(definition?.resource, "metadata", "labels", DEPRECATED_LABEL) === "true";
}

/** The advice of a `+deprecated=ADVICE` marker among a parameter's comments. It is empty if the marker gives none. */
export function deprecationIn(comments: readonly Comment[]): string | undefined {
  for (const comment of comments) {
    const marker = comment.isDoc ? markerOf(comment) : undefined;
    if (marker?.name === "deprecated" && marker.excess === "") return marker.value ?? "";
  }
  return undefined;
}
