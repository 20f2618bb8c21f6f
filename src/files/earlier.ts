// The files before the change: those of `--old`, or those of the revision of `--base`.
import fs from "node:fs";
import path from "node:path";
import { UserError } from "../base/errors.js";
import type { Warn } from "../sources/definition-files.js";
import { isWithin } from "../sources/git.js";
import { DISK, type Tree } from "../sources/tree.js";
import { INPUT_FILE, type Input, inputOf, KUSTOMIZATION, readInput, readInputs, withoutPatches } from "./inputs.js";
import { type OldInput, type Previous, previousFrom, realPath } from "./previous.js";

/** Replaces the sources of charts, addons and kustomizations with what they generate. */
export type Expand = (inputs: readonly Input[], tree: Tree) => Promise<Input[]>;

export interface EarlierState {
  readonly inputs: readonly OldInput[];
  readonly previous: Previous;
  /** Whether `inputs` tell what a file among the sources of definitions held then, be it that it was absent. */
  isSuperseded?(file: string): boolean;
}

/** Gives the earlier inputs and their Applications, once the present ones have been generated. */
export type Earlier = (current: readonly Input[], expand: Expand, namespace: string) => Promise<EarlierState>;

/** For `--old`. A document that does not parse stops the run, since every change to what it holds would pass unseen. */
export async function readOld(oldPaths: readonly string[], paths: readonly string[], warn: Warn): Promise<Earlier> {
  const found = await readInputs(oldPaths);
  const mirror = oldPaths.length === 1 && paths.length === 1 ? realPath(paths[0]) : undefined;
  const heirOf = (file: string): string =>
    mirror ? path.join(mirror, path.relative(oldPaths[0], file)) : path.resolve(file);
  return async (_, expand, namespace) => {
    const inputs = (await expand(found, DISK)).map((input) => ({
      ...input,
      heir: heirOf(input.file),
      wasAmongInputs: true,
      suppliesDefinitions: true,
    }));
    const previous = previousFrom(inputs, namespace);
    const named = new Set(inputs.filter(({ isNamed }) => isNamed).map(({ heir }) => heir));
    // A template in a folder may be meant for another tool. An Application that it may hide gets a warning.
    const broken = previous.unread.find(({ isTemplate, heir }) => !isTemplate || named.has(heir));
    if (broken) throw new UserError(`cannot read what --old gives: ${broken.reason}`);
    // As when the export or the pipe that should have filled it has failed.
    if (previous.applications.size === 0 && previous.unread.length === 0)
      warn("--old gives no Application, so everything counts as new and no update was checked");
    return { inputs, previous };
  };
}

/**
 * For `--base`. What does not parse there does not stop the run, or the change that mends it could never pass.
 * @param paths What is being checked.
 * @param sources Where definitions are taken from besides.
 */
export async function readBase(
  ref: string,
  paths: readonly string[],
  sources: readonly string[],
  warn: Warn,
): Promise<Earlier> {
  const { Revision } = await import("../sources/revision.js");
  // A pipe lies in no repository.
  const named = paths.filter((each) => each !== "-" && !fs.statSync(each).isFIFO()).map(realPath);
  const revision = new Revision(named.length > 0 ? named : [realPath(".")], ref, warn);
  const [inputRoots, sourceRoots] = [new Set(named), new Set(sources.map(realPath))];
  const isBelow = (roots: Set<string>, file: string): boolean =>
    roots.has(file) || (file !== path.dirname(file) && isBelow(roots, path.dirname(file)));
  const heirOf = (file: string): string => revision.renames.get(path.resolve(file)) ?? path.resolve(file);
  const kept: Input[] = [];
  for (const { file, bytes } of revision.files(INPUT_FILE)) {
    const found = { file: path.relative(".", file), isNamed: false };
    const input = bytes ? inputOf(found, bytes) : { ...found, text: "", isTooLarge: true };
    const isGiven = isBelow(inputRoots, heirOf(file)) || isBelow(sourceRoots, heirOf(file));
    if (isGiven || input.text.includes("Application") || KUSTOMIZATION.test(file)) kept.push(input);
  }
  const [among, elsewhere]: Input[][] = [[], []];
  for (const input of withoutPatches(kept)) (isBelow(inputRoots, heirOf(input.file)) ? among : elsewhere).push(input);
  const rewritten = [...sourceRoots].filter((root) => revision.kindOf(root) !== undefined);

  return async (current, expand, namespace) => {
    const withLineage = (input: Input, wasAmongInputs: boolean): OldInput => {
      const heir = heirOf(input.file);
      return { ...input, heir, wasAmongInputs, suppliesDefinitions: wasAmongInputs || isBelow(sourceRoots, heir) };
    };
    const inputs = [
      ...(await expand(among, revision)).map((input) => withLineage(input, true)),
      ...elsewhere.map((input) => withLineage(input, false)),
    ];
    const special = current.filter(({ generated, isBase }) => generated || isBase);
    const byPath = new Map(special.map((input) => [realPath(input.file), input]));
    const successorOf = ({ heir, generated }: OldInput): Input | undefined => {
      if (generated || byPath.has(heir)) return byPath.get(heir);
      return DISK.kindOf(realPath(heir)) === "file" ? readInput({ file: heir, isNamed: true }) : undefined;
    };
    // A file in an archive has no path of its own, and the revision's archives are not read.
    const isSuperseded = (file: string): boolean =>
      fs.existsSync(file) && rewritten.some((root) => isWithin(root, realPath(file)));
    return { inputs, previous: previousFrom(inputs, namespace, successorOf), isSuperseded };
  };
}
