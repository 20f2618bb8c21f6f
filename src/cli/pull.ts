import fs from "node:fs";
import path from "node:path";
import type { DataObject } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { textAt } from "../oam/definition.js";
import { plural, printable } from "../report/terminal.js";
import { toYaml } from "../report/yaml.js";
import { asFolderName, BUILTINS_CHART, chartRef, findCached, isWhole, writeFiles } from "../sources/cache.js";
import type { ClusterClient } from "../sources/cluster/client.js";
import { readDefinitionFiles } from "../sources/definition-files.js";
import { type PulledFile, readRecord, recordFile } from "../sources/pulled.js";
import type { SourceOptions } from "./options.js";
import { EXIT, print, tell, warn } from "./output.js";
import { connect, isOffline, pull, readConfig } from "./sources.js";

interface PullOptions extends Pick<SourceOptions, "config" | "kubeconfig" | "systemNamespace" | "offline"> {
  readonly repo?: string;
  readonly version?: string;
  readonly into?: string;
}

/** Replaces what an earlier pull of the same `source` wrote to `folder`, and touches nothing of the user's. */
function writeInto(folder: string, source: string, files: readonly PulledFile[], version?: string): void {
  const earlier = readRecord(folder, asFolderName(source))?.files ?? [];
  const names = new Set(files.map((each) => each.path));
  writeFiles(folder, [...files, recordFile(asFolderName(source), { files: [...names], version })]);
  for (const name of earlier) {
    const isOurs = /^[\w%+-][\w%+.-]*(\/[\w%+-][\w%+.-]*)*\.(ya?ml|json|cue)$/.test(name);
    if (isOurs && !names.has(name)) fs.rmSync(path.join(folder, name), { force: true });
  }
  tell("note", `wrote ${plural(files.length, "file")} to ${folder}`);
}

/** Without what changes when nothing of substance does, so that the folder can be kept in git. */
function asFile({ status, metadata, ...resource }: DataObject): PulledFile {
  const { name, namespace, labels, annotations } = metadata as DataObject;
  const revision = textAt(status, "latestRevision", "name");
  const { apiVersion, kind, ...rest } = resource;
  const kept = {
    apiVersion,
    kind,
    metadata: { name, namespace, labels, annotations },
    ...rest,
    status: revision && { latestRevision: { name: revision } },
  };
  const parts = [namespace ?? "cluster", String(kind).toLowerCase(), `${name}.yaml`];
  return { path: parts.map((part) => asFolderName(String(part))).join("/"), text: toYaml(kept) };
}

async function pullCluster(
  client: ClusterClient,
  { into, systemNamespace = "vela-system" }: PullOptions,
): Promise<string> {
  if (into === undefined)
    throw new UserError("a cluster's definitions are pulled into a folder", "name one with --into");
  const { readCluster } = await import("../sources/cluster/index.js");
  writeInto(into, "cluster", (await readCluster(client, [systemNamespace, client.namespace])).map(asFile));
  return into;
}

async function pullPublished(name: string, options: PullOptions): Promise<string> {
  const { config } = readConfig(options);
  const configured = chartRef(
    name,
    name === BUILTINS_CHART ? config.builtins : config.addons?.find((addon) => addon.name === name),
  );
  const ref = {
    name,
    repository: options.repo ?? configured.repository,
    version: options.version ?? configured.version,
  };
  const cached = ref.version !== undefined || isOffline(options) ? findCached(ref) : undefined;
  if (cached) {
    const lack = isWhole(ref, cached) ? "" : `, without its CRDs; to get them, delete ${cached.folder} and pull again`;
    tell("note", `${name} ${cached.version} is in the cache already${lack}`);
  } else if (isOffline(options))
    throw new UserError(
      `${name} is not in the cache, and nothing is downloaded offline`,
      "leave out --offline and unset VELAGATE_OFFLINE",
    );
  const { folder, version } = cached ?? (await pull(ref));
  if (options.into === undefined) return folder;
  const files = await readDefinitionFiles(folder, 0, warn);
  writeInto(
    options.into,
    name,
    files.map(({ file, text }) => ({ path: path.relative(folder, file).split(path.sep).join("/"), text })),
    version,
  );
  return options.into;
}

/** Prints the folder alone, so that a script can pass it to `-d`. */
export async function run(addon: string | undefined, options: PullOptions): Promise<number> {
  if (addon !== undefined && options.kubeconfig !== undefined)
    throw new UserError("a cluster's definitions are pulled all at once", "leave out the name");
  const client = await connect(options);
  print(
    `${printable(client ? await pullCluster(client, options) : await pullPublished(addon ?? BUILTINS_CHART, options))}\n`,
  );
  return EXIT.passed;
}
