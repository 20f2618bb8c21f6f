// Which file a finding's definition came from, and what follows if several files have one of its name.
import { isDeepStrictEqual } from "node:util";
import type { Data, DataObject, Path } from "../base/data.js";
import { stringifyJson } from "../base/large-integers.js";
import { lazy } from "../base/lazy.js";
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

/** For one Application. Each takes a review. */
const MAX_RIVALS_TRIED = 40;

/**
 * Where no definition of a name is nearest to an Application, the one in use is a guess. A finding that another one
 * would not give is then doubtful, be it about that type or about one that builds on it, as a trait does on a component.
 */
export function doubter(
  application: Data,
  catalog: Catalog,
  namespace: string,
  rivals: readonly (readonly Definition[])[],
  reviewWith: (catalog: Catalog) => Finding[],
): (finding: Finding) => Problem | undefined {
  const written = lazy(() => stringifyJson(application));
  const isGuess = (each: Definition): boolean => catalog.resolve(each.kind, each.name, namespace) === each;
  const alternativesTo = (isWanted: (name: string) => boolean): Definition[] =>
    rivals
      .filter((group) => isWanted(group[0].name) && group.some(isGuess))
      .flatMap((group) => group.filter((each) => !isGuess(each)));
  const reviews = new Map<Definition, Finding[]>();
  const passesWith = (other: Definition, { type, rule, path }: Finding): boolean => {
    if (!reviews.has(other) && reviews.size < MAX_RIVALS_TRIED) {
      const view = catalog.with([]);
      view.add(other.resource, { origin: other.origin, fault: other.fault, layer: Number.POSITIVE_INFINITY });
      reviews.set(other, reviewWith(view));
    }
    // A definition that fails by itself may hide the finding without curing it.
    const isFault = (each: Finding): boolean =>
      (each.severity === "error" && (each.type === type || each.type === other.name)) ||
      (each.rule === rule && each.path === path);
    return reviews.get(other)?.some(isFault) === false;
  };
  return (finding) => {
    const { type, severity, rule, path, help } = finding;
    if (rivals.length === 0 || type === undefined || severity === "note" || hasTag(rule, "aboutUpdates"))
      return undefined;
    const isUsedBeside = (name: string): boolean =>
      severity === "error" && name !== type && written().includes(JSON.stringify(name));
    const others = [...alternativesTo((name) => name === type), ...alternativesTo(isUsedBeside)];
    const working = others.find((other) => passesWith(other, finding));
    if (!working) return undefined;
    const hint = `it passes with the definition of \`${working.name}\` in ${working.origin?.file}`;
    return { ...finding, pathText: path, isDoubtful: true, help: help ? `${help}; ${hint}` : hint };
  };
}
