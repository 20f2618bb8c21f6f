import { Unknown } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { RuleCode } from "../diagnostics/rules/index.js";
import { below, keyOf, type Planner } from "./planner.js";
import type { Environment, PlannedPolicy } from "./policies.js";
import type { TopologySpec } from "./policy-shapes.js";

export interface Placement {
  readonly cluster: string | Unknown;
  readonly namespace: string | Unknown;
}

export const LOCAL = "local";

/** The clusters that have some labels. */
export class SelectedClusters extends Unknown {
  constructor(readonly labels: Readonly<Record<string, string>>) {
    const terms = Object.entries(labels).map(([key, value]) => `${key}=${value}`);
    super(terms.length > 0 ? `the clusters labelled ${terms.sort().join(",")}` : "every cluster", true);
  }
}

/** Reports the settings of a listed topology policy that have no effect. */
export function checkTopology(planner: Planner, { name, item, spec }: PlannedPolicy): void {
  const { clusters, clusterLabelSelector, clusterSelector } = spec as TopologySpec;
  const ignore = (rule: RuleCode, field: string, why: string, help: string): void =>
    planner.report(rule, keyOf(item, "properties", field), `policy ${quote(name)}: ${why}`, help, "topology");
  if (clusterSelector) {
    const why = "`clusterSelector` is ignored unless KubeVela runs with the `DeprecatedPolicySpec` gate";
    ignore("gated-setting", "clusterSelector", why, "write `clusterLabelSelector`");
  }
  if (clusters && clusterLabelSelector) {
    ignore(
      "ignored-policy-setting",
      "clusterLabelSelector",
      "`clusterLabelSelector` is ignored beside `clusters`",
      "remove one of them",
    );
  }
  if (clusters?.length === 0)
    ignore("undeployed-component", "clusters", "an empty list deploys nowhere", "name a cluster, such as `local`");
}

/** Where a `deploy` step with these topology policies deploys. `own` is the namespace of a policy that names none. */
export function topologyPlacements(planner: Planner, topologies: readonly PlannedPolicy[], own: string): Placement[] {
  if (topologies.length === 0) return [{ cluster: LOCAL, namespace: own }];
  const placements = new Map<string, Placement>();
  for (const topology of topologies) {
    const spec = topology.spec as TopologySpec;
    const namespace = spec.namespace || own;
    const clusters = spec.clusters ?? [
      spec.clusterLabelSelector ? new SelectedClusters(spec.clusterLabelSelector) : LOCAL,
    ];
    planner.spend(clusters.length);
    for (const cluster of clusters) {
      placements.set(`${cluster instanceof Unknown ? cluster.reason : cluster}/${namespace}`, { cluster, namespace });
    }
  }
  return [...placements.values()];
}

export function environmentPlacement(planner: Planner, { spec, item }: Environment): Placement {
  if (!spec.placement) {
    const message = `environment ${quote(spec.name ?? "")} has no \`placement\`, which fails the step that deploys it`;
    planner.report("invalid-policy", item, message, "add `placement: {clusterSelector: {name: local}}`", "env-binding");
  }
  for (const selector of ["clusterSelector", "namespaceSelector"] as const) {
    if (Object.keys(spec.placement?.[selector]?.labels ?? {}).length === 0) continue;
    const message = `environment ${quote(spec.name ?? "")}: KubeVela cannot place an environment by labels`;
    const help = "give a `name`, or use a `topology` policy with `clusterLabelSelector`";
    planner.report("invalid-policy", keyOf(below(item, "placement", selector), "labels"), message, help, "env-binding");
  }
  return {
    cluster: spec.placement?.clusterSelector?.name || LOCAL,
    namespace: spec.placement?.namespaceSelector?.name || planner.scope.application.namespace,
  };
}
