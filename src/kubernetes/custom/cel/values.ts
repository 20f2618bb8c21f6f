// The values of CEL, and a custom resource as a rule sees it.
import {
  type Data,
  type DataObject,
  getOwn,
  isDataObject,
  type Path,
  UNKNOWN_REST,
  Unknown,
} from "../../../base/data.js";
import { type Allowance, NotEvaluated } from "../allowance.js";
import { parseLooseDuration } from "../formats.js";
import { fieldSchema, NO_SCHEMA, type Schema } from "../schema.js";

/** An int is a `bigint` and a double a `number`. Any other object is the library's unsigned int. */
export type Value =
  null | boolean | bigint | number | string | Uint8Array | Date | Value[] | CelMap | Optional | Typed | Unknown;

/** The evaluation fails, as it would in the API server. It is thrown, and is no `Error` since it needs no stack. */
export class Failure {
  constructor(readonly reason: string) {}
}

/** Thrown when the result depends on a value that only run time knows. */
export const UNDECIDED = new NotEvaluated("it reads a run-time value");

export function known<T>(value: T | Unknown): T {
  if (value instanceof Unknown) throw UNDECIDED;
  return value;
}

export class Optional {
  constructor(readonly value: Value | undefined) {}
}

/** A duration, a type, or a value of one of Kubernetes' libraries. Two of one type are equal if their keys are. */
export class Typed<Content = unknown> {
  constructor(
    readonly type: string,
    readonly key: string | bigint,
    readonly content?: Content,
  ) {}
}

export const DURATION = "google.protobuf.Duration";
export const duration = (nanoseconds: bigint): Typed => new Typed(DURATION, nanoseconds);
export const nanosecondsOf = (value: Value): bigint | undefined =>
  value instanceof Typed && value.type === DURATION ? (value.key as bigint) : undefined;

export class CelMap {
  constructor(private readonly entries: ReadonlyMap<Value, Value> = new Map()) {}

  keys(): Value[] {
    return [...this.entries.keys()];
  }

  get(key: Value): Value | undefined {
    return this.entries.get(key);
  }

  /** As in `self.name`, where the name may be escaped. */
  select(name: string): Value | undefined {
    return this.get(name);
  }
}

/** The lists of type `set` or `map`, whose order does not count. */
export const listTypes = new WeakMap<Value[], string>();

interface Reader {
  readonly allowance: Allowance;
  readonly reads?: Path[];
}

const ESCAPES: Readonly<Record<string, string>> = { underscores: "__", dot: ".", dash: "-", slash: "/" };

/** An object whose fields become values when they are read. */
class Fields extends CelMap {
  constructor(
    private readonly data: DataObject,
    private readonly schema: Schema,
    private readonly path: Path,
    private readonly reader: Reader,
  ) {
    super();
  }

  override keys(): Value[] {
    if (UNKNOWN_REST in this.data) throw UNDECIDED;
    const keys = Object.keys(this.data).filter((key) => !this.isNull(key));
    this.reader.allowance.spend(keys.length);
    return keys;
  }

  override get(key: Value): Value | undefined {
    if (typeof key !== "string" || this.isNull(key)) return undefined;
    const data = Object.hasOwn(this.data, key) ? this.data[key] : getOwn(this.data, UNKNOWN_REST);
    return data === undefined
      ? undefined
      : celValue(data, fieldSchema(this.schema, key) ?? NO_SCHEMA, [...this.path, key], this.reader);
  }

  override select(name: string): Value | undefined {
    if (!this.schema.properties || !name.includes("__")) return this.get(name);
    return this.get(name.replace(/__([a-z]+)__/g, (_, word: string) => getOwn(ESCAPES, word) ?? word));
  }

  /** A field of a struct that holds null counts as not set. */
  private isNull(key: string): boolean {
    return this.schema.properties !== undefined && getOwn(this.data, key) === null;
  }
}

function formatted(text: string, format: string | undefined): Value {
  if (format === "byte") {
    if (/[+/]/.test(text)) throw new Failure("it reads only base64 that is safe in URLs");
    return Buffer.from(text, "base64");
  }
  if (format !== "duration" && format !== "date" && format !== "date-time") return text;
  const parsed = format === "duration" ? parseLooseDuration(text) : Date.parse(text);
  if (parsed === undefined || Number.isNaN(parsed))
    throw new NotEvaluated(`it reads a ${format} that is not understood`);
  return typeof parsed === "bigint" ? duration(parsed) : new Date(parsed);
}

export function celValue(data: Data, schema: Schema, path: Path, reader: Reader): Value {
  if (isDataObject(data)) return new Fields(data, schema, path, reader);
  if (Array.isArray(data)) {
    reader.allowance.spend(data.length);
    const items = data.map((item, index) => celValue(item, schema.items ?? NO_SCHEMA, [...path, index], reader));
    const listType = schema["x-kubernetes-list-type"];
    if (listType === "set" || listType === "map") listTypes.set(items, listType);
    return items;
  }
  reader.reads?.push(path);
  if (typeof data === "number") return schema.type !== "number" && Number.isInteger(data) ? BigInt(data) : data;
  return typeof data === "string" && schema.type === "string" ? formatted(data, schema.format) : data;
}
