// Whether the properties that fitted one version of a definition still fit the next.
import { type Data, getOwn } from "../base/data.js";
import { compileRegexp } from "../cue/regexp.js";
import { joinName, valuesName } from "./rows.js";
import {
  alternativesOf,
  type Limit,
  LOWER_LIMITS,
  OTHER_CASES,
  otherRestrictionsOf,
  restrictionsOf,
  type Schema,
  typeText,
  UPPER_LIMITS,
} from "./schema.js";

export type ChangeKind =
  | ("required" | "narrowed" | "removed" | "immutable" | "unversioned" | "broken")
  | ("added" | "optional" | "widened" | "mutable" | "default" | "template");

export interface Change {
  readonly kind: ChangeKind;
  readonly breaking: boolean;
  /** Absent for a change to the definition as a whole. */
  readonly parameter?: string;
  readonly message: string;
}

/** The lowest number that a schema admits, or with `sign` -1 the highest, negated. */
function reach({ type, ...limits }: Schema, sign: 1 | -1): number {
  const [inclusive, exclusive] =
    sign === 1 ? [limits.minimum, limits.exclusiveMinimum] : [limits.maximum, limits.exclusiveMaximum];
  const from = inclusive === undefined ? Number.NEGATIVE_INFINITY : sign * inclusive;
  const above = exclusive === undefined ? Number.NEGATIVE_INFINITY : sign * exclusive;
  if (type === "integer") return Math.max(Math.ceil(from), Math.floor(above) + 1);
  return Math.max(from, exclusive === undefined ? above : above + Math.max(Math.abs(above), 1) * Number.EPSILON);
}

const includesType = (outer: Schema, inner: Schema): boolean =>
  outer.type === undefined || outer.type === inner.type || (outer.type === "number" && inner.type === "integer");

/** Whether `outer` admits all that `inner` does, leaving fields and items aside. */
function covers(outer: Schema, inner: Schema): boolean {
  if (!includesType(outer, inner) || outer.enum !== undefined) return false;
  const numbers = { ...outer, type: inner.type };
  const sizes = (limits: object): Limit[] => Object.keys(limits).filter((key) => !/mum$/.test(key)) as Limit[];
  const known = otherRestrictionsOf(inner);
  return (
    reach(numbers, 1) <= reach(inner, 1) &&
    reach(numbers, -1) <= reach(inner, -1) &&
    sizes(LOWER_LIMITS).every((key) => (outer[key] ?? 0) <= (inner[key] ?? 0)) &&
    sizes(UPPER_LIMITS).every(
      (key) => (outer[key] ?? Number.POSITIVE_INFINITY) >= (inner[key] ?? Number.POSITIVE_INFINITY),
    ) &&
    otherRestrictionsOf(outer).every((restriction) => known.includes(restriction))
  );
}

function admitsValue(schema: Schema, type: Schema["type"], value: Data): boolean {
  if (schema.enum !== undefined) return schema.enum.includes(value);
  const { pattern, not, ...rest } = schema;
  if (not?.enum.includes(value)) return false;
  if (typeof value === "number") return covers(rest, { type, minimum: value, maximum: value });
  if (typeof value !== "string") return covers(rest, { type });
  const { length } = [...value];
  return (
    covers(rest, { type, minLength: length, maxLength: length }) && (pattern === undefined || matches(pattern, value))
  );
}

function matches(pattern: string, text: string): boolean {
  try {
    return compileRegexp(pattern).test(text);
  } catch {
    return false;
  }
}

/** Whether every value of `inner` is one of `outer`, leaving fields and items aside. */
function includes(outer: Schema, inner: Schema): boolean {
  const offered = alternativesOf(outer);
  return alternativesOf(inner).every((each) => {
    const values = each.enum ?? (each.type === "boolean" ? [true, false] : undefined);
    if (values === undefined) return offered.some((other) => covers(other, each));
    return values.every((value) => offered.some((other) => admitsValue(other, each.type, value)));
  });
}

function describe(schema: Schema): string {
  const restrictions = alternativesOf(schema).flatMap(restrictionsOf);
  return restrictions.length === 0 ? typeText(schema) : `${typeText(schema)} (${restrictions.join(", ")})`;
}

const defaultText = (schema: Schema): string => JSON.stringify(schema.default) ?? schema["x-default"] ?? "none";

class Comparison {
  readonly changes: Change[] = [];

  private add(kind: ChangeKind, breaking: boolean, parameter: string, message: string): void {
    this.changes.push({ kind, breaking, parameter: parameter || "parameter", message });
  }

