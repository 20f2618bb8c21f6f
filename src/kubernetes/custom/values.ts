// Judges a decoded custom resource by the keywords of its schema.
import {
  type Data,
  type DataObject,
  firstUnknown,
  getOwn,
  isDataObject,
  type Path,
  UNKNOWN_REST,
  Unknown,
} from "../../base/data.js";
import { didYouMeanValue } from "../../base/nearest.js";
import { describeValue, quote, wrongKind } from "../../base/shape.js";
import { checkEmbeddedMetadata } from "../check.js";
import type { Cluster } from "../cluster.js";
import type { Fault } from "../fault.js";
import { Allowance, NotEvaluated } from "./allowance.js";
import { formatOf } from "./formats.js";
import { fieldSchema, itemKey, NO_SCHEMA, type Schema } from "./schema.js";

/** Before this version the API server ignored the formats of numbers. */
const NUMBER_FORMATS_MINOR = 36;
const MAX_SHOWN_CHOICES = 12;

/** The fields that name the type of an embedded resource. */
const TYPE_FIELDS = {
  apiVersion: { noun: "an API version such as apps/v1", pattern: /^[^/]*(\/[^/]*)?$/ },
  kind: { noun: "a kind such as Deployment", pattern: /^[a-z]([a-z\d-]{0,61}[a-z\d])?$/i },
};

function hasType(data: Data, schema: Schema): boolean {
  if (schema["x-kubernetes-int-or-string"]) return typeof data === "string" || Number.isInteger(data);
  switch (schema.type) {
    case "object":
      return isDataObject(data);
    case "array":
      return Array.isArray(data);
    case "integer":
      return Number.isInteger(data);
    default:
      return !schema.type || typeof data === schema.type;
  }
}

const count = (number: number, noun: string): string => `${number} ${noun}${number === 1 ? "" : "s"}`;

export class ValueCheck {
  readonly faults: Fault[] = [];
  /** The API server evaluates no rule of an object with such a fault, since the rule could not rely on its schema. */
  blocksRules = false;
  hasWrongTypes = false;
  private readonly allowance: Allowance;

  /** @param isBranch It judges one branch of an `anyOf`, `oneOf` or `not`, within the allowance of that check. */
  constructor(
    private readonly cluster: Cluster,
    private readonly path: (string | number)[] = [],
    private readonly isBranch: boolean = false,
  ) {
    this.allowance = Allowance.of(cluster.budget);
  }

  value(data: Data, schema: Schema): void {
    if (this.isBranch) this.allowance.spend(4);
    if (data instanceof Unknown) return;
    if (!(data === null && schema.nullable) && !hasType(data, schema)) {
      this.wrongType(data, schema);
      return;
    }
    if (schema.enum) this.choice(data, schema.enum);
    if (data === null) return;
    if (typeof data === "string") this.text(data, schema);
    else if (typeof data === "number") this.number(data, schema);
    else if (Array.isArray(data)) this.list(data, schema);
    else if (isDataObject(data)) this.object(data, schema);
    if (schema.allOf || schema.anyOf || schema.oneOf || schema.not) {
      this.bounded(schema, "the alternatives of its schema", () => this.combinations(data, schema));
    }
  }

  private refuse(message: string, more: Partial<Fault> = {}): void {
    this.faults.push({ class: "invalid", path: [...this.path], message, ...more });
  }

  private block(message: string, more?: Partial<Fault>): void {
    this.blocksRules = true;
    this.refuse(message, more);
  }

  private bounded(check: unknown, what: string, run: () => void): void {
    const [depth, outcome] = [this.path.length, this.isBranch ? run() : this.allowance.attempt(check, run)];
    if (!(outcome instanceof NotEvaluated)) return;
    this.path.length = depth;
    this.refuse(`${what} could not be checked: ${outcome.reason}`, { class: "not-checked" });
  }

  private child(key: string | number, data: Data, schema: Schema): void {
    this.path.push(key);
    this.value(data, schema);
    this.path.pop();
  }

  private wrongType(data: Data, schema: Schema): void {
    this.hasWrongTypes = true;
    const { message, help } = schema["x-kubernetes-int-or-string"]
      ? { message: `expected a whole number or a string, got ${describeValue(data)}`, help: undefined }
      : wrongKind([], schema.type ?? "", data);
    this.block(message, { help });
  }

