// One-off reads from a cluster. The webhook keeps its copy current with ./watcher.ts instead.
import type { DataObject } from "../../base/data.js";
import { type Call, type ClusterClient, ClusterError, hasStatus } from "./client.js";
import {
  APPLICATIONS,
  type ApiKind,
  apiPath,
  CATALOG_KINDS,
  COMPONENTS,
  isDispensable,
  isObjectName,
  keyOf,
  tidy,
} from "./kinds.js";

export { ClusterClient, ClusterError } from "./client.js";

async function list(client: ClusterClient, kind: ApiKind, namespace?: string): Promise<DataObject[]> {
  const objects: DataObject[] = [];
  const query = { labelSelector: kind.labelSelector };
  for await (const { items, isRestart } of client.pages(apiPath(kind, namespace), { query })) {
    if (isRestart) objects.length = 0;
    for (const item of items) objects.push(tidy(item, kind));
  }
  return objects;
}

async function listPermitted(client: ClusterClient, kind: ApiKind, namespaces: string[]): Promise<DataObject[]> {
  try {
    return await list(client, kind);
  } catch (error) {
    if (!hasStatus(error, 403)) throw error;
  }
  const lists = namespaces.map((namespace) =>
    list(client, kind, namespace).catch((error) => {
      if (hasStatus(error, 403) && isDispensable(kind)) return [];
      throw error;
    }),
  );
  return (await Promise.all(lists)).flat();
}

function notInstalled(client: ClusterClient, kind: ApiKind): ClusterError {
  return new ClusterError(`${client.server} does not serve ${kind.kind}s: is KubeVela installed there?`, 404);
}

/**
 * The cluster's definitions, revisions, Workflows, Policies, Packages and schema ConfigMaps.
 * @param namespaces Where to look if the user may not list across the cluster: the system namespace and those in use.
 */
export async function readCluster(client: ClusterClient, namespaces: readonly string[]): Promise<DataObject[]> {
  const lists = CATALOG_KINDS.map((kind) =>
    listPermitted(client, kind, [...new Set(namespaces)]).catch((error) => {
      if (!hasStatus(error, 404)) throw error;
      if (kind === COMPONENTS) throw notInstalled(client, kind);
      return [];
    }),
  );
  return (await Promise.all(lists)).flat();
}

export async function getApplication(
  client: ClusterClient,
  namespace: string,
  name: string,
): Promise<DataObject | undefined> {
  if (!isObjectName(namespace) || !isObjectName(name)) return undefined;
  return client.find(apiPath(APPLICATIONS, namespace, name));
}

/** The Applications of one namespace or of all, a page at a time. */
export async function* applicationPages(
  client: ClusterClient,
  namespace?: string,
  call: Call = {},
): AsyncGenerator<DataObject[]> {
  // A list that had to start again repeats what has been handed on.
  const seen = new Set<string>();
  const isNew = (item: DataObject): boolean => seen.size < seen.add(keyOf(item)).size;
  try {
    for await (const { items } of client.pages(apiPath(APPLICATIONS, namespace), call)) {
      yield items.filter(isNew).map((item) => tidy(item, APPLICATIONS));
    }
  } catch (error) {
    throw hasStatus(error, 404) ? notInstalled(client, APPLICATIONS) : error;
  }
}

/** The cluster's Kubernetes version, as "1.36". */
export async function readKubernetesVersion(client: ClusterClient, call: Call = {}): Promise<string | undefined> {
  const { gitVersion } = await client.call("/version", call);
  return /^v(\d+\.\d+)/.exec(String(gitVersion))?.[1];
}
