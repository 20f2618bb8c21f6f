import path from "node:path";
import type { Catalog } from "../oam/catalog.js";
import type { LoadedResource } from "../oam/catalog-entry.js";
import { type Definition, textAt } from "../oam/definition.js";
import { type DefinitionFile, isCueFile, loadResources } from "../sources/definition-files.js";
import { isWithin } from "../sources/git.js";

/**
 * A repository often has a Policy, a Workflow or a definition of one name for each environment or example.
 * An Application then gets the one in its own file, or else the one in the nearest folder above it.
 */
export class Externals {
  /** By the absolute path of a file or a folder, and then by kind, namespace and name. */
  private readonly near = new Map<string, Map<string, LoadedResource>>();
  private readonly views = new Map<string, Catalog>();

  /** @param rivals Groups of different definitions of one name and version. */
  constructor(
    private readonly catalog: Catalog,
    files: readonly DefinitionFile[],
    rivals: readonly (readonly Definition[])[] = [],
  ) {
    for (const group of rivals) this.addRivals(group);
    const names = ["Workflow", "Policy"].flatMap((kind) => catalog.names(kind).map(({ name }) => `${kind}/${name}`));
    if (new Set(names).size === names.length) return;
    const likely = files.filter(({ file, text }) => !isCueFile(file) && /\b(Workflow|Policy)\b/.test(text));
    for (const loaded of loadResources(likely, () => {})) {
      const { resource, origin } = loaded;
      if (!origin || (resource.kind !== "Workflow" && resource.kind !== "Policy")) continue;
      for (const place of [path.resolve(origin.file), path.resolve(origin.file, "..")]) this.add(place, loaded);
    }
  }

  catalogFor(file: string): Catalog {
    return this.near.size === 0 ? this.catalog : this.viewFrom(path.resolve(file));
  }

  private add(place: string, { resource, origin, fault }: LoadedResource): void {
    const key = [resource.kind, textAt(resource, "metadata", "namespace"), textAt(resource, "metadata", "name")].join();
    this.near.set(place, (this.near.get(place) ?? new Map()).set(key, { resource, origin, fault }));
  }

  /** Each serves its own folder, and those above that hold no other, since `definitions/` often lies beside `apps/`. */
  private addRivals(group: readonly Definition[]): void {
    const { kind, name, namespace = this.catalog.systemNamespace } = group[0];
    if (!group.includes(this.catalog.resolve(kind, name, namespace) as Definition)) return;
    const files = group.map(({ origin }) => path.resolve(origin?.file ?? "."));
    for (const [index, definition] of group.entries()) {
      const isAloneIn = (place: string): boolean => !files.some((other, at) => at !== index && isWithin(place, other));
      this.add(files[index], definition);
      this.add(path.dirname(files[index]), definition);
      for (let place = path.resolve(files[index], "../.."); isAloneIn(place); place = path.dirname(place)) {
        this.add(place, definition);
        if (place === path.dirname(place)) break;
      }
    }
  }

  private viewFrom(place: string): Catalog {
    let view = this.views.get(place);
    if (!view) {
      view = place === path.dirname(place) ? this.catalog : this.viewFrom(path.dirname(place));
      const here = this.near.get(place);
      if (here) view = view.with([]);
      for (const { resource, ...source } of here?.values() ?? [])
        view.add(resource, { ...source, layer: Number.POSITIVE_INFINITY });
      this.views.set(place, view);
    }
    return view;
  }
}
