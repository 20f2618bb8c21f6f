// The inputs of a run while charts, kustomizations and addons take the place of their sources.
import path from "node:path";
import { UserError } from "../../base/errors.js";
import { SourceText } from "../../base/source-text.js";
import type { RuleCode } from "../../diagnostics/problem.js";
import { type Confined, Refusal, shown } from "../../sources/confined.js";
import { usableCores } from "../../sources/cores.js";
import type { Warn } from "../../sources/definition-files.js";
import { decodeText } from "../../sources/text.js";
import type { Tools } from "../../sources/tools.js";
import type { Tree } from "../../sources/tree.js";
import type { Permissions } from "../../sources/values-schema.js";
import { type Input, STANDARD_INPUT } from "../inputs.js";
import { realPath } from "../previous.js";
import { type Generated, lineSpot, type PlacedProblem } from "./generated.js";

export interface GeneratorOptions extends Permissions {
  /** Those that the user named. */
  readonly paths: readonly string[];
  readonly values?: readonly string[];
  /** Whether Helm and Kustomize may run. */
  readonly render?: boolean;
  readonly namespace: string;
  readonly kubernetesVersion?: string;
  readonly kubevela?: string;
  readonly warn: Warn;
}

export interface ValuesFile {
  readonly file: string;
  readonly bytes: Buffer;
}

/** Files are named by their absolute paths here. */
export class Workshop {
  hasUsedValues = false;
  private readonly inputs = new Map<string, Input>();
  private readonly replacements = new Map<Input, Input | undefined>();
  private readonly added: Input[] = [];
  /** Each input's path with the links among its folders followed, if that is another one. */
  private readonly aliases = new Map<string, Input>();

  constructor(
    private readonly original: readonly Input[],
    readonly tree: Tree,
    /** The files that what lies in a folder may read. */
    readonly confine: (folder: string) => Confined,
    readonly values: readonly ValuesFile[],
    readonly tools: Tools,
    readonly options: GeneratorOptions,
  ) {
    const realFolders = new Map<string, string>();
    for (const input of original.filter(({ file }) => file !== STANDARD_INPUT)) {
      const file = path.resolve(input.file);
      const folder = path.dirname(file);
      if (!realFolders.has(folder)) realFolders.set(folder, realPath(folder));
      this.inputs.set(file, input);
      if (realFolders.get(folder) !== folder)
        this.aliases.set(path.join(realFolders.get(folder) as string, path.basename(file)), input);
    }
  }

  get files(): string[] {
    return [...this.inputs.keys()];
  }

  inputAt(file: string): Input | undefined {
    return this.inputs.get(file) ?? this.aliases.get(file);
  }

  /** As the user would write it. */
  nameOf(file: string): string {
    return this.inputAt(file)?.file ?? shown(file);
  }

  sourceOf(file: string, bytes: Buffer): SourceText {
    return new SourceText(this.nameOf(file), decodeText(bytes));
  }

  /** It is not to be checked as it is written. */
  drop(file: string): void {
    const input = this.inputAt(file);
    if (input && !this.replacements.get(input)?.generated) this.replacements.set(input, undefined);
  }

  change(file: string, changes: Partial<Input>): void {
    const input = this.inputAt(file);
    if (input && !this.replacements.has(input)) this.replacements.set(input, { ...input, ...changes });
  }

  /** @param text What it gives the catalog of the whole run. */
  put(file: string, generated: Generated, text: string = ""): void {
    const input = this.inputAt(file);
    const replacement = { file: this.nameOf(file), isNamed: input?.isNamed ?? false, text, generated };
    if (input) this.replacements.set(input, replacement);
    else this.added.push(replacement);
  }

  /**
   * Words a refusal as a problem in the file that is to blame, or else in `fallback`. Any other error is thrown on.
   * @param lead What failed.
   */
  problemOf(error: unknown, rule: RuleCode, lead: string, fallback: string, source: Confined): PlacedProblem {
    if (!(error instanceof UserError)) throw error;
    const { file, text, line } = (error instanceof Refusal && error.at) || { file: fallback };
    const written = this.readIfAllowed(file, source);
    const offset = text ? written.text.indexOf(text) : -1;
    const spot = lineSpot(written, line ?? (offset < 0 ? 1 : written.positionOf(offset).line));
    return { rule, place: { path: [] }, message: `${lead}: ${error.message}`, help: error.help, spot };
  }

  result(): Input[] {
    const kept = this.original.flatMap((input) =>
      this.replacements.has(input) ? (this.replacements.get(input) ?? []) : input,
    );
    // Tools end in any order.
    return [...kept, ...this.added.sort((a, b) => (a.file < b.file ? -1 : 1))];
  }

  private readIfAllowed(file: string, source: Confined): SourceText {
    try {
      return this.sourceOf(file, file.endsWith(".tgz") ? Buffer.alloc(0) : source.read(file));
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      return new SourceText(this.nameOf(file), "\n");
    }
  }
}

/** Works on a few at a time, since each holds its files in memory while it waits for a tool. */
export async function inTurns<T>(items: readonly T[], work: (item: T) => Promise<void>): Promise<void> {
  const waiting = items.values();
  const lane = async (): Promise<void> => {
    for (const item of waiting) await work(item);
  };
  await Promise.all(Array.from({ length: usableCores() }, lane));
}
