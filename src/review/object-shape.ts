// The little that every Kubernetes object needs, whatever its kind.
import { type Data, dataAt, formatPath, isDataObject, UNKNOWN_REST, Unknown } from "../base/data.js";
import { quote } from "../base/shape.js";
import type { Problem } from "../diagnostics/problem.js";
import type { Use } from "../plan/delivery.js";
import type { Output } from "../render/assembly.js";
import { problemOf } from "./subject.js";

function mayBeText(data: Data | undefined): boolean {
  return typeof data === "string" || data instanceof Unknown;
}

/** What Kubernetes tells objects apart by, if the template gives all of it. */
function identityOf({ data }: Output): string | undefined {
  const { apiVersion, kind, metadata } = isDataObject(data) ? data : {};
  const { name, namespace = "" } = isDataObject(metadata) ? metadata : {};
  if (typeof apiVersion !== "string" || typeof kind !== "string" || typeof name !== "string") return undefined;
  return typeof namespace === "string" ? `${apiVersion} ${kind} ${namespace} ${name}` : undefined;
}

/** @param makerOf The component, trait or policy that made an object. */
export function objectProblems(outputs: readonly Output[], makerOf: (output: Output) => Use): Problem[] {
  const seen = new Set<string>();
  return outputs.flatMap((output) => {
    const identity = outputs.length > 1 ? identityOf(output) : undefined;
    const isRepeat = identity !== undefined && seen.has(identity);
    if (identity !== undefined) seen.add(identity);
    return objectProblem(output, makerOf(output), isRepeat) ?? [];
  });
}

function objectProblem({ name, data }: Output, maker: Use, isRepeat: boolean): Problem | undefined {
  if (data instanceof Unknown) return undefined;
  const report = (rule: Problem["rule"], message: string, help?: string): Problem => {
    const subject = formatPath(name === undefined ? ["output"] : ["outputs", name]);
    return problemOf(maker, rule, maker.originOf([]), `${subject} ${message}`, help);
  };
  const has = (key: string): boolean => isDataObject(data) && mayBeText(data[key] || data[UNKNOWN_REST]);
  if (!has("kind")) return report("render-failed", "is no Kubernetes object: it has no `kind`");
  if (!has("apiVersion")) return report("suspect-object", "has no `apiVersion`, so Kubernetes will not take it");
  if (isRepeat) {
    const object = `${dataAt(data, ["kind"])} ${quote(String(dataAt(data, ["metadata", "name"])))}`;
    return report("suspect-object", `is a second ${object}, which overwrites the first`, "give each its own name");
  }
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
