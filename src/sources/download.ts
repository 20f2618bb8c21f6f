import { STATUS_CODES } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { type Dispatcher, EnvHttpProxyAgent, request } from "undici";
import { reasonOf, UserError } from "../base/errors.js";

const ATTEMPTS = 4;
const FIRST_PAUSE_MS = 250;
const LONGEST_PAUSE_MS = 10_000;
const IDLE_MS = 30_000;
const MAX_REDIRECTS = 10;
const REDIRECTS = [301, 302, 303, 307, 308];
/** The index of a large repository has some tens of megabytes. */
export const MAX_DOWNLOAD_SIZE = 128 * 1024 * 1024;

export interface DownloadListener {
  progress(received: number, total: number | undefined): void;
  retry(reason: string): void;
}

/** A failure, and how long to wait before another attempt if that may help. */
class Failure extends Error {
  constructor(
    message: string,
    readonly pauseMs?: number,
  ) {
    super(message);
  }
}

/** A URL as it may be shown. Its query may be a token. */
export function withoutCredentials(url: URL): string {
  return url.origin === "null" ? `${url.protocol}//${url.host}${url.pathname}` : url.origin + url.pathname;
}

function failureOf({ statusCode, headers }: Dispatcher.ResponseData): Failure {
  const mayPass = statusCode >= 500 || statusCode === 408 || statusCode === 429;
  const after = String(headers["retry-after"]);
  // A date is by the server's clock.
  const now = Date.parse(String(headers.date)) || Date.now();
  const askedMs = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - now || 0;
  const message = `the server answered ${statusCode} ${STATUS_CODES[statusCode] ?? ""}`.trim();
  return new Failure(message, mayPass ? Math.min(askedMs, LONGEST_PAUSE_MS) : undefined);
}

async function readBody({ headers, body }: Dispatcher.ResponseData, listener: DownloadListener): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  let received = 0;
  for await (const chunk of body) {
    chunks.push(chunk);
    received += chunk.length;
    if (received > MAX_DOWNLOAD_SIZE) throw new Failure(`it is larger than ${MAX_DOWNLOAD_SIZE >> 20} MiB`);
    listener.progress(received, Number(headers["content-length"]) || undefined);
  }
  return Buffer.concat(chunks);
}

/** The body, or where the server redirects to. Not `fetch`, which unzips what is labelled as gzip and so spoils its digest. */
async function get(url: URL, headers: Record<string, string>, listener: DownloadListener): Promise<Buffer | URL> {
  const dispatcher = new EnvHttpProxyAgent({
    headersTimeout: IDLE_MS,
    bodyTimeout: IDLE_MS,
    proxyTunnel: url.protocol === "https:",
  });
  try {
    const response = await request(url.origin + url.pathname + url.search, { dispatcher, headers });
    if (response.statusCode === 200) return await readBody(response, listener);
    await response.body.dump();
    const { location } = response.headers;
    const next = REDIRECTS.includes(response.statusCode) && location ? URL.parse(String(location), url.href) : null;
    if (next && /^https?:$/.test(next.protocol)) return next;
    throw failureOf(response);
  } finally {
    await dispatcher.destroy();
  }
}

async function attempt(first: URL, listener: DownloadListener, more: Record<string, string>): Promise<Buffer> {
  const credentials = Buffer.from(decodeURIComponent(`${first.username}:${first.password}`)).toString("base64");
  for (let url = first, count = 0; count <= MAX_REDIRECTS; count++) {
    const headers: Record<string, string> = { "user-agent": "velagate", ...more };
    if (first.username && url.origin === first.origin) headers.authorization = `Basic ${credentials}`;
    const answer = await get(url, headers, listener);
    if (!(answer instanceof URL)) return answer;
    url = answer;
  }
  throw new Failure(`it is redirected more than ${MAX_REDIRECTS} times`);
}

/**
 * The bytes as they were sent. It follows redirects, goes through the proxy that the environment names, and tries
 * again after a passing failure.
 */
export async function download(
  url: URL,
  listener: DownloadListener,
  headers: Record<string, string> = {},
): Promise<Buffer> {
  for (let count = 1; ; count++) {
    try {
      return await attempt(url, listener, headers);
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
