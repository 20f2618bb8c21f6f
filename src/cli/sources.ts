// From the options of a command to its config and its definitions.

import { UserError } from "../base/errors.js";
import type { Catalog } from "../oam/catalog.js";
import type { Config } from "../review/config.js";
import type { Dependency } from "../sources/addon-metadata.js";
import { builtinsVersion } from "../sources/builtins-version.js";
import { BUILTINS_CHART, type CachedChart, type ChartRef, chartRef, findCached } from "../sources/cache.js";
import type { ClusterClient } from "../sources/cluster/client.js";
import { type ConfigFile, findConfigFile, readConfigFile } from "../sources/config-file.js";
import {
  buildCatalog,
  type CatalogSources,
  CLUSTER_LAYER,
  type DefinitionFile,
  readDefinitionFiles,
} from "../sources/definition-files.js";
import type { SourceOptions } from "./options.js";
import { showProgress, tell, warn } from "./output.js";

export function readConfig({ config }: Pick<SourceOptions, "config">): ConfigFile {
  return readConfigFile(config === false ? undefined : (config ?? (process.env.VELAGATE_CONFIG || findConfigFile())));
}

export function isOffline({ offline }: Pick<SourceOptions, "offline">): boolean {
  return offline === true || !/^(|0|false)$/.test(process.env.VELAGATE_OFFLINE ?? "");
}

/** The definitions of the config and of each `-d`, in layers from 0 up. Nothing is downloaded. */
export async function readLocalDefinitions(
  options: Pick<SourceOptions, "definitions">,
  config: Config,
): Promise<DefinitionFile[]> {
  const layers: DefinitionFile[][] = [];
  for (const source of [...(config.definitions ?? []), ...(options.definitions ?? [])]) {
    const files = await readDefinitionFiles(source, layers.length, warn);
    if (files.length === 0) warn(`${source} holds no definitions`);
    layers.push(files);
  }
  return layers.flat();
}

export async function connect(
  options: Pick<SourceOptions, "kubeconfig" | "offline">,
): Promise<ClusterClient | undefined> {
  if (options.kubeconfig === undefined) return undefined;
  if (options.offline)
    throw new UserError(
      "--offline rules out --kubeconfig",
      "first run `velagate def pull --kubeconfig FILE --into FOLDER`, then pass that folder with -d",
    );
  const { ClusterClient } = await import("../sources/cluster/client.js");
  return ClusterClient.connect(options.kubeconfig);
}

/** Downloads a chart into the cache, and says so. */
export async function pull(ref: ChartRef): Promise<CachedChart> {
  const { pullChart } = await import("../sources/helm-repository.js");
  const pulled = await pullChart(ref, {
    progress: (received, total) =>
      showProgress(`pulling ${ref.name}: ${received >> 10}${total ? ` of ${total >> 10}` : ""} KiB`),
    retry: (reason) => warn(`pulling ${ref.name}: ${reason}; trying again`),
  });
  const what = ref.name === BUILTINS_CHART ? "KubeVela's built-in definitions" : "the addon's definitions";
  tell("note", `pulled ${what}, ${ref.name} ${pulled.version}, from ${pulled.from}`);
  return pulled;
}

const isBuiltins = ({ name }: ChartRef): boolean => name === BUILTINS_CHART;

/** Where a command's definitions come from. Published ones are downloaded only when `complete` is called. */
export class Sources {
  private readonly files: DefinitionFile[] = [];
  private cluster: CatalogSources["cluster"];
  /** The built-ins and the addons of the config, lowest layer first. */
  private readonly charts: readonly ChartRef[];
  private readonly loaded = new Set<ChartRef>();
  private readonly addonsAtHand = new Map<string, Dependency[]>();
  private builtinsRelease: string | undefined;

  private constructor(
    private readonly options: SourceOptions,
    readonly config: Config,
    private readonly hasCluster: boolean,
  ) {
    const hasOwn = options.definitions !== undefined || config.definitions !== undefined;
    const isAsked = options.builtins || (!hasCluster && (config.builtins !== undefined || !hasOwn));
    const addons = hasCluster ? [] : (config.addons ?? []);
    this.charts = [
      ...(isAsked ? [chartRef(BUILTINS_CHART, config.builtins)] : []),
      ...addons.map((addon) => chartRef(addon.name, addon)),
    ];
  }

  /** Reads what is at hand: files and the cache. */
  static async open(
    options: SourceOptions,
    config: Config,
    hasCluster: boolean = options.kubeconfig !== undefined,
  ): Promise<Sources> {
    const sources = new Sources(options, config, hasCluster);
    for (const file of await readLocalDefinitions(options, config)) sources.files.push(file);
    for (const chart of sources.charts) await sources.load(chart, findCached(chart));
    sources.builtinsRelease = await builtinsVersion(sources.files);
    return sources;
  }

