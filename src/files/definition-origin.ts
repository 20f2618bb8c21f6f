// Which file a finding's definition came from.
import { isDeepStrictEqual } from "node:util";
import type { DataObject, Path } from "../base/data.js";
import type { Problem, RuleCode } from "../diagnostics/problem.js";
import type { Catalog } from "../oam/catalog.js";
import { filesOfRivals } from "../oam/catalog-rivals.js";
import { DEFINITION_KINDS, type Definition, type DefinitionKind } from "../oam/definition.js";
import type { Finding } from "../review/finding.js";

/** The rules whose cure is, or may be, a change to the definition. */
const ABOUT_DEFINITIONS: ReadonlySet<RuleCode> = new Set([
  "invalid-definition",
  "suspect-definition",
  "legacy-syntax",
  "release-dependent",
  "render-failed",
]);

function likelyKind(path: Path): DefinitionKind {
  if (path.includes("traits")) return "trait";
  if (path.includes("components")) return "component";
  return path.includes("steps") ? "workflow-step" : "policy";
}

/**
 * The file of the definition that a finding is about. A finding about the use of a definition has one only if several
 * files hold a definition of that name.
 */
export function definitionFileOf(
  { rule, type, place, message, help = "" }: Finding,
  catalog: Catalog,
  namespace: string,
  rivals: readonly (readonly Definition[])[],
): string | undefined {
  if (type === undefined) return undefined;
  const blamesIt = ABOUT_DEFINITIONS.has(rule) || /\b(the definition|its template|the template)\b/.test(message + help);
  if (!blamesIt && !rivals.some(([{ name }]) => name === type)) return undefined;
  for (const kind of [likelyKind(place.path), ...DEFINITION_KINDS]) {
    const definition = catalog.resolve(kind, type, namespace);
    if (definition) return definition.origin?.file;
  }
  return undefined;
}

/** Says so if another definition has the kind, name and version of the one in `file`. */
export function rivalryProblems(
  resource: DataObject,
  file: string,
  rivals: readonly (readonly Definition[])[],
): Problem[] {
  const isThis = (each: Definition): boolean =>
    each.origin?.file === file && isDeepStrictEqual(each.resource, resource);
  const group = rivals.findLast((each) => each.some(isThis));
  const definition = group?.find(isThis);
  if (!group || !definition) return [];
  const others = filesOfRivals(group, definition).map((other) => (other === file ? "this file" : other));
  return [
    {
      rule: "duplicate-definition",
      place: { path: ["metadata", "name"] },
      type: definition.name,
      message: `a different ${definition.kind} definition \`${definition.name}\` of the same version is in ${others.join(" and ")}`,
      help: "in a cluster one would replace the other; rename or remove one, or give each its own `spec.version`",
    },
  ];
}
