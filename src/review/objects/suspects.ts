// Which properties look as if they led to a field of an object. The likeness only orders them; a new rendering decides.
import { type Data, type DataObject, dataAt, isDataObject, type Path, Unknown } from "../../base/data.js";
import type { Budget } from "../../base/limits.js";
import type { Use } from "../../plan/delivery.js";

/** A value below `properties`, or the key above it. */
export interface Suspect {
  readonly use: Use;
  readonly path: Path;
  readonly isKey: boolean;
  /** Its text is the field's, or part of it. */
  readonly likeness: "same" | "part" | "none";
  readonly rank: number;
}

/** A field of an object, or its key. */
export interface Target {
  readonly path: Path;
  readonly isKey: boolean;
}

const isScalar = (data: Data | undefined): data is string | number | boolean =>
  data !== undefined && typeof data !== "object";

export function childrenOf(data: Data | undefined): [string | number, Data][] {
  return Array.isArray(data) ? [...data.entries()] : isDataObject(data) ? Object.entries(data) : [];
}

/** The texts in a field, each with how far down it lies. */
function textsIn(data: Data | undefined, depth: number, texts: Map<string, number>): Map<string, number> {
  if (isScalar(data)) texts.set(String(data), Math.min(depth, texts.get(String(data)) ?? depth));
  for (const [, child] of childrenOf(data)) textsIn(child, depth + 1, texts);
  return texts;
}

/** Templates tend to keep names and positions: `ports[1].name` becomes `containers[0].ports[1].name`. */
function kinship(property: Path, field: Path): number {
  let sharedEnd = 0;
  while (sharedEnd < property.length && property.at(-1 - sharedEnd) === field.at(-1 - sharedEnd)) sharedEnd++;
  const lastIndex = (path: Path): unknown => path.findLast((key) => typeof key === "number");
  const sharedNames = property.filter((key) => typeof key === "string" && field.includes(key)).length;
  return Math.min(2, sharedEnd / 2 + sharedNames / 4 + (lastIndex(property) === lastIndex(field) ? 0.2 : 0));
}

/** @param isEdited Whether an update changed the property, which puts it before all that it did not. */
export function suspectsFor(
  object: DataObject,
  target: Target,
  uses: readonly Use[],
  isEdited: (use: Use, path: Path) => boolean,
  budget: Budget,
): Suspect[] {
  const value = target.isKey ? target.path.at(-1) : dataAt(object, target.path);
  const texts = textsIn(value, 0, new Map());
  const whole = isScalar(value) ? String(value).toLowerCase() : "";
  budget.spend(texts.size);
  const suspects: Suspect[] = [];
  const consider = (use: Use, path: Path, isKey: boolean, text: string | undefined): void => {
    budget.spend(1 + whole.length / 256);
    const depth = text === undefined ? undefined : texts.get(text);
    const share = text && whole.includes(text.toLowerCase()) ? text.length / whole.length : 0;
    const likeness = depth !== undefined ? "same" : share > 0 ? "part" : "none";
    if (isKey && likeness === "none") return;
    const resemblance = depth === undefined ? share * 2 + (share > 0 ? 3 : 0) : 6 + 2 / (1 + depth);
    const rank = resemblance + kinship(path, target.path) - (isKey === target.isKey ? 0 : 1);
    suspects.push({ use, path, isKey, likeness, rank: rank + (isEdited(use, path) ? 20 : 0) });
  };
  const visit = (use: Use, data: Data, path: Path): void => {
    if (data instanceof Unknown) return;
    const key = path.at(-1);
    // The key of a top-level property is the definition's word, not the user's.
    if (typeof key === "string" && path.length > 1) consider(use, path, true, key);
    const children = childrenOf(data);
    if (children.length === 0 && key !== undefined)
      consider(use, path, false, isScalar(data) ? String(data) : undefined);
    for (const [inner, child] of children) visit(use, child, [...path, inner]);
  };
  for (const use of uses) visit(use, use.properties ?? {}, []);
  // Of two equal values, the later is the one that repeats or replaces the other.
  return suspects.reverse().sort((a, b) => b.rank - a.rank);
}

/** The whole Kubernetes objects among some properties, as `k8s-objects` and `apply-object` take them. */
export function pastedObjects(data: Data | undefined, path: Path = []): { path: Path; object: DataObject }[] {
  if (isDataObject(data) && typeof data.kind === "string" && data.apiVersion) return [{ path, object: data }];
  return childrenOf(data).flatMap(([key, child]) => (isScalar(child) ? [] : pastedObjects(child, [...path, key])));
}
