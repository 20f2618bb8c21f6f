// Cuts a program down, node by node, for as long as it still shows a disagreement.
import { parse } from "../../src/cue/syntax/parser.ts";
import { forEachChild, walk } from "../../src/cue/syntax/walk.ts";

const BATCH = 40;
const REMOVABLE = ["field", "embedding", "comprehension", "let", "ellipsis", "attribute"];

/** Each as `[start, end, replacement]`. */
function edits(source) {
  const found = [];
  const text = (node) => source.slice(node.start, node.end);
  const remove = ({ start, end }) => found.push([start, end + /^[ \t]*,?/.exec(source.slice(end))[0].length, ""]);
  const file = parse(source);
  walk(file.declarations, (node) => {
    const become = (replacement) => found.push([node.start, node.end, replacement]);
    if (REMOVABLE.includes(node.type)) remove(node);
    if (node.type === "list") node.items.forEach(remove);
    if (node.type === "comprehension") become(text(node.body));
    if (node.type === "embedding" && node.expression.type === "struct") become(text(node).slice(1, -1));
    if (node.type === "field" && node.value.type === "struct") become(text(node.value).replace(/^\{(.*)\}$/s, "$1"));
    if (node.type === "field") found.push([node.value.start, node.value.end, "1"]);
    if (["binary", "unary", "parenthesized", "call", "selector", "index", "list"].includes(node.type)) {
      forEachChild(node, (child) => become(text(child)));
    }
  });
  const saving = ([start, end, replacement]) => end - start - replacement.length;
  return found.filter((edit) => saving(edit) > 0).sort((a, b) => saving(b) - saving(a));
}

/** CUE refuses an import that has lost its last use. */
function withoutUnusedImports(source) {
  return source.replace(/^import .*?(\w+)"\n/gm, (line, name) => (source.includes(`${name}.`) ? line : ""));
}

function parses(source) {
  try {
    return parse(source) !== undefined;
  } catch {
    return false;
  }
}

/** `firstThatDisagrees` takes sources, and gives the first that still shows the disagreement, if any does. */
export function shrink(source, firstThatDisagrees) {
  if (!parses(source)) return source;
  const all = edits(source);
  for (let at = 0; at < all.length; at += BATCH) {
    const candidates = all
      .slice(at, at + BATCH)
      .map(([start, end, text]) => withoutUnusedImports(source.slice(0, start) + text + source.slice(end)));
    const smaller = firstThatDisagrees(candidates.filter((candidate) => parses(candidate)));
    if (smaller !== undefined) return shrink(smaller, firstThatDisagrees);
  }
  return source.replace(/^\s*\/\/.*$/gm, "").replace(/\n\s*\n/g, "\n");
}
