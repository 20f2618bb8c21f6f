// Finds what differs between a live object and its update, as Kubernetes compares: `1Gi` equals `1024Mi`, and an empty
// list equals none. What is unknown on either side is no difference.
import { UNKNOWN_REST, Unknown } from "../base/data.js";
import { quote } from "../base/shape.js";
import { type Decoded, type Field, isStruct, type Rule } from "./field.js";
import { Quantity } from "./formats/quantity.js";

/** More differences than these tell the user nothing new. */
const MOST_DIFFERENCES = 8;

const NOTHING_LIVE = "the object is new";

/** Says whether a field may differ. It is asked before the field is compared. */
export type MayChange = (next: Field, live: Field) => boolean;

/** The same place in the live object. */
export function liveOf(next: Field): Field {
  const { live } = next.inspection;
  const [first, ...rest] = next.path;
  if (!live) return next.holding(new Unknown(NOTHING_LIVE));
  return first === undefined ? live : live.at(first, ...rest);
}

function comparable(value: Decoded): Decoded {
  if (value instanceof Quantity) return value.milli;
  return Array.isArray(value) && value.length === 0 ? undefined : value;
}

function collect(next: Field, live: Field, mayChange: MayChange | undefined, found: Field[]): void {
  const a = comparable(next.value);
  const b = comparable(live.value);
  if (a === b || a instanceof Unknown || b instanceof Unknown || found.length >= MOST_DIFFERENCES) return;
  if (mayChange?.(next, live)) return;
  let keys: Iterable<string | number>;
  if (isStruct(a) && isStruct(b)) keys = new Set([...Object.keys(a), ...Object.keys(b)]);
  else if (Array.isArray(a) && Array.isArray(b)) keys = (a.length > b.length ? a : b).keys();
  else return void found.push(next);
  for (const key of keys) if (key !== UNKNOWN_REST) collect(next.at(key), live.at(key), mayChange, found);
}

export function differences(next: Field, live: Field, mayChange?: MayChange): Field[] {
  const found: Field[] = [];
  collect(next, live, mayChange, found);
  return found;
}

function shown(value: Decoded): string | undefined {
  if (value instanceof Quantity) return value.text;
  if (typeof value === "string") return quote(value);
  return typeof value === "object" ? undefined : String(value);
}

function describeChange(next: Field): string {
  const live = liveOf(next);
  if (!next.isSurelySet) return "is removed";
  const [from, to] = [shown(live.value), shown(next.value)];
  const isShown = to !== undefined && next.root.at("kind").value !== "Secret";
  if (!live.isSurelySet) return isShown ? `is set to ${to}` : "is added";
  return isShown ? `changes from ${from} to ${to}` : "changes";
}

export function makeAnew(next: Field): string {
  return `give the ${next.root.at("kind").value} a new name, or delete it first so that it is made anew`;
}

/** @param why Completes "`image` changes, but". */
export function refuseChange(changed: readonly Field[], why: string, help?: string): void {
  // Labels often change as a side effect, so another difference is the better one to show.
  const first = changed.find((field) => !field.path.includes("metadata")) ?? changed[0];
  first?.refuse(`${first.label} ${describeChange(first)}, but ${why}`, {
    class: "immutable",
    help: help ?? makeAnew(first),
    related: changed.filter((field) => field !== first),
  });
}

export interface Freeze {
  readonly why?: string;
  readonly help?: string;
  readonly mayChange?: MayChange;
}

export function checkFrozen(next: Field, { why, help, mayChange }: Freeze = {}): void {
  const changed = differences(next, liveOf(next), mayChange);
  if (changed.length === 0) return;
  refuseChange(changed, why ?? `${next.label} cannot change once the ${next.root.at("kind").value} exists`, help);
}

/** For a field that the cluster fills in if the user does not, and that cannot change afterwards. */
export function checkNotChosenLate(next: Field, doubt: string = "unless the cluster has chosen this very value"): void {
  if (!next.isSurelySet || liveOf(next).value !== undefined) return;
  const message = `${next.label} ${describeChange(next)}, but it cannot change once the cluster has filled it in`;
  next.refuse(message, { class: "immutable", help: makeAnew(next), doubt });
}

/** For a field that the cluster fills in, and that is lost if the whole object is replaced. */
export function checkNotLost(next: Field, doubt?: string): void {
  if (next.isSet || liveOf(next).isSet) return;
  const message = `replacing the ${next.root.at("kind").value} would remove the ${next.label} that the cluster gave it`;
  next.refuse(message, { class: "immutable", help: "patch it instead of replacing it", doubt });
}

/** A rule that freezes the fields at these dotted paths. */
export function frozen(...paths: string[]): Rule {
  return (object) => {
    for (const path of paths) checkFrozen(object.at(...(path.split(".") as [string])));
  };
}
