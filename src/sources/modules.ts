// Finds and runs the modules of `def build`, which is the only command that executes a user's code.
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { createJiti } from "jiti";
import { type Data, dataAt } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { SourceText } from "../base/source-text.js";
import { canBeMet, type Placement, PlacementError, readPlacement } from "../oam/placement.js";
import { parseManifests } from "../yaml/manifest.js";
import { readText } from "./text.js";
import { type FoundFile, findFiles } from "./walk.js";

const SCRIPT = /(?<!\.d|\.test|\.spec|\.config)\.[cm]?[jt]s$/;

/** What a folder's `module.yaml` says. */
export interface DefinitionModule {
  readonly file: string;
  readonly exclude: readonly string[];
  readonly placement: Placement | undefined;
  readonly hasHooks: boolean;
}

export interface Script extends FoundFile {
  readonly module: DefinitionModule | undefined;
}

/** A fault in a `module.yaml`, as opposed to a file that cannot be read. */
export class ModuleError extends UserError {}

function readModule(file: string): DefinitionModule | undefined {
  const { manifests, broken } = parseManifests(new SourceText(file, readText(file)));
  for (const { position, message, help } of broken) throw new ModuleError(`${file}:${position.line}: ${message}`, help);
  const manifest = manifests.find(({ value }) => dataAt(value, ["kind"]) === "DefinitionModule");
  if (!manifest) {
    // Other tools have files of this name too. To pass over ours would send its definitions to every cluster.
    if (manifests.some(({ value }) => !String(dataAt(value, ["apiVersion"])).startsWith("core.oam.dev/")))
      return undefined;
    throw new ModuleError(`${file}: it holds no object of kind DefinitionModule`);
  }
  const read = (key: string): Data | undefined => dataAt(manifest.value, ["spec", key]) ?? undefined;
  const refuse = (key: string, message: string): never => {
    throw new ModuleError(`${file}:${manifest.locate(["spec", key]).line}: ${message}`);
  };
  const exclude = read("exclude") ?? [];
  if (!Array.isArray(exclude) || !exclude.every((each) => typeof each === "string")) {
    return refuse("exclude", "`exclude` must be a list of patterns");
  }
  try {
    const placement = readPlacement(read("placement"));
    if (placement && !canBeMet(placement)) refuse("placement", "no cluster can meet this placement");
    return {
      file,
      exclude,
      placement,
      hasHooks: Object.values(read("hooks") ?? {})
        .flat()
        .some(Boolean),
    };
  } catch (error) {
    if (error instanceof PlacementError) refuse("placement", error.message);
    throw error;
  }
}

/** The scripts that were named or lie in the folders, each with the nearest module above it, less what that excludes. */
export function findScripts(paths: readonly string[]): Script[] {
  const modules = new Map<string, DefinitionModule | undefined>();
  const moduleAbove = (folder: string): DefinitionModule | undefined => {
    if (modules.has(folder)) return modules.get(folder);
    const file = path.relative(".", path.join(folder, "module.yaml"));
    const isTop = folder === path.dirname(folder) || fs.existsSync(path.join(folder, ".git"));
    const module = (fs.existsSync(file) && readModule(file)) || (isTop ? undefined : moduleAbove(path.dirname(folder)));
    modules.set(folder, module);
    return module;
  };
  return findFiles(paths, { wanted: SCRIPT, gitignore: true }).flatMap((found) => {
    const module = moduleAbove(path.resolve(found.file, ".."));
    const exclusions = module && [{ folder: path.dirname(module.file), patterns: module.exclude }];
    return findFiles([found.file], { wanted: SCRIPT, exclusions }).length > 0 ? [{ ...found, module }] : [];
  });
}

/** A function that runs a script and gives its default export. `velagate/kit` is ours, installed beside it or not. */
export function scriptRunner(): (file: string) => Promise<unknown> {
  const kit: unknown = createRequire(import.meta.url)("./kit.js");
  const jiti = createJiti(fileURLToPath(import.meta.url), {
    virtualModules: { "velagate/kit": kit },
    fsCache: false,
    interopDefault: false,
  });
  return async (file) => {
    const id = path.resolve(file);
    const loaded = await jiti.evalModule(readText(file), { id, filename: id, async: true, forceTranspile: true });
    const exported = loaded as { __esModule?: boolean; default?: unknown };
    return /\.c[jt]s$/.test(file) && !exported?.__esModule ? exported : exported?.default;
  };
}
