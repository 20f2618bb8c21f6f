// Tells which deliveries reach one place: one component's objects in one namespace of one cluster.
import { groupBy } from "../base/collections.js";
import { getOwn, type Unknown } from "../base/data.js";
import type { Budget } from "../base/limits.js";
import type { Delivery, Plan } from "./delivery.js";
import { type Placement, SelectedClusters } from "./placement.js";

/** `undefined` if only run time can tell. One selector is taken to pick the same clusters each time. */
export function isSameName(a: string | Unknown, b: string | Unknown): boolean | undefined {
  if (typeof a === "string" && typeof b === "string") return a === b;
  if (!(a instanceof SelectedClusters && b instanceof SelectedClusters)) return undefined;
  if (a.reason === b.reason) return true;
  const excludes = Object.entries(a.labels).some(([key, value]) => (getOwn(b.labels, key) ?? value) !== value);
  return excludes ? false : undefined;
}

/** Whether two placements are one cluster and namespace, or `undefined` if a selector or run-time value decides. */
export function isSamePlacement(a: Placement, b: Placement): boolean | undefined {
  const [cluster, namespace] = [isSameName(a.cluster, b.cluster), isSameName(a.namespace, b.namespace)];
  return cluster === false || namespace === false ? false : cluster && namespace;
}

/** Equal for deliveries that reach one place. */
export function placeOf({ component, cluster, namespace, replicaKey }: Delivery): string {
  return JSON.stringify([component.name, cluster, namespace, replicaKey]);
}

/** What the steps of one version deliver to one place. */
export interface Site extends Placement {
  /** Equal for the sites of two versions that are one place. */
  readonly place: string;
  readonly component: string;
  readonly replicaKey: string;
  /** In run order. */
  readonly deliveries: readonly Delivery[];
  /** Those that may be there when the workflow has ended. There are several if a condition or a race decides. */
  readonly standing: readonly Delivery[];
}

function standing({ workflow }: Plan, deliveries: readonly Delivery[]): readonly Delivery[] {
  const last = deliveries.findLast(({ by }) => by?.runs === "always")?.by;
  return last ? deliveries.filter(({ by = last }) => by === last || !workflow.comesAfter(last, by)) : deliveries;
}

/** The places that some step may deliver to, in the order of their last deliveries. */
export function sitesOf(plan: Plan): Site[] {
  const byStep = groupBy(plan.deliveries, ({ by }) => by);
  const made = plan.workflow.inRunOrder.flatMap((step) => (step.runs === "never" ? [] : (byStep.get(step) ?? [])));
  return [...groupBy(made.reverse(), placeOf)].reverse().map(([place, deliveries]) => {
    const [{ component, cluster, namespace, replicaKey }] = deliveries.reverse();
    const stands = standing(plan, deliveries);
    return { place, component: component.name, cluster, namespace, replicaKey, deliveries, standing: stands };
  });
}

/** A site of the new version, and a site of the old version whose objects it may replace. */
export interface Meeting {
  readonly old: Site;
  readonly site: Site;
}

/** Tells whether an update changes which of two overlapping places gets its delivery last. */
function orderOf(sites: readonly Site[], among: ReadonlyMap<string, Site>): string {
  const kept = sites.filter(({ place }) => among.has(place));
  return JSON.stringify(kept.map(({ place, standing }) => [place, standing.map(({ by }) => by?.runs)]));
}

/**
 * Pairs the old and the new sites of one component. Besides those that are one place, it pairs those that may overlap:
 * a selector may pick a cluster that is also named, and a template may ignore the replica key. An overlap that both
 * versions have, in the same order, changes nothing and is left out.
 */
export function meetings(olds: readonly Site[], sites: readonly Site[], budget: Budget): Meeting[] {
  const [before, after] = [olds, sites].map((all) => new Map(all.map((site) => [site.place, site])));
  const isReordered = orderOf(olds, after) !== orderOf(sites, before);
  const left = olds.filter(({ place }) => !after.has(place));
  return sites.flatMap((site) => {
    const same = before.get(site.place);
    const others = same && !isReordered ? left : olds;
    budget.spend(others.length / 16);
    const overlapping = others.filter((old) => old !== same && isSamePlacement(old, site) !== false);
    return [...(same ? [same] : []), ...overlapping].map((old) => ({ old, site }));
  });
}

/** A delivery of the new version, and a delivery of the old version that it may replace. */
export interface Succession {
  readonly old: Delivery;
  readonly delivery: Delivery;
  /** `old` is what stands at that place, and `delivery` reaches the same place. */
  readonly isCertain: boolean;
}

/** The `meetings` of all components, delivery by delivery. */
export function successions(before: Plan, after: Plan, budget: Budget): Succession[] {
  const [olds, news] = [before, after].map((plan) => groupBy(sitesOf(plan), ({ component }) => component));
  return [...news]
    .flatMap(([component, sites]) => meetings(olds.get(component) ?? [], sites, budget))
    .flatMap(({ old: { place, standing }, site }) => {
      const isCertain = place === site.place && standing.length === 1 && standing[0].by?.runs === "always";
      budget.spend((standing.length * site.deliveries.length) / 4);
      return site.deliveries.flatMap((delivery) => standing.map((old) => ({ old, delivery, isCertain })));
    });
}
