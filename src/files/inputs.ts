import path from "node:path";
import { dataAt } from "../base/data.js";
import { codeOf, reasonOf, UserError } from "../base/errors.js";
import { SourceText } from "../base/source-text.js";
import { textAt } from "../oam/definition.js";
import { asRendered, type DefinitionFile, mayHoldDefinitions, SOURCE_FILE } from "../sources/definition-files.js";
import { decodeText, MAX_FILE_SIZE, withBytes } from "../sources/text.js";
import { type FoundFile, findFiles, type WalkOptions } from "../sources/walk.js";
import { parseManifests } from "../yaml/manifest.js";

export const STANDARD_INPUT = "<stdin>";

/** The definitions under review win over those from any other source. */
export const INPUT_LAYER = 1_000_000;

/** A file to check, as plain data. */
export interface Input extends FoundFile {
  readonly text: string;
  readonly isTooLarge?: boolean;
  /** It is large and plainly not for KubeVela, so its text is neither kept nor parsed. */
  readonly isForeign?: boolean;
  /** Why it could not be read. */
  readonly fault?: string;
}

const KUSTOMIZATION = /(^|[\\/])kustomization\.ya?ml$/;

/** Lock files and data dumps pass this size, and manifests hardly ever. */
const LARGE = 256 * 1024;

export function inputOf(found: FoundFile, bytes: Uint8Array): Input {
  const text = decodeText(bytes);
  const mayBeOurs =
    found.isNamed || bytes.length < LARGE || text.includes("oam.dev") || mayHoldDefinitions(found.file, text);
  if (!mayBeOurs) return { ...found, text: "", isForeign: true };
  if (bytes.length > MAX_FILE_SIZE) return { ...found, text: "", isTooLarge: true };
  return { ...found, text: asRendered(found.file, text) };
}

function readInput(found: FoundFile): Input {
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
function withoutPatches(inputs: Input[]): Input[] {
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
  const inputs = withoutPatches(findFiles(named, { wanted: SOURCE_FILE, ...options }).map(readInput));
  return named.length < paths.length ? [await readStandardInput(), ...inputs] : inputs;
}

export function definitionsAmong(inputs: readonly Input[], layer: number = INPUT_LAYER): DefinitionFile[] {
  return inputs.flatMap(({ file, text }) => (mayHoldDefinitions(file, text) ? [{ file, text, layer }] : []));
}
