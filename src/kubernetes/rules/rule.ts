// The words that rules are written in. Each rule that they combine runs on its own: an unknown value ends that rule alone.
import { Unknown } from "../../base/data.js";
import { didYouMean, listNames } from "../../base/nearest.js";
import { notOneOf, quote } from "../../base/shape.js";
import { attempt, type Decoded, Field, GATED, type Index, isStruct, type Rule } from "../field.js";
import { GATES } from "../versions.js";

/** What Kubernetes asks of a kind, beyond the types of its fields. */
export interface KindRules {
  /** For `metadata.name`. The default is a DNS subdomain. */
  readonly name?: Rule;
  /** Changes the object as the API server does before it validates. */
  readonly prepare?: Rule;
  readonly check?: Rule;
  /** For an update. `liveOf` gives what a field held before. */
  readonly checkChange?: Rule;
  /** For an update that replaces the live object, and so loses what the cluster has filled in. */
  readonly checkReplacement?: Rule;
  /** Other kinds refuse a finalizer without a prefix. */
  readonly takesAnyFinalizer?: boolean;
}

export function all(...rules: Rule[]): Rule {
  return (field) => {
    for (const rule of rules) attempt(rule, field);
  };
}

/** Runs each of `members` on its field, if that has a known value, and then `rules` on the whole. */
export function struct(members: Readonly<Record<string, Rule | undefined>>, ...rules: Rule[]): Rule {
  return (field) => {
    const { value } = field;
    if (!isStruct(value)) return;
    for (const key in value) {
      const rule = members[key];
      const member = rule && value[key];
      if (rule && member !== undefined && !(member instanceof Unknown))
        attempt(rule, new Field(member, field.inspection, field, key));
    }
    for (const rule of rules) attempt(rule, field);
  };
}

/** For each item of a list, or each value of a map. */
export function each(rule: Rule): Rule {
  return (field) => field.each(rule);
}

export function eachKey(rule: Rule): Rule {
  return (field) => field.each((entry) => rule(entry.asKey));
}

/** Picks a rule by the version of Kubernetes: `rule` from that minor version on, and `earlier` before it. */
export function since(minor: number, rule: Rule | undefined, earlier?: Rule): Rule {
  return (field) => (field.inspection.isSince(minor) ? rule : earlier)?.(field);
}

/** Marks what `rule` finds as not certain. */
export function doubted(doubt: string, rule: Rule): Rule {
  return (field) => {
    const { faults } = field.inspection;
    const before = faults.length;
    attempt(rule, field);
    for (let at = before; at < faults.length; at++) faults[at] = { doubt, ...faults[at] };
  };
}

/** A rule that a feature gate loosens. Where the gate exists but is off by default, the strict rule only doubts. */
export function gated(gate: keyof typeof GATES, strict: Rule, loose?: Rule): Rule {
  const [added, enabled] = GATES[gate];
  const byDefault = doubted(`unless the cluster turns on the feature gate ${gate}`, strict);
  const eitherWay: Rule = (field) => {
    const { length } = field.inspection.faults;
    loose?.(field);
    if (field.inspection.faults.length === length) byDefault(field);
  };
  return since(enabled, loose, since(added, eitherWay, strict));
}

/** For a pointer in which `""` means that there is no value. */
export function unlessEmpty(rule: Rule): Rule {
  return (field) => field.text !== "" && rule(field);
}

/** @param when Completes "`x` is required". */
export function demand(field: Field, when: string = "", ...related: Field[]): void {
  if (field.isSurelySet || attempt((each) => each.isSet, field) !== false) return;
  const lack = Array.isArray(field.value) ? "needs at least one item" : "is required";
  field.refuse(`${field.label} ${lack}${when && ` ${when}`}`, { related });
}

/** @param when Completes "`x` cannot be set". */
export function forbid(field: Field, when: string, ...related: Field[]): void {
  if (field.isSurelySet) field.refuse(`${field.label} cannot be set ${when}`, { related });
}

export function required(...keys: string[]): Rule {
  return (field) => {
    for (const key of keys) demand(field.at(key));
  };
}

