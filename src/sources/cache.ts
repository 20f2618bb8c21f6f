// Pulled definitions, as folders that `-d` can read: CACHE/v1/REPOSITORY/CHART/VERSION.

import fs from "node:fs";
import path from "node:path";
import { reasonOf, UserError } from "../base/errors.js";
import { compareVersions } from "../oam/catalog-entry.js";
import { type PulledFile, readRecord, recordFile } from "./pulled.js";

const FORMAT = "v1";

export const BUILTINS_CHART = "vela-core";
const BUILTINS_REPOSITORY = "https://kubevela.github.io/charts";
const ADDONS_REPOSITORY = "https://kubevela.github.io/catalog/official";

/** A chart in a Helm repository. Without a version, its newest release. */
export interface ChartRef {
  readonly repository: string;
  readonly name: string;
  readonly version?: string;
}

export interface CachedChart {
  readonly folder: string;
  readonly version: string;
}

/** The environment wins over the config, so that a build machine can point at its own mirror. */
export function chartRef(name: string, configured: { repository?: string; version?: string } = {}): ChartRef {
  const repository =
    name === BUILTINS_CHART
      ? process.env.VELAGATE_REPOSITORY || configured.repository || BUILTINS_REPOSITORY
      : process.env.VELAGATE_ADDON_REPOSITORY || configured.repository || ADDONS_REPOSITORY;
  return { repository, name, version: configured.version };
}

/** Charts are published as `1.9.0` and as `v1.9.0`, and people write either. */
export const bareVersion = (version: string): string => version.replace(/^v(?=\d)/, "");

/** The highest version, which is a pre-release only if there is nothing else. */
export function newest(versions: readonly string[]): string | undefined {
  const releases = versions.filter((version) => !/^[^+]*-/.test(version));
  return (releases.length > 0 ? releases : versions).toSorted(compareVersions).at(-1);
}

/** Escapes all that could leave a folder or hide one. */
export function asFolderName(text: string): string {
  return text.replace(/^\.|[^\w.+-]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
}

function cacheRoot(): string {
  const { VELAGATE_CACHE_DIR, XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return (
    VELAGATE_CACHE_DIR ||
    path.join(
      XDG_CACHE_HOME || LOCALAPPDATA || path.join(process.getBuiltinModule("node:os").homedir(), ".cache"),
      "velagate",
    )
  );
}

function chartFolder({ repository, name }: ChartRef): string {
  // Without the scheme and any credentials. A query may be a token, so only its digest is kept.
  const [, place, query] = /^(?:\w+:\/\/(?:[^/?]*@)?)?([^?]*?)\/*(\?.*)?$/s.exec(repository) ?? [];
  const digest = query && process.getBuiltinModule("node:crypto").createHash("sha256").update(query).digest("hex");
  return path.join(
    cacheRoot(),
    FORMAT,
    asFolderName(digest ? `${place}+${digest.slice(0, 12)}` : place),
    asFolderName(name),
  );
}

export function findCached(ref: ChartRef): CachedChart | undefined {
  const parent = chartFolder(ref);
  const versions = fs.existsSync(parent) ? fs.readdirSync(parent).filter((name) => !name.startsWith(".")) : [];
  const version = ref.version ? asFolderName(bareVersion(ref.version)) : newest(versions);
  return version && versions.includes(version) ? { folder: path.join(parent, version), version } : undefined;
}

/** The first release stored no CRDs, and no record either. What it stored still serves. */
export function isWhole({ name }: ChartRef, { folder }: CachedChart): boolean {
  return readRecord(folder, asFolderName(name)) !== undefined;
}

/** Writes files by their relative paths, and leaves whatever else the folder holds. */
export function writeFiles(folder: string, files: readonly PulledFile[]): void {
  try {
    for (const file of files) {
      const target = path.join(folder, file.path);
      fs.mkdirSync(path.dirname(target), { recursive: true });
      fs.writeFileSync(target, file.text);
    }
  } catch (error) {
    throw new UserError(`cannot write to ${folder}: ${reasonOf(error)}`);
  }
}

/** A version appears whole or not at all, however many processes pull it at once. */
export function storeCached(ref: ChartRef, version: string, files: readonly PulledFile[]): CachedChart {
  const parent = chartFolder(ref);
  const folder = path.join(parent, asFolderName(version));
  let draft: string | undefined;
  try {
    fs.mkdirSync(parent, { recursive: true });
    draft = fs.mkdtempSync(path.join(parent, ".pull-"));
    writeFiles(draft, [...files, recordFile(asFolderName(ref.name), { files: [], version })]);
    fs.chmodSync(draft, 0o755);
    if (!isWhole(ref, { folder, version })) fs.rmSync(folder, { recursive: true, force: true });
    fs.renameSync(draft, folder);
  } catch (error) {
    if (draft) fs.rmSync(draft, { recursive: true, force: true });
    if (!fs.existsSync(folder)) {
      throw new UserError(
        `cannot write to ${parent}: ${reasonOf(error)}`,
        "set VELAGATE_CACHE_DIR to a folder that you may write to",
      );
    }
  }
  return { folder, version };
}
