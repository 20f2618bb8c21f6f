// Where a cluster is, and who we are to it, read as kubectl reads it (client-go, tools/clientcmd).
import fs from "node:fs";
import { isIPv6 } from "node:net";
import os from "node:os";
import path from "node:path";
import { type DataObject, dataAt, isDataObject } from "../../base/data.js";
import { reasonOf, UserError } from "../../base/errors.js";
import { SourceText } from "../../base/source-text.js";
import { textAt } from "../../oam/definition.js";
import { parseManifests } from "../../yaml/manifest.js";
import { readText } from "../text.js";

const SERVICE_ACCOUNT = "/var/run/secrets/kubernetes.io/serviceaccount";

/** One cluster, user or context of a kubeconfig. Its paths are relative to the file that it stands in. */
export class Entry {
  constructor(
    readonly fields: DataObject,
    private readonly title: string,
    private readonly folder: string,
  ) {}

  text(...keys: string[]): string | undefined {
    return textAt(this.fields, ...keys);
  }

  texts(...keys: string[]): string[] {
    const list = dataAt(this.fields, keys) ?? [];
    if (!Array.isArray(list)) throw this.fault(`${keys.join(".")} must be a list`);
    return list.map(String);
  }

  objects(...keys: string[]): DataObject[] {
    const list = dataAt(this.fields, keys);
    return Array.isArray(list) ? list.filter(isDataObject) : [];
  }

  resolve(file: string): string {
    return path.resolve(this.folder, file);
  }

  read(file: string, what: string): Buffer {
    try {
      return fs.readFileSync(this.resolve(file));
    } catch (error) {
      throw this.fault(`cannot read its ${what} ${this.resolve(file)}: ${reasonOf(error)}`);
    }
  }

  /** The file that `key` names, or else the base64 text of `key-data`. */
  bytes(key: string): Buffer | undefined {
    const [file, data] = [this.text(key), this.text(`${key}-data`)];
    if (file !== undefined) return this.read(file, key);
    return data === undefined ? undefined : Buffer.from(data, "base64");
  }

  fault(message: string, help?: string): UserError {
    return new UserError(`${this.title}: ${message}`, help);
  }
}

/** The context in use. */
export interface Context {
  readonly cluster: Entry;
  readonly user: Entry;
  readonly namespace: string;
}

interface Kubeconfig {
  readonly file: string;
  readonly content: DataObject;
}

export function isInPod(): boolean {
  return Boolean(process.env.KUBERNETES_SERVICE_HOST);
}

/** What kubectl would use: files, or `undefined` for the service account of the pod. */
export function findKubeconfig(): string[] | undefined {
  const named = process.env.KUBECONFIG?.split(path.delimiter).filter(Boolean) ?? [];
  const wanted = named.length > 0 ? named : [path.join(os.homedir(), ".kube", "config")];
  const files = [...new Set(wanted)].filter((file) => fs.existsSync(file));
  if (isInPod() && files.every((file) => !textAt(readKubeconfig(file).content, "current-context"))) return undefined;
  if (files.length > 0) return files;
  throw new UserError(`there is no kubeconfig at ${wanted.join(" or ")}`, "name one with --kubeconfig");
}

function readKubeconfig(file: string): Kubeconfig {
  const { manifests, broken } = parseManifests(new SourceText(file, readText(file)));
  // The parser's own message may quote the file, which holds credentials.
  if (broken.length > 0) {
    const { line, column } = broken[0].position;
    throw new UserError(`cannot read the kubeconfig ${file}: it is not valid YAML at line ${line}, column ${column}`);
  }
  const content = manifests[0]?.value ?? {};
  if (!isDataObject(content)) throw new UserError(`cannot read the kubeconfig ${file}: it is not a YAML map`);
  return { file, content };
}

/** The first file that has the name decides. No other entry is looked at, so an incomplete one does no harm. */
function findEntry(configs: readonly Kubeconfig[], kind: string, name: string | undefined): Entry | undefined {
  for (const { file, content } of configs) {
    const list = content[`${kind}s`];
    const item = Array.isArray(list) ? list.find((each) => (textAt(each, "name") ?? "") === (name ?? "")) : undefined;
    if (item === undefined) continue;
    const fields = dataAt(item, [kind]);
    return new Entry(isDataObject(fields) ? fields : {}, `the ${kind} "${name}" in ${file}`, path.dirname(file));
  }
  return undefined;
}

function podContext(): Context {
  const { KUBERNETES_SERVICE_HOST: host = "", KUBERNETES_SERVICE_PORT: port = "443" } = process.env;
  const server = `https://${isIPv6(host) ? `[${host}]` : host}:${port}`;
  const fields = { server, "certificate-authority": "ca.crt", tokenFile: "token" };
  const account = new Entry(fields, "the service account of the pod", SERVICE_ACCOUNT);
  const file = account.resolve("namespace");
  const namespace = process.env.POD_NAMESPACE || (fs.existsSync(file) && readText(file).trim()) || "default";
  return { cluster: account, user: account, namespace };
}

/** The current context of these files. Without any, the service account of the pod. */
export function loadContext(files: readonly string[]): Context {
  if (files.length === 0) return podContext();
  const configs = files.map(readKubeconfig);
  const lacks = (what: string, help?: string): UserError =>
    new UserError(`the kubeconfig ${files.join(path.delimiter)} ${what}`, help);
  if (configs.every(({ content }) => Object.keys(content).length === 0)) {
    throw lacks("is empty", "it needs a cluster with a server, a context that names the cluster, and current-context");
  }
  const choose = "choose a context with `kubectl config use-context NAME`";
  const name = configs.map(({ content }) => textAt(content, "current-context")).find(Boolean);
  if (name === undefined) throw lacks("has no current-context", choose);
  const context = findEntry(configs, "context", name);
  if (context === undefined) throw lacks(`has no context "${name}", which is its current-context`, choose);
  const clusterName = context.text("cluster");
  if (clusterName === undefined) throw context.fault("it names no cluster");
  const cluster = findEntry(configs, "cluster", clusterName);
  if (cluster === undefined) throw context.fault(`there is no cluster "${clusterName}"`);
  const user = findEntry(configs, "user", context.text("user")) ?? new Entry({}, "the anonymous user", ".");
  return { cluster, user, namespace: context.text("namespace") ?? "default" };
}
