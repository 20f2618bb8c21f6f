// One-off reads from a cluster. The webhook keeps its copy current with ./watcher.ts instead.
import type { DataObject } from "../../base/data.js";
import type { ObjectRef } from "../../diagnostics/problem.js";
import type { Catalog } from "../../oam/catalog.js";
import { isExternalKind, type Usage, usagesOf } from "../../oam/usage.js";
import { type Call, type ClusterClient, ClusterError, hasStatus } from "./client.js";
import {
  APPLICATIONS,
  type ApiKind,
  apiPath,
  CATALOG_KINDS,
  COMPONENTS,
  CRDS,
  isBeingDeleted,
  isDispensable,
  isObjectName,
  keyOf,
  tidy,
} from "./kinds.js";

export { ClusterClient, ClusterError } from "./client.js";
export { readKubernetesVersion, readKubevelaVersion } from "./versions.js";

async function list(client: ClusterClient, kind: ApiKind, namespace?: string): Promise<DataObject[]> {
  const objects: DataObject[] = [];
  const query = { labelSelector: kind.labelSelector };
  for await (const { items, isRestart } of client.pages(apiPath(kind, namespace), { query }, kind.pageSize)) {
    if (isRestart) objects.length = 0;
    for (const item of items) objects.push(tidy(item, kind));
  }
  return objects;
}

async function listPermitted(
  client: ClusterClient,
  kind: ApiKind,
  namespaces: string[],
  note: (message: string) => void,
): Promise<DataObject[]> {
  try {
    return await list(client, kind);
  } catch (error) {
    if (!hasStatus(error, 403)) throw error;
  }
  if (kind === CRDS) {
    note(`you may not list ${CRDS.plural}, so the cluster's custom resources are not checked`);
    return [];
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

export interface ReadOptions {
  /** Hears of what the user may not read, if reviews can do without it. */
  readonly note?: (message: string) => void;
  /** CRDs are by far the largest part, and only the check of objects needs them. */
  readonly withoutCrds?: boolean;
}

/**
 * The cluster's definitions, revisions, Workflows, Policies, Packages, schema ConfigMaps and CRDs.
 * @param namespaces Where to look if the user may not list across the cluster: the system namespace and those in use.
 */
export async function readCluster(
  client: ClusterClient,
  namespaces: readonly string[],
  { note = () => {}, withoutCrds }: ReadOptions = {},
): Promise<DataObject[]> {
  // The lists run at once, and a note that came ahead of another list's error would only distract from it.
  const notes: string[] = [];
  const lists = CATALOG_KINDS.filter((kind) => kind !== CRDS || !withoutCrds).map((kind) =>
    listPermitted(client, kind, [...new Set(namespaces)], (message) => notes.push(message)).catch((error) => {
      if (!hasStatus(error, 404)) throw error;
      if (kind === COMPONENTS) throw notInstalled(client, kind);
      return [];
    }),
  );
  const objects = (await Promise.all(lists)).flat();
  for (const message of notes) note(message);
  return objects;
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

/** The Applications, except those being deleted, that can use an object: in its namespace, or in all if it is shared. */
export async function* applicationsInReach(
  client: ClusterClient,
  { kind, namespace }: Required<ObjectRef>,
  catalog: Catalog,
  call: Call = {},
): AsyncGenerator<DataObject[]> {
  const isShared = !isExternalKind(kind) && catalog.searchOrder("").includes(namespace);
  for await (const page of applicationPages(client, isShared ? undefined : namespace, call)) {
    yield page.filter((application) => !isBeingDeleted(application));
  }
}

/** The live Applications that use a definition, a Workflow or a Policy. */
export async function findUsers(
  client: ClusterClient,
  target: Required<ObjectRef>,
  catalog: Catalog,
  call: Call = {},
): Promise<{ application: DataObject; usages: Usage[] }[]> {
  const users: { application: DataObject; usages: Usage[] }[] = [];
  for await (const page of applicationsInReach(client, target, catalog, call)) {
    for (const application of page) {
      const usages = usagesOf(target, application, catalog);
      if (usages.length > 0) users.push({ application, usages });
    }
  }
  return users;
}
