// Generates objects and updates. A case depends on its seed and its number alone.
import fs from "node:fs";
import { parse } from "yaml";
import { builtInKind } from "../../../src/kubernetes/kinds.js";
import { Random } from "../../differential/random.mjs";
import { slip } from "./slips.mjs";
import { copy, isObject, merge, placesOf } from "./tree.mjs";

// From the project's root, since this file also runs from a bundle.
const read = (name) => parse(fs.readFileSync(`test/kubernetes/generate/${name}`, "utf8"), { maxAliasCount: -1 });

const SAMPLES = read("samples.yaml").flatMap(({ share, ...sample }) => Array(share).fill(sample));
const { sources: SOURCES, ...PARTS } = read("parts.yaml");

const SHARE_OF_UPDATES = 0.3;

function addSources(random, object) {
  const all = [...SOURCES.shared, ...SOURCES.Volume, ...SOURCES.PersistentVolumeSpec];
  for (const { type, value } of placesOf(object)) {
    if (!SOURCES[type.name] || !isObject(value)) continue;
    const isBare =
      type.name === "Volume" ? Object.keys(value).length === 1 : !all.some((each) => Object.keys(each)[0] in value);
    if (isBare) merge(value, random.pick(random.chance(0.6) ? SOURCES.shared : SOURCES[type.name]));
  }
}

/** A type with many parts gets more of them, but not so many more that it crowds out the others. */
function addPart(random, object) {
  const offers = placesOf(object)
    .filter(({ type, value }) => PARTS[type.name] && isObject(value))
    .flatMap((place) =>
      Array(place.type.name === "ObjectMeta" ? 1 : 2 + Math.ceil(PARTS[place.type.name].length / 3)).fill(place),
    );
  const { type, value } = random.pick(offers);
  merge(value, random.pick(PARTS[type.name]));
  addSources(random, object);
}

function repeat(times, action) {
  for (let done = 0; done < times; done++) action();
}

function objectFrom(random, sample) {
  const object = copy(sample);
  addSources(random, object);
  repeat(random.pick([1, 2, 2, 3, 4]), () => addPart(random, object));
  return object;
}

function updateOf(random, old, sample) {
  const isFixed = (path) => path[0] === "metadata" && (path.length === 1 || path[1] === "name");
  const way = random.pick(["slip", "slip", "slip", "slip", "part", "part", "rewrite"]);
  const object = way === "rewrite" ? objectFrom(random, sample) : copy(old);
  if (way === "part") addPart(random, object);
  if (way === "slip") slip(random, object, sample, isFixed);
  object.metadata = { ...object.metadata, name: old.metadata.name };
  // Half of the updates that add a part take it away instead.
  return way === "part" && random.chance(0.5) ? { old: object, object: old } : { old, object };
}

/** An `object`, and for an update the `old` object and whether that is `replaced` instead of patched. */
export function caseOf(seed, number) {
  const random = new Random(seed * 1_000_003 + number);
  const drawn = random.pick(SAMPLES);
  // Cases are kept apart by their namespaces, or else by their names.
  const name = builtInKind(drawn.apiVersion, drawn.kind).namespaced ? "web" : `web-${number}`;
  const sample = { ...drawn, metadata: { name, ...drawn.metadata } };
  const object = objectFrom(random, sample);
  // An APIService is never stored, since the API server would then try to reach its service.
  if (sample.kind !== "APIService" && random.chance(SHARE_OF_UPDATES))
    return { ...updateOf(random, object, sample), replaced: random.chance(0.15) };
  repeat(random.pick([0, 1, 1, 1, 1, 1, 1, 1, 1, 2]), () => slip(random, object, sample));
  return { object };
}

export const casesOf = (seed, count) => Array.from({ length: count }, (_, number) => caseOf(seed, number));

export function unslippedObjects(count) {
  const random = new Random(1);
  return Array.from({ length: count }, () => {
    const drawn = random.pick(SAMPLES);
    return objectFrom(random, { ...drawn, metadata: { name: "web", ...drawn.metadata } });
  });
}

/** The first sample of a kind, with a part merged in. */
export function sampleOf(kind, part = {}) {
  const object = copy(SAMPLES.find((sample) => sample.kind === kind));
  merge(object, { metadata: { name: "web" } });
  merge(object, part);
  return object;
}
