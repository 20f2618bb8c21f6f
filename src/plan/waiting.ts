import { quote } from "../base/shape.js";
import type { Place } from "../diagnostics/problem.js";
import type { Planner } from "./planner.js";

/** Why one thing waits for another. */
export interface Reason {
  /** Such as `depends on`. */
  readonly verb: string;
  /** Absent where the order of steps alone is the cause. */
  readonly place?: Place;
}

/** An event happens after all the events that it waits for. An `isAny` event happens after the first of them. */
export class Event {
  readonly waits: { readonly event: Event; readonly reason?: Reason }[] = [];
  readonly waiters: Event[] = [];
  unmet = 0;

  constructor(
    /** The step or component that it belongs to. */
    readonly owner: string | undefined,
    readonly isAny: boolean = false,
  ) {}

  waitFor(event: Event, reason?: Reason): void {
    this.waits.push({ event, reason });
    event.waiters.push(this);
    this.unmet = this.isAny ? 1 : this.unmet + 1;
  }
}

const LINKS_SHOWN = 6;

function reportCycle(planner: Planner, noun: string, cycle: readonly Event["waits"][number][]): void {
  const first = cycle.findIndex(({ reason }) => reason?.place);
  if (first < 0) return;
  const turned = [...cycle.slice(first), ...cycle.slice(0, first)];
  const links: string[] = [];
  let verb: string | undefined;
  for (const { event, reason } of turned) {
    verb = reason?.verb ?? verb;
    if (event.owner === undefined || verb === undefined) continue;
    links.push(`${verb} ${quote(event.owner)}`);
    verb = undefined;
  }
  if (links.length > LINKS_SHOWN) {
    const hidden = links.length - LINKS_SHOWN + 1;
    links.splice(LINKS_SHOWN - 2, hidden, `waits for ${hidden - 1} more and then for one`);
  }
  const chain = links.join(", which ");
  const help = turned.some(({ reason }) => reason?.verb === COMES_AFTER.verb)
    ? "these steps run in the order written: reorder them, or set the mode to `DAG`"
    : "remove one of these dependencies";
  const message = `${noun} ${quote(turned.at(-1)?.event.owner ?? "")} would wait for ever: it ${chain}`;
  planner.report("dependency-cycle", turned[0].reason?.place as Place, message, help);
}

export const COMES_AFTER: Reason = { verb: "comes after" };

/**
 * Lets every event happen that can, and reports each circle among the rest once. Takes linear time.
 * @returns The events that happen, in order.
 */
export function playEvents(planner: Planner, noun: string, events: readonly Event[]): Event[] {
  const ready = events.filter(({ unmet }) => unmet === 0);
  for (const event of ready) {
    for (const waiter of event.waiters) if (--waiter.unmet === 0) ready.push(waiter);
  }
  const visited = new Set<Event>();
  for (const start of events) {
    const walk: Event["waits"][number][] = [];
    const position = new Map<Event, number>();
    let current = start;
    while (current.unmet > 0 && !visited.has(current)) {
      visited.add(current);
      position.set(current, walk.length);
      const next = current.waits.find(({ event }) => event.unmet > 0) as Event["waits"][number];
      walk.push(next);
      current = next.event;
    }
    const closesAt = position.get(current);
    if (closesAt !== undefined) reportCycle(planner, noun, walk.slice(closesAt));
  }
  return ready;
}

/** Whether `event` cannot happen before `earlier` has. */
export function follows(planner: Planner, event: Event, earlier: Event): boolean {
  const awaited = new Set([event]);
  for (const { waits, isAny } of awaited) {
    planner.spend(1 + waits.length);
    if (isAny && waits.length > 1) continue;
    for (const wait of waits) {
      if (wait.event === earlier) return true;
      awaited.add(wait.event);
    }
  }
  return false;
}
