import { setTimeout as sleep } from "node:timers/promises";
import { EnvHttpProxyAgent, fetch, type Response } from "undici";
import { reasonOf, UserError } from "../base/errors.js";

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;
const IDLE_MS = 30_000;
/** The index of a large repository has some tens of megabytes. */
const MAX_DOWNLOAD_SIZE = 128 * 1024 * 1024;

export interface DownloadListener {
  progress(received: number, total: number | undefined): void;
  retry(reason: string): void;
}

/** A failure, and how long to wait before another attempt if that may help. */
class Failure extends Error {
  constructor(
    message: string,
    readonly pauseMs: number | undefined,
  ) {
    super(message);
  }
}

/** A URL as it may be shown and fetched. */
export function withoutCredentials(url: URL): string {
  return Object.assign(new URL(url), { username: "", password: "" }).href;
}

function failureOf(response: Response): Failure {
  const mayPass = response.status >= 500 || response.status === 408 || response.status === 429;
  const asked = Math.min(Number(response.headers.get("retry-after")) * 1000 || 0, LONGEST_PAUSE_MS);
  return new Failure(
    `the server answered ${response.status} ${response.statusText}`.trim(),
    mayPass ? asked : undefined,
  );
}

async function attempt(url: URL, listener: DownloadListener): Promise<Buffer> {
  const dispatcher = new EnvHttpProxyAgent({
    headersTimeout: IDLE_MS,
    bodyTimeout: IDLE_MS,
    proxyTunnel: url.protocol === "https:",
  });
  const headers: Record<string, string> = { "user-agent": "velagate" };
  if (url.username)
    headers.authorization = `Basic ${Buffer.from(decodeURIComponent(`${url.username}:${url.password}`)).toString("base64")}`;
  try {
    const response = await fetch(withoutCredentials(url), { dispatcher, headers });
    if (!response.ok) throw failureOf(response);
    const total = response.headers.has("content-encoding") ? undefined : Number(response.headers.get("content-length"));
    const chunks: Uint8Array[] = [];
    let received = 0;
    for await (const chunk of response.body ?? []) {
      chunks.push(chunk);
      received += chunk.length;
      if (received > MAX_DOWNLOAD_SIZE)
        throw new Failure(`it is larger than ${MAX_DOWNLOAD_SIZE >> 20} MiB`, undefined);
      listener.progress(received, total || undefined);
    }
    return Buffer.concat(chunks);
  } finally {
    await dispatcher.destroy();
  }
}

/** Follows redirects, goes through the proxy that the environment names, and tries again after a passing failure. */
export async function download(url: URL, listener: DownloadListener): Promise<Buffer> {
  for (let count = 1; ; count++) {
    try {
      return await attempt(url, listener);
    } catch (error) {
      const { message, pauseMs } =
        error instanceof Failure ? error : new Failure(reasonOf((error as Error).cause ?? error), 0);
      if (pauseMs === undefined || count === ATTEMPTS) {
        const help = "check the address, the network and HTTPS_PROXY; or give the definitions with -d";
        throw new UserError(`cannot download ${withoutCredentials(url)}: ${message}`, help);
      }
      listener.retry(message);
      await sleep(Math.max(pauseMs, FIRST_PAUSE_MS * 2 ** (count - 1)));
    }
  }
}
