// The policies that decide how KubeVela's resource keeper treats each object.
import { type Data, type DataObject, dataAt, type Path, Unknown } from "../../base/data.js";
import type { Place } from "../../diagnostics/problem.js";
import { below } from "../../plan/planner.js";
import type { BuiltInPolicy, ObjectSelector } from "../../plan/policy-shapes.js";

const label = (name: string): Path => ["metadata", "labels", name];

export const SELECTED_BY: Readonly<Record<keyof ObjectSelector, Path>> = {
  componentNames: label("app.oam.dev/component"),
  componentTypes: label("workload.oam.dev/type"),
  oamTypes: label("app.oam.dev/resourceType"),
  traitTypes: label("trait.oam.dev/type"),
  resourceTypes: ["kind"],
  resourceNames: ["metadata", "name"],
};

/** An empty selector picks nothing. An unknown value counts as picked, since every rule here excuses something. */
export function picks(selector: ObjectSelector | undefined, object: DataObject): boolean {
  const lists = Object.entries(selector ?? {}).filter(([, names]) => names.length > 0);
  const isAmong = (value: Data | undefined, names: readonly Data[]): boolean =>
    value instanceof Unknown || (value !== undefined && value !== "" && names.includes(value));
  return (
    lists.length > 0 &&
    lists.every(([field, names]) => isAmong(dataAt(object, SELECTED_BY[field as keyof ObjectSelector]), names))
  );
}

const KEEPER_POLICIES = [
  "apply-once",
  "garbage-collect",
  "read-only",
  "resource-update",
  "shared-resource",
  "take-over",
] as const;
type KeeperPolicy = (typeof KEEPER_POLICIES)[number];
type Rules = { [Type in KeeperPolicy]: NonNullable<Extract<BuiltInPolicy, { type: Type }>["spec"]["rules"]>[number] };
type RuleOf<Type extends KeeperPolicy> = Rules[Type];

export type KeeperRule = RuleOf<KeeperPolicy>;

export function isKeeperPolicy(policy: BuiltInPolicy): policy is Extract<BuiltInPolicy, { type: KeeperPolicy }> {
  return (KEEPER_POLICIES as readonly string[]).includes(policy.type);
}

export interface AppliedRule<Type extends KeeperPolicy> {
  readonly rule: RuleOf<Type>;
  readonly policy: string;
  readonly place: Place;
}

/** The first rule that picks the object. KubeVela joins the rules of all policies of one type. */
export function ruleFor<Type extends KeeperPolicy>(
  type: Type,
  object: DataObject,
  policies: readonly BuiltInPolicy[],
): AppliedRule<Type> | undefined {
  for (const policy of policies) {
    if (policy.type !== type) continue;
    const rules = (policy.spec as { rules?: RuleOf<Type>[] }).rules ?? [];
    const at = rules.findIndex((rule) => picks(rule?.selector, object));
    if (at >= 0) return { rule: rules[at], policy: policy.name, place: below(policy.item, "properties", "rules", at) };
  }
  return undefined;
}

/** The paths whose live values an `apply-once` policy keeps when the Application changes. `*` is the whole object. */
export function keptPaths(object: DataObject, policies: readonly BuiltInPolicy[]): readonly string[] {
  if (!policies.some((policy) => policy.type === "apply-once" && policy.spec.enable)) return [];
  const { path = [], affect = "" } = ruleFor("apply-once", object, policies)?.rule.strategy ?? {};
  return ["", "always", "onUpdate"].includes(affect) ? path : [];
}

/** Reads `spec.ports[0].port` or `metadata.labels[a.b/c]`, as policies and the API server write paths. */
export function parseFieldPath(text: string): Path {
  return [...text.matchAll(/\[([^\]]*)\]|[^.[]+/g)].map(([whole, bracketed]) => {
    if (bracketed === undefined) return whole;
    return /^\d+$/.test(bracketed) ? Number(bracketed) : bracketed.replace(/^(["'])(.*)\1$/, "$2");
  });
}
