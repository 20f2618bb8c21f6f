// A selector that finds nothing is no error in CUE until its value is needed, and `x != _|_` hides it for good.

import { didYouMean } from "../../base/nearest.js";
import type { Expression, SourceFile } from "../../cue/syntax/ast.js";
import { walk } from "../../cue/syntax/walk.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import type { Shape } from "../../oam/parameters/shape.js";
import type { Remark } from "./remark.js";

/** What KubeVela puts into `context` for one kind of template or another. */
const CONTEXT_FIELDS = `name appName namespace appLabels appAnnotations appRevision appRevisionNum publishVersion
  workflowName revision replicaKey cluster clusterVersion components output outputs componentType parameter artifacts
  stepName stepSessionID spanID stepGroupName appComponents appWorkflow appPolicies policyName policyType
  policyRevisionName policyRevision policyRevisionHash custom config status`.split(/\s+/);

/** Loops and `let`s that one reference is followed through. */
const MAX_STEPS = 200;

function keyOf(node: Expression): string | undefined {
  if (node.type === "selector")
    return /^[_#]/.test(node.label.name) && !node.label.isQuoted ? undefined : node.label.name;
  return node.type === "index" && node.index.type === "literal" && typeof node.index.value === "string"
    ? node.index.value
    : undefined;
}

/** Whether a name is the one that KubeVela supplies, and not a nearer field that hides it. */
function isSupplied(node: Expression, name: string, names: TypeReader): boolean {
  if (node.type !== "identifier" || node.name !== name) return false;
  const binding = names.bindingOf(node);
  return binding === undefined || (binding.kind === "field" && binding.isTopLevel);
}

/**
 * References in `file` to parameters that are not declared, and to misspelt fields of `context`.
 * @param names The reader of `file`, which for a status block is not that of `parameter`.
 */
export function referenceRemarks(file: SourceFile, names: TypeReader, parameter: Shape | undefined): Remark[] {
  const shapeAt = (node: Expression, steps: number): Shape | undefined => {
    if (steps > MAX_STEPS) return undefined;
    if (isSupplied(node, "parameter", names)) return parameter;
    if (node.type === "identifier") {
      const binding = names.bindingOf(node);
      if (binding?.kind === "let") return shapeAt(binding.value, steps + 1);
      const source = binding?.kind === "item" ? shapeAt(binding.source, steps + 1) : undefined;
      return source?.variants.every(({ kind }) => kind === "list" || kind === "null") ? source.anyItem() : undefined;
    }
    if (node.type !== "selector" && node.type !== "index") return undefined;
    const [target, key] = [shapeAt(node.target, steps + 1), keyOf(node)];
    return key === undefined ? target?.anyItem() : target?.struct().members.get(key)?.shape;
  };

  const remarks = new Map<string, Remark>();
  walk(file.declarations, (node) => {
    if (node.type !== "selector" && node.type !== "index") return;
    const key = keyOf(node);
    if (key === undefined) return;
    const reference = (): string => `\`${names.textOf(node)}\``;
    const add = (message: string, help: string): void => {
      if (!remarks.has(message)) remarks.set(message, { offset: node.start, message, help });
    };
    if (isSupplied(node.target, "context", names)) {
      const help = CONTEXT_FIELDS.includes(key) ? undefined : didYouMean(key, CONTEXT_FIELDS);
      if (help !== undefined) add(`KubeVela supplies no ${reference()}`, help);
      return;
    }
    const shape = shapeAt(node.target, 0);
    if (shape === undefined || shape.variants.length === 0 || shape.variants.some(({ kind }) => kind === "any")) return;
    const { members, hasOtherFields } = shape.struct();
    if (members.has(key) || hasOtherFields) return;
    add(
      `${reference()} refers to a parameter that is not declared`,
      didYouMean(key, members.keys()) ?? `declare \`${key}\` under \`parameter\``,
    );
  });
  return [...remarks.values()];
}
