// The little that every Kubernetes object needs, whatever its kind.
import { type Data, dataAt, formatPath, isDataObject, UNKNOWN_REST, Unknown } from "../cue/data.js";
import type { Problem } from "../oam/problem.js";
import type { Use } from "../plan/delivery.js";
import type { Output } from "../render/assembly.js";
import { problemOf } from "./subject.js";

function mayBeText(data: Data | undefined): boolean {
  return typeof data === "string" || data instanceof Unknown;
}

/** @param maker The component, trait or policy that made the object. */
export function objectProblem({ name, data }: Output, maker: Use): Problem | undefined {
  if (data instanceof Unknown) return undefined;
  const report = (rule: Problem["rule"], message: string, help?: string): Problem => {
    const subject = formatPath(name === undefined ? ["output"] : ["outputs", name]);
    return problemOf(maker, rule, maker.originOf([]), `${subject} ${message}`, help);
  };
  const has = (key: string): boolean => isDataObject(data) && mayBeText(data[key] || data[UNKNOWN_REST]);
  if (!has("kind")) return report("render-failed", "is no Kubernetes object: it has no `kind`");
  if (!has("apiVersion")) return report("suspect-object", "has no `apiVersion`, so Kubernetes will not take it");
  for (const noun of ["label", "annotation"]) {
    const map = dataAt(data, ["metadata", `${noun}s`]);
    const key = isDataObject(map) ? Object.keys(map).find((each) => !mayBeText(map[each])) : undefined;
    if (key === undefined) continue;
    return report(
      "suspect-object",
      `has the ${noun} \`${key}\` that is no string, so KubeVela drops all its ${noun}s`,
      "quote the value",
    );
  }
  return undefined;
}
