import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";

export const readYaml = (file) =>
  parse(fs.readFileSync(path.join(import.meta.dirname, file), "utf8"), { merge: true, maxAliasCount: -1 });

/** The cases of each file in cases/. */
export const readCases = () =>
  fs.readdirSync(path.join(import.meta.dirname, "cases")).map((file) => [file, readYaml(`cases/${file}`)]);

function merged(base, part) {
  const fields = Object.entries(part).map(([key, value]) => [
    key,
    base[key]?.constructor === Object ? { ...base[key], ...value } : value,
  ]);
  return { ...base, metadata: { name: "a" }, ...Object.fromEntries(fields) };
}

export const PATCHES = readYaml("patches.yaml").flatMap(({ base, changes }) =>
  changes.map(({ id, old, next, verdict }) => [id, { old: merged(base, old), object: merged(base, next), verdict }]),
);