  private choice(data: Data, choices: readonly Data[]): void {
    this.cluster.budget.spend(choices.length / 16);
    if (typeof data !== "object" ? choices.includes(data) : data !== null && isAmong(data, choices)) return;
    const shown = choices.slice(0, MAX_SHOWN_CHOICES).map((choice) => JSON.stringify(choice));
    const names = choices.filter((choice) => typeof choice === "string");
    this.block(
      `expected one of ${shown.join(", ")}${choices.length > shown.length ? " and more" : ""}, got ${describeValue(data)}`,
      {
        help: typeof data === "string" ? didYouMeanValue(data, names) : undefined,
      },
    );
  }

  private text(text: string, { minLength = 0, maxLength, pattern, format, type }: Schema): void {
    const length =
      text.length > (maxLength ?? text.length) || text.length < 2 * minLength ? [...text].length : text.length;
    if (length > (maxLength ?? length)) {
      this.block(`it has ${count(length, "character")}, and may have at most ${maxLength}`);
      return;
    }
    if (length < minLength) this.refuse(`${quote(text)} is shorter than ${count(minLength, "character")}`);
    else if (pattern) {
      this.bounded(pattern, `the pattern ${quote(pattern)}`, () => {
        if (!this.allowance.pattern(pattern, text).test(text))
          this.refuse(`${quote(text)} does not match the pattern ${quote(pattern)}`);
      });
    }
    const known = format && (type ?? "string") === "string" ? formatOf(format, this.cluster.minor) : undefined;
    if (known && !known.test(text))
      this.block(`${quote(text)} is not ${known.noun}`, { versioned: known.since !== undefined });
  }

  private number(number: number, schema: Schema): void {
    const { exclusiveMinimum, exclusiveMaximum, format, type } = schema;
    // To judge a whole number, the API server cuts the fraction off each of these.
    const [minimum, maximum, multipleOf] = [schema.minimum, schema.maximum, schema.multipleOf].map((limit) =>
      limit !== undefined && Number.isInteger(number) ? Math.trunc(limit) : limit,
    );
    if (minimum !== undefined && (exclusiveMinimum ? number <= minimum : number < minimum)) {
      this.refuse(`${number} must be ${exclusiveMinimum ? "more than" : "at least"} ${minimum}`);
    } else if (maximum !== undefined && (exclusiveMaximum ? number >= maximum : number > maximum)) {
      this.refuse(`${number} must be ${exclusiveMaximum ? "less than" : "at most"} ${maximum}`);
    } else if (multipleOf === 0) {
      this.refuse(`with \`multipleOf: ${schema.multipleOf}\` in the CRD, Kubernetes takes no whole number`);
    } else if (multipleOf !== undefined && multipleOf > 0 && !isMultiple(number, multipleOf)) {
      this.refuse(`${number} must be a multiple of ${multipleOf}`);
    } else if ((type === "integer" || schema["x-kubernetes-int-or-string"]) && Math.abs(number) > 2 ** 63)
      this.block(`${number} does not fit in 64 bits`);
    else if (
      type === "integer" &&
      format === "int32" &&
      this.cluster.minor >= NUMBER_FORMATS_MINOR &&
      (number | 0) !== number
    ) {
      this.refuse(`${number} does not fit in 32 bits`, { versioned: true });
    }
  }

  private list(items: Data[], schema: Schema): void {
    const { minItems = 0, maxItems = items.length } = schema;
    if (items.length > maxItems) this.block(`it has ${count(items.length, "item")}, and may have at most ${maxItems}`);
    if (items.length < minItems) this.refuse(`it needs at least ${count(minItems, "item")}`);
    if (schema.items) for (const [index, item] of items.entries()) this.child(index, item, schema.items);
    const listType = schema["x-kubernetes-list-type"];
    if (items.length > 1 && (listType === "set" || (listType === "map" && schema.listKeys)))
      this.repeats(items, schema);
  }

