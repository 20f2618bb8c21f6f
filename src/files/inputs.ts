import path from "node:path";
import { dataAt } from "../base/data.js";
import { codeOf, reasonOf, UserError } from "../base/errors.js";
import { SourceText } from "../base/source-text.js";
import { textAt } from "../oam/definition.js";
import {
  asRendered,
  type DefinitionFile,
  isCueFile,
  mayFeedCatalog,
  mayHoldDefinitions,
} from "../sources/definition-files.js";
import { PulledFiles } from "../sources/pulled.js";
import { decodeText, MAX_FILE_SIZE, withBytes } from "../sources/text.js";
import { type FoundFile, findFiles, type WalkOptions } from "../sources/walk.js";
import { parseManifests } from "../yaml/manifest.js";
import type { Generated } from "./generated/generated.js";

export const STANDARD_INPUT = "<stdin>";

/** The definitions under review win over those from any other source. */
export const INPUT_LAYER = 1_000_000;

/** A file to check, as plain data. */
export interface Input extends FoundFile {
  readonly text: string;
  readonly isTooLarge?: boolean;
  /** It is large and plainly not for KubeVela, so it is not parsed. Its text is kept only if it holds CRDs. */
  readonly isForeign?: boolean;
  /** Why it could not be read. */
  readonly fault?: string;
  /** `def pull` wrote it, so its warnings are not the user's. */
  readonly isPulled?: boolean;
  /** Its Applications are checked as a kustomization builds them, and only the rest as it stands. */
  readonly isBase?: boolean;
  /** It stands for a chart's template, a kustomization or an addon. Its text serves the catalog alone. */
  readonly generated?: Generated;
}

export const KUSTOMIZATION = /(^|[\\/])(kustomization\.ya?ml|Kustomization)$/;
export const INPUT_FILE = /\.([yY][aA]?[mM][lL]|[jJ][sS][oO][nN]|[cC][uU][eE])$|(^|[\\/])Kustomization$/;

const PART_OF_A_BUILD =
  /(^|[\\/])((Chart|metadata|template)\.yaml$|(template|parameter)\.cue$|(templates|resources)[\\/])/;

/** Whether its path allows that it belongs to a Helm chart, a kustomization or an addon. */
export function mayBePartOfABuild({ file }: Input): boolean {
  return KUSTOMIZATION.test(file) || PART_OF_A_BUILD.test(file);
}

/** Lock files and data dumps pass this size, and manifests hardly ever. */
const LARGE = 256 * 1024;

export function inputOf(found: FoundFile, bytes: Uint8Array): Input {
  const text = decodeText(bytes);
  const mayBeOurs =
    found.isNamed || bytes.length < LARGE || text.includes("oam.dev") || mayHoldDefinitions(found.file, text);
  if (!mayBeOurs) {
    const holdsCrds = bytes.length <= MAX_FILE_SIZE && mayFeedCatalog(found.file, text);
    return { ...found, text: holdsCrds ? asRendered(found.file, text) : "", isForeign: true };
  }
  if (bytes.length > MAX_FILE_SIZE) return { ...found, text: "", isTooLarge: true };
  return { ...found, text: asRendered(found.file, text) };
}

export function readInput(found: FoundFile): Input {
  try {
    return withBytes(found.file, (bytes) => inputOf(found, bytes));
  } catch (error) {
    if (codeOf(error) === undefined) throw error;
    return { ...found, text: "", fault: reasonOf(error) };
  }
}

async function readStandardInput(): Promise<Input> {
  if (process.stdin.isTTY) throw new UserError("`-` means standard input, and nothing is piped in");
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of process.stdin as AsyncIterable<Buffer>) {
    chunks.push(chunk);
    size += chunk.length;
    if (size > MAX_FILE_SIZE) break;
  }
  return inputOf({ file: STANDARD_INPUT, isNamed: true }, Buffer.concat(chunks));
}

function patchesOf({ file, text }: Input): string[] {
  const value = parseManifests(new SourceText(file, text)).manifests[0]?.value;
  const entries = [dataAt(value, ["patches"]), dataAt(value, ["patchesStrategicMerge"])].flat();
  return entries.map((entry) => path.resolve(file, "..", textAt(entry) ?? textAt(entry, "path") ?? "."));
}

/** A Kustomize patch looks like an Application, yet is only a part of one. */
export function withoutPatches(inputs: Input[]): Input[] {
  const patches = new Set(inputs.filter(({ file }) => KUSTOMIZATION.test(file)).flatMap(patchesOf));
  return patches.size === 0
    ? inputs
    : inputs.filter(({ file, isNamed }) => isNamed || !patches.has(path.resolve(file)));
}

/** Files, folders, and `-` for standard input. */
export async function readInputs(
  paths: readonly string[],
  options: Omit<WalkOptions, "wanted"> = {},
): Promise<Input[]> {
  const named = paths.filter((each) => each !== "-");
  const inputs = withoutPatches(findFiles(named, { wanted: INPUT_FILE, ...options }).map(readInput));
  return named.length < paths.length ? [await readStandardInput(), ...inputs] : inputs;
}

export function definitionsAmong(inputs: readonly Input[], layer: number = INPUT_LAYER): DefinitionFile[] {
  // A user's own definition replaces a pulled one of its name.
  return inputs.flatMap(({ file, text, isPulled, isNamed }) =>
    mayFeedCatalog(file, text) || (isNamed && isCueFile(file))
      ? [{ file, text, layer: isPulled ? layer - 0.5 : layer }]
      : [],
  );
}

/** Marks the definitions that `def pull --into` wrote. */
export function withPulledMarked(inputs: readonly Input[]): Input[] {
  const pulled = new PulledFiles();
  return inputs.map((input) =>
    !input.isNamed && mayHoldDefinitions(input.file, input.text) && pulled.has(input.file)
      ? { ...input, isPulled: true }
      : input,
  );
}
