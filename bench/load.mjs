import { execFileSync } from "node:child_process";
import fs from "node:fs";
import https from "node:https";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { admissionReview, WebhookProcess } from "../scripts/webhook-process.mjs";
import { quantile, scratch } from "./support.mjs";

/** Posts reviews over kept connections. It shares the machine with the server, so it is kept lean. */
export class Client {
  constructor(url, caFile) {
    const { hostname, port, pathname } = new URL(url);
    const agent = new https.Agent({ keepAlive: true, ca: fs.readFileSync(caFile) });
    const headers = { "content-type": "application/json" };
    this.options = { host: hostname.replace(/^\[|\]$/g, ""), port, path: pathname, method: "POST", headers, agent };
  }

  /** The reply's `response`, which an HTTP error lacks, and how long it took. */
  review(object) {
    const resource = { group: "core.oam.dev", version: "v1beta1", resource: "applications" };
    const body = JSON.stringify(admissionReview(object, null, { resource }));
    const started = performance.now();
    return new Promise((resolve, reject) => {
      const request = https.request(this.options, (reply) => {
        const chunks = [];
        reply.on("data", (chunk) => chunks.push(chunk)).on("error", reject);
        reply.on("end", () => {
          const ms = performance.now() - started;
          resolve({ ms, response: reply.statusCode === 200 ? JSON.parse(Buffer.concat(chunks)).response : undefined });
        });
      });
      request.on("error", reject).end(body);
    });
  }

  close() {
    this.options.agent.destroy();
  }
}

let sent = 0;

/** Sends `make(n)` for `seconds`, or `count` times. `isAllowed(n)` is the right verdict. */
export async function load(
  client,
  make,
  { connections, seconds = Infinity, count = Infinity, isAllowed = () => true },
) {
  const latencies = [];
  const [started, last] = [performance.now(), sent + count];
  let wrong = 0;
  async function connection() {
    while (sent < last && performance.now() - started < seconds * 1000) {
      const n = sent++;
      const { ms, response } = await client.review(make(n));
      latencies.push(ms);
      if (response?.allowed !== isAllowed(n)) wrong++;
    }
  }
  await Promise.all(Array.from({ length: connections }, connection));
  const perSecond = latencies.length / ((performance.now() - started) / 1000);
  return { count: latencies.length, perSecond, p50: quantile(latencies, 0.5), p99: quantile(latencies, 0.99), wrong };
}

/** A ready server and a client for it. `command` replaces `velagate serve`. */
export async function startWebhook(args, { certs = scratch(), command } = {}) {
  const server = new WebhookProcess(command ? args : [...args, "--cert-dir", certs, "--no-config"], { command });
  await server.listening;
  const caFile = path.join(certs, "ca.crt");
  server.tls = { ca: fs.readFileSync(caFile) };
  for (let tries = 0; (await server.send("/readyz")).status !== 200; tries++) {
    if (tries === 300) throw new Error(`the webhook did not become ready: ${JSON.stringify(server.log.at(-1))}`);
    await sleep(100);
  }
  const client = new Client(`${server.url}/validate`, caFile);
  return {
    client,
    certs,
    server,
    megabytes: () => (Number(execFileSync("ps", ["-o", "rss=", "-p", `${server.child.pid}`])) * 1024) / 1e6,
    stop() {
      client.close();
      return server.stop();
    },
  };
}
