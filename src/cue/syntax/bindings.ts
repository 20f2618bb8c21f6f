import type { Clause, Declaration, Expression, Identifier, SourceFile } from "./ast.js";
import { chainOf, forEachChild, type Node } from "./walk.js";

/** A struct literal or a file. */
export interface Block {
  readonly declarations: readonly Declaration[];
}

/** What a name refers to, by the rules of scope alone. */
export type Binding =
  | { readonly kind: "field"; readonly name: string; readonly block: Block; readonly isTopLevel: boolean }
  | { readonly kind: "let"; readonly value: Expression }
  /** The value variable of a `for` over `source`. */
  | { readonly kind: "item"; readonly source: Expression }
  | { readonly kind: "import"; readonly path: string }
  | { readonly kind: "other" };

const OTHER: Binding = { kind: "other" };

interface Scope {
  readonly names: ReadonlyMap<string, Binding>;
  readonly parent: Scope | undefined;
}

function withName(parent: Scope, name: string | undefined, binding: Binding): Scope {
  return name === undefined ? parent : { names: new Map([[name, binding]]), parent };
}

function withBlock(parent: Scope, block: Block, isTopLevel: boolean): Scope {
  const names = new Map<string, Binding>();
  for (const node of block.declarations) {
    if (node.type === "let") names.set(node.name, { kind: "let", value: node.value });
    if (node.type !== "field") continue;
    const { label, alias } = node;
    const binding: Binding = label.type === "name" ? { kind: "field", name: label.name, block, isTopLevel } : OTHER;
    if (label.type === "name" && !label.isQuoted) names.set(label.name, binding);
    if (alias !== undefined) names.set(alias, binding);
  }
  return { names, parent };
}

function withClause(scope: Scope, clause: Clause): Scope {
  if (clause.type === "let") return withName(scope, clause.name, { kind: "let", value: clause.value });
  if (clause.type === "if") return scope;
  return withName(withName(scope, clause.key, OTHER), clause.value, { kind: "item", source: clause.source });
}

/**
 * Binds the identifiers of a file, for tools that read a tree without evaluating it. One that is left out is
 * predeclared, or undefined. `topLevel` is the whole package, if the file is one of several.
 */
export function bindNames(file: SourceFile, bindings: Map<Identifier, Binding>, topLevel: Block = file): void {
  const visit = (node: Node, outer: Scope): void => {
    let scope = outer;
    if (node.type === "identifier") {
      let found: Scope | undefined = scope;
      while (found !== undefined && !found.names.has(node.name)) found = found.parent;
      const binding = node.name === "_" ? undefined : found?.names.get(node.name);
      if (binding !== undefined) bindings.set(node, binding);
    } else if (node.type === "field") {
      visit(node.label, scope);
      if (node.label.type === "pattern") scope = withName(scope, node.label.alias, OTHER);
      visit(node.value, withName(scope, node.valueAlias, OTHER));
    } else if (node.type === "comprehension") {
      for (const clause of node.clauses) {
        visit(clause, scope);
        scope = withClause(scope, clause);
      }
      visit(node.body, scope);
    } else if (node.type === "binary") {
      for (const term of chainOf(node, node.operator)) visit(term, scope);
    } else {
      if (node.type === "struct") scope = withBlock(scope, node, false);
      forEachChild(node, (child) => visit(child, scope));
    }
  };
  const imports = new Map<string, Binding>(file.imports.map(({ name, path }) => [name, { kind: "import", path }]));
  const scope = withBlock({ names: imports, parent: undefined }, topLevel, true);
  for (const declaration of file.declarations) visit(declaration, scope);
}
