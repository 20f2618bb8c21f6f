// What a template may import: CUE's standard library, KubeVela's providers and Package objects.
import { Unknown } from "../base/data.js";
import { type CompileOptions, compile, type Package } from "../cue/eval/compile.js";
import { Op } from "../cue/eval/expression.js";
import { isDefinition } from "../cue/eval/label.js";
import { standardPackage } from "../cue/stdlib/packages.js";
import { SourceError } from "../cue/syntax/source-error.js";
import type { Catalog } from "./catalog.js";
import type { Definition } from "./definition.js";
import { providerPackage } from "./providers/index.js";
import { Target } from "./releases.js";
import { packageSyntaxOf } from "./syntax.js";

export { isScopedPolicy } from "./providers/index.js";

/** Resolves the imports of one template, and remembers which Package objects that took. */
export class Importer implements CompileOptions {
  readonly callMarker = { name: "#do", result: new Unknown("a provider call") };
  private readonly consulted = new Map<string, readonly string[] | undefined>();
  private readonly loading = new Set<string>();

  constructor(
    private readonly definition: Definition,
    private readonly catalog: Catalog,
    /** The release to compile for. The compiler reads it too. */
    readonly dialect: Target = new Target(),
  ) {}

  /** The texts that each import of a Package found, so that a change can be noticed. */
  get packages(): readonly (readonly [string, readonly string[] | undefined])[] {
    return [...this.consulted];
  }

  readonly importPackage = (qualifiedPath: string): Package | undefined => {
    const path = qualifiedPath.split(":")[0];
    const provider = providerPackage(this.definition, path);
    if (provider && (!provider.entry.since || this.dialect.has(provider.entry.since))) return provider;
    const standard = standardPackage(path, this.dialect);
    if (standard || this.loading.has(path)) return standard;
    const files = this.catalog.packageFiles(path);
    this.consulted.set(path, files);
    return files && this.compilePackage(path, files);
  };

  private compilePackage(path: string, texts: readonly string[]): Package {
    this.loading.add(path);
    try {
      // The files of a package see each other's top-level fields.
      const files = packageSyntaxOf(texts).map((file) => {
        if (file instanceof SourceError) throw file;
        return file;
      });
      const imports = files.flatMap((file) => file.imports);
      const declarations = files.flatMap((file) => file.declarations);
      const root = compile({ text: "", packageName: undefined, imports, declarations }, this);
      const target = { op: Op.Import, root, values: new WeakMap() } as const;
      const selector = { op: Op.Selector, offset: 0, target, isInDefinition: false } as const;
      return { member: (label) => ({ ...selector, closes: isDefinition(label), label, path: [label] }) };
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
      throw new SourceError(`the Package ${JSON.stringify(path)} is broken: ${error.message}`, 0);
    } finally {
      this.loading.delete(path);
    }
  }
}
