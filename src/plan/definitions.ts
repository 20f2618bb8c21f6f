import { listNames } from "../base/nearest.js";
import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import { type Definition, RESOURCE_KINDS, withoutVersion } from "../oam/definition.js";
import type { Use } from "./delivery.js";
import { below, type Planner } from "./planner.js";
import { POLICY_SHAPES } from "./policy-shapes.js";

type Kind = Use["kind"];

export const BUILT_IN_STEPS: readonly string[] = [
  "apply-component",
  "builtin-apply-component",
  "step-group",
  "suspend",
];

const NOUNS: Readonly<Record<Kind, string>> = {
  component: "component",
  trait: "trait",
  policy: "policy",
  "workflow-step": "workflow step",
};

function knownTypes({ scope }: Planner, kind: Kind): string[] {
  const searched = scope.catalog.searchOrder(scope.application.namespace);
  const builtIn = kind === "workflow-step" ? BUILT_IN_STEPS : kind === "policy" ? POLICY_SHAPES.keys() : [];
  const inReach = scope.catalog.names(RESOURCE_KINDS[kind]).filter(({ namespace }) => searched.includes(namespace));
  return [...builtIn, ...inReach.map(({ name }) => name)];
}

function helpFor(planner: Planner, kind: Kind, type: string): string {
  const { scope } = planner;
  const name = withoutVersion(type);
  if (name !== type) {
    const versions = scope.catalog.versions(kind, name, scope.application.namespace);
    if (versions.length > 0) {
      return `the versions to choose from are ${listNames(versions.reverse().map((version) => `${name}@v${version}`))}`;
    }
  }
  const other = (Object.keys(NOUNS) as Kind[]).find((each) => each !== kind && scope.resolve({ kind: each, type }));
  if (other) return `\`${type}\` is a ${NOUNS[other]} type, not a ${NOUNS[kind]} type`;
  return (
    planner.suggest(name, () => knownTypes(planner, kind)) ??
    `install its ${RESOURCE_KINDS[kind]}, or pass its file or folder with \`-d\``
  );
}

export function reportUnknownType(planner: Planner, kind: Kind, type: string, place: Place, help?: string): void {
  const { catalog, application } = planner.scope;
  const searched = catalog.searchOrder(application.namespace).map(quote).join(" or ");
  const message = `no ${NOUNS[kind]} definition ${quote(type)} in namespace ${searched}`;
  planner.absent.push(...catalog.candidates(kind, type, application.namespace));
  planner.report("unknown-definition", place, message, help ?? helpFor(planner, kind, type), type);
}

/** The definition of the list item at `item`, whose absence is reported. */
export function requireDefinition(planner: Planner, kind: Kind, type: string, item: Place): Definition | undefined {
  const definition = planner.scope.resolve({ kind, type });
  if (!definition) reportUnknownType(planner, kind, type, below(item, "type"));
  return definition;
}

/** KubeVela keeps one definition of each name with an Application, so the last version named renders them all. */
export function reportMixedVersions(
  planner: Planner,
  kind: Kind,
  uses: readonly { type: string; item: Place }[],
): void {
  const last = new Map(uses.map(({ type }) => [withoutVersion(type), type]));
  for (const { type, item } of uses) {
    const winner = last.get(withoutVersion(type)) ?? type;
    const [own, used] = [type, winner].map((each) => planner.scope.resolve({ kind, type: each }));
    if (!own || !used || own.template === used.template) continue;
    const message = `KubeVela renders this with \`${winner}\`, the last version of the definition that the Application names`;
    planner.report("mixed-versions", below(item, "type"), message, "use one version throughout the Application", type);
  }
}
