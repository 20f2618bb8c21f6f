// What KubeVela 1.11 treats differently, and no rewrite can mend without knowing what the author means.
import { CURRENT_DIALECT, lacks } from "../../cue/dialect.js";
import type { Call, Expression, Field, StructLiteral } from "../../cue/syntax/ast.js";
import { fieldName, fieldsNamed, isRegular, SKIP, walk } from "../../cue/syntax/walk.js";
import type { DefinitionKind } from "../../oam/definition.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import type { Obstacle } from "./rewrite.js";

function hazard(offset: number, message: string, help: string, breaks: boolean = false): Obstacle {
  return { offset, message, help, breaks, isRewritten: false };
}

function isDefinitionReference(expression: Expression): boolean {
  const name =
    expression.type === "selector" ? expression.label.name : expression.type === "identifier" && expression.name;
  return name !== false && /^_?#/.test(name);
}

/** Whether a field holds a struct, or a list of structs, that allows other fields only because nothing closes it. */
function holdsOpenStruct({ value }: Field): boolean {
  const held = value.type === "list" ? value.rest?.element : value;
  return (
    held?.type === "struct" && held.declarations.every((each) => each.type === "field" && each.label.type !== "pattern")
  );
}

function newlyClosed({ declarations }: StructLiteral): Obstacle[] {
  if (!declarations.some((each) => each.type === "embedding" && isDefinitionReference(each.expression))) return [];
  return declarations.flatMap((each) => {
    if (each.type !== "field" || !isRegular(each) || !holdsOpenStruct(each)) return [];
    const message = `on KubeVela 1.11, the definition embedded beside \`${fieldName(each) ?? "this field"}\` also closes it, so properties that it does not declare are refused`;
    return hazard(each.start, message, "add `...` to its struct if Applications set other fields there");
  });
}

/** Whether a struct that is given to `close` has a condition or a loop that reads one of its fields without a default. */
function closesTooEarly({ callee, args: [struct] }: Call, types: TypeReader): boolean {
  if (struct?.type !== "struct" || types.builtinName(callee) !== "close") return false;
  let readsOwnField = false;
  const clauses = struct.declarations.flatMap((each) => (each.type === "comprehension" ? each.clauses : []));
  walk(clauses, (node) => {
    if (node.type === "binary" && (node.left.type === "bottom" || node.right.type === "bottom")) return SKIP;
    const binding = node.type === "identifier" ? types.bindingOf(node) : undefined;
    if (binding?.kind !== "field" || binding.block !== struct) return undefined;
    readsOwnField ||= types.shape([struct]).struct().members.get(binding.name)?.shape.default === undefined;
    return undefined;
  });
  return readsOwnField;
}

/** @param kind Absent for CUE that is no template. */
export function hazardsOf(types: TypeReader, kind: DefinitionKind | undefined): Obstacle[] {
  const { declarations } = types.file;
  const hazards: Obstacle[] = [];
  walk(declarations, (node) => {
    const member = node.type === "selector" ? types.builtinName(node) : undefined;
    if (member !== undefined && lacks(CURRENT_DIALECT, member))
      hazards.push(hazard(node.start, `KubeVela 1.11 has no \`${member}\``, "use its argument as it is", true));
    if (node.type === "call" && closesTooEarly(node, types)) {
      const message =
        "on KubeVela 1.11, `close` evaluates this struct before it has properties, so its condition fails";
      hazards.push(hazard(node.start, message, "declare the struct as a definition, `#Name: {...}`", true));
    }
  });
  walk(fieldsNamed(declarations, "parameter"), (node) => {
    if (node.type === "struct") hazards.push(...newlyClosed(node));
    return node.type === "field" && !isRegular(node) ? SKIP : undefined;
  });
  const [errs] = kind === "component" || kind === "policy" ? fieldsNamed(declarations, "errs") : [];
  if (errs) {
    const message = `KubeVela 1.10 ignores the \`errs\` of a ${kind}, and 1.11 fails on them`;
    hazards.push(hazard(errs.start, message, "`velagate validate` finds the Applications that get them"));
  }
  return hazards;
}