  private repeats(items: Data[], schema: Schema): void {
    const seen = new Map<string, number>();
    for (const [index, item] of items.entries()) {
      const keys = schema.listKeys?.map((key) =>
        isDataObject(item) ? (getOwn(item, key) ?? item[UNKNOWN_REST] ?? null) : item,
      );
      if (firstUnknown(keys ?? item)) continue;
      const key = itemKey(item, schema);
      const first = seen.get(key) ?? index;
      seen.set(key, first);
      if (first === index) continue;
      const path = [...this.path, index];
      const what = schema.listKeys
        ? `has the same ${schema.listKeys.map((each) => `\`${each}\``).join(" and ")} as`
        : "repeats";
      this.refuse(`it ${what} item ${first}`, { path, related: schema.listKeys?.map((each) => [...path, each]) });
    }
  }

  private object(object: DataObject, schema: Schema): void {
    const isOpen = UNKNOWN_REST in object;
    const keys = Object.keys(object).filter((key) => key !== UNKNOWN_REST);
    const { minProperties = 0, maxProperties = keys.length } = schema;
    const sure = keys.length > maxProperties ? keys.filter((key) => !(object[key] instanceof Unknown)).length : 0;
    if (sure > maxProperties)
      this.block(`it has ${count(keys.length, "field")}, and may have at most ${maxProperties}`);
    if (!isOpen && keys.length < minProperties)
      this.refuse(`it needs at least ${count(minProperties, "field")}`, { absent: true });
    const isResource = schema["x-kubernetes-embedded-resource"];
    if (isResource) this.embedded(object);
    const embedded = isResource ? ["apiVersion", "kind"].filter((key) => !object[key]) : [];
    const lacking = (schema.required ?? []).filter((key) => !Object.hasOwn(object, key));
    for (const key of isOpen ? [] : new Set([...lacking, ...embedded])) {
      this.block("it is required", { path: [...this.path, key], help: `add \`${key}\``, absent: true });
    }
    for (const key of keys) this.child(key, object[key], fieldSchema(schema, key) ?? NO_SCHEMA);
  }

  private embedded(resource: DataObject): void {
    for (const [key, { noun, pattern }] of Object.entries(TYPE_FIELDS)) {
      const value = resource[key];
      if (!value || value instanceof Unknown || (typeof value === "string" && pattern.test(value))) continue;
      this.refuse(`expected ${noun}, got ${describeValue(value)}`, { path: [...this.path, key] });
    }
    const within = (path: Path): Path => [...this.path, ...path];
    for (const fault of checkEmbeddedMetadata(resource, this.cluster))
      this.faults.push({ ...fault, path: within(fault.path), related: fault.related?.map(within) });
  }

  private faultsUnder(data: Data, schema: Schema): Fault[] {
    const branch = new ValueCheck(this.cluster, [...this.path], true);
    branch.value(data, schema);
    return branch.faults;
  }

  private combinations(data: Data, { allOf = [], anyOf, oneOf, not }: Schema): void {
    for (const schema of allOf) this.faults.push(...this.faultsUnder(data, schema));
    // A branch that an unknown value passes may yet fail, so only a failure is sure.
    const isKnown = (oneOf || not) && !firstUnknown(data);
    for (const branches of [anyOf, oneOf]) {
      const outcomes = branches?.map((schema) => this.faultsUnder(data, schema)) ?? [[]];
      const fitting = outcomes.filter((faults) => faults.length === 0).length;
      if (fitting === 0) this.noBranch(outcomes.map(([first]) => first));
      else if (fitting > 1 && branches === oneOf && isKnown)
        this.severalBranches(oneOf?.filter((_, at) => outcomes[at].length === 0) ?? []);
    }
    if (not && isKnown && this.faultsUnder(data, not).length === 0) {
      this.refuse(`its schema forbids ${not.required ? `setting ${fieldNames(not.required)}` : "this value"}`, {
        related: this.below(not.required),
      });
    }
  }

  private below(keys: readonly string[] = []): Path[] {
    return keys.map((key) => [...this.path, key]);
  }

  private noBranch(reasons: readonly Fault[]): void {
    const describe = ({ path, message }: Fault): string =>
      path.length > this.path.length ? `\`${path.slice(this.path.length).join(".")}\`: ${message}` : message;
    const shown = [...new Set(reasons.map(describe))].slice(0, 3).join("; or ");
    this.refuse(`it fits none of the forms that its schema allows (${shown})`, {
      related: reasons.filter(({ absent }) => !absent).map(({ path }) => path),
      absent: reasons.some(({ absent }) => absent),
    });
  }

  private severalBranches(fitting: readonly Schema[]): void {
    const keys = fitting.flatMap(({ required = [] }) => required);
    const what =
      keys.length > 1
        ? `only one of ${fieldNames(keys)} may be set`
        : "it fits several forms of its schema, and must fit just one";
    this.refuse(what, { related: this.below(keys).reverse() });
  }
}

function fieldNames(keys: readonly string[]): string {
  return keys.map((key) => `\`${key}\``).join(" and ");
}

function isAmong(data: Data, choices: readonly Data[]): boolean {
  return (
    firstUnknown(data) !== undefined ||
    choices.some((choice) => itemKey(choice, NO_SCHEMA) === itemKey(data, NO_SCHEMA))
  );
}

/** With the tolerance that the API server gives to fractions. */
function isMultiple(number: number, factor: number): boolean {
  if (Number.isInteger(number) && Number.isInteger(factor)) return number % factor === 0;
  const quotient = number / factor;
  return Math.abs(quotient - Math.round(quotient)) <= 1e-9 * Math.max(1, Math.abs(quotient));
}
