// The structural schema of a custom resource, read from its CRD once.
import { type Data, type DataObject, formatPath, isDataObject, type Path } from "../../base/data.js";
import { MAX_NESTING } from "../../base/limits.js";

/** One entry of `x-kubernetes-validations`. */
export interface Rule {
  readonly rule: string;
  readonly message?: string;
  readonly messageExpression?: string;
  readonly fieldPath?: string;
  readonly optionalOldSelf?: boolean;
  /** It is a rule about changes. */
  readonly readsOldSelf: boolean;
}

/** The keywords whose value is a scalar, with its type. */
const SCALARS = {
  type: "string",
  format: "string",
  pattern: "string",
  nullable: "boolean",
  minimum: "number",
  maximum: "number",
  exclusiveMinimum: "boolean",
  exclusiveMaximum: "boolean",
  multipleOf: "number",
  minLength: "number",
  maxLength: "number",
  minItems: "number",
  maxItems: "number",
  minProperties: "number",
  maxProperties: "number",
  "x-kubernetes-preserve-unknown-fields": "boolean",
  "x-kubernetes-embedded-resource": "boolean",
  "x-kubernetes-int-or-string": "boolean",
  "x-kubernetes-list-type": "string",
} as const;

type Scalars = {
  readonly [Key in keyof typeof SCALARS]?: { string: string; number: number; boolean: boolean }[(typeof SCALARS)[Key]];
};

export interface Schema extends Scalars {
  readonly properties?: ReadonlyMap<string, Schema>;
  readonly additionalProperties?: Schema;
  readonly items?: Schema;
  readonly default?: Data;
  readonly enum?: readonly Data[];
  readonly required?: readonly string[];
  readonly listKeys?: readonly string[];
  readonly allOf?: readonly Schema[];
  readonly anyOf?: readonly Schema[];
  readonly oneOf?: readonly Schema[];
  readonly not?: Schema;
  readonly rules?: readonly Rule[];
  /** It or a schema below it has rules. */
  readonly leadsToRules?: boolean;
}

/** Says nothing of a value, and so keeps none of an object's fields. */
export const NO_SCHEMA: Schema = { nullable: true };

const TYPES = ["", "object", "array", "string", "integer", "number", "boolean"];

/** No API server would have taken the CRD. */
export class MalformedSchema extends Error {
  constructor(path: Path, what: string) {
    super(`${formatPath(path)} ${what}`);
  }
}

function listAt<T>(data: DataObject, key: string, path: Path, read: (item: Data, path: Path) => T): T[] | undefined {
  const list = data[key] ?? [];
  if (!Array.isArray(list)) throw new MalformedSchema([...path, key], "is not a list");
  return list.length === 0 ? undefined : list.map((item, index) => read(item, [...path, key, index]));
}

function readText(data: Data, path: Path): string {
  if (typeof data !== "string") throw new MalformedSchema(path, "is not a string");
  return data;
}

/** Strings, comments, selected fields and names. A string that is not closed runs to the end. */
const TOKENS = /"(?:[^"\\]+|\\.)*"?|'(?:[^'\\]+|\\.)*'?|\/\/[^\n]*|\.?\w+/gs;

/** The rule is not parsed, so that a creation need not load the CEL library for a rule about changes. */
function readsOldSelf(rule: string): boolean {
  if (!rule.includes("oldSelf")) return false;
  // In raw and triple-quoted strings, the quotes and backslashes mean something else.
  return /\br["']|"""|'''/i.test(rule) || rule.match(TOKENS)?.includes("oldSelf") === true;
}

function readRule(data: Data, path: Path): Rule {
  if (!isDataObject(data)) throw new MalformedSchema(path, "is not a map");
  const text = (key: string): string | undefined => (data[key] ? readText(data[key], [...path, key]) : undefined);
  const rule = readText(data.rule, [...path, "rule"]);
  return {
    rule,
    readsOldSelf: readsOldSelf(rule),
    message: text("message"),
    messageExpression: text("messageExpression"),
    fieldPath: text("fieldPath"),
    optionalOldSelf: data.optionalOldSelf === true,
  };
}

function readScalars(data: DataObject, path: Path): Scalars {
  const scalars: DataObject = {};
  for (const [key, value] of Object.entries(data)) {
    if (value === null || !Object.hasOwn(SCALARS, key)) continue;
    const type = SCALARS[key as keyof typeof SCALARS];
    if (typeof value !== type) throw new MalformedSchema([...path, key], `is not a ${type}`);
    scalars[key] = value;
  }
  if (!TYPES.includes(String(scalars.type ?? ""))) throw new MalformedSchema([...path, "type"], "names no type");
  return scalars;
}

/** @throws MalformedSchema */
export function readSchema(data: Data | undefined, path: Path): Schema {
  if (!isDataObject(data)) throw new MalformedSchema(path, "is not a schema");
  if (path.length > MAX_NESTING) throw new MalformedSchema(path.slice(0, 8), "is nested too deeply");
  if (data.$ref) throw new MalformedSchema([...path, "$ref"], "is not allowed in a CRD");
  const inner = (key: string): Schema | undefined => (data[key] ? readSchema(data[key], [...path, key]) : undefined);
  const named = data.properties ?? {};
  if (!isDataObject(named)) throw new MalformedSchema([...path, "properties"], "is not a map");
  const fields = Object.keys(named).map((key) => [key, readSchema(named[key], [...path, "properties", key])] as const);
  const additionalProperties = data.additionalProperties === true ? NO_SCHEMA : inner("additionalProperties");
  const items = inner("items");
  const rules = listAt(data, "x-kubernetes-validations", path, readRule);
  const below = [items, additionalProperties, ...fields.map(([, schema]) => schema)];
  return {
    properties: fields.length > 0 ? new Map(fields) : undefined,
    additionalProperties,
    items,
    default: data.default ?? undefined,
    enum: listAt(data, "enum", path, (item) => item),
    required: listAt(data, "required", path, readText),
    listKeys: listAt(data, "x-kubernetes-list-map-keys", path, readText),
    allOf: listAt(data, "allOf", path, readSchema),
    anyOf: listAt(data, "anyOf", path, readSchema),
    oneOf: listAt(data, "oneOf", path, readSchema),
    not: inner("not"),
    rules,
    leadsToRules: rules !== undefined || below.some((schema) => schema?.leadsToRules),
    ...readScalars(data, path),
  };
}

export function fieldSchema(schema: Schema | undefined, key: string): Schema | undefined {
  return schema?.properties?.get(key) ?? schema?.additionalProperties;
}

/** What tells the items of a list of type `set` or `map` apart. */
export function itemKey(item: Data, { listKeys }: Schema): string {
  const sorted = (_: string, value: Data): Data =>
    isDataObject(value) ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1))) : value;
  return JSON.stringify(listKeys ? listKeys.map((key) => (isDataObject(item) ? item[key] : null)) : item, sorted);
}
