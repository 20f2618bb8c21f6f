// Puts the webhook together, and runs it until it is told to stop.

import { once } from "node:events";
import type { Server } from "node:https";
import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { codeOf, reasonOf, UserError } from "../base/errors.js";
import { CRD } from "../oam/catalog-crd.js";
import type { Config } from "../review/config.js";
import { type ClusterClient, hasStatus } from "../sources/cluster/client.js";
import { pause } from "../sources/cluster/pause.js";
import type { WatchListener } from "../sources/cluster/watcher.js";
import { Admission } from "./admission.js";
import type { CertificateKeeper } from "./certificates/keeper.js";
import { ClusterView } from "./cluster-view.js";
import { drainer } from "./drain.js";
import { Metrics } from "./metrics.js";
import { WorkerPool } from "./pool.js";
import { createServer, tlsOptions } from "./server.js";
import type { DefinitionStore } from "./store.js";

export interface WebhookOptions {
  readonly host: string;
  readonly port: number;
  readonly config: Config;
  /** The release of KubeVela, if it is not to be read from the cluster. */
  readonly kubevela: string | undefined;
  readonly store: DefinitionStore;
  readonly client: ClusterClient | undefined;
  readonly certificates: CertificateKeeper;
  readonly workers: { readonly threads: number; readonly queue: number };
  readonly log: Logger;
  /** After `stop` it goes on serving, unready, for `delayMs` or until `hurry`. Then it drains. */
  readonly shutdown: { readonly stop: AbortSignal; readonly hurry: AbortSignal; readonly delayMs: number };
}

export async function runWebhook(options: WebhookOptions): Promise<void> {
  const { config, kubevela, store, client, certificates, log } = options;
  const { stop, hurry, delayMs } = options.shutdown;
  const background = new AbortController();
  const metrics = new Metrics();
  const pool = new WorkerPool(store, options.workers);
  const cluster = client && watchCluster(client, options, metrics, background.signal);
  try {
    const credentials = await certificates.first(stop);
    if (credentials === undefined) return;

    const unreadiness = (): string | undefined => (stop.aborted ? "shutting down" : cluster?.unreadiness());
    const admission = new Admission({ config, kubevela, store, pool, cluster, log, metrics });
    metrics.observe({
      isReady: () => unreadiness() === undefined,
      cacheAges: () => cluster?.ages() ?? [],
      certificateExpiries: () => certificates.expiries(),
      workers: () => pool.usage(),
    });
    const server = createServer({
      credentials,
      log,
      metrics,
      unreadiness,
      isStopping: () => stop.aborted,
      answer: (body, deadline) => admission.answer(body, deadline),
    });
    const https = server.server as Server;
    const drain = drainer(https);
    void certificates.follow(background.signal, {
      changed: (next) => https.setSecureContext(tlsOptions(next)),
      failed: () => metrics.certificateFailures.inc(),
    });
    await listen(server, options.host, options.port);
    const { address, family, port } = https.address() as AddressInfo;
    log.info({ url: `https://${family === "IPv6" ? `[${address}]` : address}:${port}` }, "listening");

    if (!stop.aborted) await once(stop, "abort");
    log.info({ delayMs }, "shutting down");
    await pause(delayMs, hurry);
    await drain();
  } finally {
    background.abort();
    await pool.close();
  }
}

function watchCluster(
  client: ClusterClient,
  { store, kubevela, log }: WebhookOptions,
  metrics: Metrics,
  signal: AbortSignal,
): ClusterView {
  log.info({ server: client.server }, "watching the cluster");
  const listener: WatchListener = {
    put: (resource) => store.put(resource),
    remove: (ref) => store.remove(ref),
    failed(kind, error, isRepeat) {
      metrics.watchFailures.inc({ kind });
      if (isRepeat) return;
      const isDenied = kind === CRD && hasStatus(error, 403);
      const message = isDenied ? "may not watch CRDs; custom resources are not checked" : "watch failed; listing again";
      log.warn({ kind, cause: error.message }, message);
    },
  };
  const { systemNamespace } = store.catalog;
  return new ClusterView({ client, signal, systemNamespace, listener }, kubevela, (versions) =>
    log.info(versions, "judging by these versions"),
  );
}

async function listen(server: FastifyInstance, host: string, port: number): Promise<void> {
  try {
    await server.listen({ host, port });
  } catch (error) {
    // Where IPv6 is switched off, every address means every IPv4 address.
    if (host === "::" && codeOf(error) === "EAFNOSUPPORT") return listen(server, "0.0.0.0", port);
    const reason = codeOf(error) === "EADDRINUSE" ? "the port is in use" : reasonOf(error);
    throw new UserError(`cannot listen on ${host} port ${port}: ${reason}`, "choose another with --host or --port");
  }
}
