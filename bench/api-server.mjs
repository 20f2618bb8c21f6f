// As much of a Kubernetes API server as it takes to list definitions and to watch them change, on loopback.
import { once } from "node:events";
import fs from "node:fs";
import http from "node:http";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { scratch } from "./support.mjs";

const pluralOf = ({ kind }) => `${kind.toLowerCase()}s`;

export async function startApiServer(resources) {
  let version = 1;
  const watches = new Map();
  const stamped = (resource) => ({
    ...resource,
    metadata: { ...resource.metadata, namespace: "vela-system", resourceVersion: `${version}` },
  });
  const server = http.createServer((request, reply) => {
    const { pathname, searchParams } = new URL(request.url, "http://127.0.0.1");
    const plural = path.posix.basename(pathname);
    if (searchParams.has("watch")) {
      watches.set(reply, plural);
      reply.on("close", () => watches.delete(reply)).flushHeaders();
    } else if (plural === "version") reply.end(JSON.stringify({ gitVersion: "v1.36.0" }));
    else if (/\/namespaces\/[^/]+\/[^/]+\/./.test(pathname)) reply.writeHead(404).end("{}");
    else {
      const all = resources.filter((resource) => pluralOf(resource) === plural);
      const start = Number(searchParams.get("continue"));
      const end = start + Number(searchParams.get("limit") ?? all.length);
      const metadata = { resourceVersion: `${version}`, continue: end < all.length ? `${end}` : "" };
      const body = JSON.stringify({ metadata, items: all.slice(start, end).map(stamped) });
      // The real one compresses a list above 128 KB, at the fastest level.
      if (body.length < 128 * 1024) reply.end(body);
      else reply.writeHead(200, { "content-encoding": "gzip" }).end(gzipSync(body, { level: 1 }));
    }
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  const kubeconfig = path.join(scratch(), "kubeconfig");
  const cluster = { server: `http://127.0.0.1:${server.address().port}`, "insecure-skip-tls-verify": true };
  const settings = {
    apiVersion: "v1",
    kind: "Config",
    clusters: [{ name: "bench", cluster }],
    users: [{ name: "bench", user: {} }],
    contexts: [{ name: "bench", context: { cluster: "bench", user: "bench" } }],
    "current-context": "bench",
  };
  fs.writeFileSync(kubeconfig, JSON.stringify(settings));

  return {
    kubeconfig,
    /** Tells the watches of a change, and says whether any heard. */
    change(resource) {
      version++;
      const listeners = [...watches].filter(([, plural]) => plural === pluralOf(resource));
      for (const [reply] of listeners)
        reply.write(`${JSON.stringify({ type: "MODIFIED", object: stamped(resource) })}\n`);
      return listeners.length > 0;
    },
    stop() {
      server.closeAllConnections();
      server.close();
    },
  };
}
