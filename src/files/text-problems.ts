// What only the text of a manifest shows, and so the webhook never sees.
import { type Data, isDataObject, type Path } from "../base/data.js";
import type { Position } from "../base/source-text.js";
import type { Problem, RuleCode } from "../diagnostics/problem.js";
import type { Manifest } from "../yaml/manifest.js";

function firstGarbled(value: Data): Path | undefined {
  if (typeof value === "string") return value.includes("\ufffd") ? [] : undefined;
  const entries = Array.isArray(value) ? value.entries() : isDataObject(value) ? Object.entries(value) : [];
  for (const [key, inner] of entries) {
    const below = firstGarbled(key) ?? firstGarbled(inner);
    if (below) return [key, ...below];
  }
  return undefined;
}

export function textProblems(manifest: Manifest): { problem: Problem; position: Position }[] {
  const found: { problem: Problem; position: Position }[] = [];
  const add = (rule: RuleCode, path: Path, position: Position, message: string, help: string): void => {
    found.push({ problem: { rule, place: { path }, message, help }, position });
  };
  for (const { path, position } of manifest.duplicateKeys()) {
    add(
      "duplicate-key",
      path,
      position,
      `the key \`${path.at(-1)}\` is written twice`,
      "the last value wins; remove the other",
    );
  }
  const rest = manifest.ignoredRest();
  if (rest) {
    add(
      "unread-text",
      [],
      rest,
      "kubectl reads nothing from here to the next `---`",
      "check the indentation, or put `---` above it",
    );
  }
  const garbled = manifest.mayBeGarbled ? firstGarbled(manifest.value) : undefined;
  if (garbled) {
    add(
      "garbled-text",
      garbled,
      manifest.locate(garbled),
      "this text is not UTF-8, and would be deployed garbled",
      "save the file as UTF-8",
    );
  }
  return found;
}
