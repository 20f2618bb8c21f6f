// The replication policy, which deploys a component once for each of its keys.
import { quote } from "../base/shape.js";
import type { Replica } from "./deploy-order.js";
import type { Draft } from "./draft.js";
import type { Overrider } from "./overrides.js";
import { below, type Planner } from "./planner.js";
import type { PlannedPolicy } from "./policies.js";
import type { ReplicationSpec } from "./policy-shapes.js";

function selectedBy({ spec }: PlannedPolicy, drafts: readonly Draft[]): Draft[] {
  const names = new Set((spec as ReplicationSpec).selector);
  return drafts.filter(({ name }) => names.has(name));
}

/** The components that no policy selects, and then the copies of the others. */
export function replicate(planner: Planner, policies: readonly PlannedPolicy[], drafts: readonly Draft[]): Replica[] {
  const replicated = new Set<Draft>();
  const copies: Replica[] = [];
  for (const policy of policies) {
    const { keys = [] } = policy.spec as ReplicationSpec;
    const selected = selectedBy(policy, drafts);
    planner.spend(drafts.length / 4 + selected.length * keys.length * 4);
    for (const draft of selected) {
      replicated.add(draft);
      for (const key of keys) copies.push({ draft, key });
    }
  }
  return [...drafts.filter((draft) => !replicated.has(draft)).map((draft) => ({ draft, key: "" })), ...copies];
}

/** @param drafts The components of a step that lists the policy. */
export function checkReplication(
  planner: Planner,
  policy: PlannedPolicy,
  drafts: readonly Draft[],
  overrider: Overrider,
): void {
  const { name, item } = policy;
  const { keys = [], selector = [] } = policy.spec as ReplicationSpec;
  const selected = new Set(selectedBy(policy, drafts).map((draft) => draft.name));
  const selectorPlace = below(item, "properties", "selector");
  if (selected.size === 0) {
    const names = (): string[] => drafts.map((draft) => draft.name);
    const help = planner.suggest(selector[0] ?? "", names) ?? "list the components to copy in `selector`";
    const message = `policy ${quote(name)} selects no deployed component to replicate`;
    planner.report("invalid-policy", selector.length > 0 ? selectorPlace : item, message, help, "replication");
    return;
  }
  overrider.reportUnknownNames(selector, selectorPlace, selected);
  if (keys.length > 0) return;
  const message = `policy ${quote(name)} has no \`keys\`, so the components that it selects are not deployed`;
  planner.report(
    "undeployed-component",
    below(item, "properties"),
    message,
    "list one key for each copy",
    "replication",
  );
}
