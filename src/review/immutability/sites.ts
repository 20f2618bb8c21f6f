// Compares what an update delivers to a place with what the old version left there.
import { groupBy } from "../../base/collections.js";
import { formatPath } from "../../base/data.js";
import { withoutVersion } from "../../oam/definition.js";
import type { Delivery } from "../../plan/delivery.js";
import { isSameName, isSamePlacement, meetings, type Site } from "../../plan/places.js";
import type { Comparison } from "./comparison.js";
import type { History } from "./history.js";
import { type Overwrite, Overwrites } from "./overwrites.js";
import { describeName, type Problems } from "./problems.js";

function describe({ cluster, namespace }: Site): string {
  return `${describeName(cluster)} (namespace ${describeName(namespace)})`;
}

function overlap(old: Site, site: Site): string {
  return `the deployment to ${describe(site)} may reach what was deployed to ${describe(old)}`;
}

export class SiteCheck {
  private readonly overwrites: Overwrites;

  constructor(
    private readonly comparison: Comparison,
    private readonly problems: Problems,
  ) {
    this.overwrites = new Overwrites(comparison);
  }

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
  }

  /** A component that is renamed, or sent to another namespace, may go on writing the workload that it wrote before. */
  checkMoves(left: readonly Site[], reached: readonly Site[]): void {
    const { before, after, renderer } = this.comparison;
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

  private differences(old: Delivery, delivery: Delivery): Overwrite[] {
    const written = this.comparison.parts(old, delivery);
    const reported = new Set(written.filter(({ kind }) => kind !== "set").map(({ use }) => use));
    const overwritten = this.overwrites.between(old, delivery);
    return [...written, ...overwritten.filter(({ use, by }) => by || !reported.has(use))];
  }

  /** @param overlapDoubt Why the two sites may not be one place. */
  private compare(old: Site, site: Site, overlapDoubt: string | undefined, history?: History): void {
    const standing = new Set(site.standing);
    const isSpread = history && history.old.sites.length + history.course.sites.length > 2;
    for (const delivery of site.deliveries) {
      const found = new Map(old.deliveries.map((earlier) => [earlier, this.differences(earlier, delivery)]));
      /** Whether one of these old deliveries had the value that `delivery` has in this field. */
      const had = (olds: readonly Delivery[], { use, path }: Overwrite): boolean =>
        olds.some(
          (each) => !found.get(each)?.some((other) => other.use === use && formatPath(other.path) === formatPath(path)),
        );
      for (const previous of old.standing) {
        for (const difference of found.get(previous) ?? []) {
          const isRepeat = had(old.deliveries, difference);
          // A delivery that a later step overwrites is allowed if the old workflow delivered the same value there.
          if (isRepeat && !standing.has(delivery)) continue;
          const isRace = had(old.standing, difference) || (isRepeat && standing.size > 1);
          const doubt =
            overlapDoubt ??
            (isRace ? "a condition or the timing of the steps decides which value is deployed last" : undefined) ??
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
