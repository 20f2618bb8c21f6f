// What `validate`, `dry-run`, `diff` and `def vet` have in common: from paths and options to results.
import path from "node:path";
import type { Data } from "../base/data.js";
import { UserError } from "../base/errors.js";
import type { Earlier, Expand } from "../files/earlier.js";
import type { Generator } from "../files/generated/index.js";
import { definitionsAmong, type Input, mayBePartOfABuild, readInputs, withPulledMarked } from "../files/inputs.js";
import type { Job, Outcome } from "../files/job.js";
import { withoutStamps } from "../files/live.js";
import { applicationKey, applicationsIn, type OldApplication, type Previous, previousOf } from "../files/previous.js";
import { checkAll } from "../files/run.js";
import { plural } from "../report/terminal.js";
import type { Config } from "../review/config.js";
import { builtinsVersion } from "../sources/builtins-version.js";
import type { ClusterClient } from "../sources/cluster/client.js";
import type { ConfigFile } from "../sources/config-file.js";
import { DISK } from "../sources/tree.js";
import type { WalkOptions } from "../sources/walk.js";
import type { InputOptions, PreviousOptions, SourceOptions } from "./options.js";
import { showProgress, tell, warn } from "./output.js";
import { connect, isOffline, readConfig, Sources } from "./sources.js";

export type ReviewOptions = SourceOptions &
  InputOptions &
  PreviousOptions &
  Pick<Job, "only" | "renders"> & { readonly server?: boolean };

export type Reviewed = Outcome & { readonly job: Job; readonly inputs: readonly Input[] };

/** How many Applications are asked of an API server at once. */
const LIVE_REQUESTS = 8;

async function readLive(
  client: ClusterClient,
  written: ReadonlyMap<string, Data>,
  namespace: string,
): Promise<Previous> {
  const { getApplication } = await import("../sources/cluster/index.js");
  const olds: OldApplication[] = [];
  const waiting = written.entries();
  const fetchSome = async (): Promise<void> => {
    for (const [key, manifest] of waiting) {
      const live = await getApplication(client, key.slice(0, key.indexOf("/")), key.slice(key.indexOf("/") + 1));
      const value = live && withoutStamps(live, manifest);
      if (value) olds.push({ file: client.server, heir: "", staysPut: false, wasAmongInputs: false, value });
    }
  };
  await Promise.all(Array.from({ length: LIVE_REQUESTS }, fetchSome));
  return previousOf(olds, namespace);
}

async function openEarlier(
  paths: readonly string[],
  options: ReviewOptions,
  config: Config,
): Promise<Earlier | undefined> {
  const { old, base } = options;
  if (old?.includes("-") && paths.includes("-")) throw new UserError("standard input can be read only once");
  if (old) return (await import("../files/earlier.js")).readOld(old, paths, warn);
  if (base === undefined) return undefined;
  const sources = [...(config.definitions ?? []), ...(options.definitions ?? [])];
  return (await import("../files/earlier.js")).readBase(base, paths, sources, warn);
}

/** What renders charts, kustomizations and addons. Its code is loaded only if a path suggests that there is one. */
function expanderFor(paths: readonly string[], options: ReviewOptions, namespace: string): Expand {
  let generator: Generator | undefined;
  return async (inputs, tree) => {
    if (options.only === "definitions" || !(options.values || inputs.some(mayBePartOfABuild))) return [...inputs];
    const { Generator } = await import("../files/generated/index.js");
    generator ??= new Generator({
      ...options,
      paths,
      namespace,
      warn,
      mayFetch: options.allowRemote && !isOffline(options),
    });
    return generator.expand(inputs, tree);
  };
}

async function askCluster(
  client: ClusterClient,
  sources: Sources,
  inputs: readonly Input[],
  options: ReviewOptions,
  namespace: string,
): Promise<Partial<Job>> {
  const { readKubernetesVersion, readKubevelaVersion } = await import("../sources/cluster/index.js");
  const written = new Map(inputs.flatMap(applicationsIn).map((value) => [applicationKey(value, namespace), value]));
  await sources.addCluster(
    client,
    [...written.keys()].map((key) => key.slice(0, key.indexOf("/"))),
  );
  const kubernetesVersion = options.kubernetesVersion ?? (await readKubernetesVersion(client));
  const kubevela =
    sources.statedRelease ?? (await readKubevelaVersion(client, options.systemNamespace ?? "vela-system"));
  const versions = { kubernetesVersion, kubevela };
  return options.live ? { ...versions, previous: await readLive(client, written, namespace) } : versions;
}

