// The cases of edges.yaml, in the form of generated cases.
import fs from "node:fs";
import { parse } from "yaml";
import { sampleOf } from "./generate/cases.mjs";
import { copy, merge } from "./generate/tree.mjs";

const text = fs.readFileSync("test/kubernetes/edges.yaml", "utf8");
const expand = (_, value) =>
  typeof value === "string" ? value.replace(/<(\w)\*(\d+)>/, (_, letter, count) => letter.repeat(count)) : value;

export const EDGES = parse(text, expand).map(({ kind = "Pod", with: part = {}, pod, app, update, says }) => {
  const object = sampleOf(kind, part);
  if (pod) merge(object.spec, pod);
  if (app) merge(object.spec.containers[0], app);
  if (!update) return { says, object };
  const next = copy(object);
  merge(next, update);
  return { says, old: object, object: next };
});
