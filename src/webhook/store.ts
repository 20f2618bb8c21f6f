import type { DataObject } from "../base/data.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import type { Catalog } from "../oam/catalog.js";
import { isExternalKind } from "../oam/usage.js";
import { refOf } from "../sources/cluster/kinds.js";
import { buildCatalog, type CatalogSources, CLUSTER_LAYER, type Warn } from "../sources/definition-files.js";

/** The sources of a catalog as one text, which costs a worker only a copy while `version` is the one it has. */
export interface Snapshot {
  readonly version: number;
  readonly json: string;
}

/** How many deleted objects are remembered, and how many characters of JSON. The oldest are forgotten first. */
const MOST_DEPARTED = 500;
const DEPARTED_SIZE = 4_000_000;

const keyOf = ({ kind, namespace, name }: ObjectRef): string => `${kind}/${namespace}/${name}`;

/** The main thread's catalog, and what workers need to build their own. */
export class DefinitionStore {
  readonly catalog: Catalog;
  private readonly cluster = new Map<string, DataObject>();
  /** Deleting an object and making it again is an edit too, and its request does not say what there was before. */
  private readonly departed = new Map<string, { resource: DataObject; namespace?: string; size: number }>();
  private departedSize = 0;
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
    this.drop(ref);
    this.forgetDeparted(keyOf(ref));
    this.cluster.set(keyOf(ref), resource);
    this.catalog.add(resource, { layer: CLUSTER_LAYER });
  }

  remove(ref: ObjectRef): void {
    const resource = this.cluster.get(keyOf(ref));
    this.drop(ref);
    if (resource === undefined || !isExternalKind(ref.kind)) return;
    const size = JSON.stringify(resource).length;
    this.departed.set(keyOf(ref), { resource, namespace: ref.namespace, size });
    this.departedSize += size;
    for (const oldest of this.departed.keys()) {
      if (this.departed.size <= MOST_DEPARTED && this.departedSize <= DEPARTED_SIZE) break;
      this.forgetDeparted(oldest);
    }
  }

  /** The Policy and Workflow objects that were deleted, from one namespace or any, and have not been made again. */
  departedFrom(namespace: string | undefined): DataObject[] {
    const found: DataObject[] = [];
    for (const each of this.departed.values())
      if (each.namespace === (namespace ?? each.namespace)) found.push(each.resource);
    return found;
  }

  private forgetDeparted(key: string): void {
    this.departedSize -= this.departed.get(key)?.size ?? 0;
    this.departed.delete(key);
  }

  private drop(ref: ObjectRef): void {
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
