// Rewrites CUE that only KubeVela 1.10 takes into CUE that means the same on 1.10 and on 1.11.
import { applyEdits, type Edit } from "../../base/edits.js";
import type { Binary, Field, Identifier, Import, SourceFile } from "../../cue/syntax/ast.js";
import { type Binding, type Block, bindNames } from "../../cue/syntax/bindings.js";
import { chainOf, forEachChild, type Node, walk } from "../../cue/syntax/walk.js";
import { upgradeLegacy } from "../../oam/legacy.js";
import type { TypeReader } from "../../oam/parameters/reader.js";
import type { ImportChanges } from "./import-edits.js";
import { ListTypes } from "./list-types.js";

/** Something in CUE text that the move to 1.11 bears on. */
export interface Obstacle {
  readonly offset: number;
  readonly message: string;
  /** What to do about it. */
  readonly help: string;
  /** Whether it is sure to fail on 1.11. */
  readonly breaks: boolean;
  readonly isRewritten: boolean;
}

export interface Rewrite {
  readonly obstacles: readonly Obstacle[];
  /** All edits but those of the imports. */
  readonly edits: readonly Edit[];
  readonly imports: ImportChanges;
}

const isErrorField = (node: Node): node is Field =>
  node.type === "field" &&
  node.label.type === "name" &&
  node.label.name === "error" &&
  !node.label.isQuoted &&
  !node.alias;

/** KubeVela's own rewrite fails where a field hides the package `list`. */
function spansThatKubeVelaRewrites(file: SourceFile): string[] {
  const bindings = new Map<Identifier, Binding>();
  bindNames(upgradeLegacy(file) ?? file, bindings);
  // The identifiers that it adds have the span of the operation that they replace.
  return [...bindings].flatMap(([{ start, end }, { kind }]) => (kind === "import" ? `${start}-${end}` : []));
}

class Rewriter {
  private readonly obstacles: Obstacle[] = [];
  private readonly lists: ListTypes;
  /** Every name in the text, so that a new name hides none. */
  private readonly names = new Set<string | undefined>();
  /** Where KubeVela 1.11 rewrites list arithmetic by itself. */
  private readonly coveredSpans: ReadonlySet<string>;
  private readonly usedImports = new Set<string>();
  private readonly renamedImports = new Map<string, string>();
  /** The alias that each `error` field gets, if something refers to it. */
  private readonly errorAliases = new Map<Block | Field, string>();
  private listName: string | undefined;
  private addsList = false;

  constructor(
    private readonly types: TypeReader,
    private readonly isPatchedUp: boolean,
  ) {
    this.lists = new ListTypes(types);
    this.coveredSpans = new Set(isPatchedUp ? spansThatKubeVelaRewrites(types.file) : []);
  }

  rewrite(): Rewrite {
    const { declarations, imports } = this.types.file;
    const identifiers: Identifier[] = [];
    walk(declarations, (node) => {
      if (node.type === "identifier") identifiers.push(node);
      else if (node.type === "let" || (node.type === "name" && !node.isQuoted)) this.names.add(node.name);
      else if (node.type === "field") this.names.add(node.alias).add(node.valueAlias);
      else if (node.type === "pattern") this.names.add(node.alias);
      else if (node.type === "for") this.names.add(node.key).add(node.value);
    });
    for (const identifier of identifiers) this.noteUse(identifier);
    const edits: Edit[] = [];
    for (const declaration of declarations) this.visit(declaration, edits);

    const unused = imports.filter(({ name }) => name !== "_" && !this.usedImports.has(name));
    for (const { path, start } of unused) this.report(start, `"${path}" is imported and not used`, "remove the import");
    const listName = this.addsList ? this.listName : undefined;
    const changes = { removed: new Set(unused.map(({ name }) => name)), renamed: this.renamedImports, listName };
    return { obstacles: this.obstacles, edits, imports: changes };
  }

  private report(offset: number, message: string, help: string, breaks: boolean = true): void {
    const outcome = breaks ? "which fails on KubeVela 1.11" : "which KubeVela 1.11 takes only by rewriting it";
    this.obstacles.push({ offset, message: `${message}, ${outcome}`, help, breaks, isRewritten: true });
  }

  private freshName(base: string): string {
    const isTaken = (name: string): boolean =>
      this.names.has(name) || this.types.file.imports.some((each) => each.name === name);
    let name = base;
    for (let count = 2; isTaken(name); count++) name = `${base}${count}`;
    this.names.add(name);
    return name;
  }

  /** On 1.10, the name of an import means the package even if a top-level field has that name too. */
  private importOf(identifier: Identifier): Import | undefined {
    const binding = this.types.bindingOf(identifier);
    const isGlobal = binding?.kind === "import" || (binding?.kind === "field" && binding.isTopLevel);
    return isGlobal ? this.types.file.imports.find(({ name }) => name === identifier.name) : undefined;
  }

  private noteUse(identifier: Identifier): void {
    const { name, start } = identifier;
    const binding = this.types.bindingOf(identifier);
    const imported = this.importOf(identifier);
    if (imported) this.usedImports.add(name);
    if (binding?.kind !== "field") return;
    if (imported && !this.renamedImports.has(name)) {
      this.renamedImports.set(name, this.freshName(`${name}Pkg`));
      this.report(
        imported.start,
        `\`${name}\` is both an import and a top-level field`,
        "give the import another name",
      );
    }
    const field = name === "error" && this.isPatchedUp ? binding.block.declarations.find(isErrorField) : undefined;
    if (!field || this.errorAliases.has(field)) return;
    const alias = this.freshName("errorField");
    this.errorAliases.set(field, alias).set(binding.block, alias);
    this.report(
      start,
      "this refers to a field called `error`",
      `write the label as \`${alias}="error"\`, and refer to \`${alias}\``,
    );
  }

