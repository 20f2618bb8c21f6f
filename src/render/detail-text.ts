// KubeVela reports each status detail as a string: text as it is, and any other value in CUE's syntax.
import { Unknown } from "../base/data.js";
import { Decimal } from "../cue/decimal.js";
import { Bottom } from "../cue/eval/value.js";
import { toJsonText } from "../cue/json.js";
import type { Concrete } from "../cue/scalar.js";

const labelText = (name: string): string => (/^[a-z$][\w$]*$/i.test(name) ? name : toJsonText(name));

/** CUE aligns the values of neighbouring fields, up to a field that holds a struct or a list. */
function fieldLines(fields: readonly (readonly [string, Concrete])[], indent: string): string[] {
  const isPlain = (at: number): boolean =>
    at in fields && !(fields[at][1] instanceof Map || Array.isArray(fields[at][1]));
  let width = 0;
  return fields.map(([label, value], at) => {
    if (!isPlain(at) || !isPlain(at - 1)) {
      width = 0;
      for (let next = at; isPlain(next); next++) width = Math.max(width, fields[next][0].length);
    }
    return `${indent}${`${label}:`.padEnd(width + 1)} ${cueText(value, indent)}`;
  });
}

function cueText(value: Concrete, indent: string): string {
  if (Array.isArray(value)) return `[${value.map((item) => cueText(item, indent)).join(", ")}]`;
  if (value instanceof Decimal) return value.toString().replace(/^-?\d+$/, "$&.0");
  if (!(value instanceof Map)) return toJsonText(value);
  if (value.size === 0) return "{}";
  const fields = [...value].map(([name, field]) => [labelText(name), field] as const);
  return ["{", ...fieldLines(fields, `${indent}\t`), `${indent}}`].join("\n");
}

export function detailText(value: Concrete | Bottom | Unknown): string {
  if (value instanceof Bottom) return "_|_";
  if (value instanceof Unknown) return value.toJSON();
  return typeof value === "string" ? value : cueText(value, "");
}
