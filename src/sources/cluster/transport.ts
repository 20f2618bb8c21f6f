// One HTTP exchange with an API server: TLS, the proxy and kept connections.
import http from "node:http";
import https from "node:https";
import tls from "node:tls";
import type { Credential } from "./credentials.js";
import type { Entry } from "./kubeconfig.js";
import { hostOf, parseProxy, proxyFromEnvironment } from "./proxy.js";

export interface Request {
  readonly method: string;
  readonly url: URL;
  readonly headers: http.OutgoingHttpHeaders;
  readonly body: string | undefined;
  readonly signal: AbortSignal | undefined;
  readonly idleMs: number;
}

/** A server may be written as `host:port`. kubectl then uses TLS if the kubeconfig has any setting for it. */
function serverOf(cluster: Entry, user: Entry): URL {
  const server = cluster.text("server");
  if (server === undefined) throw cluster.fault("it has no server");
  const fields = { ...cluster.fields, ...user.fields };
  const tlsKeys = /^(certificate-authority|client-certificate|insecure-skip-tls-verify)/;
  const hasTls = Object.keys(fields).some((key) => tlsKeys.test(key) && fields[key]);
  const address = server.includes("://") ? server : `${hasTls ? "https" : "http"}://${server}`;
  if (/^https?:/i.test(address) && URL.canParse(address)) return new URL(address);
  throw cluster.fault("its server is neither an http or https URL nor a host with a port");
}

export class Transport {
  readonly server: URL;
  /** kubectl sends no credentials in the clear. `insecure-skip-tls-verify` is taken as leave to do so. */
  readonly carriesCredentials: boolean;
  private readonly proxy: URL | undefined;
  private readonly trust: tls.ConnectionOptions;
  private agent: Promise<http.Agent> | undefined;

  constructor(cluster: Entry, user: Entry) {
    this.server = serverOf(cluster, user);
    const isSecure = this.server.protocol === "https:";
    const isUnverified = cluster.fields["insecure-skip-tls-verify"] === true;
    this.carriesCredentials = isSecure || isUnverified;
    const proxy = cluster.text("proxy-url");
    this.proxy = proxy ? parseProxy(proxy, "the kubeconfig's proxy-url") : proxyFromEnvironment(this.server);
    const servername = cluster.text("tls-server-name");
    this.trust = {
      ca: isSecure ? cluster.bytes("certificate-authority") : undefined,
      rejectUnauthorized: !isUnverified,
      ...(servername && { servername }),
    };
    // Through a SOCKS proxy, Node would hold the certificate of an IP address to the name of the proxy.
    if (this.proxy?.protocol.startsWith("socks")) {
      const name = servername ?? hostOf(this.server);
      this.trust.checkServerIdentity = (_, certificate) => tls.checkServerIdentity(name, certificate);
    }
  }

  /** Resolves when the reply's headers are in. A reply that falls silent for `idleMs` ends with an error. */
  async send(request: Request, { authorization, cert, key }: Credential): Promise<http.IncomingMessage> {
    const { method, body, signal, idleMs } = request;
    const { url, options } = this.firstHop(request.url);
    const headers = { ...request.headers, ...options.headers, ...(authorization && { authorization }) };
    this.agent ??= this.createAgent();
    const settings = { ...options, method, headers, signal, cert, key, agent: await this.agent, timeout: idleMs };
    return new Promise((resolve, reject) => {
      let reply: http.IncomingMessage | undefined;
      const outgoing = (url.protocol === "http:" ? http : https).request(url, settings, (incoming) => {
        reply = incoming;
        resolve(incoming);
      });
      outgoing.on("timeout", () => (reply ?? outgoing).destroy(new Error(`it sent nothing for ${idleMs} ms`)));
      outgoing.on("error", reject).end(body);
    });
  }

  /** When one connection has died unnoticed, the idle ones beside it probably have too. */
  dropConnections(): void {
    const close = (agent: http.Agent): void => {
      Object.assign(agent, { keepAlive: false });
      for (const socket of Object.values(agent.freeSockets).flat()) socket?.destroy();
    };
    this.agent?.then(close, () => {});
    this.agent = undefined;
  }

  /** Plain HTTP goes to an HTTP proxy as it is. Everything else goes through a tunnel, which the agent opens. */
  private get forwardingProxy(): URL | undefined {
    return this.server.protocol === "http:" && this.proxy?.protocol.startsWith("http") ? this.proxy : undefined;
  }

  private firstHop(url: URL): { url: URL; options: https.RequestOptions } {
    const proxy = this.forwardingProxy;
    if (proxy === undefined) return { url, options: this.trust };
    const login = Buffer.from(decodeURIComponent(`${proxy.username}:${proxy.password}`)).toString("base64");
    const headers = { host: url.host, ...(proxy.username && { "proxy-authorization": `Basic ${login}` }) };
    return { url: new URL(proxy.origin), options: { path: url.href, headers } };
  }

  private async createAgent(): Promise<http.Agent> {
    const { proxy, forwardingProxy, server } = this;
    const options = { keepAlive: true };
    if (proxy === undefined || forwardingProxy) {
      return (forwardingProxy ?? server).protocol === "http:" ? new http.Agent(options) : new https.Agent(options);
    }
    if (proxy.protocol.startsWith("http")) return new (await import("hpagent")).HttpsProxyAgent({ ...options, proxy });
    // Go leaves it to a socks5 proxy to resolve the server's name, which this library calls socks5h.
    const { SocksProxyAgent } = await import("socks-proxy-agent");
    return new SocksProxyAgent(proxy.href.replace(/^socks5:/, "socks5h:"), options);
  }
}
