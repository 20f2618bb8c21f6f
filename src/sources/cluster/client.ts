import type http from "node:http";
import { buffer } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { gunzipSync } from "node:zlib";
import type { Data, DataObject } from "../../base/data.js";
import { codeOf, UserError } from "../../base/errors.js";
import { type Credential, Credentials, impersonationHeaders } from "./credentials.js";
import { parseObject } from "./json.js";
import { type Context, loadContext } from "./kubeconfig.js";
import { type Request, Transport } from "./transport.js";

/** The API server could not be reached, or answered with the HTTP `status` and, as a rule, a Status object. */
export class ClusterError extends UserError {
  constructor(
    message: string,
    readonly status?: number,
    readonly reply?: DataObject,
  ) {
    super(message);
  }
}

export function hasStatus(error: unknown, status: number): error is ClusterError {
  return error instanceof ClusterError && error.status === status;
}

export interface Call {
  readonly method?: "POST" | "PUT" | "PATCH" | "DELETE";
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly body?: Data;
  /** By default JSON, or a strategic merge patch for PATCH. */
  readonly contentType?: string;
  /** By default JSON. */
  readonly accept?: string;
  readonly signal?: AbortSignal;
  /** How long the API server may send nothing before the connection counts as dead. */
  readonly idleMs?: number;
  /** Gets each warning that the API server, or a webhook behind it, adds to the reply. */
  readonly warn?: (text: string) => void;
}

export interface Page {
  readonly items: DataObject[];
  readonly resourceVersion: string;
  /** The list expired while it was being read. This page begins it again, so the earlier ones do not count. */
  readonly isRestart: boolean;
}

const DEFAULT_IDLE_MS = 20_000;
const PAGE_SIZE = 200;
/** As many as kubectl makes. */
const RETRIES = 10;
const LONGEST_PAUSE_SECONDS = 60;

/** How long a busy server asks us to wait, if it does. */
function pauseAskedBy({ statusCode = 0, headers }: http.IncomingMessage): number | undefined {
  const seconds = headers["retry-after"] ?? "";
  const isAsked = (statusCode === 429 || statusCode >= 500) && /^\d+$/.test(seconds);
  return isAsked ? Math.min(Number(seconds), LONGEST_PAUSE_SECONDS) * 1000 : undefined;
}

async function bodyOf(reply: http.IncomingMessage): Promise<string> {
  const bytes = await buffer(reply);
  return (reply.headers["content-encoding"] === "gzip" ? gunzipSync(bytes) : bytes).toString();
}

/** Each is written as `299 - "text"`. */
function warningsOf({ headersDistinct }: http.IncomingMessage): string[] {
  const quoted = (headersDistinct.warning ?? []).flatMap((line) => [...line.matchAll(/299 \S+ "((?:[^"\\]|\\.)*)"/g)]);
  return quoted.map(([, inner]) => Buffer.from(inner.replace(/\\(.)/g, "$1"), "latin1").toString());
}

/** JSON to and from one API server. Unlike the Kubernetes client library, it tells a dead watch from a quiet one. */
export class ClusterClient {
  readonly server: string;
  /** The namespace of the current context, or of the pod. */
  readonly namespace: string;
  private readonly transport: Transport;
  private readonly credentials: Credentials | undefined;
  private readonly headers: http.OutgoingHttpHeaders;
  private readonly compression: http.OutgoingHttpHeaders;

  private constructor(context: Context) {
    this.transport = new Transport(context.cluster, context.user);
    const { server, carriesCredentials } = this.transport;
    this.server = server.origin + server.pathname.replace(/\/$/, "");
    this.namespace = context.namespace;
    this.credentials = carriesCredentials ? new Credentials(context) : undefined;
    this.headers = { accept: "application/json", "user-agent": "velagate", ...impersonationHeaders(context.user) };
    this.compression = context.cluster.fields["disable-compression"] === true ? {} : { "accept-encoding": "gzip" };
  }

  /** Uses the current context of `kubeconfig`, or without one the service account of the pod. Sends nothing yet. */
  static async connect(kubeconfig: string | readonly string[] | undefined): Promise<ClusterClient> {
    return new ClusterClient(loadContext([kubeconfig ?? []].flat()));
  }

  async call(path: string, call: Call = {}): Promise<DataObject> {
    const reply = await this.open(path, call, this.compression);
    const body = await bodyOf(reply).catch((error) => {
      throw this.unreachable(error);
    });
    return this.parse(body);
  }

  /** The object at `path`, or `undefined` if there is none. */
  async find(path: string, call: Call = {}): Promise<DataObject | undefined> {
    try {
      return await this.call(path, call);
    } catch (error) {
      if (hasStatus(error, 404)) return undefined;
      throw error;
    }
  }

