// Definitions that would overwrite each other in a cluster.
import { isDeepStrictEqual } from "node:util";
import { dataAt } from "../base/data.js";
import type { Catalog } from "./catalog.js";
import { type Definition, REVISION_ANNOTATION, textAt } from "./definition.js";
import { isSameTemplate } from "./template-identity.js";

const versionOf = ({ spec, resource }: Definition): string =>
  textAt(spec, "version") ?? textAt(resource, "metadata", "annotations", REVISION_ANNOTATION) ?? "";

/** What changes how a definition acts, besides its template. */
const ACTING_FIELDS = [
  ["appliesToWorkloads"],
  ["conflictsWith"],
  ["schematic", "terraform"],
  ["workload", "definition"],
  ["stage"],
  ["scope"],
];
const STATUS_BLOCKS = ["healthPolicy", "customStatus"];

/** A `.cue` file and the YAML that was made of it are alike. */
function areAlike(a: Definition, b: Definition): boolean {
  const settingOf = ({ spec }: Definition, path: string[]): unknown => {
    const value = dataAt(spec, path);
    return Array.isArray(value) && value.length === 0 ? undefined : value || undefined;
  };
  return (
    isSameTemplate(a.template, b.template) &&
    STATUS_BLOCKS.every((name) => isSameTemplate(textAt(a.spec, "status", name), textAt(b.spec, "status", name))) &&
    ACTING_FIELDS.every((path) => isDeepStrictEqual(settingOf(a, path), settingOf(b, path)))
  );
}

/** Each group has one kind, namespace, name and version, and more than one content. Its last is the one in use. */
export function rivalsIn(catalog: Catalog): Definition[][] {
  return catalog.namesakes().flatMap((namesakes) => {
    const byVersion = new Map<string, Definition[]>();
    for (const each of namesakes) byVersion.set(versionOf(each), [...(byVersion.get(versionOf(each)) ?? []), each]);
    return [...byVersion.values()].filter(([first, ...rest]) => rest.some((other) => !areAlike(first, other)));
  });
}

/** The files of the definitions in a group that differ from `definition`. */
export function filesOfRivals(group: readonly Definition[], definition: Definition): string[] {
  return [
    ...new Set(group.filter((other) => !areAlike(definition, other)).flatMap(({ origin }) => origin?.file ?? [])),
  ];
}
