// Which proxy stands before an API server, by the rules of Go's x/net/http/httpproxy, which kubectl follows.
import { BlockList, isIP } from "node:net";
import { UserError } from "../../base/errors.js";

const LOOPBACK = ["127.0.0.0/8", "::1"];

export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, "");
}

function isInNetwork(host: string, network: string): boolean {
  const [address, bits] = network.split("/");
  const version = isIP(address);
  const longest = version === 4 ? 32 : 128;
  if (version === 0 || isIP(host) !== version || !(Number(bits ?? 0) <= longest)) return false;
  const family = version === 4 ? "ipv4" : "ipv6";
  const list = new BlockList();
  list.addSubnet(address, /^\d+$/.test(bits ?? "") ? Number(bits) : longest, family);
  return list.check(host, family);
}

/** An entry of NO_PROXY is `*`, a network, an address or a domain. The last two may have a port. */
function isExcluded(host: string, port: string, entry: string): boolean {
  if (entry === "*") return true;
  const [, name = entry, onlyPort = port] = /^\[(.+)\]:(\d+)$/.exec(entry) ?? /^([^:]+):(\d+)$/.exec(entry) ?? [];
  if (onlyPort !== port) return false;
  if (isIP(host)) return isInNetwork(host, name);
  // With a leading dot, a domain stands for its subdomains only.
  const domain = name.replace(/^\*\./, ".");
  return domain.startsWith(".") ? host.endsWith(domain) : host === domain || host.endsWith(`.${domain}`);
}

/** @param source Names the setting in an error, which must not quote a URL that may hold a password. */
export function parseProxy(text: string, source: string): URL {
  const address = text.includes("://") ? text : `http://${text}`;
  if (URL.canParse(address) && /^(https?|socks(4a?|5h?)?):/i.test(address)) return new URL(address);
  throw new UserError(`${source} is not the URL of an http, https or socks5 proxy`);
}

export function proxyFromEnvironment(server: URL, env: NodeJS.ProcessEnv = process.env): URL | undefined {
  const variable = (name: string): string => env[name] || env[name.toLowerCase()] || "";
  const isSecure = server.protocol === "https:";
  const name = isSecure ? "HTTPS_PROXY" : "HTTP_PROXY";
  const [host, port] = [hostOf(server), server.port || (isSecure ? "443" : "80")];
  if (variable(name) === "" || host === "localhost") return undefined;
  const entries = [...LOOPBACK, ...variable("NO_PROXY").split(",")].map((entry) => entry.trim().toLowerCase());
  if (entries.some((entry) => entry !== "" && isExcluded(host, port, entry))) return undefined;
  return parseProxy(variable(name), name);
}
