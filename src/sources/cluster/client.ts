import http from "node:http";
import https from "node:https";
import { text } from "node:stream/consumers";
import type { KubeConfig } from "@kubernetes/client-node";
import { type Data, type DataObject, isDataObject } from "../../base/data.js";
import { UserError } from "../../base/errors.js";
import { loadKubeconfig } from "./kubeconfig.js";

/** The API server could not be reached, or answered with the HTTP `status`. */
export class ClusterError extends UserError {
  constructor(
    message: string,
    readonly status?: number,
  ) {
    super(message);
  }
}

export function hasStatus(error: unknown, status: number): boolean {
  return error instanceof ClusterError && error.status === status;
}

export interface Call {
  readonly method?: "POST" | "PUT" | "PATCH";
  readonly query?: Readonly<Record<string, string | undefined>>;
  readonly body?: Data;
  readonly signal?: AbortSignal;
  /** How long the API server may send nothing before the connection counts as dead. */
  readonly idleMs?: number;
}

export interface Page {
  readonly items: DataObject[];
  readonly resourceVersion: string;
}

const DEFAULT_IDLE_MS = 20_000;
const PAGE_SIZE = "200";

/**
 * JSON over HTTPS to one API server. The Kubernetes client library supplies the address, credentials and proxy.
 * Its own requests and watches cannot tell a silent connection from a quiet one, so they are made here.
 */
export class ClusterClient {
  private agent: http.Agent | undefined;

  private constructor(
    private readonly config: KubeConfig,
    readonly server: string,
  ) {}

  /** Uses the current context of `kubeconfig`, or without one the service account of the pod. Sends nothing yet. */
  static async connect(kubeconfig: string | readonly string[] | undefined): Promise<ClusterClient> {
    const config = await loadKubeconfig([kubeconfig ?? []].flat());
    const server = config.getCurrentCluster()?.server;
    if (server === undefined || !URL.canParse(server)) {
      throw new ClusterError(`the kubeconfig ${kubeconfig} has no current context that names a server`);
    }
    return new ClusterClient(config, server.replace(/\/$/, ""));
  }

  /** The namespace of the current context, or of the pod. */
  get namespace(): string {
    return this.config.getContextObject(this.config.getCurrentContext())?.namespace ?? "default";
  }

  async call(path: string, call: Call = {}): Promise<DataObject> {
    const reply = await this.open(path, call);
    const body = await text(reply).catch((error) => {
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

  async *pages(path: string, call: Call = {}): AsyncGenerator<Page> {
    let next: string | undefined;
    do {
      const list = await this.call(path, { ...call, query: { ...call.query, limit: PAGE_SIZE, continue: next } });
      const metadata = (list.metadata ?? {}) as { continue?: string; resourceVersion?: string };
      yield { items: (list.items ?? []) as DataObject[], resourceVersion: metadata.resourceVersion ?? "" };
      next = metadata.continue;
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

  private async open(path: string, call: Call): Promise<http.IncomingMessage> {
    const { method = "GET", query = {}, body, signal, idleMs = DEFAULT_IDLE_MS } = call;
    const url = new URL(this.server + path);
    for (const [name, value] of Object.entries(query)) if (value !== undefined) url.searchParams.set(name, value);
    const contentType = method === "PATCH" ? "application/strategic-merge-patch+json" : "application/json";
    const headers = { accept: "application/json", "content-type": contentType, "user-agent": "velagate" };
    const options: https.RequestOptions = { method, headers, signal };
    let reply: http.IncomingMessage | undefined;
    try {
      await this.config.applyToHTTPSOptions(options);
      this.agent ??= Object.assign(options.agent as http.Agent, { keepAlive: true });
      reply = await new Promise<http.IncomingMessage>((resolve, reject) => {
        const transport = url.protocol === "http:" ? http : https;
        const request = transport.request(url, { ...options, agent: this.agent, timeout: idleMs }, resolve);
        request.on("timeout", () => (reply ?? request).destroy(new Error(`it sent nothing for ${idleMs} ms`)));
        request.on("error", reject).end(body === undefined ? undefined : JSON.stringify(body));
      });
    } catch (error) {
      throw this.unreachable(error);
    }
    const status = reply.statusCode ?? 0;
    if (status >= 200 && status < 300) return reply;
    // An exec plugin may have renewed the client certificate that the agent holds.
    if (status === 401) this.dropConnections();
    const cause = causeOfFailure(await text(reply).catch(() => ""));
    throw new ClusterError(`${this.server} answered ${status} to ${method} ${path}: ${cause}`, status);
  }

  private parse(body: string): DataObject {
    const value = parseObject(body);
    if (value === undefined) throw new ClusterError(`${this.server} did not answer as a Kubernetes API server does`);
    return value;
  }

  private unreachable(error: unknown): ClusterError {
    if (error instanceof ClusterError) return error;
    this.dropConnections();
    const { message, code } = error as NodeJS.ErrnoException;
    return new ClusterError(`cannot reach the API server at ${this.server}: ${message || code}`);
  }

  /** When one connection has died unnoticed, the idle ones beside it probably have too. */
  private dropConnections(): void {
    if (this.agent === undefined) return;
    Object.assign(this.agent, { keepAlive: false });
    for (const socket of Object.values(this.agent.freeSockets).flat()) socket?.destroy();
    this.agent = undefined;
  }
}

function parseObject(body: string): DataObject | undefined {
  try {
    const value: unknown = JSON.parse(body);
    return isDataObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

function causeOfFailure(body: string): string {
  const message = parseObject(body)?.message;
  return typeof message === "string" ? message : body.trim().slice(0, 200);
}
