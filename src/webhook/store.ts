import type { DataObject } from "../base/data.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import type { Catalog } from "../oam/catalog.js";
import { refOf } from "../sources/cluster/kinds.js";
import { buildCatalog, type CatalogSources, CLUSTER_LAYER, type Warn } from "../sources/definition-files.js";

/** The sources of a catalog as one text, which costs a worker only a copy while `version` is the one it has. */
export interface Snapshot {
  readonly version: number;
  readonly json: string;
}

const keyOf = ({ kind, namespace, name }: ObjectRef): string => `${kind}/${namespace}/${name}`;

/** The main thread's catalog, and what workers need to build their own. */
export class DefinitionStore {
  readonly catalog: Catalog;
  private readonly cluster = new Map<string, DataObject>();
  private version = 0;
  private lastSnapshot: Snapshot | undefined;

  constructor(
    private readonly local: Omit<CatalogSources, "cluster">,
    warn: Warn,
  ) {
    this.catalog = buildCatalog(local, warn);
  }

  put(resource: DataObject): void {
    const ref = refOf(resource);
    this.remove(ref);
    this.cluster.set(keyOf(ref), resource);
    this.catalog.add(resource, { layer: CLUSTER_LAYER });
  }

  remove(ref: ObjectRef): void {
    this.version++;
    this.lastSnapshot = undefined;
    this.cluster.delete(keyOf(ref));
    this.catalog.remove(ref, CLUSTER_LAYER);
  }

  snapshot(): Snapshot {
    this.lastSnapshot ??= {
      version: this.version,
      json: JSON.stringify({ ...this.local, cluster: [...this.cluster.values()] }),
    };
    return this.lastSnapshot;
  }
}

export function catalogOf({ json }: Snapshot): Catalog {
  return buildCatalog(JSON.parse(json) as CatalogSources);
}
