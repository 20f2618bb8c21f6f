// Changes the imports of a CUE file, and leaves the lines around them as they are.
import type { Edit } from "../../base/edits.js";
import type { Import, SourceFile } from "../../cue/syntax/ast.js";

export interface ImportChanges {
  /** By the name that the import has now. */
  readonly removed: ReadonlySet<string>;
  readonly renamed: ReadonlyMap<string, string>;
  /** The name under which to import `list`. */
  readonly listName: string | undefined;
}

const lineStartAt = (text: string, offset: number): number => text.lastIndexOf("\n", offset - 1) + 1;
const insertion = (at: number, text: string): Edit => ({ start: at, end: at, text });

/** The `import ` before an import that is in no group. */
function keywordOf(text: string, { start }: Import): string {
  return /\bimport[ \t]*$/.exec(text.slice(lineStartAt(text, start), start))?.[0] ?? "";
}

/** Takes out a range, with its line if nothing else is on it. */
function removal(text: string, start: number, end: number, withBlankLines: boolean): Edit {
  const lineStart = lineStartAt(text, start);
  const [after] = /^[ \t]*,?[ \t]*/.exec(text.slice(end)) as RegExpExecArray;
  const breaks = (withBlankLines ? /^\n+/ : /^\n/).exec(text.slice(end + after.length))?.[0] ?? "";
  const isAlone = breaks !== "" && text.slice(lineStart, start).trim() === "";
  return { start: isAlone ? lineStart : start, end: end + after.length + (isAlone ? breaks.length : 0), text: "" };
}

/** Takes out all imports with their parentheses, unless a comment stands among them. */
function removalOfAll({ text, imports }: SourceFile): Edit | undefined {
  const [first, last] = [imports[0], imports[imports.length - 1]];
  const opening = /\bimport\s*(\(\s*)?$/.exec(text.slice(0, first.start));
  const closing = keywordOf(text, last) === "" ? /^[\s,]*\)/.exec(text.slice(last.end))?.[0] : "";
  if (!opening || closing === undefined || text.slice(first.start, last.end).includes("//")) return undefined;
  return removal(text, opening.index, last.end + closing.length, true);
}

/** The first import goes above the first declaration and the comments on it. */
function firstImport({ text, declarations }: SourceFile, spec: string): Edit {
  const { start } = declarations[0];
  let at = lineStartAt(text, start);
  const margin = text.slice(at, start);
  if (margin.trim() !== "") return insertion(start, `import ${spec}, `);
  while (
    at > 1 &&
    text
      .slice(lineStartAt(text, at - 1), at)
      .trimStart()
      .startsWith("//")
  )
    at = lineStartAt(text, at - 1);
  return insertion(at, `${margin}import ${spec}\n\n`);
}

function addition(file: SourceFile, spec: string): Edit {
  const { text, imports } = file;
  if (imports.length === 0) return firstImport(file, spec);
  const later = imports.find(({ path }) => path > "list");
  const neighbour = later ?? imports[imports.length - 1];
  const keyword = keywordOf(text, neighbour);
  const margin = text.slice(lineStartAt(text, neighbour.start), neighbour.start - keyword.length);
  const lead = (margin.trim() === "" ? `\n${margin}` : ", ") + keyword;
  if (later) return insertion(later.start, spec + lead);
  const restOfLine = lead[0] === "\n" ? /^[ \t]*,?[ \t]*(\/\/.*)?(?=\n)/.exec(text.slice(neighbour.end)) : null;
  return insertion(neighbour.end + (restOfLine?.[0].length ?? 0), lead + spec);
}

export function importEdits(file: SourceFile, { removed, renamed, listName }: ImportChanges): Edit[] {
  const { text, imports } = file;
  const unused = imports.filter(({ name }) => removed.has(name));
  const whole = !listName && unused.length > 0 && unused.length === imports.length ? removalOfAll(file) : undefined;
  if (whole) return [whole];

  const edits = imports.flatMap(({ name, path, start, end }): Edit[] =>
    renamed.has(name) ? [{ start, end, text: `${renamed.get(name)} ${JSON.stringify(path)}` }] : [],
  );
  if (listName) {
    const spec = listName === "list" ? '"list"' : `${listName} "list"`;
    const vacant = unused.shift();
    edits.unshift(vacant ? { start: vacant.start, end: vacant.end, text: spec } : addition(file, spec));
  }
  return [...edits, ...unused.map((each) => removal(text, each.start - keywordOf(text, each).length, each.end, false))];
}
