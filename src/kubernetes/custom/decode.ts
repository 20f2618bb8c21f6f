// What the API server makes of a custom resource before it judges it: unknown fields and nulls go, and defaults come.
import { type Data, type DataObject, getOwn, isDataObject, type Path, setOwn, UNKNOWN_REST } from "../../base/data.js";
import type { Budget } from "../../base/limits.js";
import { unknownField } from "../../base/shape.js";
import type { Fault } from "../fault.js";
import { fieldSchema, NO_SCHEMA, type Schema } from "./schema.js";

const RESOURCE_FIELDS = new Set(["apiVersion", "kind", "metadata"]);

export class Decoder {
  /** The fields that were dropped. */
  readonly faults: Fault[] = [];
  private readonly path: (string | number)[] = [];

  constructor(private readonly budget: Budget) {}

  resource(object: DataObject, schema: Schema): DataObject {
    return this.object(object, schema, true, false);
  }

  private child(key: string | number, data: Data, schema: Schema, keepsUnknown: boolean): Data {
    this.budget.spend(0.25);
    const value = data === null && !schema.nullable ? (schema.default ?? null) : data;
    const keeps = keepsUnknown || schema["x-kubernetes-preserve-unknown-fields"] === true;
    if (!Array.isArray(value) && !isDataObject(value)) return value;
    this.path.push(key);
    const decoded = Array.isArray(value)
      ? value.map((item, index) => this.child(index, item, schema.items ?? NO_SCHEMA, keeps))
      : this.object(value, schema, schema["x-kubernetes-embedded-resource"] === true, keeps);
    this.path.pop();
    return decoded;
  }

  private object(data: DataObject, schema: Schema, isResource: boolean, keepsUnknown: boolean): DataObject {
    const decoded: DataObject = {};
    for (const key of Object.keys(data)) {
      const [value, field] = [data[key], fieldSchema(schema, key)];
      if (key === UNKNOWN_REST || (isResource && RESOURCE_FIELDS.has(key))) decoded[key] = value;
      else if (field) {
        const child = this.child(key, value, field, false);
        if (child !== null || field.nullable) setOwn(decoded, key, child);
      } else if (keepsUnknown || schema["x-kubernetes-preserve-unknown-fields"]) setOwn(decoded, key, value);
      else this.drop([...this.path], key, schema);
    }
    // An unknown part may hold any field, so no default is sure.
    if (!schema.properties || UNKNOWN_REST in data) return decoded;
    this.budget.spend(schema.properties.size / 32);
    for (const [key, field] of schema.properties) {
      if (field.default === undefined || getOwn(decoded, key) !== undefined) continue;
      setOwn(decoded, key, this.child(key, field.default, field, false));
    }
    return decoded;
  }

  private drop(parent: Path, key: string, { properties }: Schema): void {
    this.budget.spend(1 + (properties?.size ?? 0));
    const { path, message, help } = unknownField(parent, key, [...(properties?.keys() ?? [])]);
    this.faults.push({ class: "unknown-field", path, message, help, inKey: true });
  }
}
