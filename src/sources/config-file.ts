import fs from "node:fs";
import path from "node:path";
import { type Data, isDataObject } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { LimitError } from "../base/limits.js";
import { type Position, SourceText } from "../base/source-text.js";
import { type Config, ConfigError, parseConfig } from "../review/config.js";
import { type Manifest, parseManifests } from "../yaml/manifest.js";
import { readText } from "./text.js";
import { foldersToRepositoryRoot } from "./walk.js";

const NAMES = [".velagate.yaml", ".velagate.yml", "velagate.yaml", "velagate.yml"];

export interface ConfigFile {
  /** Its `definitions` are relative to the working folder. */
  readonly config: Config;
  readonly file: string | undefined;
}

/** A file called velagate.yaml may as well hold the manifests that install the webhook. */
function isConfig(file: string): boolean {
  return fs.statSync(file, { throwIfNoEntry: false })?.isFile() === true && !/^apiVersion:/m.test(readText(file));
}

/** The nearest config file, from `start` up to the root of its repository. */
export function findConfigFile(start: string = "."): string | undefined {
  const candidates = foldersToRepositoryRoot(start).flatMap((folder) => NAMES.map((name) => path.join(folder, name)));
  const found = candidates.find(isConfig);
  return found && path.relative(".", found);
}

/** YAML reads `kubevela: 1.10` as the number 1.1. */
function withReleaseAsWritten(manifest: Manifest): Data {
  const { value, source } = manifest;
  if (!isDataObject(value) || typeof value.kubevela !== "number") return value;
  const { line, column, endColumn } = manifest.locate(["kubevela"]);
  return { ...value, kubevela: source.lineAt(line).slice(column - 1, endColumn - 1) };
}

/**
 * Without a file, the default config.
 * @param text What an editor holds in place of the saved file.
 */
export function readConfigFile(file: string | undefined, text?: string): ConfigFile {
  if (file === undefined) return { config: {}, file };
  const at = ({ line, column }: Position): string => `${file}:${line}:${column}`;
  const { manifests, broken } = parseManifests(new SourceText(file, text ?? readText(file)));
  for (const { position, message, help } of broken) throw new UserError(`${at(position)}: ${message}`, help);
  if (manifests.length > 1) throw new UserError(`${at(manifests[1].locate([]))}: a config file holds one document`);
  try {
    const config = parseConfig(manifests[0] && withReleaseAsWritten(manifests[0]));
    const definitions = config.definitions?.map((each) =>
      path.isAbsolute(each) ? each : path.join(path.dirname(file), each),
    );
    return { config: definitions ? { ...config, definitions } : config, file };
  } catch (error) {
    if (error instanceof LimitError) throw new UserError(`${file}: ${error.message}`);
    if (!(error instanceof ConfigError)) throw error;
    throw new UserError(`${at(manifests[0].locate(error.path, true))}: ${error.message}`);
  }
}
