// The CUE of an addon, evaluated as `vela addon enable` does (pkg/addon/render.go).
import { type Data, type DataObject, dataAt, formatPath, isDataObject, type Path, Unknown } from "../../base/data.js";
import { Budget } from "../../base/limits.js";
import type { SourceText } from "../../base/source-text.js";
import { compile } from "../../cue/eval/compile.js";
import { type Flaw, locateConflict, toData } from "../../cue/eval/export.js";
import { dataExpression, type Expression } from "../../cue/eval/expression.js";
import { labelOf } from "../../cue/eval/label.js";
import { chosen } from "../../cue/eval/lookup.js";
import { withBudget } from "../../cue/eval/run.js";
import { Presence, type Vertex, vertexOf } from "../../cue/eval/vertex.js";
import { standardPackage } from "../../cue/stdlib/packages.js";
import type * as ast from "../../cue/syntax/ast.js";
import { parse } from "../../cue/syntax/parser.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import { walk } from "../../cue/syntax/walk.js";
import { onRelease, type Target } from "../../oam/releases.js";
import { lineSpot, type Spot } from "./generated.js";

/** KubeVela puts a resource under this field, so that the resource's own fields hide those of the context. */
const RESOURCE = "zz_output__";

export interface CueFile {
  readonly source: SourceText;
  readonly syntax: ast.SourceFile;
}

/** Why `vela addon enable` would stop. */
export class AddonFault extends Error {
  constructor(
    message: string,
    readonly spot: Spot,
    readonly help?: string,
    /** The parameter that is at fault, if one is. */
    readonly parameter?: Path,
  ) {
    super(message);
  }
}

function inFile<T>(source: SourceText, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new AddonFault(error.message, { source, position: source.positionOf(error.offset) });
  }
}

/** @throws AddonFault */
export const parseCue = (source: SourceText): CueFile => ({ source, syntax: inFile(source, () => parse(source.text)) });

function underField({ source, syntax }: CueFile, name: string): CueFile {
  const span = { start: 0, end: 0 };
  const field: ast.Field = {
    ...{
      ...span,
      type: "field",
      alias: undefined,
      constraint: undefined,
      valueAlias: undefined,
      attributes: [],
      comments: [],
    },
    label: { ...span, type: "name", name, isQuoted: false },
    value: { ...span, type: "struct", declarations: syntax.declarations },
  };
  return { source, syntax: { ...syntax, declarations: [field] } };
}

/** The names that the other files of a package can refer to. */
function topNames({ syntax }: CueFile): string[] {
  return syntax.declarations.flatMap((node) =>
    node.type === "field" && node.label.type === "name" && !node.label.isQuoted ? node.label.name : [],
  );
}

/** Several files as one package, with `context` and `parameter` given. */
export class AddonValue {
  private readonly compiled: Expression[];
  private root: Vertex | undefined;

  /** @param prefix Where the fields of the first file are. */
  private constructor(
    private readonly files: readonly CueFile[],
    private readonly prefix: Path,
    private readonly target: Target,
  ) {
    const names = [...new Set(["context", "parameter", ...files.flatMap(topNames)])];
    this.compiled = files.map((file) => {
      const taken = new Set([...topNames(file), ...file.syntax.imports.map(({ name }) => name)]);
      for (const node of file.syntax.declarations) if (node.type === "let") taken.add(node.name);
      const options = {
        dialect: target,
        importPackage: (path: string) => standardPackage(path, target),
        supplied: names.filter((name) => !taken.has(name)),
      };
      return inFile(file.source, () => this.evaluating(() => compile(file.syntax, options)));
    });
  }

  /** `template.cue` with the files of its package. @throws AddonFault */
  static ofTemplate(
    template: CueFile,
    parameters: CueFile | undefined,
    resources: readonly CueFile[],
    target: Target,
  ): AddonValue {
    const inMain = (file: CueFile): CueFile => ({
      ...file,
      syntax: { ...file.syntax, packageName: file.syntax.packageName ?? "main" },
    });
    const [main, ...rest] = [inMain(template), ...(parameters ? [inMain(parameters)] : []), ...resources];
    return new AddonValue(
      [main, ...rest.filter(({ syntax }) => syntax.packageName === main.syntax.packageName)],
      [],
      target,
    );
  }

  /** A resource that is a component by itself. @throws AddonFault */
  static ofResource(resource: CueFile, parameters: CueFile | undefined, target: Target): AddonValue {
    return new AddonValue([underField(resource, RESOURCE), ...(parameters ? [parameters] : [])], [RESOURCE], target);
  }

  /**
   * The top-level fields of these names that exist, as data.
   * @throws AddonFault for a conflict anywhere, and for a part of these fields that is not concrete.
   */
  evaluate(given: DataObject, names: readonly string[]): DataObject {
    return this.evaluating(() => {
      const root = vertexOf(...this.compiled, dataExpression(given));
      this.root = root;
      // A parameter's conflict spreads to all that use it, and is told where it starts.
      const [parameter] = this.verticesAlong(["parameter"]);
      const misfit = parameter && locateConflict(parameter);
      const conflict = misfit ? { ...misfit, path: ["parameter", ...misfit.path] } : locateConflict(root);
      if (conflict) throw this.faultOf(conflict);
      const fields: DataObject = {};
      for (const name of names) {
        const vertex = this.verticesAlong([...this.prefix, name])[this.prefix.length];
        const flaws: Flaw[] = [];
        if (vertex) fields[name] = toData(vertex, flaws);
        if (flaws.length > 0) throw this.faultOf({ ...flaws[0], path: [...this.prefix, name, ...flaws[0].path] });
        const obstacle = vertex ? undefined : chosen(this.verticesAlong(this.prefix).at(-1) ?? root).error;
        if (obstacle) throw this.faultOf({ path: [...this.prefix], error: obstacle });
      }
      return fields;
    });
  }

