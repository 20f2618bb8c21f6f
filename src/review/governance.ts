// What a platform team says of its types: that a namespace may not use one, or that one is on its way out.
import { type Data, formatPath } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Problem } from "../diagnostics/problem.js";
import { withoutVersion } from "../oam/definition.js";
import { deprecatedParameters, isDeprecated } from "../oam/deprecation.js";
import { References, type TypeReference } from "../oam/usage.js";
import type { Plan, Use } from "../plan/delivery.js";
import { below } from "../plan/planner.js";
import { denialFor, mayForbidTypes } from "./config.js";
import type { Scope } from "./scope.js";
import { problemOf } from "./subject.js";

type WrittenType = Pick<TypeReference, "kind" | "type" | "place">;

const nounOf = ({ kind }: WrittenType): string => (kind === "workflow-step" ? "step" : kind);

function usesOf({ deliveries, policies, steps }: Plan): Set<Use> {
  const uses = new Set([...policies, ...steps]);
  for (const { component, traits } of deliveries) {
    uses.add(component);
    for (const trait of traits) uses.add(trait);
  }
  return uses;
}

function forbidden(written: WrittenType, { application: { namespace }, settings }: Scope): Problem[] {
  const { type, place } = written;
  const denial = denialFor(settings.config ?? {}, namespace, type);
  if (!denial) return [];
  const message = `the ${nounOf(written)} type \`${type}\` is not allowed in namespace ${quote(namespace)}`;
  return [{ rule: "forbidden-type", place: below(place, "type"), message, help: denial.reason, type }];
}

/** An Application that pins an older version has to move on too, once the definition itself is deprecated. */
function deprecatedType(written: WrittenType, scope: Scope): Problem[] {
  const { kind, type, place } = written;
  const isMarked = (name: string): boolean => isDeprecated(scope.resolve({ kind, type: name }));
  if (!isMarked(type) && !(type.includes("@") && isMarked(withoutVersion(type)))) return [];
  const message = `the ${nounOf(written)} type \`${type}\` is deprecated`;
  const help = `\`velagate def show ${withoutVersion(type)}\` may name its successor`;
  return [{ rule: "deprecated", place: below(place, "type"), message, help, type }];
}

function deprecatedProperties(use: Use, scope: Scope): Problem[] {
  const definition = use.properties && scope.resolve(use);
  if (!definition) return [];
  return deprecatedParameters(definition, scope.catalog, use.properties).map(({ path, advice }) => {
    const place = { ...use.originOf(path), atKey: true };
    return problemOf(use, "deprecated", place, `\`${formatPath(path)}\` is deprecated`, advice || undefined);
  });
}

/** The findings `forbidden-type` and `deprecated`. */
export function governanceProblems(plan: Plan, scope: Scope): Problem[] {
  const { application, catalog, settings } = scope;
  const { types } = new References(application.spec as Data, application.namespace, catalog);
  const written: WrittenType[] = types.filter(({ isIncidental }) => !isIncidental);
  const uses = usesOf(plan);
  const problems = written.flatMap((each) => deprecatedType(each, scope));
  for (const use of uses) problems.push(...deprecatedProperties(use, scope));
  if (!settings.config || !mayForbidTypes(settings.config, application.namespace)) return problems;
  // KubeVela reads an override's keys in any case, so the plan may hold a type that no `type` key names.
  const known = new Set(written.map(({ kind, type }) => `${kind}/${type}`));
  const others = [...uses].filter(({ kind, type }) => kind !== "workflow-step" && !known.has(`${kind}/${type}`));
  return [...[...written, ...others].flatMap((each) => forbidden(each, scope)), ...problems];
}
