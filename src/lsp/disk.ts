// What the disk holds for a project. It is read in a thread, since a large repository takes a while.
import fs from "node:fs";
import path from "node:path";
import { reasonOf, UserError } from "../base/errors.js";
import type { InputOptions, SourceOptions } from "../cli/options.js";
import { walkOptionsOf } from "../cli/review.js";
import { Sources } from "../cli/sources.js";
import { definitionsAmong, readInputs } from "../files/inputs.js";
import type { Job } from "../files/job.js";
import { findConfigFile, readConfigFile } from "../sources/config-file.js";
import { SOURCE_FILE } from "../sources/definition-files.js";
import { type Exclusion, findFiles, foldersToRepositoryRoot } from "../sources/walk.js";

export type ServerOptions = SourceOptions & Pick<InputOptions, "namespace" | "kubernetesVersion" | "strict">;

/** Where `velagate validate .` would be run for a file. Paths are absolute. */
export interface Home {
  readonly folder: string;
  /** A stray file may lie in any folder, however large, so its neighbours are not read. */
  readonly isSearched: boolean;
  readonly configFile?: string;
}

export interface DiskRequest extends Home {
  readonly options: ServerOptions;
  /** The config as the editor holds it. */
  readonly configText?: string;
}

export interface Snapshot {
  readonly job: Job;
  /** Whether the cache has the built-ins and the addons that the config calls for. */
  readonly isComplete: boolean;
  readonly exclusions: readonly Exclusion[];
  /** Files that only look like Applications, as Kustomize patches do. */
  readonly fragments: ReadonlySet<string>;
}

/** Why a project cannot be read. */
export interface DiskFault {
  readonly fault: string;
  readonly help?: string;
}

export const isBelow = (folder: string, file: string): boolean => file.startsWith(path.join(folder, path.sep));

function nearestConfig(folder: string): string | undefined {
  try {
    return findConfigFile(folder);
  } catch {
    // The folder of a file that was never saved may be anything.
    return undefined;
  }
}

/** The folder of the nearest config, or else the editor's folder, or else the repository. */
export function homeOf(file: string, workspaces: readonly string[], { config }: ServerOptions): Home {
  const folder = path.dirname(file);
  const [workspace] = workspaces.filter((each) => isBelow(each, file)).sort((a, b) => b.length - a.length);
  const stated = config ?? (process.env.VELAGATE_CONFIG || undefined);
  const found = stated === undefined ? (nearestConfig(folder) ?? (workspace && nearestConfig(workspace))) : undefined;
  const configFile = stated || found ? path.resolve((stated || found) as string) : undefined;
  const repository = foldersToRepositoryRoot(folder).find((each) => fs.existsSync(path.join(each, ".git")));
  const root = found ? path.resolve(found, "..") : (workspace ?? repository);
  return { folder: root ?? folder, isSearched: root !== undefined, configFile };
}

export async function readDisk(request: DiskRequest): Promise<Snapshot | DiskFault> {
  const { folder, isSearched, configFile, configText, options } = request;
  try {
    const configured = readConfigFile(configFile, configText);
    const { config } = configured;
    const sources = await Sources.open(options, config);
    const walk = walkOptionsOf(options, configured);
    const roots = isSearched ? [folder] : [];
    const fragments = new Set(findFiles(roots, { ...walk, wanted: SOURCE_FILE }).map(({ file }) => file));
    const inputs = await readInputs(roots, walk);
    for (const { file } of inputs) fragments.delete(file);
    const { namespace = "default", kubernetesVersion, strict } = options;
    const job: Job = {
      ...{ namespace, config, strict, kubernetesVersion, kubevela: sources.kubevela, mayHoldPlaceholders: true },
      sources: sources.catalogSources(),
      own: definitionsAmong(inputs),
    };
    return { job, isComplete: sources.isComplete, exclusions: walk.exclusions ?? [], fragments };
  } catch (error) {
    return { fault: reasonOf(error), help: error instanceof UserError ? error.help : undefined };
  }
}

/** Downloads what the cache lacks. It is the server's only use of the network, and the user has to ask for it. */
export async function pullMissing(options: ServerOptions, { job }: Snapshot): Promise<void> {
  await (await Sources.open(options, job.config ?? {})).complete();
}