  /** The parameters that have neither a default nor a value, after `evaluate`. */
  unsetParameters(): Path[] {
    return this.evaluating(() => {
      const flaws: Flaw[] = [];
      const [parameter] = this.verticesAlong(["parameter"]);
      if (parameter) toData(parameter, flaws);
      return flaws
        .map(({ path }) => path)
        .filter((path) => path.length > 0 && path.every((step) => typeof step === "string"));
    });
  }

  /** Where the value at a path below the first file's top level is written, or the nearest that is. */
  locate(path: Path, atKey: boolean = false): Spot {
    return this.locateFromRoot([...this.prefix, ...path], atKey);
  }

  locateParameter(path: Path): Spot {
    return this.locateFromRoot(["parameter", ...path], true);
  }

  private locateFromRoot(path: Path, atKey: boolean): Spot {
    const vertices = this.evaluating(() => this.verticesAlong(path));
    for (const [depth, vertex] of [...vertices.entries()].reverse()) {
      // An item has no field of its own, so its first field stands for it.
      const holder =
        typeof path[depth] === "number" ? (this.evaluating(() => chosen(vertex)).arcs?.[0] ?? vertex) : vertex;
      const fields = holder.conjuncts.flatMap(({ field }) =>
        field?.syntax && field.syntax.end > 0 ? field.syntax : [],
      );
      const field =
        fields.find(({ value }) => value.type === "literal") ??
        fields.find(({ label }) => label.type === "name") ??
        fields[0];
      const source = field && this.sourceOf(field);
      if (!field || !source) continue;
      const isLeaf = depth === path.length - 1 && holder === vertex && !["struct", "list"].includes(field.value.type);
      const { start, end } = isLeaf && !atKey ? field.value : field.label;
      return { source, position: source.positionOf(start, end) };
    }
    return lineSpot(this.files[0].source, 1);
  }

  private evaluating<T>(action: () => T): T {
    return onRelease(this.target, () => withBudget(new Budget(), action));
  }

  /** One for each step, as far as they exist. */
  private verticesAlong(path: Path): Vertex[] {
    const vertices: Vertex[] = [];
    for (const step of path) {
      const above = chosen(vertices.at(-1) ?? (this.root as Vertex));
      const label =
        typeof step === "string"
          ? labelOf(step, !/^[_#]/.test(step) || above.arcs?.every((arc) => arc.label !== step) === true)
          : step;
      const next = typeof label === "number" ? above.items?.[label] : above.arcs?.find((arc) => arc.label === label);
      if (!next || next.presence === Presence.Optional) break;
      vertices.push(next);
    }
    return vertices;
  }

  private sourceOf(field: ast.Field): SourceText | undefined {
    const holds = ({ syntax }: CueFile): boolean => {
      let isFound = false;
      walk(syntax.declarations, (node) => {
        isFound ||= node === field;
      });
      return isFound;
    };
    return this.files.find(holds)?.source;
  }

  private faultOf({ path, error }: Flaw): AddonFault {
    const shown = formatPath(path[0] === RESOURCE ? path.slice(1) : path);
    const message = `${shown ? `${shown}: ` : ""}${error.message}`;
    const parameter = path[0] === "parameter" ? path.slice(1) : undefined;
    return new AddonFault(message, this.locateFromRoot(path, false), undefined, parameter);
  }
}

function withUnknown(data: Data | undefined, [key, ...rest]: Path, unknown: Unknown): Data {
  if (key === undefined) return unknown;
  const object = isDataObject(data) ? data : {};
  return { ...object, [key]: withUnknown(Object.hasOwn(object, key) ? object[key] : undefined, rest, unknown) };
}

/** Each takes an evaluation to tell whether it is needed. */
const MAX_PARAMETERS_TRIED = 40;

/**
 * Evaluates some fields. If that fails for want of parameters, they are named, and stand in the result as unknown values.
 * @throws AddonFault
 */
export function evaluateFields(
  value: AddonValue,
  given: DataObject,
  names: readonly string[],
): { fields: DataObject; missing: Path[] } {
  const attempt = (unknowns: readonly Path[]): DataObject | AddonFault => {
    const parameter = unknowns.reduce(
      (data: Data, path) => withUnknown(data, path, new Unknown(`the addon's parameter \`${formatPath(path)}\``, true)),
      given.parameter,
    );
    try {
      return value.evaluate({ ...given, parameter }, names);
    } catch (error) {
      if (error instanceof AddonFault) return error;
      throw error;
    }
  };
  const first = attempt([]);
  if (!(first instanceof AddonFault)) return { fields: first, missing: [] };
  // A value that was given and does not fit is no missing one.
  const unset = value.unsetParameters().filter((path) => dataAt(given.parameter, path) === undefined);
  if (unset.length === 0) throw first;
  const lenient = attempt(unset);
  if (lenient instanceof AddonFault) throw lenient;
  const isNeeded = (path: Path, index: number): boolean =>
    index >= MAX_PARAMETERS_TRIED || attempt(unset.filter((other) => other !== path)) instanceof AddonFault;
  const missing = unset.filter(isNeeded);
  return { fields: attempt(unset) as DataObject, missing: missing.length > 0 ? missing : unset };
}