export function forbidden(when: string): Rule {
  return (field) => forbid(field, when);
}

export const notEmpty: Rule = (field) => field.text === "" && field.refuse(`${field.label} cannot be empty`);

export function oneOf(...allowed: string[]): Rule {
  return (field) => {
    if (allowed.includes(field.text)) return;
    const { message, help } = notOneOf([], allowed.filter(Boolean), field.text);
    field.refuse(message, { help });
  };
}

export function between(least: number, most: number): Rule {
  return (field) => {
    const { number } = field;
    if (number < least || number > most) field.refuse(`expected a number from ${least} to ${most}, got ${number}`);
  };
}

export function atLeast(least: number): Rule {
  return (field) => field.number < least && field.refuse(`expected ${least} or more, got ${field.number}`);
}

export const notNegative = atLeast(0);
export const positive = atLeast(1);

export function atMostItems(most: number): Rule {
  return (field) => {
    const { length } = field.parts.filter((part) => part.value !== undefined && !(part.value instanceof Unknown));
    if (length > most) field.refuse(`${field.label} has ${length} items, but may have at most ${most}`);
  };
}

export function atMostBytes(most: number): Rule {
  return (field) => {
    const length = Buffer.byteLength(field.text);
    if (length > most) field.refuse(`${field.label} has ${length} bytes, but may have at most ${most}`);
  };
}

function refuseSecond(field: Field, keys: readonly string[]): boolean {
  const [first, second] = field.parts.filter((part) => part.isSurelySet && keys.includes(part.key as string));
  second?.refuse(`${second.label} cannot be set together with ${first.label}`, { related: [first] });
  return first !== undefined;
}

export function atMostOne(...keys: string[]): Rule {
  return (field) => refuseSecond(field, keys);
}

export function atLeastOne(...keys: string[]): Rule {
  return (field) => {
    const behindGate = keys.find((key) => field.at(key).value === GATED);
    if (keys.some((key) => key !== behindGate && field.at(key).isSet)) return;
    const doubt = behindGate && `unless the cluster turns on the feature gate of \`${behindGate}\``;
    field.refuse(`one of ${listNames(keys.filter((key) => key !== behindGate))} is required`, { doubt });
  };
}

export function exactlyOne(...keys: string[]): Rule {
  const needOne = atLeastOne(...keys);
  return (field) => refuseSecond(field, keys) || needOne(field);
}

/**
 * Refuses each item that an earlier item equals.
 * @param identify Describes what has to differ, such as `port 80/TCP`. An item without a description is let pass.
 * @param key The field of the item to point at.
 */
export function refuseRepeats(items: readonly Field[], identify: (item: Field) => Decoded, key?: string): void {
  if (items.length < 2) return;
  const seen = new Map<Decoded, Field>();
  for (const item of items) {
    const identity = attempt(identify, item);
    if (identity === undefined || identity instanceof Unknown) continue;
    const first = seen.get(identity);
    const place = key === undefined ? item : item.at(key);
    if (first) place.refuse(`${identity} is used twice`, { related: [first] });
    else seen.set(identity, place);
  }
}

/** Tells items apart by a field of text. Unlike `quote`, it keeps long text whole. */
export function byText(key: string): (item: Field) => string | undefined {
  return (item) => (item.at(key).isSet ? `the ${key} ${JSON.stringify(item.at(key).known)}` : undefined);
}

export function uniqueBy(key: string): Rule {
  const identify = byText(key);
  return (list) => refuseRepeats(list.parts, identify, key);
}

export const uniqueItems: Rule = (list) => refuseRepeats(list.parts, (item) => JSON.stringify(item.known));

/** The item that `name` refers to. It is refused if there is none. */
export function resolve(name: Field, index: Index, noun: string): Field | undefined {
  if (!name.isSet) return undefined;
  const item = index.find(name.text);
  if (item) return item;
  const { names } = index;
  name.inspection.budget.spend(names.length);
  const help = didYouMean(name.text, names) ?? (names.length > 0 ? `the pod has ${listNames(names)}` : undefined);
  name.refuse(`the pod has no ${noun} named ${quote(name.text)}`, { help });
  return undefined;
}
