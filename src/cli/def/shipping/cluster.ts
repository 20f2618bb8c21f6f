// What the commands that work on a cluster share: the connection, and finding a definition by its name.
import type { DataObject } from "../../../base/data.js";
import { UserError } from "../../../base/errors.js";
import { quote } from "../../../base/shape.js";
import type { ObjectRef } from "../../../diagnostics/problem.js";
import { Catalog } from "../../../oam/catalog.js";
import { DEFINITION_KINDS, type DefinitionKind, RESOURCE_KINDS } from "../../../oam/definition.js";
import { References } from "../../../oam/usage.js";
import { type Call, ClusterClient } from "../../../sources/cluster/client.js";
import { findObject } from "../../../sources/cluster/definitions.js";
import { applicationsInReach, type ReadOptions, readCluster } from "../../../sources/cluster/index.js";
import { isObjectName, keyOf, refOf } from "../../../sources/cluster/kinds.js";
import { findKubeconfig } from "../../../sources/cluster/kubeconfig.js";
import { buildCatalog } from "../../../sources/definition-files.js";
import type { SourceOptions } from "../../options.js";
import { warn } from "../../output.js";

export interface ClusterOptions extends Pick<SourceOptions, "kubeconfig" | "systemNamespace"> {
  readonly namespace?: string;
  readonly kind?: DefinitionKind;
  /** Another name for `kind`. */
  readonly type?: DefinitionKind;
  readonly dryRun?: boolean;
  readonly force?: boolean;
}

export const titleOf = (resource: DataObject): string => `${resource.kind} ${keyOf(resource)}`;

/** `worker@v2` and `worker@2` mean the same revision. */
export function splitVersion(type: string): { name: string; version: string | undefined } {
  const [name, version] = type.split("@", 2);
  return { name, version: version?.replace(/^v?/, "v") };
}

export class Cluster {
  readonly systemNamespace: string;
  /** Of the definitions that the command is about. */
  readonly namespace: string;
  private readonly warned = new Set<string>();

  private constructor(
    readonly client: ClusterClient,
    private readonly options: ClusterOptions,
  ) {
    this.systemNamespace = options.systemNamespace ?? "vela-system";
    this.namespace = options.namespace ?? this.systemNamespace;
    if (!isObjectName(this.namespace)) throw new UserError(`no namespace can be called ${quote(this.namespace)}`);
  }

  static async connect(options: ClusterOptions): Promise<Cluster> {
    return new Cluster(await ClusterClient.connect(options.kubeconfig ?? findKubeconfig()), options);
  }

  /** What the cluster holds and nothing else, since local files would hide the very definitions that are to change. */
  async catalog(options: ReadOptions, namespaces: readonly string[] = [this.namespace]): Promise<Catalog> {
    const { client, systemNamespace } = this;
    const cluster = await readCluster(client, [systemNamespace, ...namespaces], options);
    return buildCatalog({ files: [], cluster, systemNamespace });
  }

  /** The Applications that can use the definition, each with a catalog that holds its Workflow and Policy objects. */
  async *applications(definition: Required<ObjectRef>, catalog: Catalog): AsyncGenerator<[DataObject, Catalog]> {
    for await (const page of applicationsInReach(this.client, definition, catalog)) {
      for (const application of page) yield [application, await this.withExternals(application, catalog)];
    }
  }

  /** The catalog lacks the namespaces that the user may not list. Asking by name finds their objects or fails aloud. */
  private async withExternals(application: DataObject, catalog: Catalog): Promise<Catalog> {
    const { namespace } = refOf(application);
    const { objects } = new References(application.spec, namespace, catalog);
    for (const { kind, name } of objects) {
      if (catalog.external(kind, name, namespace)) continue;
      const found = await findObject(this.client, { kind, namespace, name });
      const extended = found && catalog.with([found]);
      // A Workflow may name Policies in its turn.
      if (extended?.external(kind, name, namespace)) return this.withExternals(application, extended);
    }
    return catalog;
  }

  /** The options of a write. A dry run and the write after it get the same warnings, which are shown once. */
  writing(isDryRun: boolean | undefined): Call {
    return {
      query: { fieldManager: "velagate", dryRun: isDryRun ? "All" : undefined },
      warn: (text) => {
        if (this.warned.size < this.warned.add(text).size) warn(text);
      },
    };
  }

  /** Waits for a search of the Applications. Only `--force` goes on without it. */
  async searching<Found>(search: Promise<Found[]>): Promise<Found[]> {
    try {
      return await search;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      const message = `cannot tell which Applications are affected: ${error.message}`;
      if (!this.options.force) throw new UserError(message, "--force goes on without knowing");
      warn(message);
      return [];
    }
  }

  /** The live definition of this name, or with `name@version` the one in that DefinitionRevision. */
  async find(type: string): Promise<DataObject> {
    const { client, namespace } = this;
    const { name, version } = splitVersion(type);
    const kind = this.options.kind ?? this.options.type;
    const kinds = kind ? [kind] : DEFINITION_KINDS;
    let found: (DataObject | undefined)[];
    if (version === undefined) {
      found = await Promise.all(
        kinds.map((each) => findObject(client, { kind: RESOURCE_KINDS[each], namespace, name })),
      );
    } else found = await this.inRevision(name, `${name}-${version}`, kinds);
    const all = found.filter((each) => each !== undefined);
    // KubeVela makes a WorkloadDefinition of the same name for some components.
    const meant = all.length > 1 ? all.filter((each) => each.kind !== RESOURCE_KINDS.workload) : all;
    if (meant.length === 1) return meant[0];
    if (meant.length > 1) {
      throw new UserError(`${quote(name)} may mean ${meant.map(titleOf).join(" or ")}`, "pick one with --kind");
    }
    throw new UserError(
      `there is no ${kind ?? "definition"} called ${quote(type)} in namespace ${namespace} at ${client.server}`,
      "`velagate def list --kubeconfig FILE` shows what there is",
    );
  }

  private async inRevision(name: string, revisionName: string, kinds: DefinitionKind[]): Promise<DataObject[]> {
    const { client, namespace } = this;
    const revision = await findObject(client, { kind: "DefinitionRevision", namespace, name: revisionName });
    const catalog = new Catalog().with(revision ? [revision] : []);
    return kinds.flatMap((kind) => {
      const resource = catalog.revision(kind, revisionName, namespace)?.resource;
      if (resource === undefined) return [];
      // A stored revision may leave out the kind and the name of the definition in it.
      const metadata = { ...(resource.metadata as DataObject), name, namespace };
      return { apiVersion: "core.oam.dev/v1beta1", ...resource, kind: RESOURCE_KINDS[kind], metadata };
    });
  }

  /** For a command that changes a definition. */
  findLive(type: string): Promise<DataObject> {
    const { name, version } = splitVersion(type);
    if (version === undefined) return this.find(name);
    throw new UserError("a revision cannot be changed or deleted", `name the definition itself, ${name}`);
  }
}
