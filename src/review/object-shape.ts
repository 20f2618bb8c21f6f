// What shows as soon as a component is rendered: the little that every object needs, and traits that changed nothing.

import { QUOTE_IT } from "../base/advice.js";
import { type Data, dataAt, isDataObject, type Path, UNKNOWN_REST, Unknown } from "../base/data.js";
import { listNames } from "../base/nearest.js";
import type { Problem } from "../diagnostics/problem.js";
import type { Use } from "../plan/delivery.js";
import { below } from "../plan/planner.js";
import type { Assembly, Output } from "../render/assembly.js";
import { outputPath } from "../render/objects.js";
import { childrenOf } from "./objects/suspects.js";
import { problemOf } from "./subject.js";

function mayBeText(data: Data | undefined): boolean {
  return typeof data === "string" || data instanceof Unknown;
}

/** @param makerOf The component, trait or policy that made an object. */
export function objectProblems(outputs: readonly Output[], makerOf: (output: Output) => Use): Problem[] {
  return outputs.flatMap((output) => objectProblem(output, makerOf(output)) ?? []);
}

/** Where some properties hold this key with this value. */
function entriesLike(data: Data | undefined, key: string, value: Data | undefined, path: Path): Path[] {
  if (path.at(-1) === key && data === value) return [path];
  return childrenOf(data).flatMap(([inner, child]) => entriesLike(child, key, value, [...path, inner]));
}

function objectProblem({ name, data }: Output, maker: Use): Problem | undefined {
  if (data instanceof Unknown) return undefined;
  const report = (rule: Problem["rule"], message: string, help?: string): Problem => {
    return problemOf(maker, rule, maker.originOf([]), `${outputPath(name)} ${message}`, help);
  };
  const has = (key: string): boolean => isDataObject(data) && mayBeText(data[key] || data[UNKNOWN_REST]);
  if (!has("kind")) return report("render-failed", "is no Kubernetes object: it has no `kind`");
  if (!has("apiVersion")) return report("suspect-object", "has no `apiVersion`, so Kubernetes will not take it");
  return droppedMapProblem(["label", "annotation"], data, outputPath(name), maker);
}

/** @param title What the message calls the object. */
export function droppedMapProblem(
  nouns: readonly string[],
  data: Data,
  title: string,
  maker: Use,
): Problem | undefined {
  for (const noun of nouns) {
    const map = dataAt(data, ["metadata", `${noun}s`]);
    const key = isDataObject(map) ? Object.keys(map).find((each) => !mayBeText(map[each])) : undefined;
    if (key === undefined) continue;
    const message = `${title} has the ${noun} \`${key}\` that is no string, so KubeVela drops all its ${noun}s`;
    const value = dataAt(map, [key]);
    const written = typeof value === "object" ? [] : entriesLike(maker.properties, key, value, []);
    const [path, help] = written.length === 1 ? [written[0], QUOTE_IT] : [[], "make the value a string"];
    return problemOf(maker, "suspect-object", maker.originOf(path), message, help);
  }
  return undefined;
}

/** KubeVela passes over a `patchOutputs` that names no output. */
export function idlePatchProblems({ idleTraits, outputs }: Assembly, traits: readonly Use[]): Problem[] {
  return [...idleTraits].map(([position, wanted]) => {
    const trait = traits[position];
    const names = outputs.flatMap(({ name }) => name ?? []);
    const later = outputs.find(({ name = "" }) => wanted.includes(name))?.trait;
    const what =
      wanted.length > 0 ? `no output before it is called ${listNames(wanted)}` : "its `patchOutputs` picks no output";
    const offered =
      names.length > 0 ? `the component's outputs are ${listNames(names)}` : "the component has no outputs";
    const help = later === undefined ? offered : `move it below the trait \`${traits[later].type}\``;
    return problemOf(trait, "idle-patch", below(trait.place, "type"), `it changes nothing, since ${what}`, help);
  });
}
