// Where a cluster is, and who we are to it.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import type { KubeConfig } from "@kubernetes/client-node";
import { reasonOf, UserError } from "../../base/errors.js";

export function isInPod(): boolean {
  return Boolean(process.env.KUBERNETES_SERVICE_HOST);
}

/** What kubectl would use: files, or `undefined` for the service account of the pod. */
export function findKubeconfig(): string[] | undefined {
  const named = process.env.KUBECONFIG?.split(path.delimiter).filter(Boolean) ?? [];
  const wanted = named.length > 0 ? named : [path.join(os.homedir(), ".kube", "config")];
  const files = [...new Set(wanted)].filter((file) => fs.existsSync(file));
  if (files.length > 0) return files;
  if (isInPod()) return undefined;
  throw new UserError(`there is no kubeconfig at ${wanted.join(" or ")}`, "name one with --kubeconfig");
}

/** Of several files, the first to name something decides it. Without any, the service account of the pod. */
export async function loadKubeconfig(files: readonly string[]): Promise<KubeConfig> {
  const { KubeConfig } = await import("@kubernetes/client-node");
  const config = new KubeConfig();
  if (files.length === 0) config.loadFromCluster();
  for (const file of files) {
    const part = new KubeConfig();
    try {
      part.loadFromFile(file);
    } catch (error) {
      // The lines after the first quote the file, which holds credentials.
      throw new UserError(`cannot read the kubeconfig ${file}: ${reasonOf(error).split("\n")[0]}`);
    }
    config.clusters.push(...part.clusters);
    config.users.push(...part.users);
    config.contexts.push(...part.contexts);
    config.currentContext ||= part.currentContext;
  }
  return config;
}
