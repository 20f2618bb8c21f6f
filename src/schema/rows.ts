import type { Data } from "../base/data.js";
import { alternativesOf, restrictionsOf, type Schema, typeText } from "./schema.js";

/** One parameter, as `def show` gives it. These are also the fields of its JSON. */
export interface ParameterRow {
  /** Such as `env[].name`, or `labels.*` for the values of a map. */
  readonly name: string;
  readonly description?: string;
  readonly type: string;
  /** Where the object that holds it is given. */
  readonly required: boolean;
  readonly requiredIf?: string;
  readonly default?: Data;
  /** The CUE that computes the default. */
  readonly defaultExpression?: string;
  readonly constraints?: readonly string[];
  readonly short?: string;
  readonly alias?: string;
  readonly immutable: boolean;
  /** The advice of `+deprecated`, which may be empty. */
  readonly deprecated?: string;
}

export function joinName(parent: string, key: string): string {
  const own = /^[\w$#-]+$/.test(key) ? key : JSON.stringify(key);
  return parent === "" ? own : `${parent}.${own}`;
}

export const valuesName = (parent: string): string => (parent === "" ? "*" : `${parent}.*`);

/** Every parameter at any depth, each before its own fields. */
export function parameterRows(root: Schema, showsIgnored: boolean): ParameterRow[] {
  const rows: ParameterRow[] = [];
  const add = (name: string, schema: Schema, required: boolean, isFrozen: boolean): void => {
    if (schema["x-ignore"] && !showsIgnored) return;
    const constraints = alternativesOf(schema).flatMap(restrictionsOf);
    const immutable = isFrozen || schema["x-immutable"] === true;
    rows.push({
      name,
      description: schema.description,
      type: typeText(schema),
      required,
      requiredIf: schema["x-required-if"],
      default: schema.default,
      defaultExpression: schema["x-default"],
      constraints: constraints.length > 0 ? constraints : undefined,
      short: schema["x-short"],
      alias: schema["x-alias"],
      immutable,
      deprecated: schema["x-deprecation"],
    });
    descend(name, schema, immutable);
  };
  const descend = (name: string, schema: Schema, isFrozen: boolean): void => {
    for (const { properties = {}, required = [], items, additionalProperties: values } of alternativesOf(schema)) {
      for (const [key, part] of Object.entries(properties))
        add(joinName(name, key), part, required.includes(key), isFrozen);
      if (items !== undefined) descend(`${name}[]`, items, isFrozen);
      if (typeof values !== "object") continue;
      // The type of a plain map says all there is to say of its values.
      const isNotable =
        name === "" || Object.keys(properties).length > 0 || values.description || values["x-immutable"];
      if (isNotable) add(valuesName(name), values, false, isFrozen);
      else descend(valuesName(name), values, isFrozen);
    }
  };
  descend("", root, false);
  return rows;
}
