// The provider functions that the text of a template names.
import { SourceError } from "../../cue/syntax/source-error.js";
import { walk } from "../../cue/syntax/walk.js";
import type { Definition } from "../definition.js";
import { bindingsOf, oncePerDefinition, syntaxOf } from "../syntax.js";
import { type ProviderPackage, providerPackage } from "./index.js";

export interface Mention {
  readonly from: ProviderPackage;
  /** As written, such as `#Apply`. The package may lack it. */
  readonly member: string;
  readonly offset: number;
}

export const mentionsOf: (definition: Definition) => readonly Mention[] = oncePerDefinition((definition) => {
  const file = syntaxOf(definition);
  if (file instanceof SourceError) return [];
  const packages = new Map(
    file.imports.map(({ name, path }) => [name, providerPackage(definition, path.split(":")[0])]),
  );
  if (![...packages.values()].some(Boolean)) return [];
  const mentions: Mention[] = [];
  walk(file.declarations, (node) => {
    if (node.type !== "selector" || node.target.type !== "identifier") return;
    const from = packages.get(node.target.name);
    const isImport = from && (bindingsOf(definition).get(node.target)?.kind ?? "import") === "import";
    if (isImport) mentions.push({ from, member: node.label.name, offset: node.start });
  });
  return mentions;
});
