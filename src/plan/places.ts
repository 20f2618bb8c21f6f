// Tells which deliveries reach one place: one component's objects in one namespace of one cluster.
import { groupBy } from "../base/collections.js";
import { getOwn, type Unknown } from "../base/data.js";
import type { Budget } from "../base/limits.js";
import type { Delivery } from "./delivery.js";
import { type Placement, SelectedClusters } from "./placement.js";
import type { PlannedWorkflow, Step } from "./workflow.js";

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

/** A delivery that its step makes, or may make. */
export interface Visit {
  readonly delivery: Delivery;
  readonly step: Step;
  readonly isCertain: boolean;
}

/** What the steps of one version deliver to one place. */
export interface Site extends Placement {
  /** Equal for the sites of two versions that are one place. */
  readonly place: string;
  readonly component: string;
  readonly replicaKey: string;
  /** In run order. */
  readonly visits: readonly Omit<Visit, "step">[];
  /** The deliveries that may be there when the workflow has ended. There are several if a condition or a race decides. */
  readonly standing: readonly Delivery[];
}

/** A site that known steps deliver to. */
export interface VisitedSite extends Site {
  readonly visits: readonly Visit[];
  /** For each of its visits, the condition that it depends on and the visits to `other` that it comes after. */
  timing(other: VisitedSite): string;
}

/** The places that one component's visits reach. */
export function sitesOf(visitsInRunOrder: readonly Visit[], { comesAfter }: PlannedWorkflow): VisitedSite[] {
  return [...groupBy(visitsInRunOrder, ({ delivery }) => placeOf(delivery))].map(([place, visits]) => {
    const { component, cluster, namespace, replicaKey } = visits[0].delivery;
    const last = visits.findLast(({ isCertain }) => isCertain)?.step;
    const isOverwritten = ({ step }: Visit): boolean => last !== undefined && last !== step && comesAfter(last, step);
    const standing = visits.filter((visit) => !isOverwritten(visit)).map(({ delivery }) => delivery);
    const timing = (other: VisitedSite): string =>
      JSON.stringify(
        visits.map(({ step, isCertain }) => [
          isCertain || [step.spec.if],
          other.visits.map((earlier) => comesAfter(step, earlier.step)),
        ]),
      );
    return { place, component: component.name, cluster, namespace, replicaKey, visits, standing, timing };
  });
}

/** A site of the new version, and a site of the old version whose objects it may replace. */
export interface Meeting {
  readonly old: Site;
  readonly site: Site;
}

/** A selector may pick a cluster that is also named, and a template may ignore the replica key. */
function mayOverlap({ cluster, namespace, replicaKey }: Site): boolean {
  return typeof cluster !== "string" || typeof namespace !== "string" || replicaKey !== "";
}

/**
 * Pairs the old and the new sites of one component: those that are one place, and those that may overlap. An overlap
 * that both versions have changes nothing and is left out, unless the update changes which of the two comes last.
 */
export function meetings(olds: readonly VisitedSite[], sites: readonly VisitedSite[], budget: Budget): Meeting[] {
  const [before, after] = [olds, sites].map((all) => new Map(all.map((site) => [site.place, site])));
  const isMet = (old: VisitedSite, site: VisitedSite): boolean => {
    if (old.place === site.place || isSamePlacement(old, site) === false) return false;
    const [oldNow, siteBefore] = [after.get(old.place), before.get(site.place)];
    if (!oldNow || !siteBefore) return true;
    return old.timing(siteBefore) !== oldNow.timing(site) || siteBefore.timing(old) !== site.timing(oldNow);
  };
  // Sites that one step reaches together have no order, which spares comparing each replica with each.
  const isOneStep = [olds, sites].every(
    (all) => new Set(all.flatMap(({ visits }) => visits.map(({ step }) => step))).size < 2,
  );
  const left = olds.filter(({ place }) => !after.has(place));
  const overlapping = olds.filter(mayOverlap);
  return sites.flatMap((site) => {
    const others = isOneStep && before.has(site.place) ? left : mayOverlap(site) ? olds : overlapping;
    budget.spend(others.length / 4);
    const met = [before.get(site.place) ?? [], others.filter((old) => isMet(old, site))].flat();
    return met.map((old) => ({ old, site }));
  });
}
