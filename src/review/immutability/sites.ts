// Compares what an update delivers to a place with what the old version left there.
import { groupBy } from "../../base/collections.js";
import { withoutVersion } from "../../oam/definition.js";
import type { Delivery } from "../../plan/delivery.js";
import { isSameName, isSamePlacement, meetings, placeOf, type Site } from "../../plan/places.js";
import { type Comparison, fieldOf } from "./comparison.js";
import type { Course } from "./courses.js";
import type { History } from "./history.js";
import type { Overwrite, Overwrites } from "./overwrites.js";
import { describeName, type Problems } from "./problems.js";

function describe({ cluster, namespace }: Site): string {
  return `${describeName(cluster)} (namespace ${describeName(namespace)})`;
}

function overlap(old: Site, site: Site): string {
  return `the deployment to ${describe(site)} may reach what was deployed to ${describe(old)}`;
}

/** A course's sites, and one in an unknown cluster for what a gap may deploy. */
function everySite({ sites, hidden, gaps }: Course): readonly Site[] {
  if (!hidden || gaps.length === 0) return sites;
  const { component, cluster, namespace, replicaKey } = hidden;
  const deliveries = { visits: [{ delivery: hidden, isCertain: false }], standing: [hidden] };
  return [
    ...sites,
    { place: placeOf(hidden), component: component.name, cluster, namespace, replicaKey, ...deliveries },
  ];
}

function without(sites: readonly Site[], others: readonly Site[]): Site[] {
  const places = new Set(others.map(({ place }) => place));
  return sites.filter(({ place }) => !places.has(place));
}

export class SiteCheck {
  constructor(
    private readonly comparison: Comparison,
    private readonly overwrites: Overwrites,
    private readonly problems: Problems,
  ) {}

  /** Judges the places of one component. */
  checkComponent(history: History): void {
    const { budget } = this.comparison.after.scope;
    for (const { old, site } of meetings(history.old.sites, history.course.sites, budget)) {
      if (old.place === site.place) this.compare(old, site, undefined, history);
      else if (!isSamePlacement(old, site)) this.compare(old, site, overlap(old, site), history);
      else {
        // Only the replica keys differ.
        const isSame = this.isSameWorkload(old.standing[0], site.standing[0]);
        if (isSame !== false) this.compare(old, site, isSame ? undefined : "the replicas may be one object", history);
      }
    }
    for (const [old, delivery] of history.hiddenPairs()) this.compareTypes(old, delivery);
  }

  /** A component that is renamed, or sent to another namespace, may go on writing the workload that it wrote before. */
  checkMoves(histories: readonly History[]): void {
    const { before, after, renderer } = this.comparison;
    const oldSites = histories.flatMap(({ old }) => everySite(old));
    const sites = histories.flatMap(({ course }) => everySite(course));
    const [left, reached] = [without(oldSites, sites), without(sites, oldSites)];
    if (left.length === 0 || reached.length === 0) return;
    const byWorkload = groupBy(left, ({ standing }) => renderer.workloadOf(standing[0], before));
    for (const site of reached) {
      const workload = renderer.workloadOf(site.standing[0], after);
      const olds = workload === undefined ? [] : (byWorkload.get(workload) ?? []);
      after.scope.budget.spend(olds.length / 16);
      for (const old of olds) {
        const isMet = old.component === site.component && isSamePlacement(old, site) !== false;
        const isSameCluster = isSameName(old.cluster, site.cluster);
        if (!isMet && isSameCluster !== false) this.compare(old, site, isSameCluster ? undefined : overlap(old, site));
      }
    }
  }

  private isSameWorkload(old: Delivery, delivery: Delivery): boolean | undefined {
    const { before, after, renderer } = this.comparison;
    const [was, is] = [renderer.workloadOf(old, before), renderer.workloadOf(delivery, after)];
    return was === undefined || is === undefined ? undefined : was === is;
  }

  /** Whether any of the old deliveries agrees with any of the new in the field that `difference` is about. */
  private agree(olds: readonly Delivery[], deliveries: readonly Delivery[], difference: Overwrite): boolean {
    const isAboutField = (other: Overwrite): boolean => fieldOf(other) === fieldOf(difference);
    return olds.some((old) => deliveries.some((each) => !this.overwrites.differences(old, each).some(isAboutField)));
  }

  /** @param overlapDoubt Why the two sites may not be one place. */
  private compare(old: Site, site: Site, overlapDoubt: string | undefined, history?: History): void {
    const earlier = old.visits.map(({ delivery }) => delivery);
    const isSpread = history && history.old.sites.length + history.course.sites.length > 2;
    for (const { delivery, isCertain } of site.visits) {
      for (const previous of old.standing) {
        for (const difference of this.overwrites.differences(previous, delivery)) {
          const isRepeat = this.agree(earlier, [delivery], difference);
          // A delivery that a later step overwrites is allowed if the old workflow delivered the same value there.
          if (isRepeat && !site.standing.includes(delivery)) continue;
          const mayStay =
            this.agree(old.standing, [delivery], difference) ||
            ((isRepeat || !isCertain) && this.agree([previous], site.standing, difference));
          const doubt =
            overlapDoubt ??
            (mayStay ? "a condition or the timing of the steps decides which value is deployed" : undefined) ??
            history?.doubt(difference, delivery.gap ?? previous.gap);
          this.problems.report(difference, { doubt, target: isSpread ? delivery : undefined });
        }
        this.compareTypes(previous, delivery);
      }
    }
  }

  /** Another definition has other parameters, so a value under the same name need not mean the same. */
  private compareTypes(old: Delivery, delivery: Delivery): void {
    const [was, is] = [old, delivery].map(({ component }) => withoutVersion(component.type));
    if (was === is || this.isSameWorkload(old, delivery) === false) return;
    const doubt = `\`${is}\` takes over the workload that \`${was}\` made`;
    for (const difference of this.comparison.uses(old.component, delivery.component)) {
      this.problems.report(difference, { doubt });
    }
  }
}
