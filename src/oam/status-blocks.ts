// The three pieces of CUE under `spec.status` of a component or trait definition.
import { SourceError } from "../cue/syntax/source-error.js";
import { SKIP, walk } from "../cue/syntax/walk.js";
import { STATUS_BLOCKS } from "./cue-metadata.js";
import { type Definition, textAt } from "./definition.js";
import { oncePerDefinition, syntaxOf } from "./syntax.js";
import { chainOf } from "./template.js";

export type StatusBlock = (typeof STATUS_BLOCKS)[number];

const blocksOf = oncePerDefinition((definition) => {
  const blocks = new Map<StatusBlock, Definition>();
  for (const block of STATUS_BLOCKS) {
    const template = textAt(definition.spec, "status", block);
    if (template) blocks.set(block, { ...definition, template });
  }
  return blocks;
});

/** The definition with a status block in the place of its template, so that the block is parsed and compiled like one. */
export function statusBlockOf(definition: Definition, block: StatusBlock): Definition | undefined {
  return blocksOf(definition).get(block);
}

export function hasStatusBlocks(definition: Definition): boolean {
  return blocksOf(definition).size > 0;
}

/** The paths that the blocks read, each beginning with `context` or `parameter`. All that lies below a path counts as read. */
export const statusReadsOf = oncePerDefinition((definition): readonly string[][] => {
  const reads = new Map<string, string[]>();
  for (const block of blocksOf(definition).values()) {
    const syntax = syntaxOf(block);
    if (syntax instanceof SourceError) continue;
    walk(syntax.declarations, (node) => {
      const isChain = node.type === "identifier" || node.type === "selector" || node.type === "index";
      const chain = isChain ? chainOf(node) : node.type === "name" ? [node.name] : undefined;
      if (chain?.[0] === "context" || chain?.[0] === "parameter") reads.set(JSON.stringify(chain), chain);
      return chain && SKIP;
    });
  }
  return [...reads.values()];
});
