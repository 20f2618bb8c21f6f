// The cases of edges.yaml, in the form of generated cases.
import fs from "node:fs";
import { parse } from "yaml";
import { sampleOf } from "./generate/cases.mjs";
import { copy, merge } from "./generate/tree.mjs";

const text = fs.readFileSync("test/kubernetes/edges.yaml", "utf8");

/** `<i>` in the item becomes its number, from 1. */
const repeated = ({ times, item }) =>
  Array.from({ length: times }, (_, index) =>
    JSON.parse(
      JSON.stringify(item)
        .replaceAll('"<i>"', index + 1)
        .replaceAll("<i>", index + 1),
    ),
  );

const lengthened = (text) => text.replace(/<(\w)\*(\d+)>/g, (_, letter, count) => letter.repeat(count));

function expand(key, value) {
  if (typeof value === "string") return lengthened(value);
  if (key === "labels" && value)
    return Object.fromEntries(Object.entries(value).map(([label, text]) => [lengthened(label), text]));
  return value?.times ? repeated(value) : value;
}

export const EDGES = parse(text, expand).map(({ kind = "Pod", with: part = {}, pod, app, update, says }) => {
  const object = sampleOf(kind, part);
  if (pod) merge(object.spec, pod);
  if (app) merge(object.spec.containers[0], app);
  if (!update) return { says, object };
  const next = copy(object);
  merge(next, update);
  return { says, old: object, object: next };
});