  /** @param wasFrozen Whether a field that holds this one was immutable already. */
  values(old: Schema, next: Schema, name: string, wasFrozen: boolean): void {
    const both = `from ${describe(old)} to ${describe(next)}`;
    if (!includes(next, old)) this.add("narrowed", true, name, `is narrowed ${both}`);
    else if (!includes(old, next)) this.add("widened", false, name, `is widened ${both}`);
    if (next["x-immutable"] && !old["x-immutable"] && !wasFrozen) this.add("immutable", true, name, "is now immutable");
    if (old["x-immutable"] && !next["x-immutable"]) this.add("mutable", false, name, "is no longer marked immutable");
    if (defaultText(old) !== defaultText(next)) {
      this.add("default", false, name, `has its default changed from ${defaultText(old)} to ${defaultText(next)}`);
    }
    const isFrozen = wasFrozen || old["x-immutable"] === true;
    const [lists, objects] = (["array", "object"] as const).map((type) =>
      [old, next].map((schema) => alternativesOf(schema).find((each) => each.type === type)),
    );
    if (lists[0] && lists[1]) this.values(lists[0].items ?? {}, lists[1].items ?? {}, `${name}[]`, isFrozen);
    if (objects[0] && objects[1]) this.fields(objects[0], objects[1], name, isFrozen);
  }

  private fields(old: Schema, next: Schema, parent: string, wasFrozen: boolean): void {
    const [oldFields, fields] = [old.properties ?? {}, next.properties ?? {}];
    const [oldValues, values] = [old.additionalProperties ?? true, next.additionalProperties ?? true];
    for (const [key, field] of Object.entries(oldFields)) {
      if (Object.hasOwn(fields, key)) continue;
      if (typeof values === "object") this.values(field, values, joinName(parent, key), wasFrozen);
      else this.add("removed", true, joinName(parent, key), "is removed");
    }
    for (const [key, field] of Object.entries(fields)) {
      const name = joinName(parent, key);
      const before = getOwn(oldFields, key);
      const [wasRequired, isRequired] = [old, next].map(({ required }) => required?.includes(key) ?? false);
      const condition = field["x-required-if"];
      // Where the alternatives or the condition are new too, no old Application is in that case.
      const isOldCase = condition !== undefined && this.heldBefore(condition, old, next);
      if (isRequired && !wasRequired)
        this.add("required", true, name, before ? "is now required" : "is new, and required");
      else if (isOldCase && !wasRequired && before?.["x-required-if"] === undefined) {
        this.add("required", true, name, `is now required if ${condition}`);
      } else if (before === undefined) this.add("added", false, name, "is new");
      else if (wasRequired && !isRequired) this.add("optional", false, name, "is no longer always required");
      if (before !== undefined) this.values(before, field, name, wasFrozen);
    }
    if (next.anyOf !== undefined && !this.stillSatisfies(old, next)) {
      const choices = next.anyOf.map(({ required = [] }) => required.join(" and ")).join(", or ");
      this.add("required", true, parent, `now requires ${choices}`);
    }
    if (values === false && oldValues !== false)
      this.add("narrowed", true, parent, "no longer takes undeclared fields");
    else if (typeof oldValues === "object" && values === true && Object.keys(fields).length > 0) {
      this.add("removed", true, valuesName(parent), "is removed");
    } else if (typeof oldValues === "object" || (typeof values === "object" && oldValues === true)) {
      this.values(
        typeof oldValues === "object" ? oldValues : {},
        typeof values === "object" ? values : {},
        valuesName(parent),
        wasFrozen,
      );
    }
  }

  /** Whether an object that fitted before can meet a condition. One on a new switch or a new value cannot. */
  private heldBefore(condition: string, old: Schema, next: Schema): boolean {
    if (condition === OTHER_CASES) return false;
    const isUnreachable = (term: string): boolean => {
      const [, name, operator = "==", operand = "true"] =
        /^(?:parameter\.)?(\w+)(?: ([=!]=) (_\|_|true|false|"[^"\\]*"|\d+))?$/.exec(term) ?? [];
      const [before, field] = [old, next].map(({ properties = {} }) =>
        name === undefined ? undefined : getOwn(properties, name),
      );
      if (field === undefined) return false;
      if (operand === "_|_") return operator === "!=" && before === undefined && field.default === undefined;
      const value: Data = JSON.parse(operand.replace(/^0+(?=\d)/, ""));
      const oldValues = before === undefined ? [] : before.enum;
      const possible = oldValues && [...oldValues, ...(field.default === undefined ? [] : [field.default])];
      return possible?.every((each) => (each === value) !== (operator === "==")) ?? false;
    };
    return condition.split(" || ").some((alternative) => !alternative.split(" && ").some(isUnreachable));
  }

  /** Whether each set of fields that was enough is still enough, beyond those that are reported one by one. */
  private stillSatisfies(old: Schema, next: Schema): boolean {
    return (old.anyOf ?? [{}]).every(({ required: chosen = [] }) => {
      const given = [...(old.required ?? []), ...chosen];
      return next.anyOf?.some(({ required = [] }) => required.every((name) => given.includes(name)));
    });
  }
}

export function compareParameters(old: Schema, next: Schema): Change[] {
  const comparison = new Comparison();
  comparison.values(old, next, "", false);
  return comparison.changes;
}