  async *pages(path: string, call: Call = {}, size: number = PAGE_SIZE): AsyncGenerator<Page> {
    let next: string | undefined;
    let limit: string | undefined = `${size}`;
    let hasExpired = false;
    do {
      let isRestart = false;
      const read = (token?: string): Promise<DataObject> =>
        this.call(path, { ...call, query: { ...call.query, limit, continue: token } });
      const list = await read(next).catch((error) => {
        if (!next || !hasStatus(error, 410)) throw error;
        // A list that expires twice is asked for in one piece, which cannot expire.
        if (hasExpired) limit = undefined;
        [hasExpired, isRestart] = [true, true];
        return read();
      });
      const { continue: token, resourceVersion = "" } = (list.metadata ?? {}) as Record<string, string | undefined>;
      yield { items: (list.items ?? []) as DataObject[], resourceVersion, isRestart };
      next = token;
    } while (next);
  }

  /** The objects of a reply that holds one on each line, as a watch does. */
  async *stream(path: string, call: Call): AsyncGenerator<DataObject> {
    const reply = (await this.open(path, call)).setEncoding("utf8");
    let pending = "";
    try {
      for await (const chunk of reply as AsyncIterable<string>) {
        const lines = chunk.split("\n");
        lines[0] = pending + lines[0];
        pending = lines.pop() ?? "";
        for (const line of lines) if (line !== "") yield this.parse(line);
      }
    } catch (error) {
      throw this.unreachable(error);
    }
  }

  private async open(path: string, call: Call, headers: http.OutgoingHttpHeaders = {}): Promise<http.IncomingMessage> {
    const request = this.requestFor(path, call, headers);
    const reply = await this.exchange(request).catch((error) => {
      throw this.unreachable(error);
    });
    if (call.warn) for (const warning of warningsOf(reply)) call.warn(warning);
    const status = reply.statusCode ?? 0;
    if (status >= 200 && status < 300) return reply;
    const body = await bodyOf(reply).catch(() => "");
    const failure = parseObject(body);
    const cause = typeof failure?.message === "string" ? failure.message : body.trim().slice(0, 200);
    throw new ClusterError(`${this.server} answered ${status} to ${request.method} ${path}: ${cause}`, status, failure);
  }

  private requestFor(path: string, call: Call, more: http.OutgoingHttpHeaders): Request {
    const { method = "GET", query = {}, body, signal, idleMs = DEFAULT_IDLE_MS } = call;
    const url = new URL(this.server + path);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, value);
    const json = body === undefined ? undefined : JSON.stringify(body);
    const headers = {
      ...this.headers,
      ...more,
      ...(call.accept && { accept: call.accept }),
      "content-type": call.contentType ?? `application/${method === "PATCH" ? "strategic-merge-patch+" : ""}json`,
      ...(json && { "content-length": Buffer.byteLength(json) }),
    };
    return { method, url, headers, body: json, signal, idleMs };
  }

  /** Tries again while the server asks for patience, and once with a new credential after a 401. */
  private async exchange(request: Request): Promise<http.IncomingMessage> {
    let mayRenew = true;
    for (let retries = 0; ; retries++) {
      const credential = (await this.credentials?.current()) ?? {};
      const reply = await this.send(request, credential);
      let pauseMs = pauseAskedBy(reply);
      if (reply.statusCode === 401 && mayRenew) {
        this.credentials?.reject(credential);
        [mayRenew, pauseMs] = [false, 0];
      }
      if (pauseMs === undefined || retries === RETRIES) return reply;
      reply.resume();
      await sleep(pauseMs, undefined, { signal: request.signal });
    }
  }

  /** A read that meets a connection which the other side has just closed is safe to repeat. */
  private send(request: Request, credential: Credential): Promise<http.IncomingMessage> {
    return this.transport.send(request, credential).catch((error) => {
      if (request.method !== "GET" || codeOf(error) !== "ECONNRESET") throw error;
      this.transport.dropConnections();
      return this.transport.send(request, credential);
    });
  }

  private parse(body: string): DataObject {
    const value = parseObject(body);
    if (value === undefined) throw new ClusterError(`${this.server} did not answer as a Kubernetes API server does`);
    return value;
  }

  private unreachable(error: unknown): UserError {
    if (error instanceof UserError) return error;
    this.transport.dropConnections();
    const { message, code } = error as NodeJS.ErrnoException;
    return new ClusterError(`cannot reach the API server at ${this.server}: ${message || code}`);
  }
}
