// Replaces the sources of Helm charts, kustomizations and addons with what they generate.
import fs from "node:fs";
import path from "node:path";
import { Confined } from "../../sources/confined.js";
import { isWithin } from "../../sources/git.js";
import { readWhole } from "../../sources/text.js";
import { Tools } from "../../sources/tools.js";
import { DISK, type Tree } from "../../sources/tree.js";
import { foldersToRepositoryRoot } from "../../sources/walk.js";
import type { Input } from "../inputs.js";
import { realPath } from "../previous.js";
import { type GeneratorOptions, type ValuesFile, Workshop } from "./workshop.js";

export class Generator {
  private readonly tools = new Tools();
  private readonly values: ValuesFile[];

  constructor(private readonly options: GeneratorOptions) {
    // Read once, since one may be a pipe.
    this.values = (options.values ?? []).map((file) => ({
      file,
      bytes: readWhole(file, (bytes) => Buffer.from(bytes)),
    }));
  }

  /** @param tree Where the inputs came from. */
  async expand(inputs: readonly Input[], tree: Tree): Promise<Input[]> {
    const confine = (folder: string): Confined =>
      new Confined(tree, this.options.allowOutside ? undefined : this.boundaryOf(folder));
    const workshop = new Workshop(inputs, tree, confine, this.valuesIn(tree), this.tools, this.options);
    const has = (pattern: RegExp): boolean => inputs.some(({ file }) => pattern.test(file));
    if (has(/(metadata|template)\.yaml$|\.cue$|resources/)) (await import("./addons.js")).buildAddons(workshop);
    if (this.options.render !== false) {
      await Promise.all([
        has(/Chart\.yaml$|templates/) && (await import("./charts.js")).renderCharts(workshop),
        has(/kustomization/i) && (await import("./overlays.js")).buildOverlays(workshop),
      ]);
    }
    if (tree === DISK && this.values.length > 0 && !workshop.hasUsedValues)
      this.options.warn("--values has no effect, since no Helm chart with Applications and no addon was rendered");
    return workshop.result();
  }

  /** A revision has its own values, if it has the file. */
  private valuesIn(tree: Tree): ValuesFile[] {
    return this.values.map((each) => {
      const isKept = tree !== DISK && fs.statSync(each.file).isFile() && tree.kindOf(realPath(each.file)) === "file";
      return isKept ? { ...each, bytes: tree.read(realPath(each.file)) } : each;
    });
  }

  /** The repository that holds a folder. Outside git, the working folder or the path that the user named. */
  private boundaryOf(folder: string): string {
    const named = this.options.paths.map((each) => path.resolve(each)).filter((each) => isWithin(each, folder));
    const starts = [process.cwd(), ...named].map((start) => realPath(foldersToRepositoryRoot(start).at(-1) as string));
    const own = realPath(foldersToRepositoryRoot(folder).at(-1) as string);
    // What was reached through a link is held to the repository that has the link.
    return (
      starts.find((start) => isWithin(start, realPath(folder)) && start !== path.dirname(start)) ??
      (named.length > 0 ? starts[1] : own)
    );
  }
}
