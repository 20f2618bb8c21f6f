// A real API server on loopback, with KubeVela's kinds, and the real kubectl and Helm pointed at it.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { expect } from "vitest";
import { send } from "../../scripts/webhook-process.mjs";
import { atEnd, eventually, folder } from "../webhook/support.mjs";
import { quietPort } from "./network.mjs";
import { tool } from "./tools.mjs";

export const CHART = path.join(import.meta.dirname, "../../deploy/chart");
const START_MS = 240_000;

const pluralOf = (kind) => `${kind.toLowerCase().replace(/policy$/, "policie")}s`;

/** The API server stores these kinds whole, since judging their shape is velagate's job. */
export function customResource(apiVersion, kind) {
  const [group, name] = apiVersion.split("/");
  const schema = { openAPIV3Schema: { type: "object", "x-kubernetes-preserve-unknown-fields": true } };
  return {
    apiVersion: "apiextensions.k8s.io/v1",
    kind: "CustomResourceDefinition",
    metadata: { name: `${pluralOf(kind)}.${group}` },
    spec: {
      group,
      scope: "Namespaced",
      names: { kind, plural: pluralOf(kind) },
      versions: [{ name, served: true, storage: true, schema }],
    },
  };
}

// Package is left out, as it is on older clusters.
const KINDS = [
  ...["Component", "Trait", "Policy", "WorkflowStep", "Workload"].map((kind) => ["v1beta1", `${kind}Definition`]),
  ["v1beta1", "Application"],
  ["v1beta1", "DefinitionRevision"],
  ["v1alpha1", "Workflow"],
  ["v1alpha1", "Policy"],
  ["v1alpha1", "WorkflowRun"],
];

export function pathOf({ apiVersion, kind, metadata: { namespace, name } }) {
  const scope = namespace ? `/namespaces/${namespace}` : "";
  return `${apiVersion === "v1" ? "/api" : "/apis"}/${apiVersion}${scope}/${pluralOf(kind)}/${name}`;
}

/** Never rejects: the exit code is part of the result. */
export function run([program, ...args], { input = "", ...options } = {}) {
  return new Promise((resolve) => {
    const child = execFile(program, args, { maxBuffer: 1 << 28, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

/** The output of a command that has to succeed. */
export async function output(running) {
  const { code, stdout, stderr } = await running;
  expect(code, stderr + stdout).toBe(0);
  return stdout;
}

export class Cluster {
  static async start() {
    const cluster = new Cluster(await quietPort());
    atEnd(() => cluster.stop());
    await cluster.launch();
    for (const [version, kind] of KINDS) await cluster.define(`core.oam.dev/${version}`, kind);
    await cluster.addNamespace("vela-system");
    return cluster;
  }

  constructor(port) {
    const rules = [{ level: "Metadata", resources: [{ group: "core.oam.dev" }], verbs: ["create", "update", "patch"] }];
    this.port = port;
    this.directory = folder({ "audit.json": { apiVersion: "audit.k8s.io/v1", kind: "Policy", rules } });
    this.kubeconfig = this.file("kubeconfig");
    // Nothing of the developer's own: no other kubeconfig, cache or proxy.
    this.env = { PATH: process.env.PATH, HOME: this.directory, KUBECONFIG: this.kubeconfig };
  }

  file(name) {
    return path.join(this.directory, name);
  }

  async launch() {
    const log = fs.openSync(this.file("log"), "w");
    const audit = [`--audit-policy-file=${this.file("audit.json")}`, `--audit-log-path=${this.file("audit.log")}`];
    const options = { env: this.env, stdio: ["pipe", log, log] };
    this.child = spawn(tool("apiserver"), [this.directory, this.port, ...audit], options);
    fs.closeSync(log);
    this.exited = once(this.child, "exit");
    await eventually(async () => {
      if (this.child.exitCode === null) expect((await this.call("GET", "/readyz")).status).toBe(200);
    }, START_MS);
    expect(this.child.exitCode, fs.readFileSync(this.file("log"), "utf8").slice(-4000)).toBeNull();
  }

  /** As a crash would. */
  async stop() {
    this.child?.kill("SIGKILL");
    await this.exited;
  }

  call(method, route, body, type = "application/json") {
    const headers = { authorization: "Bearer admin", "content-type": type };
    const ca = fs.readFileSync(this.file("apiserver.crt"));
    return send(`https://127.0.0.1:${this.port}${route}`, body, { method, headers, ca });
  }

  async json(...call) {
    const { status, body } = await this.call(...call);
    if (status >= 300) throw new Error(`${call[0]} ${call[1]}: ${status} ${body}`);
    return JSON.parse(body);
  }

  get(route) {
    return this.json("GET", route);
  }

  patch(route, change) {
    return this.json("PATCH", route, change, "application/merge-patch+json");
  }

  /** Creates or replaces. With `dryRun` it only passes through admission. */
  apply(object, { dryRun = false } = {}) {
    const query = `?fieldManager=test&force=true${dryRun ? "&dryRun=All" : ""}`;
    return this.json("PATCH", pathOf(object) + query, object, "application/apply-patch+yaml");
  }

  addNamespace(name, labels = {}) {
    return this.apply({ apiVersion: "v1", kind: "Namespace", metadata: { name, labels } });
  }

  async define(apiVersion, kind) {
    await this.apply(customResource(apiVersion, kind));
    await eventually(() => this.get(`/apis/${apiVersion}/${pluralOf(kind)}`));
  }

  /** `objects` are its standard input. */
  kubectl(args, ...objects) {
    const input = objects.map((object) => JSON.stringify(object)).join("\n");
    return run([tool("kubectl"), ...args], { env: this.env, input });
  }

  helm(args, values) {
    const valueArgs = values ? ["--values", "-"] : [];
    return run([tool("helm"), ...args, ...valueArgs], { env: this.env, input: JSON.stringify(values) });
  }

  auditEvents() {
    return fs
      .readFileSync(this.file("audit.log"), "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  }
}
