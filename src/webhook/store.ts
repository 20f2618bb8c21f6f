import type { DataObject } from "../cue/data.js";
import { Catalog } from "../oam/catalog.js";
import type { DefinitionOrigin } from "../oam/definition.js";
import type { ObjectRef } from "../oam/problem.js";
import { refOf } from "../sources/cluster/kinds.js";

export interface FileResource {
  readonly resource: DataObject;
  readonly origin?: DefinitionOrigin;
  readonly layer: number;
  readonly fault?: string;
}

/** A catalog as one text, which costs a worker nothing more than a copy while `version` is the one it has. */
export interface Snapshot {
  readonly version: number;
  readonly json: string;
}

/** Files win over the cluster, as a later `-d` wins over an earlier one. */
const CLUSTER_LAYER = -1;

const keyOf = ({ kind, namespace, name }: ObjectRef): string => `${kind}/${namespace}/${name}`;

/** The main thread's catalog, and what workers need to build their own. */
export class DefinitionStore {
  readonly catalog: Catalog;
  private readonly files = new Map<string, FileResource[]>();
  private readonly cluster = new Map<string, FileResource>();
  private version = 0;
  private lastSnapshot: Snapshot | undefined;

  constructor(files: readonly FileResource[], systemNamespace: string) {
    this.catalog = new Catalog({ systemNamespace });
    for (const file of files) {
      if (!this.catalog.add(file.resource, file)) continue;
      const ref = refOf(file.resource);
      // A Workflow or Policy file without a namespace is never one of the cluster's, so any key does for it.
      const key = keyOf({
        ...ref,
        namespace: ref.namespace || (/^(Workflow|Policy)$/.test(ref.kind) ? "" : systemNamespace),
      });
      this.files.set(key, [...(this.files.get(key) ?? []), file]);
    }
  }

  put(resource: DataObject): void {
    const ref = refOf(resource);
    this.remove(ref);
    this.cluster.set(keyOf(ref), { resource, layer: CLUSTER_LAYER });
    this.catalog.add(resource, { layer: CLUSTER_LAYER });
  }

  remove(ref: ObjectRef): void {
    this.version++;
    this.lastSnapshot = undefined;
    this.cluster.delete(keyOf(ref));
    this.catalog.remove(ref);
    for (const file of this.files.get(keyOf(ref)) ?? []) this.catalog.add(file.resource, file);
  }

  snapshot(): Snapshot {
    this.lastSnapshot ??= {
      version: this.version,
      json: JSON.stringify([
        this.catalog.systemNamespace,
        [...this.cluster.values(), ...[...this.files.values()].flat()],
      ]),
    };
    return this.lastSnapshot;
  }
}

export function catalogOf({ json }: Snapshot): Catalog {
  const [systemNamespace, entries] = JSON.parse(json) as [string, FileResource[]];
  const catalog = new Catalog({ systemNamespace });
  for (const entry of entries) catalog.add(entry.resource, entry);
  return catalog;
}
