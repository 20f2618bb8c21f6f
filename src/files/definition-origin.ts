// Which file a finding's definition came from, and what follows if several files have one of its name.
import { isDeepStrictEqual } from "node:util";
import type { DataObject, Path } from "../base/data.js";
import type { Problem } from "../diagnostics/problem.js";
import { hasTag } from "../diagnostics/rules/index.js";
import type { Catalog } from "../oam/catalog.js";
import { filesOfRivals } from "../oam/catalog-rivals.js";
import { DEFINITION_KINDS, type Definition, type DefinitionKind } from "../oam/definition.js";
import type { Finding } from "../review/finding.js";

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
  const blamesIt =
    hasTag(rule, "aboutTheDefinition") || /\b(the definition|its template|the template)\b/.test(message + help);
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

/** Each takes a review. */
const MAX_RIVALS_TRIED = 5;

/**
 * Where no definition of a name is nearest to an Application, the one in use is a guess. An error that another one
 * would not give is then doubtful.
 */
export function doubter(
  catalog: Catalog,
  namespace: string,
  rivals: readonly (readonly Definition[])[],
  reviewWith: (catalog: Catalog) => Finding[],
): (finding: Finding) => Problem | undefined {
  const reviews = new Map<Definition, Finding[]>();
  const failsWith = (other: Definition, type: string): boolean => {
    const view = catalog.with([]);
    view.add(other.resource, { origin: other.origin, fault: other.fault, layer: Number.POSITIVE_INFINITY });
    const findings = reviews.get(other) ?? reviewWith(view);
    reviews.set(other, findings);
    return findings.some((each) => each.severity === "error" && each.type === type);
  };
  return (finding) => {
    const { type, severity, rule, path, help } = finding;
    if (type === undefined || severity !== "error" || hasTag(rule, "aboutUpdates")) return undefined;
    const isGuess = (each: Definition): boolean =>
      each.name === type && catalog.resolve(each.kind, type, namespace) === each;
    const others = rivals.find((group) => group.some(isGuess))?.filter((each) => !isGuess(each));
    const working = others?.slice(0, MAX_RIVALS_TRIED).find((other) => !failsWith(other, type));
    const hint = `it passes with the definition in ${working?.origin?.file}, which has the same name`;
    return working && { ...finding, pathText: path, isDoubtful: true, help: help ? `${help}; ${hint}` : hint };
  };
}
