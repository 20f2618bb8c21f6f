import { setMaxListeners } from "node:events";
import type { DataObject } from "../base/data.js";
import type { ObjectRef } from "../diagnostics/problem.js";
import type { ReviewSettings } from "../review/settings.js";
import type { ClusterClient } from "../sources/cluster/client.js";
import { readKubernetesVersion, readKubevelaVersion } from "../sources/cluster/index.js";
import { apiPath, CATALOG_KINDS, CRDS, isObjectName, SCHEMAS, tidy } from "../sources/cluster/kinds.js";
import { pause } from "../sources/cluster/pause.js";
import { Watcher, type WatchOptions } from "../sources/cluster/watcher.js";
import { signalAt } from "./deadline.js";
import { NoVerdict } from "./no-verdict.js";

/** So that one Application with a thousand misspelt types does not become a flood of requests. */
const LOOKUPS_AT_ONCE = 64;
const FIRST_LOOKUP_MS = 2_000;
const VERSION_POLL_MS = 60_000;
/** A cluster may have hundreds of megabytes of CRDs. Until they are in, custom resources get a note. */
const PATIENCE_MS = 3_000;

export type Versions = Pick<ReviewSettings, "kubernetesVersion" | "kubevela">;

/** What the webhook knows of its cluster, kept current. */
export class ClusterView {
  readonly client: ClusterClient;
  versions: Versions = {};
  private readonly watchers: Watcher[];
  private readonly patientUntil = performance.now() + PATIENCE_MS;
  private hasAskedVersions = false;
  private isSynced = false;

  /** @param kubevela The release that the operator has stated, which spares us asking. */
  constructor(
    options: WatchOptions,
    kubevela: string | undefined,
    private readonly announce: (versions: Versions) => void,
  ) {
    this.client = options.client;
    setMaxListeners(0, options.signal);
    this.watchers = CATALOG_KINDS.map((kind) => new Watcher(kind, options));
    for (const watcher of this.watchers) void watcher.run();
    void this.followVersions(options, kubevela);
  }

  /** Which first lists are not in yet, if any. Once all are, a lost API server shows in `ages` only. */
  unreadiness(): string | undefined {
    if (this.isSynced) return undefined;
    const isPatient = performance.now() < this.patientUntil;
    const waiting = this.watchers
      .filter(({ synced, kind }) => !synced && (kind !== CRDS || isPatient))
      .map(({ kind }) => kind.plural);
    if (!this.hasAskedVersions && isPatient) waiting.push("versions");
    this.isSynced = waiting.length === 0;
    return this.isSynced ? undefined : `waiting for the first list of ${waiting.join(", ")}`;
  }

  ages(): [kind: string, seconds: number][] {
    return this.watchers.map(({ kind, age }) => [kind.kind, age]);
  }

  /** Those of the objects that the API server has. They may be newer than our last watch event. */
  async lookUp(refs: readonly ObjectRef[], deadline: number): Promise<DataObject[]> {
    const signal = signalAt(deadline);
    setMaxListeners(0, signal);
    const lookups = refs.slice(0, LOOKUPS_AT_ONCE).map(async ({ kind: kindName, name, namespace = "" }) => {
      const kind = CATALOG_KINDS.find(({ kind }) => kind === kindName);
      if (kind === undefined || kind === SCHEMAS || !isObjectName(name) || !isObjectName(namespace)) return [];
      try {
        const path = apiPath(kind, namespace, name);
        // The first try may meet a kept connection that has died. Its failure drops those.
        const found = await this.client
          .find(path, { signal, idleMs: FIRST_LOOKUP_MS })
          .catch(() => this.client.find(path, { signal }));
        return found ? [tidy(found, kind)] : [];
      } catch (error) {
        throw new NoVerdict(
          "lookup",
          `velagate could not tell whether ${kindName} ${namespace}/${name} exists: ${(error as Error).message}`,
        );
      }
    });
    return (await Promise.all(lookups)).flat();
  }

  private async followVersions({ client, systemNamespace, signal }: WatchOptions, stated?: string): Promise<void> {
    while (!signal.aborted) {
      const answers = await Promise.allSettled([
        readKubernetesVersion(client, { signal }),
        stated ?? readKubevelaVersion(client, systemNamespace, { signal }),
      ]);
      // The watchers report an API server that cannot be reached. Meanwhile the last answer stands.
      const last = [this.versions.kubernetesVersion, this.versions.kubevela];
      const [kubernetesVersion, kubevela] = answers.map((each, at) => ("value" in each ? each.value : last[at]));
      if (kubernetesVersion !== last[0] || kubevela !== last[1]) {
        this.versions = { kubernetesVersion, kubevela };
        this.announce(this.versions);
      }
      this.hasAskedVersions = true;
      await pause(answers.every((each) => "value" in each) ? VERSION_POLL_MS : 1000, signal);
    }
  }
}
