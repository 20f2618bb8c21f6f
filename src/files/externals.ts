import path from "node:path";
import type { DataObject } from "../base/data.js";
import type { Catalog } from "../oam/catalog.js";
import { textAt } from "../oam/definition.js";
import { type DefinitionFile, isCueFile, loadResources } from "../sources/definition-files.js";

/**
 * A repository often has a Policy or Workflow of one name for each environment.
 * An Application then gets the one in its own file, or else the one in the nearest folder above it.
 */
export class Externals {
  /** By the absolute path of a file and of its folder, and then by kind, namespace and name. */
  private readonly near = new Map<string, Map<string, DataObject>>();
  private readonly views = new Map<string, Catalog>();

  constructor(
    private readonly catalog: Catalog,
    files: readonly DefinitionFile[],
  ) {
    const names = ["Workflow", "Policy"].flatMap((kind) => catalog.names(kind).map(({ name }) => `${kind}/${name}`));
    if (new Set(names).size === names.length) return;
    const likely = files.filter(({ file, text }) => !isCueFile(file) && /\b(Workflow|Policy)\b/.test(text));
    for (const { resource, origin } of loadResources(likely, () => {})) {
      if (!origin || (resource.kind !== "Workflow" && resource.kind !== "Policy")) continue;
      const key = [
        resource.kind,
        textAt(resource, "metadata", "namespace"),
        textAt(resource, "metadata", "name"),
      ].join();
      for (const place of [path.resolve(origin.file), path.resolve(origin.file, "..")]) {
        this.near.set(place, (this.near.get(place) ?? new Map()).set(key, resource));
      }
    }
  }

  catalogFor(file: string): Catalog {
    return this.near.size === 0 ? this.catalog : this.viewFrom(path.resolve(file));
  }

  private viewFrom(place: string): Catalog {
    let view = this.views.get(place);
    if (!view) {
      const above = place === path.dirname(place) ? this.catalog : this.viewFrom(path.dirname(place));
      const here = this.near.get(place);
      view = here ? above.with([...here.values()]) : above;
      this.views.set(place, view);
    }
    return view;
  }
}
