// A stand-in for an API server on loopback: paged lists, watches and single objects. test/cluster has the real one.
import { once } from "node:events";
import http from "node:http";
import https from "node:https";
import { onTestFinished } from "vitest";

const pluralOf = ({ kind }) => (kind === "Policy" ? "policies" : `${kind.toLowerCase()}s`);
const keyOf = (object) => `${pluralOf(object)}/${object.metadata.namespace ?? ""}/${object.metadata.name}`;

/** Only custom resources name their kind inside a list. */
function asListItem({ apiVersion, kind, ...rest }) {
  return apiVersion.includes("oam.dev") ? { apiVersion, kind, ...rest } : rest;
}

/** Answers with a Status object, as the API server does for every failure. */
export function fail(reply, code, message, headers = {}) {
  reply.writeHead(code, headers).end(JSON.stringify({ kind: "Status", status: "Failure", code, message }));
  return true;
}

/** Listens on loopback until the test ends, and gives the port. */
export async function listen(server) {
  const sockets = new Set();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return server.address().port;
}

export class ApiServer {
  requests = [];
  /** Sees each request first, and returns true if it has answered. */
  intercept = () => false;
  gitVersion = "v1.36.3";
  #objects = new Map();
  #events = [];
  #watches = new Map();

  /** With `tls`, the options of an HTTPS server. */
  static async start(objects = [], tls = undefined) {
    const api = new ApiServer();
    for (const object of objects) api.put(object);
    const handle = (request, reply) => api.#handle(request, reply);
    api.port = await listen(tls ? https.createServer(tls, handle) : http.createServer(handle));
    api.url = `${tls ? "https" : "http"}://127.0.0.1:${api.port}`;
    return api;
  }

  put(object) {
    const stored = { ...object, metadata: { ...object.metadata, resourceVersion: `${this.#events.length + 1}` } };
    this.#announce(this.#objects.has(keyOf(object)) ? "MODIFIED" : "ADDED", stored);
    this.#objects.set(keyOf(object), stored);
  }

  remove(object) {
    this.#announce("DELETED", this.#objects.get(keyOf(object)));
    this.#objects.delete(keyOf(object));
  }

  kubeconfig({ cluster = {}, user = {}, context = {} } = {}) {
    return JSON.stringify({
      "current-context": "test",
      clusters: [{ name: "test", cluster: { server: this.url, ...cluster } }],
      users: [{ name: "test", user }],
      contexts: [{ name: "test", context: { cluster: "test", user: "test", ...context } }],
    });
  }

  #announce(type, object) {
    this.#events.push({ type, object });
    for (const [reply, plural] of this.#watches) {
      if (plural === pluralOf(object) && !reply.writableEnded) reply.write(`${JSON.stringify({ type, object })}\n`);
    }
  }

  #handle(request, reply) {
    const { pathname, searchParams: query } = new URL(request.url, this.url);
    const [, namespace, plural, name] =
      /\/(?:api|apis\/[^/]+)\/[^/]+(?:\/namespaces\/([^/]+))?\/([^/]+)(?:\/([^/]+))?$/.exec(pathname) ?? [];
    this.requests.push(Object.assign(request, { pathname, query, plural }));
    if (this.intercept(request, reply)) return;
    const send = (body) => reply.end(JSON.stringify(body));
    if (pathname.endsWith("/version")) return send({ gitVersion: this.gitVersion });
    if (query.has("watch")) {
      this.#watches.set(reply, plural);
      reply.on("close", () => this.#watches.delete(reply)).flushHeaders();
      setTimeout(() => reply.end(), query.get("timeoutSeconds") * 1000).unref();
      const missed = this.#events.slice(Number(query.get("resourceVersion")));
      for (const event of missed) if (pluralOf(event.object) === plural) reply.write(`${JSON.stringify(event)}\n`);
      return;
    }
    if (name) {
      const object = this.#objects.get(`${plural}/${namespace ?? ""}/${name}`);
      return object ? send(object) : fail(reply, 404, `${plural} "${name}" not found`);
    }
    const prefix = namespace ? `${plural}/${namespace}/` : `${plural}/`;
    const [label, value] = query.get("labelSelector")?.split("=") ?? [];
    const all = [...this.#objects]
      .filter(([key, { metadata }]) => key.startsWith(prefix) && (!label || metadata.labels?.[label] === value))
      .map(([, object]) => asListItem(object));
    const start = Number(query.get("continue"));
    const end = start + Number(query.get("limit") ?? all.length);
    const metadata = { resourceVersion: `${this.#events.length}`, continue: end < all.length ? `${end}` : "" };
    send({ metadata, items: all.slice(start, end) });
  }
}
