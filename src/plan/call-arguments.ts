// Follows the arguments of a provider call back to a step's parameters or to literals, by syntax alone.
import type { Data, Path } from "../base/data.js";
import type { Declaration, Expression, Identifier } from "../cue/syntax/ast.js";
import type { Binding } from "../cue/syntax/bindings.js";
import { chainOf, fieldsNamed } from "../cue/syntax/walk.js";

/** A value that a template passes on: a parameter, a literal, or one that only evaluation could give. */
export type Argument = { readonly parameter: readonly string[] } | { readonly literal: Data } | "computed";

/** An expression, and the path that is still to be selected in its value. */
export interface Term {
  readonly expression: Expression;
  readonly path: Path;
  /** The condition of the `if` that it stands under, or `true` for any other comprehension. */
  readonly guard?: Expression | true;
}

/** Expressions that are looked into for one template. It ends a circle of references. */
const MAX_TERMS = 1000;

function keyOf(expression: Expression): string | undefined {
  if (expression.type === "selector") return expression.label.name;
  const key = expression.type === "index" && expression.index.type === "literal" && expression.index.value;
  return typeof key === "string" ? key : undefined;
}

function literalOf(expression: Expression): Data | undefined {
  if (expression.type === "literal") {
    return typeof expression.value === "string" || typeof expression.value === "boolean" ? expression.value : undefined;
  }
  if (expression.type !== "list" || expression.rest) return undefined;
  const items = expression.items.map((item) => (item.type === "literal" ? literalOf(item) : undefined));
  return items.every((item) => item !== undefined) ? items : undefined;
}

export class CallReader {
  private termsSeen = 0;

  constructor(private readonly bindings: ReadonlyMap<Identifier, Binding>) {}

  /** `#Deploy` for `op.#Deploy`, under whatever name the package was imported. */
  providerOf(expression: Expression): string | undefined {
    if (expression.type !== "selector" || expression.target.type !== "identifier") return undefined;
    const binding = this.bindings.get(expression.target);
    return binding?.kind === "import" && binding.path.startsWith("vela/") ? expression.label.name : undefined;
  }

  /** `undefined` if the call is not given that argument. */
  argument(call: Term, name: string): Argument | undefined {
    const terms = this.argumentTerms(call, [name]);
    if (terms.length === 0) return undefined;
    return terms.length === 1 ? this.read(terms[0]) : "computed";
  }

  /** Whether the arguments may hold something at `path`, where a number stands for any item of a list. */
  mayWrite(call: Term, path: Path): boolean {
    return this.argumentTerms(call, path).length > 0;
  }

  /** What a call gets as the component to apply: `load.value[name]` or an item of `load.value`, or something else. */
  component(call: Term): { isAsWritten: boolean; name: Argument | undefined } {
    const terms = this.argumentTerms(call, ["value"]);
    const loaded = terms.find(({ expression, path }) => path.length === 0 && this.isLoaded(expression))?.expression;
    const name = loaded?.type === "index" ? this.read({ expression: loaded.index, path: [] }) : undefined;
    return { isAsWritten: loaded !== undefined && terms.length === 1, name };
  }

  private isLoaded(expression: Expression): boolean {
    const binding = expression.type === "identifier" ? this.bindings.get(expression) : undefined;
    let all = expression.type === "index" ? expression.target : binding?.kind === "item" ? binding.source : undefined;
    while (all?.type === "selector") all = all.target;
    const terms = all ? this.termsOf({ expression: all, path: [] }) : [];
    return terms.some((term) => this.providerOf(term.expression)?.startsWith("#Load"));
  }

  /** Calls take their arguments in `$params`, or in the older style beside `#do`. */
  private argumentTerms(call: Term, path: Path): Term[] {
    const at = (whole: Path): Term[] =>
      this.termsOf({ ...call, path: [...call.path, ...whole] }).filter(
        ({ expression }) => !this.providerOf(expression),
      );
    const isFlat = !at(["$params"]).some((term) => term.path.length === 0);
    return at(isFlat ? path : ["$params", ...path]);
  }

  private read(start: Term): Argument {
    const terms = this.termsOf(start);
    if (terms.length !== 1) return "computed";
    const [{ expression, path, guard }] = terms;
    const parameter = this.parameterPath(expression);
    if (parameter && (!guard || this.testsPresence(guard, parameter))) {
      return { parameter: [...parameter, ...path.map(String)] };
    }
    const literal = guard || path.length > 0 ? undefined : literalOf(expression);
    return literal === undefined ? "computed" : { literal };
  }

  /** Whether a guard is `parameter.x != _|_`, under which `parameter.x` is passed on whenever it is there. */
  private testsPresence(guard: Expression | true, parameter: readonly string[]): boolean {
    if (guard === true || guard.type !== "binary" || guard.operator !== "!=" || guard.right.type !== "bottom")
      return false;
    return this.parameterPath(guard.left)?.join(".") === parameter.join(".");
  }

  private parameterPath(expression: Expression): string[] | undefined {
    if (expression.type === "identifier") {
      const binding = this.bindings.get(expression);
      const isParameter = binding ? binding.kind === "field" && binding.isTopLevel : true;
      return isParameter && expression.name === "parameter" ? [] : undefined;
    }
    const key = keyOf(expression);
    const head = key !== undefined && "target" in expression ? this.parameterPath(expression.target) : undefined;
    return head && [...head, key as string];
  }

  /** The expressions that are unified at a term's path, as far as literals and plain references show them. */
  private termsOf(term: Term): Term[] {
    const { expression, path } = term;
    const all = (expressions: readonly Expression[], below: Path = path): Term[] =>
      expressions.flatMap((each) => this.termsOf({ ...term, expression: each, path: below }));
    if (this.termsSeen++ > MAX_TERMS || this.parameterPath(expression)) return [term];
    if (expression.type === "parenthesized") return all([expression.inner]);
    if (expression.type === "binary" && expression.operator === "&") return all(chainOf(expression, "&"));
    if (expression.type === "identifier") {
      const binding = this.bindings.get(expression);
      if (binding?.kind === "let") return all([binding.value]);
      if (binding?.kind !== "field") return [term];
      return all(fieldsNamed(binding.block.declarations, binding.name).map(({ value }) => value));
    }
    if (path.length === 0) return [term];
    if (expression.type === "struct") return expression.declarations.flatMap((each) => this.declared(each, term));
    if (expression.type !== "list") return [term];
    return all(
      expression.items.map((item) => (item.type === "comprehension" ? item.body : item)),
      path.slice(1),
    );
  }

  private declared(declaration: Declaration, term: Term): Term[] {
    const [key, ...path] = term.path;
    if (declaration.type === "embedding") return this.termsOf({ ...term, expression: declaration.expression });
    if (declaration.type === "comprehension") {
      const [clause, ...more] = declaration.clauses;
      const guard = clause.type === "if" && more.length === 0 && !term.guard ? clause.condition : true;
      return this.termsOf({ ...term, expression: declaration.body, guard });
    }
    if (declaration.type !== "field") return [];
    const { label, value: expression } = declaration;
    return label.type === "name" && label.name === key ? this.termsOf({ ...term, expression, path }) : [];
  }
}
