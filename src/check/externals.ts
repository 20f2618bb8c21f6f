import path from "node:path";
import type { DataObject } from "../cue/data.js";
import type { Catalog } from "../oam/catalog.js";
import { textAt } from "../oam/definition.js";
import { type DefinitionFile, isCueFile, loadResources } from "../sources/definition-files.js";

/**
 * A repository often has a Policy or Workflow of one name for each environment.
 * An Application then gets the one in its own file, or else the one in the nearest folder above it.
 */
export class Externals {
  /** By the absolute path of a file, and of its folder. */
  private readonly near = new Map<string, DataObject[]>();

  constructor(
    private readonly catalog: Catalog,
    files: readonly DefinitionFile[],
  ) {
    const names = ["Workflow", "Policy"].flatMap((kind) => catalog.names(kind).map(({ name }) => `${kind}/${name}`));
    if (new Set(names).size === names.length) return;
    const likely = files.filter(({ file, text }) => !isCueFile(file) && /\b(Workflow|Policy)\b/.test(text));
    for (const { resource, origin } of loadResources(likely, () => {})) {
      if (!origin || !/^(Workflow|Policy)$/.test(textAt(resource, "kind") ?? "")) continue;
      const file = path.resolve(origin.file);
      for (const key of [file, path.dirname(file)]) {
        const resources = this.near.get(key);
        if (resources) resources.push(resource);
        else this.near.set(key, [resource]);
      }
    }
  }

  catalogFor(file: string): Catalog {
    if (this.near.size === 0) return this.catalog;
    const nearestLast: DataObject[][] = [];
    for (let at = path.resolve(file); at !== path.dirname(at); at = path.dirname(at))
      nearestLast.unshift(this.near.get(at) ?? []);
    return this.catalog.with(nearestLast.flat());
  }
}
