import { LimitError, MAX_NESTING } from "../../../base/limits.js";
import { Decimal } from "../../decimal.js";
import { toJsonText } from "../../json.js";
import type { Concrete } from "../../scalar.js";
import { quoted, refuse } from "../text.js";

export function checkDepth(depth: number): void {
  if (depth > MAX_NESTING) throw new LimitError(`decoded data would nest deeper than ${MAX_NESTING} levels`);
}

export function asList(value: Concrete): Concrete[] {
  return Array.isArray(value) ? value : refuse("the value is not a list");
}

/** CUE reads JSON and YAML as CUE, so the values of a repeated key are unified. */
export function addField(fields: Map<string, Concrete>, key: string, value: Concrete): void {
  const earlier = fields.get(key);
  fields.set(key, earlier === undefined ? value : unify(key, earlier, value));
}

function unify(key: string, a: Concrete, b: Concrete): Concrete {
  if (a instanceof Map && b instanceof Map) {
    const fields = new Map(a);
    for (const [inner, value] of b) addField(fields, inner, value);
    return fields;
  }
  if (Array.isArray(a) && Array.isArray(b) && a.length === b.length)
    return a.map((item, at) => unify(key, item, b[at]));
  const same = a instanceof Decimal && b instanceof Decimal ? a.compare(b) === 0 : toJsonText(a) === toJsonText(b);
  return same ? a : refuse(`conflicting values for the repeated key ${quoted(key)}`);
}