  /** The name of the package `list`, which no field or variable may hide. */
  private listPackage(): string {
    if (this.listName !== undefined) return this.listName;
    const imported = this.types.file.imports.find(({ path, name }) => path === "list" && name !== "_");
    const renamed = imported && this.renamedImports.get(imported.name);
    const usable = imported && (renamed || !this.names.has(imported.name)) ? imported : undefined;
    if (usable) this.usedImports.add(usable.name);
    this.addsList = !usable;
    this.listName = renamed ?? usable?.name ?? this.freshName(this.names.has("list") ? "listPkg" : "list");
    return this.listName;
  }

  /** Adds the edits at and below a node, in the order of the text. */
  private visit(node: Node, edits: Edit[]): void {
    if (node.type === "identifier") this.rename(node, edits);
    else if (node.type === "binary" && node.operator === "+") this.sum(node, edits);
    else if (node.type === "binary" && node.operator === "*") this.product(node, edits);
    else if (node.type === "binary") for (const term of chainOf(node, node.operator)) this.visit(term, edits);
    else {
      if (this.isPatchedUp && isErrorField(node)) this.quoteError(node, edits);
      forEachChild(node, (child) => this.visit(child, edits));
    }
  }

  private rename(identifier: Identifier, edits: Edit[]): void {
    const { name, start, end } = identifier;
    const binding = this.types.bindingOf(identifier);
    if (binding?.kind !== "field") return;
    const alias = name === "error" ? this.errorAliases.get(binding.block) : undefined;
    const text = this.importOf(identifier) ? this.renamedImports.get(name) : alias;
    if (text !== undefined) edits.push({ start, end, text });
  }

  private quoteError(field: Field, edits: Edit[]): void {
    const { start, end } = field.label;
    const alias = this.errorAliases.get(field);
    edits.push({ start, end, text: `${alias === undefined ? "" : `${alias}=`}"error"` });
    if (alias === undefined) this.report(start, "this is a bare `error` label", 'write `"error"` in quotes', false);
  }

  /** Whether the operation gives a list, in which case the caller rewrites it. */
  private givesList(operation: Binary, modernForm: string): boolean {
    const { operator, start, end } = operation;
    const verdict = this.lists.of(operation);
    const breaks = !this.coveredSpans.has(`${start}-${end}`);
    if (verdict === "list")
      this.report(start, `this applies \`${operator}\` to a list`, `write \`${modernForm}\``, breaks);
    else if (verdict === "unsure") {
      const message = `if this applies \`${operator}\` to a list, it fails on KubeVela 1.11`;
      const help = `declare the types of the operands, or write \`${modernForm}\` if it does`;
      this.obstacles.push({ offset: start, message, help, breaks: false, isRewritten: false });
    }
    return verdict === "list";
  }

  /** Just past the operator that follows an operand. No comment can stand between the two. */
  private pastOperator({ end }: Node, operator: string): number {
    return this.types.file.text.indexOf(operator, end) + 1;
  }

  private sum(sum: Binary, edits: Edit[]): void {
    const terms = chainOf(sum, "+");
    const isList = this.givesList(sum, "list.Concat([a, b])");
    if (isList) edits.push({ start: sum.start, end: sum.start, text: `${this.listPackage()}.Concat([` });
    for (const [at, term] of terms.entries()) {
      this.visit(term, edits);
      if (!isList) continue;
      const isLast = at === terms.length - 1;
      edits.push({ start: term.end, end: isLast ? term.end : this.pastOperator(term, "+"), text: isLast ? "])" : "," });
    }
  }

  private product(product: Binary, edits: Edit[]): void {
    const { left, right, start, end } = product;
    if (!this.givesList(product, "list.Repeat(items, count)")) {
      for (const factor of chainOf(product, "*")) this.visit(factor, edits);
      return;
    }
    const opening = `${this.listPackage()}.Repeat(`;
    const pastOperator = this.pastOperator(left, "*");
    if (this.lists.of(left) === "list") {
      edits.push({ start, end: start, text: opening });
      this.visit(left, edits);
      edits.push({ start: left.end, end: pastOperator, text: "," });
      this.visit(right, edits);
      edits.push({ start: end, end, text: ")" });
      return;
    }
    const { text } = this.types.file;
    const countEdits: Edit[] = [];
    this.visit(left, countEdits);
    const count = applyEdits(text.slice(0, left.end), countEdits).slice(start);
    const isSpaced = text.slice(pastOperator, right.start).trim() === "";
    edits.push({ start, end: isSpaced ? right.start : pastOperator, text: opening });
    this.visit(right, edits);
    edits.push({ start: end, end, text: `, ${count})` });
  }
}

/** @param isPatchedUp Whether KubeVela 1.11 rewrites this text before it compiles it, as it does all but steps and Packages. */
export function rewriteForNewCue(types: TypeReader, isPatchedUp: boolean): Rewrite {
  return new Rewriter(types, isPatchedUp).rewrite();
}
