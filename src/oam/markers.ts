import type { Comment } from "../cue/syntax/ast.js";

/** What the `// +name` comments on a parameter say. Only `+immutable` and `+deprecated` affect validation. */
export interface Markers {
  /** The text of `+usage`, or else the comment above the field. */
  readonly description: string | undefined;
  readonly short: string | undefined;
  readonly alias: string | undefined;
  /** `+ignore` hides a parameter from documentation. */
  readonly isIgnored: boolean;
  readonly isImmutable: boolean;
  /** The advice of `+deprecated`, which is empty if the marker gives none. */
  readonly deprecation: string | undefined;
}

export interface Marker {
  readonly name: string;
  /** What follows `=`. */
  readonly value: string | undefined;
  /** What follows the name, if that is not `=`. */
  readonly excess: string;
}

export const IMMUTABLE_MARKER = "+immutable";

/** Reads a comment that begins with `+name`, whether or not KubeVela knows the name. */
export function markerOf({ text }: Pick<Comment, "text">): Marker | undefined {
  const line = text.trim();
  const name = /^\+([A-Za-z][\w-]*)/.exec(line)?.[1];
  if (name === undefined) return undefined;
  const rest = line.slice(name.length + 1);
  return rest.startsWith("=")
    ? { name, value: rest.slice(1).trim(), excess: "" }
    : { name, value: undefined, excess: rest };
}

/** As in KubeVela, the comment has to be the marker alone, and may stand above the field or after it. */
export function marksImmutable(comments: readonly Comment[]): boolean {
  return comments.some(({ text }) => text.trim() === IMMUTABLE_MARKER);
}

export function readMarkers(comments: readonly Comment[]): Markers {
  const values = new Map<string, string | undefined>();
  const prose: string[] = [];
  let usage: string[] | undefined;
  // Plain lines right below `+usage` continue it.
  let continued: string[] | undefined = prose;
  for (const comment of comments) {
    if (!comment.isDoc) continue;
    const marker = markerOf(comment);
    if (marker === undefined) continued?.push(comment.text.trim());
    else if (marker.name === "usage" && marker.value !== undefined && usage === undefined) {
      usage = [marker.value];
      continued = usage;
    } else {
      values.set(marker.name, marker.value);
      continued = marker.name === "usage" ? undefined : prose;
    }
  }
  return {
    description: (usage ?? [...new Set(prose)]).join("\n").trim() || undefined,
    short: values.get("short") || undefined,
    alias: values.get("alias") || undefined,
    isIgnored: values.has("ignore"),
    isImmutable: marksImmutable(comments),
    deprecation: values.has("deprecated") ? (values.get("deprecated") ?? "") : undefined,
  };
}
