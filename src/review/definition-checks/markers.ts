// KubeVela passes over a marker that it does not find exactly where it looks, so the author is never told.

import { didYouMean, listNames, nearestName } from "../../base/nearest.js";
import type { Comment, Field } from "../../cue/syntax/ast.js";
import { commentsIn } from "../../cue/syntax/parser.js";
import { fieldName, walk } from "../../cue/syntax/walk.js";
import { IMMUTABLE_MARKER, type Marker, markerOf } from "../../oam/markers.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import type { Shape } from "../../oam/parameters/shape.js";
import type { Remark } from "./remark.js";

const WITH_VALUE = ["usage", "short", "alias", "patchKey", "patchStrategy"];
const NAMES = [...WITH_VALUE, "ignore", "immutable", "deprecated"];
const WHOLE_PATCH_STRATEGIES = ["jsonPatch", "jsonMergePatch"];
const STRATEGIES = ["retainKeys", "replace", ...WHOLE_PATCH_STRATEGIES];

/** Shapes to visit. Only a type that is built to explode has more. */
const MAX_SHAPES = 20_000;

type Words = Pick<Remark, "message" | "help">;

/** Where the comments on parameters start. */
function parameterComments(types: TypeReader): Set<number> {
  const starts = new Set<number>();
  const root = types.parameter();
  const shapes = new Set<Shape>(root === undefined ? [] : [root]);
  for (const shape of shapes) {
    if (shapes.size > MAX_SHAPES) break;
    for (const variant of shape.variants) {
      for (const { field } of variant.declarations) {
        if (field.label.type === "name" && !shape.struct(variant).members.has(field.label.name)) continue;
        for (const { start } of types.commentsOf(field)) starts.add(start);
        shapes.add(types.shape([field.value]));
      }
      for (const term of [...variant.items.flat(), ...(variant.rest ?? [])]) shapes.add(types.shape([term]));
    }
  }
  return starts;
}

function spellingFault(text: string, marker: Marker | undefined): Words | undefined {
  if (marker === undefined) {
    const spaced = /^\s*\+\s+(\w+)\s*(=|$)/.exec(text)?.[1];
    if (spaced === undefined || !NAMES.includes(spaced)) return undefined;
    return { message: "this is not read as a marker", help: `write \`+${spaced}\`, without the space` };
  }
  const { name, value, excess } = marker;
  if (!NAMES.includes(name)) {
    const meant = nearestName(name, NAMES);
    return meant === undefined
      ? undefined
      : { message: `unknown marker \`+${name}\``, help: `did you mean \`+${meant}\`?` };
  }
  if (name === "immutable" && (value !== undefined || excess !== "")) {
    return { message: "`+immutable` has no effect with anything after it", help: "put it on a line by itself" };
  }
  if (value === undefined && (WITH_VALUE.includes(name) || (name === "deprecated" && excess !== ""))) {
    return { message: `\`+${name}\` is not read without \`=\` right after it`, help: `write \`+${name}=...\`` };
  }
  if (value?.endsWith(` ${IMMUTABLE_MARKER}`)) {
    return { message: `\`+immutable\` has no effect on the line of \`+${name}\``, help: "put it on a line by itself" };
  }
  // KubeVela ships `open`, which is what it does to every list anyway.
  if (name === "patchStrategy" && value !== undefined && value !== "open" && !STRATEGIES.includes(value)) {
    const help = didYouMean(value, STRATEGIES) ?? `the strategies are ${listNames(STRATEGIES)}`;
    return { message: `unknown patch strategy \`${value}\`, which is ignored`, help };
  }
  if (name === "patchKey" && /=\s|\s\S/.test(text.trim())) {
    return { message: "`+patchKey` does not work with a space in its value", help: "remove the space" };
  }
  return undefined;
}

function placementFault(
  comment: Comment,
  { name, value }: Marker,
  field: Field | undefined,
  isOnParameter: boolean,
  text: string,
): Words | undefined {
  const help = "put it on the line right above the field, with no empty line between";
  if (field === undefined) return { message: `\`+${name}\` belongs to no field, and has no effect`, help };
  const owner = `\`${fieldName(field) ?? text.slice(field.label.start, field.label.end)}\``;
  if (name === "immutable" && !isOnParameter) {
    const message = `\`+immutable\` has no effect on ${owner}, which is not a field of \`parameter\``;
    return { message, help: "put it above each parameter that must not change" };
  }
  const standsAlone = text.slice(text.lastIndexOf("\n", comment.start) + 1, comment.start).trim() === "";
  if (!comment.isDoc && comment.start > field.start && standsAlone) {
    return {
      message: `this \`+${name}\` stands apart from the next field, so CUE gives it to ${owner}, above it`,
      help,
    };
  }
  if (!comment.isDoc && name !== "immutable" && !name.startsWith("patch")) {
    return { message: `\`+${name}\` is read only above a field`, help };
  }
  if (name === "patchStrategy" && WHOLE_PATCH_STRATEGIES.includes(value ?? "") && !/^`patch(Outputs)?`$/.test(owner)) {
    return { message: `\`+patchStrategy=${value}\` works only on \`patch\` itself`, help: "put it above `patch`" };
  }
  return undefined;
}

/** Misspelt and misplaced markers in a template. */
export function markerRemarks(types: TypeReader): Remark[] {
  const { text, declarations } = types.file;
  const owners = new Map<number, Field>();
  walk(declarations, (node) => {
    if (node.type === "field") for (const { start } of node.comments) owners.set(start, node);
  });
  const onParameters = text.includes(IMMUTABLE_MARKER) ? parameterComments(types) : new Set();
  return commentsIn(text).flatMap((comment) => {
    const { start } = comment;
    const marker = markerOf(comment);
    const isKnown = marker !== undefined && NAMES.includes(marker.name);
    const fault =
      spellingFault(comment.text, marker) ??
      (isKnown ? placementFault(comment, marker, owners.get(start), onParameters.has(start), text) : undefined);
    return fault === undefined ? [] : [{ offset: text.indexOf("+", start), ...fault }];
  });
}
