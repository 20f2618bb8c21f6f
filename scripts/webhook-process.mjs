// Runs `velagate serve` on loopback and talks to it as an API server would. For the demo and the tests.
import { spawn } from "node:child_process";
import { once } from "node:events";
import https from "node:https";
import path from "node:path";
import { createInterface } from "node:readline";
import { text } from "node:stream/consumers";

export const PROGRAM = [process.execPath, path.join(import.meta.dirname, "../dist/cli.js")];

const running = new Set();
process.on("exit", () => {
  for (const child of running) child.kill("SIGKILL");
});

export function admissionReview(object, oldObject = null, request = {}) {
  const { apiVersion, kind, metadata } = object ?? oldObject;
  const [group, version] = apiVersion.split("/");
  return {
    apiVersion: "admission.k8s.io/v1",
    kind: "AdmissionReview",
    request: {
      uid: crypto.randomUUID(),
      kind: { group, version, kind },
      name: metadata.name,
      namespace: metadata.namespace ?? "default",
      operation: oldObject ? "UPDATE" : "CREATE",
      userInfo: { username: "developer", groups: ["system:authenticated"] },
      object,
      oldObject,
      ...request,
    },
  };
}

/** A GET, or with a body a POST. `options` are those of `https.request`. */
export async function send(url, body, options = {}) {
  const headers = { "content-type": "application/json", ...options.headers };
  const request = https.request(url, { method: body === undefined ? "GET" : "POST", ...options, headers });
  // A server may refuse a body before it is all sent. That error comes after the reply.
  request.on("error", () => {}).end(typeof body === "object" ? JSON.stringify(body) : body);
  const [reply] = await once(request, "response");
  return { status: reply.statusCode, headers: reply.headers, body: await text(reply) };
}

export class WebhookProcess {
  /** The lines of the log, parsed. */
  log = [];
  stderr = "";
  /** Options of `https.request`, which must at least say whom to trust. */
  tls = {};

  /** `args` follow `serve`. */
  constructor(args, { command = [...PROGRAM, "serve"], ...options } = {}) {
    const all = [...command.slice(1), ...args, "--host", "127.0.0.1", "--port", "0"];
    this.child = spawn(command[0], all, { ...options, stdio: ["ignore", "pipe", "pipe"] });
    running.add(this.child);
    this.child.stderr.on("data", (chunk) => {
      this.stderr += chunk;
    });
    /** The exit code. */
    this.exited = once(this.child, "close").then(([code]) => {
      running.delete(this.child);
      return code;
    });
    /** Resolves once `url` is known. */
    this.listening = new Promise((resolve, reject) => {
      createInterface(this.child.stdout).on("line", (line) => {
        const entry = JSON.parse(line);
        this.log.push(entry);
        if (entry.msg !== "listening") return;
        this.url = entry.url;
        resolve(this);
      });
      this.exited.then((code) => reject(new Error(`serve ended with status ${code}: ${this.stderr}`)), reject);
    });
    this.listening.catch(() => {});
  }

  send(route, body, options) {
    return send(this.url + route, body, { ...this.tls, ...options });
  }

  /** The `response` of the reply. */
  async review(object, oldObject, request) {
    const { status, body } = await this.send("/validate", admissionReview(object, oldObject, request));
    if (status !== 200) throw new Error(`HTTP ${status}: ${body}`);
    return JSON.parse(body).response;
  }

  /** The value of one series, such as `velagate_ready`. */
  async metric(series) {
    const lines = (await this.send("/metrics")).body.split("\n");
    return Number(lines.find((line) => line.startsWith(`${series} `))?.slice(series.length) ?? 0);
  }

  stop(signal = "SIGKILL") {
    this.child.kill(signal);
    return this.exited;
  }
}
