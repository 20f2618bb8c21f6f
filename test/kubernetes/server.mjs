// A real API server on loopback that judges objects by themselves, and not by what else is in the cluster.
import { spawn } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import fs from "node:fs";
import https from "node:https";
import net from "node:net";
import os from "node:os";
import path from "node:path";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { send } from "../../scripts/webhook-process.mjs";
// This file is left out of the bundle, so its path has to hold from .cache/kubernetes too.
import { tool } from "../../test/cluster/tools.mjs";

const START_MS = 240_000;

/** These read other objects, such as a namespace, a class or a quota. */
const PLUGINS = `ServiceAccount NamespaceLifecycle LimitRanger ResourceQuota Priority RuntimeClass PodSecurity
  PersistentVolumeClaimResize`.split(/\s+/);

const FLAGS = [
  `--disable-admission-plugins=${PLUGINS}`,
  "--allow-privileged",
  "--service-cluster-ip-range=10.96.0.0/16,fd00::/112",
  "--enable-priority-and-fairness=false",
  "--watch-cache=false",
];

async function freePort() {
  const probe = net.createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/** The commands that start a released `kube-apiserver` as test/cluster/tools/apiserver starts its own. */
async function releasedCommands(program, directory, port) {
  const [store, peer] = [`http://127.0.0.1:${await freePort()}`, `http://127.0.0.1:${await freePort()}`];
  const [key, tokens] = ["key.pem", "tokens.csv"].map((name) => path.join(directory, name));
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  fs.writeFileSync(key, privateKey.export({ type: "pkcs1", format: "pem" }));
  fs.writeFileSync(tokens, "admin,admin,1,system:masters\n");
  const flags = (record) => Object.entries(record).map(([name, value]) => `--${name}=${value}`);
  const etcd = flags({
    "data-dir": path.join(directory, "etcd"),
    "listen-client-urls": store,
    "advertise-client-urls": store,
    "listen-peer-urls": peer,
    "unsafe-no-fsync": true,
  });
  const server = flags({
    "etcd-servers": store,
    "bind-address": "127.0.0.1",
    "advertise-address": "127.0.0.1",
    "secure-port": port,
    "endpoint-reconciler-type": "none",
    "cert-dir": directory,
    "token-auth-file": tokens,
    "service-account-issuer": "https://localhost",
    "service-account-key-file": key,
    "service-account-signing-key-file": key,
  });
  return [
    ["etcd", ...etcd],
    [program, ...server],
  ];
}

export class Server {
  #children = [];
  #agent = new https.Agent({ keepAlive: true });
  #awaited = [];

  /**
   * @param program A released `kube-apiserver`, which needs `etcd` on the PATH. The default is that of the cluster tests.
   * @param emulated The minor version that the server is to behave as.
   */
  static async start({ program, emulated }) {
    const server = new Server();
    process.on("exit", () => server.stop());
    await server.#launch(program, emulated ? [...FLAGS, `--emulated-version=1.${emulated}`] : FLAGS);
    server.minor = emulated ?? Number.parseInt((await server.call("GET", "/version")).body.minor, 10);
    return server;
  }

  #spawn([program, ...args], output) {
    const child = spawn(program, args, { env: { PATH: process.env.PATH }, stdio: ["pipe", output, output] });
    this.#children.push(child);
    return child;
  }

  async #launch(program, flags) {
    const directory = fs.mkdtempSync(path.join(os.tmpdir(), "velagate-"));
    const port = await freePort();
    Object.assign(this, { directory, port });
    const log = path.join(directory, "log");
    const commands = program
      ? await releasedCommands(program, directory, port)
      : [[tool("apiserver"), directory, port]];
    commands.at(-1).push(...flags);
    this.patcher = this.#spawn([tool("patcher")], "pipe");
    createInterface(this.patcher.stdout).on("line", (line) => this.#awaited.shift()(JSON.parse(line)));
    for (const command of commands) this.#spawn(command, fs.openSync(log, "a"));
    const deadline = Date.now() + START_MS;
    while ((await this.call("GET", "/readyz").catch(() => ({}))).status !== 200) {
      if (Date.now() > deadline || this.#children.some((child) => child.exitCode !== null))
        throw new Error(`the API server did not start:\n${fs.readFileSync(log, "utf8").slice(-3000)}`);
      await sleep(200);
    }
  }

  stop() {
    for (const child of this.#children.splice(0)) child.kill("SIGKILL");
    this.#agent.destroy();
    if (this.directory) fs.rmSync(this.directory, { recursive: true, force: true, maxRetries: 5 });
  }

  async call(method, route, body, type = "application/json") {
    const headers = { authorization: "Bearer admin", "content-type": type };
    const ca = this.ca ?? fs.readFileSync(path.join(this.directory, "apiserver.crt"), "utf8");
    const reply = await send(`https://127.0.0.1:${this.port}${route}`, body, {
      method,
      headers,
      ca,
      agent: this.#agent,
    });
    this.ca = ca;
    // The list of OpenAPI documents is JSON too, but is labelled as plain text.
    const isJson = reply.body.startsWith("{");
    return { ...reply, body: isJson ? JSON.parse(reply.body) : { message: reply.body } };
  }

  /** Resolves to a `patch` or an `error`. */
  threeWayPatch(original, modified, current) {
    this.patcher.stdin.write(`${JSON.stringify({ original, modified, current })}\n`);
    return new Promise((resolve) => this.#awaited.push(resolve));
  }
}
