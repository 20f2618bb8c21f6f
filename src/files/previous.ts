// The Applications before the change, and which of them an Application is an update of.
import fs from "node:fs";
import path from "node:path";
import type { Data } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { SourceText } from "../base/source-text.js";
import { textAt } from "../oam/definition.js";
import { type DefinitionFile, isCueFile, SOURCE_FILE } from "../sources/definition-files.js";
import { parseManifests } from "../yaml/manifest.js";
import { definitionsAmong, INPUT_LAYER, type Input, inputOf, readInputs, STANDARD_INPUT } from "./inputs.js";
import { classify } from "./kinds.js";

export interface OldApplication {
  readonly file: string;
  /** The absolute path at which its successor is expected. */
  readonly heir: string;
  /** It is still in its file, so an Application of its name in another file is a second one, as for another cluster. */
  readonly staysPut: boolean;
  /** It lay among the paths that are checked, so its absence from them means that it was removed. */
  readonly wasAmongInputs: boolean;
  readonly value: Data;
}

/** Plain data, so it can cross threads. */
export interface Previous {
  /** By `namespace/name`. */
  readonly applications: ReadonlyMap<string, readonly OldApplication[]>;
  /** By `namespace/name`, a space and the heir. Of two in one file it has the later, which was applied last. */
  readonly byHeir: ReadonlyMap<string, OldApplication>;
  /** The definitions, Workflows and Policies as they were. */
  readonly files: readonly DefinitionFile[];
}

export function applicationKey(value: Data, namespace: string): string {
  return `${textAt(value, "metadata", "namespace") ?? namespace}/${textAt(value, "metadata", "name") ?? ""}`;
}

export function applicationsIn({ file, text }: Pick<Input, "file" | "text">): Data[] {
  if (!text.includes("Application") || isCueFile(file)) return [];
  const values = parseManifests(new SourceText(file, text)).manifests.map(({ value }) => value);
  return values.filter((value) => classify(value) === "application" && textAt(value, "metadata", "name"));
}

export function previousOf(
  olds: readonly OldApplication[],
  namespace: string,
  files: readonly DefinitionFile[] = [],
): Previous {
  const applications = new Map<string, OldApplication[]>();
  const byHeir = new Map<string, OldApplication>();
  for (const old of olds) {
    const key = applicationKey(old.value, namespace);
    byHeir.set(`${key} ${old.heir}`, old);
    const namesakes = applications.get(key);
    if (namesakes) namesakes.push(old);
    else applications.set(key, [old]);
  }
  return { applications, byHeir, files };
}

/** The path by which git knows a file, even one that is gone. */
function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync.native(file) : path.resolve(file);
}

/** For `--old`. A file that does not parse stops the run, since every change to what it holds would pass unseen. */
export async function readOld(
  oldPaths: readonly string[],
  paths: readonly string[],
  namespace: string,
): Promise<Previous> {
  const inputs = await readInputs(oldPaths);
  const mirror = oldPaths.length === 1 && paths.length === 1 ? realPath(paths[0]) : undefined;
  const heirOf = (file: string): string =>
    mirror ? path.join(mirror, path.relative(oldPaths[0], file)) : path.resolve(file);
  const olds = inputs.flatMap((input) => {
    const { file, text, fault, isTooLarge, isNamed } = input;
    if (fault || isTooLarge) throw new UserError(`cannot read ${file}: ${fault ?? "it is too large"}`);
    const values = applicationsIn(input);
    if (values.length === 0 && (isNamed || /^kind: *Application\b/m.test(text)) && !isCueFile(file)) {
      const [broken] = parseManifests(new SourceText(file, text)).broken;
      if (broken && (isNamed || broken.kind !== "template")) {
        throw new UserError(
          `cannot read ${file}:${broken.position.line}, given with --old: ${broken.message}`,
          broken.help,
        );
      }
    }
    return values.map((value) => ({ file, heir: heirOf(file), staysPut: false, wasAmongInputs: true, value }));
  });
  return previousOf(olds, namespace, definitionsAmong(inputs, INPUT_LAYER + 1));
}

/**
 * For `--base`.
 * @param paths What is being checked.
 * @param sources Where definitions are taken from besides. Elsewhere in the repository they count now no more than then.
 */
export async function readBase(
  ref: string,
  paths: readonly string[],
  sources: readonly string[],
  namespace: string,
): Promise<Previous> {
  const { readRevision } = await import("../sources/git.js");
  const named = paths.filter((each) => each !== "-");
  const { files, renames } = readRevision(named[0] ?? ".", ref, (file) => SOURCE_FILE.test(file));
  const [inputRoots, sourceRoots] = [named, sources].map((roots) => new Set(roots.map(realPath)));
  const isBelow = (roots: Set<string>, file: string): boolean =>
    roots.has(file) || (file !== path.dirname(file) && isBelow(roots, path.dirname(file)));
  const olds: OldApplication[] = [];
  const definitions: DefinitionFile[] = [];
  for (const { file, bytes } of files) {
    const input = inputOf({ file, isNamed: false }, bytes);
    const heir = renames.get(file) ?? file;
    const wasAmongInputs = isBelow(inputRoots, heir);
    if (wasAmongInputs || isBelow(sourceRoots, heir)) definitions.push(...definitionsAmong([input], INPUT_LAYER + 1));
    const values = applicationsIn(input);
    if (values.length === 0) continue;
    const [now] = fs.statSync(heir, { throwIfNoEntry: false })?.isFile() ? await readInputs([heir]) : [];
    const present = now?.text === input.text ? values : now ? applicationsIn(now) : [];
    const keys = new Set(present.map((value) => applicationKey(value, namespace)));
    for (const value of values) {
      const staysPut = keys.has(applicationKey(value, namespace));
      olds.push({ file: path.relative(".", file), heir, staysPut, wasAmongInputs, value });
    }
  }
  return previousOf(olds, namespace, definitions);
}

/** How alike two paths are: first by the parts that they end with, then by the parts that they share at all. */
function likeness(parts: readonly string[], other: string): number {
  const others = other.split(path.sep);
  let ending = 0;
  while (ending < parts.length && parts.at(-1 - ending) === others.at(-1 - ending)) ending++;
  return ending * 1000 + parts.filter((part) => others.includes(part)).length;
}

/** The old Applications that the one in `file` may be an update of. More than one means that we cannot tell. */
export function predecessors({ applications, byHeir }: Previous, key: string, file: string): readonly OldApplication[] {
  const namesakes = applications.get(key) ?? [];
  if (file === STANDARD_INPUT || namesakes.length === 0 || (namesakes.length === 1 && !namesakes[0].staysPut))
    return namesakes;
  const real = realPath(file);
  const same = byHeir.get(`${key} ${real}`);
  if (same) return [same];
  const free = [...new Map(namesakes.filter(({ staysPut }) => !staysPut).map((old) => [old.heir, old])).values()];
  const parts = real.split(path.sep);
  const scores = free.map(({ heir }) => likeness(parts, heir));
  const best = scores.reduce((highest, score) => Math.max(highest, score), 0);
  return free.filter((_, index) => scores[index] === best);
}
