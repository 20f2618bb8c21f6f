import { isDeepStrictEqual } from "node:util";
import type { Catalog } from "../oam/catalog.js";
import { buildCatalog, type CatalogSources } from "../sources/definition-files.js";

/** Keeps the built-ins compiled while the user's own definitions change. */
export class SharedCatalog {
  private last: { sources: CatalogSources; catalog: Catalog } | undefined;

  of(sources: CatalogSources): Catalog {
    if (!this.last || !isDeepStrictEqual(this.last.sources, sources))
      this.last = { sources, catalog: buildCatalog(sources) };
    return this.last.catalog;
  }
}
