// KubeVela only logs a status block that fails. `vela def` alone checks one, by its syntax, and then refuses the file.

import { didYouMean } from "../../base/nearest.js";
import { lacks } from "../../cue/dialect.js";
import type { Declaration, Expression, Field, SourceFile } from "../../cue/syntax/ast.js";
import { parse } from "../../cue/syntax/parser.js";
import { SourceError } from "../../cue/syntax/source-error.js";
import { fieldName, fieldsNamed, walk } from "../../cue/syntax/walk.js";
import { STATUS_BLOCKS, UNCHECKED_STATUS } from "../../oam/cue-metadata.js";
import { type Definition, textAt } from "../../oam/definition.js";
import { PREDECLARED } from "../../oam/parameters/builtins.js";
import { TypeReader } from "../../oam/parameters/reader.js";
import type { Shape } from "../../oam/parameters/shape.js";
import type { Target } from "../../oam/releases.js";
import { referenceRemarks } from "./references.js";
import { type DefinitionProblem, placeRemarks, type Remark } from "./remark.js";

type StatusBlock = (typeof STATUS_BLOCKS)[number];

/** A fault by the rules of `vela def`, which also refuse a few forms that would run. */
type FormFault = Remark & { readonly wouldRun?: boolean };

const FUNCTIONS = ["len", "close", "and", "or", "div", "mod", "quo", "rem", "matchN", "matchIf", "error"];
const RESULTS = {
  healthPolicy: {
    field: "isHealth",
    kind: "boolean",
    wanted: "true or false",
    refused: ["index", "slice", "list", "struct", "interpolation", "bottom"],
  },
  customStatus: { field: "message", kind: "string", wanted: "a string", refused: ["unary", "struct", "bottom"] },
};
const NOT_A_DETAIL = ["struct", "list", "parenthesized", "slice", "bottom"];
const UNCHECKED_HELP =
  "compute it in a field of its own and refer to that, or put `@disableValidation()` after the block";

function findResult(declarations: readonly Declaration[], name: string): Field | undefined {
  const bodies = declarations.flatMap((node) =>
    node.type === "comprehension" && node.clauses.some(({ type }) => type === "if") ? [node.body] : [],
  );
  return fieldsNamed(declarations, name)[0] ?? bodies.map((body) => findResult(body.declarations, name)).find(Boolean);
}

function resultFaults(block: keyof typeof RESULTS, file: SourceFile, types: TypeReader): FormFault[] {
  const { field: name, kind, wanted, refused } = RESULTS[block];
  const field = findResult(file.declarations, name);
  if (field === undefined) {
    const { members, hasOtherFields } = types.topLevel().struct();
    const help =
      didYouMean(name, members.keys())?.replace(/^did you mean (.*)\?$/, "rename $1") ?? `add \`${name}: ...\``;
    return [
      { offset: 0, message: `\`${block}\` has no \`${name}\``, help, wouldRun: members.has(name) || hasOtherFields },
    ];
  }
  const { value, start: offset } = field;
  const variants = types.variantsOf(value);
  const isWrong = variants.length > 0 && variants.every((variant) => variant.kind !== "any" && variant.kind !== kind);
  const isRefused = refused.includes(value.type) || (value.type === "literal" && isWrong);
  if (isWrong)
    return [{ offset, message: `\`${name}\` must be ${wanted}`, ...(!isRefused && { rule: "suspect-definition" }) }];
  return isRefused
    ? [{ offset, message: `\`vela def\` refuses this form of \`${name}\``, help: UNCHECKED_HELP, wouldRun: true }]
    : [];
}

function detailFaults(declarations: readonly Declaration[]): FormFault[] {
  return declarations.flatMap((node): FormFault[] => {
    if (node.type === "comprehension") return detailFaults(node.body.declarations);
    if (node.type === "embedding" && node.expression.type === "struct")
      return detailFaults(node.expression.declarations);
    if (node.type !== "field") {
      const isLocal =
        node.type === "embedding" && node.expression.type === "identifier" && node.expression.name.startsWith("$");
      const message = "`vela def` allows only fields, comprehensions and embedded `$` fields in `details`";
      return isLocal ? [] : [{ offset: node.start, message, help: UNCHECKED_HELP, wouldRun: true }];
    }
    const name = fieldName(node) ?? "";
    if (name.startsWith("$") || !NOT_A_DETAIL.includes(node.value.type)) return [];
    const isHelper =
      name.startsWith("_") || node.attributes.some((each) => each.name === "local" || each.name === "private");
    return [
      {
        offset: node.start,
        message: `the detail ${name && `\`${name}\` `}must be a single value, not a struct, a list or an expression in parentheses`,
        help: "begin the name of a helper field with `$`",
        wouldRun: isHelper || !isComposite(node.value),
      },
    ];
  });
}

const isComposite = ({ type }: Expression): boolean => type === "struct" || type === "list";

function nameRemarks(file: SourceFile, types: TypeReader, target: Target): Remark[] {
  const remarks: Remark[] = [];
  const used = new Set<string>();
  walk(file.declarations, (node) => {
    if (node.type !== "identifier") return;
    const { name, start: offset } = node;
    const binding = types.bindingOf(node);
    if (binding?.kind === "import") used.add(binding.path);
    const bare = name.replace(/^__/, "");
    if (
      binding !== undefined ||
      PREDECLARED.has(bare) ||
      (FUNCTIONS.includes(bare) && !lacks(target, bare)) ||
      name === "context" ||
      name === "parameter"
    )
      return;
    const help =
      didYouMean(name, ["context", "parameter"]) ??
      "a status block sees only `context`, `parameter`, its own fields and its own imports";
    remarks.push({ offset, message: `\`${name}\` is not defined here, so this block always fails`, help });
  });
  for (const { path, start: offset } of file.imports) {
    if (path.startsWith("vela/")) remarks.push({ offset, message: `a status block cannot import "${path}"` });
    else if (!used.has(path) && !target.has("unusedImports"))
      remarks.push({
        offset,
        message: `"${path}" is imported and not used, so this block always fails`,
        help: "remove the import",
      });
  }
  return remarks;
}

function blockRemarks(
  block: StatusBlock,
  text: string,
  parameter: Shape | undefined,
  isCueFile: boolean,
  target: Target,
): Remark[] {
  const rule = isCueFile && !text.includes(UNCHECKED_STATUS) ? "invalid-definition" : "suspect-definition";
  let file: SourceFile;
  try {
    file = parse(text);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    return [{ rule, offset: error.offset, message: `\`${block}\` does not parse: ${error.message}` }];
  }
  const types = new TypeReader(file);
  const faults = block === "details" ? detailFaults(file.declarations) : resultFaults(block, file, types);
  const counted = faults.filter(({ wouldRun }) => !wouldRun || rule === "invalid-definition");
  return [
    ...counted.map(({ wouldRun: _, ...fault }): Remark => ({ rule, ...fault })),
    ...nameRemarks(file, types, target),
    ...referenceRemarks(file, types, parameter),
  ];
}

export function statusProblems(
  { spec }: Definition,
  parameter: Shape | undefined,
  isCueFile: boolean,
  target: Target,
): DefinitionProblem[] {
  return STATUS_BLOCKS.flatMap((block) => {
    const text = textAt(spec, "status", block);
    const isEmpty = text === undefined || (block === "details" && text.trim() === "{}");
    return isEmpty
      ? []
      : placeRemarks(blockRemarks(block, text, parameter, isCueFile, target), text, ["spec", "status", block]);
  });
}
