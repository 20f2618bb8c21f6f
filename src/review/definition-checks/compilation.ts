// Whether a template compiles, and whether it contradicts itself before any Application has a say.
import { type DataObject, formatPath } from "../../base/data.js";
import { Budget } from "../../base/limits.js";
import { didYouMean } from "../../base/nearest.js";
import { locateConflict } from "../../cue/eval/export.js";
import { withBudget } from "../../cue/eval/run.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import { walk } from "../../cue/syntax/walk.js";
import type { Definition } from "../../oam/definition.js";
import { PREDECLARED } from "../../oam/parameters/builtins.js";
import { ANY_INPUT } from "../../oam/parameters/constants.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import { isIdleStep, type TemplateHost, templateOf } from "../../oam/template.js";
import { limitProblem, ruleOfFault } from "../finding.js";
import type { Remark } from "./remark.js";

/** A fifth of what an Application may take, and far more than a real template does. */
const MAX_STEPS = 1_000_000;

function helpFor({ offset, message }: SourceError, types: TypeReader | undefined): string | undefined {
  const imported = types?.file.imports.find(({ start }) => start === offset);
  if (message.endsWith("imported and not used")) {
    return imported
      ? "remove the import"
      : "KubeVela rewrites this with the package `list`, which a field called `list` hides; put that label in quotes";
  }
  if (imported !== undefined && message.startsWith("there is no package")) {
    return imported.path.startsWith("vela/")
      ? "KubeVela offers other packages to each kind of definition, and none of this name to this kind"
      : "if it is a Package object, give that beside the definition";
  }
  if (message.startsWith("CUE v0.9.2 has no")) return "it needs KubeVela 1.11";
  const names = new Set([...PREDECLARED.keys(), "parameter", "context"]);
  let unbound: string | undefined;
  walk(types?.file.declarations ?? [], (node) => {
    if (node.type === "identifier" && node.start === offset && !types?.bindingOf(node)) unbound = node.name;
    if (node.type === "let" || (node.type === "name" && !node.isQuoted)) names.add(node.name);
  });
  if (unbound === undefined) return undefined;
  return names.has(unbound)
    ? `\`${unbound}\` is declared elsewhere; refer to it by its path from the top level`
    : didYouMean(unbound, names);
}

function compileFault(definition: Definition, error: SourceError, types: TypeReader | undefined): Remark {
  const { offset, message } = error;
  const help = helpFor(error, types);
  if (isIdleStep(definition, error)) return { offset, message: `${message}, so the step does nothing`, help };
  return { rule: ruleOfFault(message), offset, message, help };
}

/** The last declaration of the deepest field on a path. */
function offsetOf(path: readonly (string | number)[], types: TypeReader): number {
  let offset = 0;
  let shape = types.topLevel();
  for (const key of path) {
    const declarations = shape
      .struct()
      .declarationsOf(String(key))
      .filter(({ field }) => field.label.type === "name");
    const next =
      typeof key === "number" ? shape.anyItem() : declarations.length > 0 && types.shapeOfField(declarations);
    if (!next) break;
    offset = declarations.at(-1)?.field.start ?? offset;
    shape = next;
  }
  return offset;
}

export function compilationRemarks(
  definition: Definition,
  host: TemplateHost,
  types: TypeReader | undefined,
): Remark[] {
  // KubeVela admits any step, and its 1.10 chart ships one that always fails. An Application that uses it gets the error.
  const rule = definition.kind === "workflow-step" ? "suspect-definition" : "invalid-definition";
  const template = templateOf(definition, host);
  if (template instanceof SourceError) return [compileFault(definition, template, types)];
  if (types === undefined) return [];

  const conflict = (parameter: DataObject | undefined, when: string): Remark | undefined =>
    withBudget(new Budget(MAX_STEPS), () => {
      const found = locateConflict(template.instantiate(parameter, ANY_INPUT));
      if (found === undefined) return undefined;
      const subject = found.path.length === 0 ? "the template" : `\`${formatPath(found.path)}\``;
      return { rule, offset: offsetOf(found.path, types), message: `${subject} fails ${when}: ${found.error.message}` };
    });
  // KubeVela evaluates what it admits with no properties, but gives up on a template that mentions `context`.
  const isEvaluated = definition.kind !== "workflow-step" && types.unboundUse("context") === undefined;
  try {
    const found =
      conflict(ANY_INPUT, "whatever the properties are") ??
      (isEvaluated ? conflict(undefined, "without properties, which is how KubeVela checks a definition") : undefined);
    return found === undefined ? [] : [found];
  } catch (error) {
    // Properties may well make it cheaper, by deciding between alternatives.
    return [
      {
        rule: "not-checked",
        offset: 0,
        message: `the template was not checked for conflicts: ${limitProblem(error).message}`,
      },
    ];
  }
}
