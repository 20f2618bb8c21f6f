// The syntax tree of a definition's template. It is parsed once, and every analysis reads that tree.
import type { Identifier, SourceFile } from "../cue/syntax/ast.js";
import { type Binding, bindNames } from "../cue/syntax/bindings.js";
import { tryParse } from "../cue/syntax/parser.js";
import { SourceError } from "../cue/syntax/source-error.js";
import type { Definition } from "./definition.js";

/** Makes an analysis run once for each definition. It must depend on nothing but the definition. */
export function oncePerDefinition<T>(analyse: (definition: Definition) => T): (definition: Definition) => T {
  const results = new WeakMap<Definition, T>();
  return (definition) => {
    const known = results.get(definition);
    if (known !== undefined) return known;
    if (!results.has(definition)) results.set(definition, analyse(definition));
    return results.get(definition) as T;
  };
}

/** The template as written, or why it does not parse. A definition without a template has an empty file. */
export const syntaxOf: (definition: Definition) => SourceFile | SourceError = oncePerDefinition(({ template }) =>
  tryParse(template ?? ""),
);

/** What each identifier in the tree of `syntaxOf` refers to. Predeclared and undefined names are left out. */
export const bindingsOf: (definition: Definition) => ReadonlyMap<Identifier, Binding> = oncePerDefinition(
  (definition) => {
    const bindings = new Map<Identifier, Binding>();
    const file = syntaxOf(definition);
    if (!(file instanceof SourceError)) bindNames(file, bindings);
    return bindings;
  },
);

const packages = new WeakMap<readonly string[], readonly (SourceFile | SourceError)[]>();

/** The files of a Package object, given the texts that the catalog holds for it. */
export function packageSyntaxOf(texts: readonly string[]): readonly (SourceFile | SourceError)[] {
  const files = packages.get(texts) ?? texts.map(tryParse);
  packages.set(texts, files);
  return files;
}
