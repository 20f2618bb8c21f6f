// How rules read an object. Reading a value that is unknown ends the rule that read it and no other rule, so no
// rule has to think of unknown values.
import { type Path, setOwn, UNKNOWN_REST, Unknown } from "../base/data.js";
import type { Budget } from "../base/limits.js";
import type { Fault, FaultClass } from "./fault.js";
import { Quantity } from "./formats/quantity.js";

/** A value as the API server holds it: of the right type, with defaults, and `undefined` where Go has a zero value. */
export type Decoded = undefined | boolean | number | string | Quantity | Unknown | Decoded[] | Struct;

export interface Struct {
  [key: string]: Decoded;
}

export function isStruct(value: unknown): value is Struct {
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  return isObject && !(value instanceof Unknown || value instanceof Quantity);
}

export type Rule = (field: Field) => void;

/** One pass over one object. */
export class Inspection {
  readonly faults: Fault[] = [];
  /** The live object, if this is an update. */
  live?: Field;
  private version: { asked: boolean } = { asked: false };

  /** @param isFragment Any struct, map or list may have more in it than is written. */
  constructor(
    private readonly minor: number,
    readonly budget: Budget,
    readonly isFragment: boolean = false,
  ) {}

  isSince(minor: number): boolean {
    this.version.asked = true;
    return this.minor >= minor;
  }

  /** Whether the outcome may differ on another version of Kubernetes. */
  get askedVersion(): boolean {
    return this.version.asked;
  }

  /** For a side pass, whose faults are kept apart. */
  forAnother(live?: Field): Inspection {
    const other = new Inspection(this.minor, this.budget, this.isFragment);
    other.version = this.version;
    other.live = live;
    return other;
  }
}

/** Thrown by a read of an unknown value. It is no `Error`, since nobody needs its stack. */
const UNSURE = Symbol("unsure");

export const UNKNOWN = new Unknown("a value that depends on an unknown value");

/** Stands for a field that the API server drops unless a feature gate is turned on. */
export const GATED = new Unknown("a field behind a feature gate");

/** What `read` gives, or an unknown value if it reads one. */
export function attempt<T>(read: (field: Field) => T, field: Field): T | Unknown {
  try {
    return read(field);
  } catch (thrown) {
    if (thrown === UNSURE) return UNKNOWN;
    throw thrown;
  }
}

export interface Advice {
  readonly help?: string;
  /** The other fields that decide the matter. */
  readonly related?: readonly Field[];
  readonly class?: FaultClass;
  readonly doubt?: string;
}

const NO_FIELDS: readonly Field[] = [];

/** A place in an object, with the value that stands there, if any. */
export class Field {
  constructor(
    readonly value: Decoded,
    readonly inspection: Inspection,
    private readonly holder?: Field,
    readonly key: string | number = "",
    private readonly isKey: boolean = false,
  ) {}

  get parent(): Field {
    return this.holder ?? this;
  }

  get root(): Field {
    return this.holder?.root ?? this;
  }

  get path(): Path {
    return this.holder ? [...this.holder.path, this.key] : [];
  }

  /** The field's name in backticks. An item goes by the name of its list. */
  get label(): string {
    return typeof this.key === "number" ? this.parent.label : `\`${this.key}\``;
  }

  at(key: string | number, ...deeper: (string | number)[]): Field {
    let field = this.child(key);
    for (const next of deeper) field = field.child(next);
    return field;
  }

  private child(key: string | number): Field {
    const { value } = this;
    let found: Decoded;
    if (value instanceof Unknown) found = value.derived();
    else if (typeof value === "object") {
      const struct = value as Struct;
      if (Object.hasOwn(struct, key)) found = struct[key];
      else if (struct[UNKNOWN_REST] instanceof Unknown) found = struct[UNKNOWN_REST].derived();
    }
    return new Field(found, this.inspection, this, key);
  }