/** What a search of folders leaves out, by the flags and the config. */
export function walkOptionsOf(
  options: SourceOptions & InputOptions,
  { config, file: configFile = "." }: ConfigFile = readConfig(options),
): Omit<WalkOptions, "wanted"> {
  const exclusions = [
    { folder: path.dirname(configFile), patterns: config.exclude ?? [] },
    { folder: ".", patterns: options.exclude?.map((pattern) => pattern.replace(/^\.\//, "/")) ?? [] },
  ].filter(({ patterns }) => patterns.length > 0);
  return { gitignore: options.gitignore !== false, exclusions };
}

/** Says where a type that was not found may come from. */
function adviseOnSources({ job, results }: Reviewed, sources: Sources): void {
  if (!sources.usesBuiltins && !job.sources.files.some(({ text }) => /^ +name: webservice$/m.test(text)))
    tell("note", "only your own definitions were used; --builtins adds KubeVela's built-in ones");
  else if (results.some(({ findings }) => findings.some(({ rule }) => rule === "unknown-definition")))
    tell("note", "if an addon brings a missing type, list it in the config, as in `addons: [{name: fluxcd}]`");
}

/** Says why on standard error if there was nothing to check. */
export async function review(paths: readonly string[], options: ReviewOptions): Promise<Reviewed> {
  if (options.live && options.kubeconfig === undefined) throw new UserError("--live needs --kubeconfig");
  if (options.server && options.kubeconfig === undefined) throw new UserError("--server needs --kubeconfig");
  const { config, file: configFile = "." } = readConfig(options);
  if (options.onlyNew && options.base === undefined && !options.old)
    throw new UserError("--only-new needs an earlier version", "give --base GIT_REF or --old PATH");
  const found = await readInputs(paths, walkOptionsOf(options, { config, file: configFile }));
  const sources = await Sources.open(options, config);
  const client = await connect(options);
  const namespace = options.namespace ?? client?.namespace ?? "default";
  const expand = expanderFor(paths, { ...options, kubevela: sources.kubevela }, namespace);
  const written = withPulledMarked(found.filter(({ file }) => path.normalize(file) !== configFile));
  const inputs = await expand(written, DISK);
  const earlier = await (await openEarlier(paths, options, config))?.(inputs, expand, namespace);
  const { strict, kubernetesVersion, only, renders, onlyNew } = options;
  const dryRuns =
    options.server && client ? new (await import("../sources/cluster/dry-run.js")).ServerDryRuns(client) : undefined;
  const settings = {
    ...{ namespace, config, strict, kubernetesVersion, mayHoldPlaceholders: true, only, renders },
    ...{ previous: earlier?.previous, keepsValues: onlyNew, dryRuns },
    ...(client && (await askCluster(client, sources, inputs, options, namespace))),
  };

  const own = definitionsAmong(inputs);
  // Built-ins that are kept among the inputs win over all others.
  const release = sources.statedRelease ?? settings.kubevela ?? (await builtinsVersion(own));
  const warnings = new Set<string>();
  const run = async (): Promise<Reviewed> => {
    const kubevela = release ?? sources.kubevela;
    const job = { ...settings, kubevela, own, sources: sources.catalogSources(), addons: sources.addons() };
    const outcome = await checkAll(inputs, job, {
      threads: dryRuns ? 1 : options.jobs,
      warn: (message) => warnings.add(message),
      progress: (done) => showProgress(`checking ${plural(inputs.length, "file")}: ${Math.floor(done * 100)}%`),
    });
    return { ...outcome, job, inputs };
  };
  // Nothing is downloaded for a repository that brings all its own definitions.
  let outcome = await run();
  try {
    if (outcome.lacksDefinitions && !sources.isComplete) {
      await sources.complete();
      outcome = await run();
    }
    if (outcome.lacksAddons?.length && (await sources.addDependencies(outcome.lacksAddons))) outcome = await run();
    if (await dryRuns?.send()) outcome = await run();
  } finally {
    for (const message of warnings) warn(message);
  }
  if (onlyNew && earlier) {
    const { withoutExisting } = await import("../files/only-new.js");
    outcome = { ...outcome, results: await withoutExisting(outcome.results, earlier, outcome.job) };
  }
  if (outcome.lacksDefinitions && !client) adviseOnSources(outcome, sources);
  if (outcome.results.length === 0) {
    const wanted =
      only === "applications" ? "Application" : only === "definitions" ? "definition" : "Application or definition";
    const others = outcome.skipped > 0 ? ` (${outcome.skipped} of other kinds skipped)` : "";
    tell("error", `nothing to check: no KubeVela ${wanted} in ${plural(inputs.length, "file")}${others}`);
  }
  return outcome;
}
