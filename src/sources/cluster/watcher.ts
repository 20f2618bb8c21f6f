import type { DataObject } from "../../base/data.js";
import type { ObjectRef } from "../../diagnostics/problem.js";
import { type ClusterClient, ClusterError, hasStatus } from "./client.js";
import { type ApiKind, apiPath, isDispensable, keyOf, metadataText, refOf, SCHEMAS, tidy } from "./kinds.js";
import { pause } from "./pause.js";

export interface WatchListener {
  put(resource: DataObject): void;
  remove(ref: ObjectRef): void;
  /** The watch failed, and will be tried again. */
  failed(kind: string, error: Error, isRepeat: boolean): void;
}

export interface WatchOptions {
  readonly client: ClusterClient;
  readonly systemNamespace: string;
  readonly listener: WatchListener;
  readonly signal: AbortSignal;
}

// The API server is asked to end each watch early, so that a longer silence can only mean a dead connection.
const WATCH_SECONDS = 5;
const WATCH_IDLE_MS = 6_000;

const METADATA_ONLY = "application/json;as=PartialObjectMetadataList;g=meta.k8s.io;v=v1, application/json";
/** An object's metadata may hold a copy of it that kubectl has made, of up to 256 KiB. */
const METADATA_PAGE_SIZE = 50;

const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2_000;
/** An operator may withhold a right on purpose, and every denial is a line in the audit log. */
const LONGEST_DENIED_RETRY_MS = 60_000;
const ABSENT_CRD_RETRY_MS = 3_000;

/** Follows one kind of object through lists and watches until `signal` aborts. */
export class Watcher {
  /** Whether a first list is in, or there is none to wait for. */
  synced = false;
  private heardAt = performance.now();
  private readonly known = new Map<string, { ref: ObjectRef; resourceVersion: string }>();

  constructor(
    readonly kind: ApiKind,
    private readonly options: WatchOptions,
  ) {}

  /** Seconds since the API server last confirmed what we hold. */
  get age(): number {
    return (performance.now() - this.heardAt) / 1000;
  }

  async run(): Promise<void> {
    const { signal, listener } = this.options;
    let retryMs = FIRST_RETRY_MS;
    let lastFailure: string | undefined;
    while (!signal.aborted) {
      try {
        const listed = await this.listPermitted();
        if (listed === undefined) await this.backOff(ABSENT_CRD_RETRY_MS);
        else {
          for (let version = listed.version; !signal.aborted; ) {
            version = await this.watch(listed.path, version);
            [retryMs, lastFailure] = [FIRST_RETRY_MS, undefined];
          }
        }
      } catch (error) {
        const { message } = error as Error;
        const isWithheld = isDispensable(this.kind) && hasStatus(error, 403);
        if (isWithheld) this.synced = true;
        if (!signal.aborted) listener.failed(this.kind.kind, error as Error, message === lastFailure);
        lastFailure = message;
        await this.backOff(retryMs);
        retryMs = Math.min(retryMs * 2, isWithheld ? LONGEST_DENIED_RETRY_MS : LONGEST_RETRY_MS);
      }
    }
  }

  /** The jitter keeps replicas from returning to a restarted API server all at once. */
  private async backOff(ms: number): Promise<void> {
    await pause(ms * (0.5 + Math.random() / 2), this.options.signal);
  }

  /** Undefined if the kind has no CRD. */
  private async listPermitted(): Promise<{ path: string; version: string } | undefined> {
    try {
      return await this.list(apiPath(this.kind));
    } catch (error) {
      // RBAC cannot select by label, so operators may prefer to grant ConfigMaps in one namespace only.
      if (this.kind === SCHEMAS && hasStatus(error, 403)) {
        return this.list(apiPath(SCHEMAS, this.options.systemNamespace));
      }
      if (!hasStatus(error, 404)) throw error;
      this.keepOnly(new Set());
      return undefined;
    }
  }

  private async list(path: string): Promise<{ path: string; version: string }> {
    const { client, signal } = this.options;
    const listed = new Set<string>();
    let version = "";
    // A first list may wait for a busy API server. Later, waiting on a dead connection would leave us stale.
    const idleMs = this.synced ? WATCH_IDLE_MS : undefined;
    const query = { labelSelector: this.kind.labelSelector };
    // Of large objects, a second list reads only the metadata, and then those that have changed.
    const isBrief = this.kind.pageSize !== undefined && this.known.size > 0;
    const call = { query, signal, idleMs, accept: isBrief ? METADATA_ONLY : undefined };
    for await (const page of client.pages(path, call, isBrief ? METADATA_PAGE_SIZE : this.kind.pageSize)) {
      if (page.isRestart) listed.clear();
      for (const item of page.items) {
        const needsBody = isBrief && !this.holds(item);
        const object = needsBody
          ? await client.find(`${path}/${metadataText(item, "name")}`, { signal, idleMs })
          : item;
        if (object === undefined) continue;
        listed.add(keyOf(object));
        this.put(object);
      }
      version = page.resourceVersion;
    }
    this.keepOnly(listed);
    return { path, version };
  }

  /** Returns the version from which to go on. Throws if a new list is needed. */
  private async watch(path: string, from: string): Promise<string> {
    const { client, signal } = this.options;
    const query = {
      watch: "true",
      allowWatchBookmarks: "true",
      resourceVersion: from,
      timeoutSeconds: `${WATCH_SECONDS}`,
      labelSelector: this.kind.labelSelector,
    };
    const started = performance.now();
    let version = from;
    for await (const event of client.stream(path, { query, signal, idleMs: WATCH_IDLE_MS })) {
      const object = event.object as DataObject;
      if (event.type === "ERROR") throw new ClusterError(`the watch ended: ${object.message}`, Number(object.code));
      if (event.type === "DELETED") this.remove(keyOf(object));
      else if (event.type !== "BOOKMARK") this.put(object);
      version = metadataText(object, "resourceVersion");
      this.heardAt = performance.now();
    }
    if (performance.now() - started < 1000) throw new ClusterError("the watch ended at once");
    this.heardAt = performance.now();
    return version;
  }

  private keepOnly(listed: ReadonlySet<string>): void {
    for (const key of this.known.keys()) if (!listed.has(key)) this.remove(key);
    this.heardAt = performance.now();
    this.synced = true;
  }

  private holds(object: DataObject): boolean {
    return this.known.get(keyOf(object))?.resourceVersion === metadataText(object, "resourceVersion");
  }

  private put(object: DataObject): void {
    // What has not changed keeps its compiled template.
    if (this.holds(object)) return;
    const resourceVersion = metadataText(object, "resourceVersion");
    const resource = tidy(object, this.kind);
    this.known.set(keyOf(object), { ref: refOf(resource), resourceVersion });
    this.options.listener.put(resource);
  }

  private remove(key: string): void {
    const entry = this.known.get(key);
    this.known.delete(key);
    if (entry) this.options.listener.remove(entry.ref);
  }
}
