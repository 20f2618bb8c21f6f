// From what an Application renders to what KubeVela sends, where, and how surely.
import { type DataObject, dataAt, Unknown } from "../../base/data.js";
import { quote } from "../../base/shape.js";
import { isNamespaced } from "../../kubernetes/index.js";
import { textAt } from "../../oam/definition.js";
import { LOCAL } from "../../plan/placement.js";
import type { BuiltInPolicy } from "../../plan/policy-shapes.js";
import type { Step } from "../../plan/workflow.js";
import type { RenderedObject } from "../../render/objects.js";
import type { Evaluation } from "../evaluation.js";
import type { Scope } from "../scope.js";
import { type Clusters, type Destination, groupOf } from "./clusters.js";
import { isKeeperPolicy, ruleFor } from "./policies.js";

export interface AppliedObject extends RenderedObject {
  readonly cluster: string | Unknown;
  readonly destination: Destination;
  /** Absent for an object of a policy, or of a component that no step is known to apply. */
  readonly by: Step | undefined;
  readonly runs: Step["runs"];
  /** The policies of the resource keeper that can reach it. */
  readonly policies: readonly BuiltInPolicy[];
  /** Whether it is sure to be sent. */
  readonly isCertain: boolean;
  readonly isReadOnly: boolean;
  /** It may be only a part of a live object. */
  readonly isFragment: boolean;
  /** Equal for one object of one cluster, whichever cluster that is. Absent if only run time can tell. */
  readonly identity: string | undefined;
}

/** Such as `Deployment "web"`. */
export function titleOf(object: DataObject): string {
  const name = textAt(object, "metadata", "name");
  return `${textAt(object, "kind") ?? "an object"}${name === undefined ? "" : ` ${quote(name)}`}`;
}

/** One selector is taken to pick the same clusters each time. */
export function clusterKey({ cluster }: AppliedObject): string {
  return cluster instanceof Unknown ? ` ${cluster.reason}` : cluster;
}

function identityOf(object: DataObject, destination: Destination): string | undefined {
  const { apiVersion, kind } = object;
  const name = textAt(object, "metadata", "name");
  if (typeof apiVersion !== "string" || typeof kind !== "string" || name === undefined) return undefined;
  const isGlobal = isNamespaced(apiVersion, kind, destination) === false;
  const namespace = isGlobal ? "" : (dataAt(object, ["metadata", "namespace"]) ?? "");
  return typeof namespace === "string" ? `${groupOf(apiVersion)} ${kind} ${namespace} ${name}` : undefined;
}

/** A trait that manages the workload makes it itself, so KubeVela does not send the rendered one. */
function isLeftToTrait({ maker: { use, output, delivery } }: RenderedObject, scope: Scope): boolean {
  if (use !== delivery?.component || output !== "output") return false;
  return delivery.traits.some((trait) => scope.resolve(trait)?.spec.manageWorkload === true);
}

/** The objects that KubeVela applies or reads, in the order of the workflow. */
export function appliedObjects(
  objects: readonly RenderedObject[],
  { plan: { workflow, builtInPolicies }, runsOf }: Pick<Evaluation, "plan" | "runsOf">,
  scope: Scope,
  clusters: Clusters,
): AppliedObject[] {
  const turns = new Map<string | undefined, number>(workflow.inRunOrder.map(({ name }, turn) => [name, turn]));
  // Each object is held against these, and an Application may have thousands of overrides.
  const keeperPolicies = builtInPolicies.filter(isKeeperPolicy);
  const applied: AppliedObject[] = [];
  for (const rendered of objects) {
    if (isLeftToTrait(rendered, scope)) continue;
    const { step, component, policy, object, maker } = rendered;
    const { use, delivery, manner } = maker;
    const cluster = rendered.cluster || LOCAL;
    const destination = clusters.named(cluster);
    const by = delivery ? delivery.by : workflow.inRunOrder[turns.get(step) ?? -1];
    const runs = use.kind === "policy" ? "always" : by ? runsOf(by) : "maybe";
    const policies = manner.isTracked === false ? [] : keeperPolicies;
    const isReadOnly = ruleFor("read-only", object, policies) !== undefined;
    const isPartial = manner.isPatch === true || delivery?.gap !== undefined;
    applied.push({
      step,
      component,
      policy,
      object,
      maker,
      cluster,
      destination,
      by,
      runs,
      policies,
      isCertain: !isReadOnly && manner.isCertain !== false && runs === "always",
      isReadOnly,
      isFragment: isReadOnly || isPartial || ruleFor("take-over", object, policies) !== undefined,
      identity: identityOf(object, destination),
    });
  }
  return applied.sort((a, b) => (turns.get(a.step) ?? -1) - (turns.get(b.step) ?? -1));
}
