// Tells which deliveries reach one place: one component's objects in one namespace of one cluster.
import { groupBy } from "../base/collections.js";
import { Unknown } from "../base/data.js";
import type { Budget } from "../base/limits.js";
import type { Delivery, Plan } from "./delivery.js";
import type { Placement } from "./placement.js";

/** `undefined` if only run time can tell. One selector is taken to pick the same clusters each time. */
function isSameName(a: string | Unknown, b: string | Unknown): boolean | undefined {
  if (typeof a === "string" && typeof b === "string") return a === b;
  return (a instanceof Unknown && b instanceof Unknown && a.reason === b.reason) || undefined;
}

/** Whether two placements are one cluster and namespace, or `undefined` if a selector or run-time value decides. */
export function isSamePlacement(a: Placement, b: Placement): boolean | undefined {
  const [cluster, namespace] = [isSameName(a.cluster, b.cluster), isSameName(a.namespace, b.namespace)];
  return cluster === false || namespace === false ? false : cluster && namespace;
}

/** Equal for deliveries that certainly reach one place. */
export function placeOf({ component, cluster, namespace, replicaKey }: Delivery): string {
  return JSON.stringify([component.name, cluster, namespace, replicaKey]);
}

/** The deliveries that some step may make, for each place, in run order. */
export function deliveriesByPlace({ workflow, deliveries }: Plan): Map<string, Delivery[]> {
  const byStep = groupBy(deliveries, ({ by }) => by);
  const made = workflow.inRunOrder.flatMap((step) => (step.runs === "never" ? [] : (byStep.get(step) ?? [])));
  return groupBy([...(byStep.get(undefined) ?? []), ...made], placeOf);
}

/** Of the deliveries to one place, in run order, those that may stand there when the workflow has ended. */
export function standing({ workflow }: Plan, deliveries: readonly Delivery[]): readonly Delivery[] {
  if (deliveries.length === 1) return deliveries;
  const last = deliveries.findLast(({ by }) => by?.runs === "always")?.by;
  return last ? deliveries.filter(({ by }) => by && (by === last || !workflow.comesAfter(last, by))) : deliveries;
}

/** A delivery of the new version, and one of the old version that it may replace. */
export interface Succession {
  readonly old: Delivery;
  readonly delivery: Delivery;
  /** `old` is what stands at that place, and `delivery` reaches the same one. */
  readonly isCertain: boolean;
}

/**
 * Pairs each delivery of `after` with the deliveries of its component that `before` may have left in its cluster and
 * namespace. A replica key that is new there pairs with all the old ones, since a template may ignore the key.
 */
export function successions(before: Plan, after: Plan, budget: Budget): Succession[] {
  const left = new Map([...deliveriesByPlace(before)].map(([place, made]) => [place, standing(before, made)]));
  const namesakes = groupBy([...left.values()].flat(), ({ component }) => component.name);
  return [...deliveriesByPlace(after)].flatMap(([place, deliveries]) => {
    const same = left.get(place);
    const candidates = same ?? namesakes.get(deliveries[0].component.name) ?? [];
    budget.spend((candidates.length * deliveries.length) / 4);
    const olds = same ?? candidates.filter((old) => isSamePlacement(old, deliveries[0]) !== false);
    const isCertain = same?.length === 1 && same[0].by?.runs === "always";
    return deliveries.flatMap((delivery) => olds.map((old) => ({ old, delivery, isCertain })));
  });
}
