// The CUE of a definition, compiled once and evaluated for each use.
import { type DataObject, Unknown } from "../base/data.js";
import { compile } from "../cue/eval/compile.js";
import { dataExpression, type Expression, type Struct } from "../cue/eval/expression.js";
import { chosen } from "../cue/eval/lookup.js";
import { structExpression } from "../cue/eval/synthesis.js";
import { type Vertex, vertexOf } from "../cue/eval/vertex.js";
import type { SourceFile, Expression as Syntax } from "../cue/syntax/ast.js";
import { ImportError, SourceError } from "../cue/syntax/source-error.js";
import { fieldsNamed, walk } from "../cue/syntax/walk.js";
import type { Catalog } from "./catalog.js";
import type { Definition } from "./definition.js";
import { Importer } from "./imports.js";
import { upgradeLegacy } from "./legacy.js";
import { RELEASES, type Release, Target } from "./releases.js";
import { oncePerDefinition, syntaxOf } from "./syntax.js";

const PROCESSING = dataExpression({ output: new Unknown("the reply to `processing.http`", true) });

/** The names of a chain such as `parameter.limit["cpu"]`. */
export function chainOf(node: Syntax): string[] | undefined {
  if (node.type === "identifier") return [node.name];
  if (node.type !== "selector" && node.type !== "index") return undefined;
  const key = node.type === "selector" ? node.label.name : node.index.type === "literal" && node.index.value;
  const head = typeof key === "string" ? chainOf(node.target) : undefined;
  return head && [...head, key as string];
}

export class Template {
  /** The fields of `context` that it reads, unless it may read any. Others need not be worked out. */
  private readonly contextFields: ReadonlySet<string> | undefined;
  private readonly readParameters = new Set<string>();
  /** Whether it uses `parameter` as a whole, as in `output: parameter`. */
  readonly readsAllParameters: boolean;
  private readonly hasProcessing: boolean;

  constructor(
    file: SourceFile,
    private readonly root: Struct,
  ) {
    const fields = new Set<string>();
    let bareUses = 0;
    let wholeUses = 0;
    walk(file.declarations, (node) => {
      const isField = node.type === "name" && node.name === "context";
      if (isField || (node.type === "identifier" && node.name === "context")) bareUses++;
      const chain = node.type === "selector" || node.type === "index" ? chainOf(node) : undefined;
      if (node.type === "identifier" && node.name === "parameter") wholeUses++;
      if (chain?.[0] === "parameter") {
        this.readParameters.add(chain.slice(1).join("."));
        if (chain.length === 2) wholeUses--;
      }
      if (chain?.[0] !== "context" || chain.length !== 2) return;
      fields.add(chain[1]);
      bareUses--;
    });
    this.contextFields = bareUses === 0 ? fields : undefined;
    this.readsAllParameters = wholeUses > 0;
    this.hasProcessing = fieldsNamed(file.declarations, "processing").length > 0;
  }

  readsContext(field: string): boolean {
    return this.contextFields?.has(field) ?? true;
  }

  /** Whether its text refers to this parameter, declared or not. */
  readsParameter(path: readonly (string | number)[]): boolean {
    return this.readParameters.has(path.join("."));
  }

  /** The template unified with its inputs. Nothing below the top level is evaluated yet. */
  instantiate(parameter: DataObject | undefined, context: DataObject): Vertex {
    const inputs: [string, Expression][] = [["context", dataExpression(context)]];
    if (parameter) inputs.push(["parameter", dataExpression(parameter)]);
    if (this.hasProcessing) inputs.push(["processing", PROCESSING]);
    return chosen(vertexOf(this.root, structExpression(inputs)));
  }
}

/** What a template is compiled for. A review's `Scope` is one. */
export interface TemplateHost {
  readonly catalog: Catalog;
  readonly target?: Target;
}

interface Compiled {
  readonly result: Template | SourceError;
  readonly packages: Importer["packages"];
  /** Whether another release would compile it differently. */
  readonly dependsOnRelease: boolean;
}

const compiledOf = oncePerDefinition(() => new Map<Release, Compiled>());

function compileTemplate(definition: Definition, catalog: Catalog, release: Release): Compiled {
  const target = new Target(release);
  const importer = new Importer(definition, catalog, target);
  const { importPackage, callMarker, dialect } = importer;
  let result: Template | SourceError;
  try {
    const written = syntaxOf(definition);
    if (written instanceof SourceError) throw written;
    const upgraded = definition.kind === "workflow-step" ? undefined : upgradeLegacy(written);
    const file = upgraded && target.has("rewritesLegacyCue") ? upgraded : written;
    result = new Template(
      file,
      compile(file, { importPackage, callMarker, dialect, supplied: ["parameter", "context"] }),
    );
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    result = error;
  }
  return { result, packages: importer.packages, dependsOnRelease: target.hasMattered };
}

/**
 * KubeVela finds no call to make in a step with a faulty import, and reports success. Published addons ship and use
 * such steps, so neither they nor their Applications are refused.
 */
export function isIdleStep({ kind }: Definition, fault: SourceError | string): boolean {
  return kind === "workflow-step" && fault instanceof ImportError;
}

/** The compiled template, or why it does not compile. A definition without one has an empty template. */
export function templateOf(definition: Definition, host: TemplateHost | Catalog): Template | SourceError {
  const { catalog, target = new Target() }: TemplateHost = "catalog" in host ? host : { catalog: host };
  const compiled = compiledOf(definition);
  let entry = compiled.get(target.release);
  if (!entry || entry.packages.some(([path, files]) => catalog.packageFiles(path) !== files)) {
    entry = compileTemplate(definition, catalog, target.release);
    for (const release of entry.dependsOnRelease ? [target.release] : RELEASES) compiled.set(release, entry);
  }
  target.hasMattered ||= entry.dependsOnRelease;
  return entry.result;
}
