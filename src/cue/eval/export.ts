// Turns values into data.

import { type Data, type DataObject, setOwn, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { computedDigits, isLargeInteger } from "../../base/large-integers.js";
import { LimitError, MAX_NESTING } from "../../base/limits.js";
import { Decimal } from "../decimal.js";
import type { Concrete, Scalar } from "../scalar.js";
import { describeVertex } from "./describe.js";
import { Op } from "./expression.js";
import { fittingData, passingItems } from "./fitting.js";
import { isRegular } from "./label.js";
import { arcsOf, chosen, concrete, membersOf } from "./lookup.js";
import { inExportOrder, isCopyInCue } from "./order.js";
import { run } from "./run.js";
import { findConflict, isPlainData } from "./validate.js";
import { Bottom, Fault, incomplete, isScalar } from "./value.js";
import { Presence, Status, type Vertex } from "./vertex.js";

/** The value with its defaults taken and its fields in CUE's order, or the first obstacle to that. */
export function toConcrete(vertex: Vertex): Concrete | Bottom | Unknown {
  return findConflict(vertex) ?? collect(vertex, 0, false);
}

function enter(depth: number): void {
  run.budget.spend(1);
  if (depth > 2 * MAX_NESTING) throw new LimitError(`a value would be nested more than ${2 * MAX_NESTING} levels deep`);
}

function collect(vertex: Vertex, depth: number, isInCopy: boolean): Concrete | Bottom | Unknown {
  enter(depth);
  const fitting = fittingData(vertex);
  if (fitting && Array.isArray(fitting.data))
    return Array.from(passingItems(vertex, fitting), (item) => collect(item, depth + 1, isInCopy) as Concrete);
  const value = concrete(vertex);
  if (isScalar(value) || value instanceof Bottom || value instanceof Unknown) return value;
  if (value.status === Status.Expanding) return new Bottom(Fault.Cycle, "the value depends on itself", value);
  const members = value.validatorFault ?? membersOf(value);
  if (!Array.isArray(members)) return members;
  const isCopy = isCopyInCue(vertex, isInCopy);
  const ordered = value.items ?? inExportOrder(value, members, isCopy);
  const values: Concrete[] = [];
  let unknown: Unknown | undefined;
  for (const member of ordered) {
    const part = collect(member, depth + 1, isCopy);
    if (part instanceof Bottom) return part;
    if (part instanceof Unknown) unknown ??= part;
    else values.push(part);
  }
  if (unknown || value.items) return unknown ?? values;
  const fields = new Map<string, Concrete>();
  for (let at = 0; at < values.length; at++) fields.set(ordered[at].label as string, values[at]);
  return fields;
}

/** Where in a value something is wrong. */
export interface Flaw {
  readonly path: (string | number)[];
  readonly error: Bottom;
}

function dataOfScalar(scalar: Scalar): Data {
  if (typeof scalar === "bigint") return Number(scalar);
  if (typeof scalar !== "object" || scalar === null) return scalar;
  return scalar instanceof Decimal ? scalar.toNumber() : Buffer.from(scalar).toString("base64");
}

function isJson(data: Data | Concrete): data is Data {
  return typeof data === "object" && data !== null && Object.getPrototypeOf(data) === Object.prototype;
}

/** The value as JSON with its unknown parts in place. Each part that is not concrete is added to `flaws`, and is null. */
export function toData(start: Vertex, flaws: Flaw[], depth: number = 0): Data {
  enter(depth);
  if (start.status === Status.Fresh && isPlainData(start)) {
    const { expression } = start.conjuncts[0];
    if (expression.op === Op.Data && isJson(expression.data)) return expression.data;
  }
  const vertex = chosen(start);
  const error = vertex.error ?? vertex.validatorFault;
  if (error) return flawed(flaws, error);
  if (vertex.scalar !== undefined) return dataOfScalar(vertex.scalar);
  if (vertex.items) return itemsData(vertex.items, flaws, depth);
  if (!vertex.isStruct) return vertex.unknown ?? flawed(flaws, incompleteValue(vertex));
  // Shared values are written out once for each use, and the objects are kept until the review ends.
  run.budget.spend(2);
  const object: DataObject = {};
  for (const arc of arcsOf(vertex)) {
    const label = arc.label as string;
    if (arc.presence === Presence.Optional || !isRegular(label)) continue;
    if (arc.presence === Presence.Required)
      flaws.push({ path: [label], error: incomplete("the field is required but not set") });
    else {
      const data = arc.presence === Presence.Doubtful ? (arc.doubt as Unknown) : childData(arc, flaws, depth);
      setOwn(object, label, data);
      if (isLargeInteger(data)) noteDigits(object, label, arc);
    }
  }
  if (vertex.unknown) object[UNKNOWN_REST] = vertex.unknown.derived();
  return object;
}

function itemsData(items: readonly Vertex[], flaws: Flaw[], depth: number): Data[] {
  const list = items.map((item) => childData(item, flaws, depth));
  for (let at = 0; at < list.length; at++) if (isLargeInteger(list[at])) noteDigits(list, at, items[at]);
  return list;
}

function incompleteValue(vertex: Vertex): Bottom {
  return incomplete(() => `incomplete value ${describeVertex(vertex)}`);
}

function noteDigits(holder: DataObject | Data[], key: string | number, child: Vertex): void {
  const { scalar } = chosen(child);
  if (typeof scalar === "bigint") computedDigits.note(holder, key, String(scalar));
}

function flawed(flaws: Flaw[], error: Bottom): null {
  flaws.push({ path: [], error });
  return null;
}

function childData(child: Vertex, flaws: Flaw[], depth: number): Data {
  const before = flaws.length;
  const data = toData(child, flaws, depth + 1);
  for (let at = before; at < flaws.length; at++) flaws[at].path.unshift(child.label);
  return data;
}

/** The first conflict in or below a vertex, with the path to it. */
export function locateConflict(start: Vertex): Flaw | undefined {
  const error = findConflict(start);
  if (!error) return undefined;
  const path: (string | number)[] = [];
  const seen = new Set<Vertex>();
  for (let vertex = chosen(start); !vertex.hasConflict && !seen.has(vertex); ) {
    seen.add(vertex);
    const children = [...(vertex.arcs ?? []), ...(vertex.items ?? [])];
    const child = children.find((each) => each.presence !== Presence.Optional && findConflict(each) === error);
    if (!child) break;
    path.push(child.path.at(-1) as string | number);
    vertex = chosen(child);
  }
  return { path, error };
}
