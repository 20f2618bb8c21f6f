import v8 from "node:v8";
import { type Logger, pino, stdTimeFunctions } from "pino";
import { reasonOf, UserError } from "../base/errors.js";
import { ClusterClient } from "../sources/cluster/client.js";
import { isInPod } from "../sources/cluster/kubeconfig.js";
import { CaBundle, PublishedSource } from "../webhook/certificates/ca-bundle.js";
import { CertificateDirectory } from "../webhook/certificates/directory.js";
import { CertificateKeeper } from "../webhook/certificates/keeper.js";
import { CertificateSecret } from "../webhook/certificates/secret.js";
import type { CertificateSource } from "../webhook/certificates/source.js";
import { parseDuration } from "../webhook/deadline.js";
import { runWebhook } from "../webhook/index.js";
import { defaultThreads } from "../webhook/pool.js";
import { DefinitionStore } from "../webhook/store.js";
import type { SourceOptions } from "./options.js";
import { EXIT } from "./output.js";
import { connect, readConfig, Sources } from "./sources.js";

interface ServeOptions extends SourceOptions {
  readonly host: string;
  readonly port: string;
  readonly shutdownDelay: string;
  readonly workers?: number;
  readonly queue: number;
  readonly logLevel: string;
  readonly certDir: string;
  readonly certSecret?: string;
  readonly certName?: readonly string[];
  readonly certValidity: string;
  readonly webhookConfiguration?: string;
}

/** Left alone, V8 lets replaced definitions pile up until the heap is four times what is in use. */
const HEAP_GROWTH_PERCENT = 25;

const LOCAL_NAMES = ["localhost", "127.0.0.1", "::1"];
/** A shorter life would leave too few looks at the Secret in which to renew. */
const SHORTEST_VALIDITY_MS = 30_000;

function durationOf(flag: string, text: string): number {
  const ms = parseDuration(text);
  if (ms === undefined) throw new UserError(`${flag} takes a duration such as 5s, 1m30s or 90d, not "${text}"`);
  return ms;
}

function portOf(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new UserError(`--port takes a number up to 65535, not "${text}"`);
}

function needed(client: ClusterClient | undefined, flag: string): ClusterClient {
  if (client === undefined) throw new UserError(`${flag} needs a cluster`, "add --kubeconfig, or run in a pod");
  return client;
}

/** A pod's service account is used unless definitions come from elsewhere and no certificate needs it. */
function clientFor(options: ServeOptions): Promise<ClusterClient | undefined> {
  const hasOtherSource = options.definitions !== undefined || options.builtins || options.offline;
  const managesCertificates = options.certSecret !== undefined || options.webhookConfiguration !== undefined;
  const usesPod = options.kubeconfig === undefined && isInPod() && (!hasOtherSource || managesCertificates);
  return usesPod ? ClusterClient.connect(undefined) : connect(options);
}

function secretSource(secret: string, options: ServeOptions, client: ClusterClient): CertificateSource {
  const [, namespace = client.namespace, name] = /^(?:([a-z0-9-]+)\/)?([a-z0-9][a-z0-9.-]*)$/.exec(secret) ?? [];
  if (name === undefined) throw new UserError(`--cert-secret takes NAMESPACE/NAME, not "${secret}"`);
  const validityMs = durationOf("--cert-validity", options.certValidity);
  if (validityMs < SHORTEST_VALIDITY_MS) throw new UserError("--cert-validity must be at least 30s");
  const bundle = new CaBundle(client, options.webhookConfiguration);
  return new CertificateSecret({ client, namespace, name, bundle, names: options.certName ?? LOCAL_NAMES, validityMs });
}

/** A folder that cannot be used is the user's to mend now. A cluster may still come round, so it is waited for. */
async function certificateSource(
  options: ServeOptions,
  client: ClusterClient | undefined,
  log: Logger,
): Promise<CertificateSource> {
  const { certSecret, certDir, certName = [], webhookConfiguration } = options;
  if (certSecret !== undefined) return secretSource(certSecret, options, needed(client, "--cert-secret"));
  const directory = new CertificateDirectory(certDir);
  try {
    const isNew = await directory.fillIfEmpty([...LOCAL_NAMES, ...certName]);
    if (isNew) log.info({ certDir }, "wrote a development certificate");
    await directory.read();
  } catch (error) {
    const help = "put a matching tls.crt and tls.key there, or name an empty folder with --cert-dir to have it filled";
    throw new UserError(`cannot use the certificates in ${certDir}: ${reasonOf(error)}`, help);
  }
  if (webhookConfiguration === undefined) return directory;
  return new PublishedSource(directory, new CaBundle(needed(client, "--webhook-configuration"), webhookConfiguration));
}

/** SIGTERM begins the delay. SIGINT, or a second signal, leaves none of it. */
function stopSignals(): { stop: AbortSignal; hurry: AbortSignal } {
  const [stop, hurry] = [new AbortController(), new AbortController()];
  const onSignal = (signal: NodeJS.Signals): void => {
    if (signal === "SIGINT" || stop.signal.aborted) hurry.abort();
    stop.abort();
  };
  process.on("SIGTERM", onSignal).on("SIGINT", onSignal);
  return { stop: stop.signal, hurry: hurry.signal };
}

export async function run(options: ServeOptions): Promise<number> {
  v8.setFlagsFromString(`--heap-growing-percent=${HEAP_GROWTH_PERCENT}`);
  const port = portOf(options.port);
  const delayMs = durationOf("--shutdown-delay", options.shutdownDelay);
  const log = pino({
    level: options.logLevel,
    base: undefined,
    timestamp: stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  });
  const { config } = readConfig(options);
  const client = await clientFor(options);
  const sources = await Sources.open(options, config, client !== undefined);
  await sources.complete();
  await runWebhook({
    host: options.host,
    port,
    config,
    kubevela: client ? sources.statedRelease : sources.kubevela,
    store: new DefinitionStore(sources.catalogSources(), (message) => log.warn(message)),
    client,
    certificates: new CertificateKeeper(await certificateSource(options, client, log), log),
    workers: { threads: options.workers ?? defaultThreads(), queue: options.queue },
    log,
    shutdown: { ...stopSignals(), delayMs },
  });
  return EXIT.passed;
}