  get usesBuiltins(): boolean {
    return this.hasCluster || this.charts.some(isBuiltins);
  }

  get isComplete(): boolean {
    return this.charts.every((chart) => this.loaded.has(chart));
  }

  /** @param namespaces Where to look if the user may not list across the cluster. */
  async addCluster(client: ClusterClient, namespaces: readonly string[]): Promise<void> {
    const { readCluster } = await import("../sources/cluster/index.js");
    this.cluster = await readCluster(client, [this.options.systemNamespace ?? "vela-system", ...namespaces], {
      note: (message) => tell("note", message),
    });
  }

  /** Pulls what the cache lacks. */
  async complete(): Promise<void> {
    const { definitions, builtins } = this.options;
    for (const chart of this.charts.filter((each) => !this.loaded.has(each))) {
      if (isOffline(this.options) || (definitions !== undefined && !builtins)) {
        const words = [
          "velagate def pull",
          chart.name !== BUILTINS_CHART && chart.name,
          chart.version && `--version ${chart.version}`,
        ];
        const what =
          chart.name === BUILTINS_CHART
            ? "KubeVela's built-in definitions"
            : `the definitions of the addon ${chart.name}`;
        throw new UserError(
          `${what}${chart.version ? ` (${chart.version})` : ""} are not in the cache, and nothing is downloaded ${isOffline(this.options) ? "offline" : "with -d"}`,
          `run \`${words.filter(Boolean).join(" ")}\` once with a network, or give the definitions with -d`,
        );
      }
      await this.load(chart, await pull(chart));
    }
    this.builtinsRelease = await builtinsVersion(this.files);
  }

  /** The KubeVela release that the user states. */
  get statedRelease(): string | undefined {
    return this.options.kubevela ?? this.config.kubevela;
  }

  /** The KubeVela release to judge by, if the user or the built-ins tell it. If not, a cluster still may. */
  get kubevela(): string | undefined {
    return this.statedRelease ?? this.builtinsRelease ?? this.charts.find(isBuiltins)?.version;
  }

  /** The addons at hand, each with those that it depends on. */
  addons(): Map<string, Dependency[]> {
    return new Map(this.addonsAtHand);
  }

  /**
   * Adds the addons that another one depends on, and theirs in turn. One that is not in the cache is pulled, if the
   * options allow it. Says whether any was added.
   */
  async addDependencies(dependencies: readonly Dependency[]): Promise<boolean> {
    const { definitions, builtins } = this.options;
    const mayPull = !isOffline(this.options) && (definitions === undefined || builtins);
    const before = this.addonsAtHand.size;
    const waiting = new Map(dependencies.map((each) => [each.name, each]));
    for (const { name, version } of waiting.values()) {
      if (this.addonsAtHand.has(name) || name === BUILTINS_CHART) continue;
      // A range, such as `>=1.2.0`, gets the newest release.
      const chart = chartRef(name, { version: /^=?(v?\d+\.\d+\.\d+\S*)$/.exec(version ?? "")?.[1] });
      try {
        await this.load(chart, findCached(chart) ?? (mayPull ? await pull(chart) : undefined));
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        warn(`the dependency ${name} was not pulled: ${error.message}`);
      }
      for (const further of this.addonsAtHand.get(name) ?? []) waiting.set(further.name, further);
    }
    return this.addonsAtHand.size > before;
  }

  catalogSources(): CatalogSources {
    return { files: [...this.files], cluster: this.cluster, systemNamespace: this.options.systemNamespace };
  }

  private async load(chart: ChartRef, cached: CachedChart | undefined): Promise<void> {
    if (!cached) return;
    const layer = CLUSTER_LAYER - this.charts.length + this.charts.indexOf(chart);
    this.files.push(...(await readDefinitionFiles(cached.folder, layer, warn)));
    this.loaded.add(chart);
    if (!isBuiltins(chart))
      this.addonsAtHand.set(chart.name, (await import("../sources/addon-metadata.js")).dependenciesIn(cached.folder));
  }
}

/** Every definition that the options of `withSourceOptions` call for, pulled if need be. */
export async function loadCatalog(options: SourceOptions & { namespace?: string }): Promise<Catalog> {
  const sources = await Sources.open(options, readConfig(options).config);
  const client = await connect(options);
  if (client) await sources.addCluster(client, [options.namespace ?? client.namespace]);
  await sources.complete();
  return buildCatalog(sources.catalogSources(), warn);
}
