// Tells from the syntax whether an expression is a list, whatever the properties are.
import { MAX_NESTING } from "../../base/limits.js";
import type { Binary, Call, Expression, Index, Selector } from "../../cue/syntax/ast.js";
import { chainOf, fieldName } from "../../cue/syntax/walk.js";
import { declarationsIn, type TypeReader } from "../../oam/parameters/reader.js";
import { type FieldDeclaration, mergeStructs } from "../../oam/parameters/variant.js";

export type Verdict = "list" | "other" | "unsure";

const GIVES_LIST = new RegExp(
  `^(${[
    "list\\.(Concat|Repeat|FlattenN|Take|Drop|Slice|Reverse|Range|Sort.*)",
    "strings\\.(Split.*|Fields|Runes)",
    "regexp\\.(FindAll.*|FindSubmatch)",
    "path\\.Split.*",
    "net\\.(SplitHostPort|ParseIP|ToIP4|ToIP16)",
    "encoding/(csv\\.Decode|yaml\\.UnmarshalStream|json\\.UnmarshalStream)",
  ].join("|")})$`,
);
const GIVES_ANYTHING = /^(and|or|.*\.Unmarshal)$/;

/** The fields of `context` that hold more than a string or a number. */
const CONTEXT_TREES = ["output", "outputs", "parameter", "custom", "config", "artifacts", "status", "appWorkflow"];
const CONTEXT_LISTS = ["components", "appComponents", "appPolicies"];

/** For values of which any may be the one. */
function either(verdicts: readonly Verdict[]): Verdict {
  return verdicts.length > 0 && verdicts.every((each) => each === verdicts[0]) ? verdicts[0] : "unsure";
}

/** For values that all have one type, or else fail. */
function alike(verdicts: readonly Verdict[]): Verdict {
  return either(verdicts.filter((each) => each !== "unsure"));
}

export class ListTypes {
  private readonly known = new Map<Expression, Verdict>();
  private depth = 0;

  constructor(private readonly types: TypeReader) {}

  of(expression: Expression): Verdict {
    let verdict = this.known.get(expression);
    if (verdict === undefined && this.depth < MAX_NESTING) {
      // A cycle of references meets this answer.
      this.known.set(expression, "unsure");
      this.depth++;
      verdict = this.infer(expression);
      this.depth--;
      this.known.set(expression, verdict);
    }
    return verdict ?? "unsure";
  }

  private infer(expression: Expression): Verdict {
    switch (expression.type) {
      case "parenthesized":
        return this.of(expression.inner);
      case "unary":
        return expression.operator === "*" ? this.of(expression.operand) : this.declared(expression);
      case "binary":
        return this.operation(expression);
      case "slice":
        return this.of(expression.target);
      case "call":
        return this.result(expression);
      case "identifier":
      case "selector":
      case "index":
        return alike([this.declared(expression), this.referredTo(expression)]);
      default:
        return this.declared(expression);
    }
  }

  /** `null` is left out, since arithmetic fails on it either way. */
  private declared(expression: Expression): Verdict {
    const kinds = this.types.variantsOf(expression).flatMap(({ kind }) => (kind === "null" ? [] : kind));
    return either(kinds.map((kind) => (kind === "any" ? "unsure" : kind === "list" ? "list" : "other")));
  }

  private operation(binary: Binary): Verdict {
    const { operator } = binary;
    const operands = chainOf(binary, operator).filter((each) => each.type !== "literal" || each.value !== null);
    const verdicts = operands.map((operand) => this.of(operand));
    if (operator === "|") return either(verdicts);
    if (operator === "&" || operator === "+") return alike(verdicts);
    if (operator !== "*") return "other";
    return verdicts.includes("list") ? "list" : either(verdicts);
  }

  private result({ callee }: Call): Verdict {
    const name = this.types.builtinName(callee);
    if (name === undefined || GIVES_ANYTHING.test(name)) return "unsure";
    return GIVES_LIST.test(name) ? "list" : "other";
  }

  private referredTo(reference: Expression): Verdict {
    if (reference.type === "selector" || reference.type === "index") return this.partOf(reference);
    const binding = reference.type === "identifier" ? this.types.bindingOf(reference) : undefined;
    if (binding?.kind === "let") return this.of(binding.value);
    return binding?.kind === "field" ? this.ofField(declarationsIn(binding.block, binding.name)) : "unsure";
  }

  private partOf(reference: Selector | Index): Verdict {
    const { target } = reference;
    const written = reference.type === "index" && reference.index.type === "literal" && reference.index.value;
    const key = reference.type === "selector" ? reference.label.name : written;
    const name = typeof key === "string" ? key : undefined;
    if (target.type === "identifier" && target.name === "context" && name && !this.types.bindingOf(target))
      return CONTEXT_LISTS.includes(name) ? "list" : CONTEXT_TREES.includes(name) ? "unsure" : "other";

    const variants = this.types.variantsOf(target);
    if (variants.length === 1 && variants[0].kind === "list")
      return either([...variants[0].items.flat(), ...(variants[0].rest ?? [])].map((item) => this.of(item)));
    const { declarations } = mergeStructs(variants);
    const named = declarations.filter(({ field }) => name !== undefined && fieldName(field) === name);
    return named.length > 0 ? this.ofField(named) : either(declarations.map(({ field }) => this.of(field.value)));
  }

  private ofField(declarations: readonly FieldDeclaration[]): Verdict {
    const verdicts = (list: readonly FieldDeclaration[]): Verdict[] => list.map(({ field }) => this.of(field.value));
    const sure = alike(verdicts(declarations.filter(({ guards }) => guards.length === 0)));
    return sure === "unsure" ? either(verdicts(declarations)) : sure;
  }
}