  /** The same place with another value, for a rule that judges a part of the value. */
  holding(value: Decoded): Field {
    return new Field(value, this.inspection, this.holder, this.key, this.isKey);
  }

  /** The key as a value, for a rule on names. */
  get asKey(): Field {
    const mayBeAbsent = this.value instanceof Unknown && !this.value.present;
    return new Field(mayBeAbsent ? this.value : this.key, this.inspection, this.holder, this.key, true);
  }

  get known(): Exclude<Decoded, Unknown> {
    if (this.value instanceof Unknown) throw UNSURE;
    return this.value;
  }

  /** An empty list counts as not set. */
  get isSet(): boolean {
    const value = this.known;
    return Array.isArray(value) ? value.length > 0 || this.all.length > 0 : value !== undefined;
  }

  /** Never ends the rule. */
  get isSurelySet(): boolean {
    const { value } = this;
    return Array.isArray(value) ? value.length > 0 : value !== undefined && !(value instanceof Unknown);
  }

  get text(): string {
    return (this.known as string | undefined) ?? "";
  }

  get number(): number {
    return (this.known as number | undefined) ?? 0;
  }

  get isTrue(): boolean {
    return this.known === true;
  }

  get quantity(): Quantity | undefined {
    return this.known as Quantity | undefined;
  }

  /** The items of a list or the entries of a map, as far as they are known. It never ends the rule. */
  get parts(): readonly Field[] {
    const { value, inspection } = this;
    if (Array.isArray(value)) return value.map((item, index) => new Field(item, inspection, this, index));
    if (!isStruct(value)) return NO_FIELDS;
    const parts: Field[] = [];
    for (const key in value) {
      if (key !== UNKNOWN_REST && value[key] !== undefined) parts.push(new Field(value[key], inspection, this, key));
    }
    return parts;
  }

  /** As `parts`, for a rule that needs to know that there are no more. */
  get all(): readonly Field[] {
    const value = this.known;
    if (Array.isArray(value) ? this.inspection.isFragment : isStruct(value) && UNKNOWN_REST in value) throw UNSURE;
    return this.parts;
  }

  /** Runs a rule of its own here, which an unknown value ends without ending the caller. */
  check(rule: Rule): void {
    attempt(rule, this);
  }

  /** Runs a rule of its own on each part. */
  each(rule: Rule): void {
    for (const part of this.parts) attempt(rule, part);
  }

  /** Changes a struct or map, as the API server does before it validates. */
  set(key: string, value: Decoded): void {
    if (isStruct(this.value)) setOwn(this.value, key, value);
  }

  refuse(message: string, advice: Advice = {}): void {
    this.inspection.faults.push({
      class: advice.class ?? "invalid",
      path: this.path,
      message,
      help: advice.help,
      related: advice.related?.map((field) => field.path),
      inKey: this.isKey || undefined,
      ...(advice.doubt && { doubt: advice.doubt }),
    });
  }
}

/** The items of some lists, to be found by one of their fields. */
export class Index {
  private readonly items = new Map<Decoded, Field>();
  private readonly isComplete: boolean;

  constructor(lists: readonly Field[], keyOf: (item: Field) => Decoded) {
    let isComplete = true;
    for (const list of lists) {
      if (list.value instanceof Unknown || list.inspection.isFragment) isComplete = false;
      for (const item of list.parts) {
        const key = attempt(keyOf, item);
        if (key instanceof Unknown) isComplete = false;
        else if (!this.items.has(key)) this.items.set(key, item);
      }
    }
    this.isComplete = isComplete;
  }

  /** Ends the rule if the item is not found but might be there. */
  find(key: string): Field | undefined {
    const item = this.items.get(key);
    if (!item && !this.isComplete) throw UNSURE;
    return item;
  }

  get names(): string[] {
    return [...this.items.keys()].map(String);
  }
}

export const nameOf = (item: Field): string => item.at("name").text;
