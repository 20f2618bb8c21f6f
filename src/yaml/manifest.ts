import { type Data, dataAt, isDataObject, type Path } from "../base/data.js";
import type { Position, SourceText } from "../base/source-text.js";
import { Builder, type DuplicateKey } from "./builder.js";
import { type FaultKind, YamlFault } from "./fault.js";
import { Layout, type Span } from "./layout.js";
import { Parser } from "./parser.js";
import { Scanner } from "./scanner.js";
import { Tally } from "./tally.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what YAML forbids
const FORBIDDEN_CHARACTER = /[\0-\x08\x0b-\x1f\x7f-\x84\x86-\x9f\ufffe\uffff]/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what JSON forbids
const FORBIDDEN_IN_JSON = /[\0-\x08\x0b-\x1f]/;
const DIRECTIVE = /(?:#|\/\/)[ \t]*velagate-.*/g;
/** Past these, the rest of a file is not read. */
const MAX_DOCUMENTS = 100_000;
const MAX_BROKEN = 1000;
/** In the indentation, or after a dash or a key. */
const LOOK_ALIKE_SPACE = /^[ -]*(?:[\w./-]+:)?[\u00a0\u2000-\u200a\u202f\u3000]/m;

const UNRENDERED = {
  kind: "template",
  message: "this is a template that has not been rendered",
  help: "render it first, as in `helm template CHART | velagate validate -`, or leave it out with --exclude",
} as const;

/** A document that cannot be read. The others in its file still are. */
export interface BrokenDocument {
  readonly kind: FaultKind;
  readonly message: string;
  readonly help: string | undefined;
  readonly position: Position;
  readonly text: string;
  /** How many manifests of the file come before it. */
  readonly after: number;
}

export interface Comment {
  readonly text: string;
  readonly position: Position;
}

interface Reading {
  /** With null for each scalar. */
  readonly value: Data;
  readonly layout: Layout;
  /** Where those begin that may be meant for velagate. */
  readonly comments: ReadonlySet<number>;
}

/** One value of a YAML or JSON stream. It keeps no positions: the first question about one reads it again. */
class Document {
  readonly isGarbled: boolean;
  private detailed: Reading | undefined;
  private marked: Comment[] | undefined;

  constructor(
    readonly source: SourceText,
    readonly offset: number,
    readonly text: string,
    readonly json: boolean,
    readonly duplicates: readonly DuplicateKey[],
    /** Where the text begins that kubectl passes over in silence. */
    readonly ignoredFrom: number | undefined,
  ) {
    this.isGarbled = text.includes("\ufffd");
  }

  reading(): Reading {
    if (!this.detailed) {
      const [layout, tally, comments] = [new Layout(), new Tally(), new Set<number>()];
      const scanner = new Scanner(this.text, this.json, tally, (offset) => {
        if (this.text.slice(offset, offset + 20).includes("velagate-")) comments.add(offset);
      });
      this.detailed = { value: new Parser(scanner, new Builder(tally, layout)).root(), layout, comments };
    }
    return this.detailed;
  }

  /** Its comments that are meant for velagate, those of CUE in a block of text among them. */
  directives(): Comment[] {
    this.marked ??= [...this.text.matchAll(DIRECTIVE)].flatMap(({ 0: text, index: start }) => {
      const isComment = text.startsWith("//") || this.reading().comments.has(start);
      return isComment ? [{ text, position: this.positionOf({ start, end: start + text.length }) }] : [];
    });
    return this.marked;
  }

  positionOf({ start, end }: Span): Position {
    return this.source.positionOf(this.offset + start, this.offset + end);
  }
}

/** One object of a file: a document, or an item of a `List`. */
export class Manifest {
  constructor(
    readonly value: Data,
    private readonly document: Document,
    private readonly prefix: Path = [],
  ) {}

  get source(): SourceText {
    return this.document.source;
  }

  /** Where a scalar stands; for a mapping or a list, its key; for what is absent, its nearest parent. */
  locate(path: Path, atKey = false): Position {
    return this.document.positionOf(this.spanOf(path, atKey));
  }

  /** Whether what `locate` finds is part of an anchor that is used, so that changing it changes other places too. */
  isAliased(path: Path, atKey = false): boolean {
    const { start } = this.spanOf(path, atKey);
    for (const node of this.document.reading().layout.aliased) if (node.start <= start && start < node.end) return true;
    return false;
  }

  private spanOf(path: Path, atKey: boolean): Span {
    const { value: root, layout } = this.document.reading();
    let value: Data = root;
    let span = (isDataObject(root) && layout.find(root, Object.keys(root)[0])?.key) || { start: 0, end: 0 };
    const whole = [...this.prefix, ...path];
    for (const [index, step] of whole.entries()) {
      const entry = layout.find(value, step);
      if (!entry) break;
      value = dataAt(value, [step]) ?? null;
      const isScalar = value === null && entry.value.end > entry.value.start;
      span = isScalar && !atKey && index === whole.length - 1 ? entry.value : (entry.key ?? entry.value);
    }
    return span;
  }

  /** Where the CUE text at `path` begins, if it is a `|` block, whose lines are those of the file. */
  blockStart(path: Path): { line: number; indent: number } | undefined {
    const text = dataAt(this.value, path);
    if (typeof text !== "string") return undefined;
    const { line, column } = this.locate(path);
    if (this.source.lineAt(line)[column - 1] !== "|") return undefined;
    const before = text.slice(0, Math.max(0, text.search(/\S/))).split("\n");
    const indent = this.source.lineAt(line + before.length).search(/\S/) - (before.at(-1)?.length ?? 0);
    return { line: line + 1, indent: Math.max(0, indent) };
  }

  duplicateKeys(): { path: Path; position: Position }[] {
    const { prefix, document } = this;
    return document.duplicates
      .filter(({ path }) => prefix.every((step, index) => path[index] === step))
      .map(({ path, span }) => ({ path: path.slice(prefix.length), position: document.positionOf(span) }));
  }

  /** Where kubectl stops reading, if text follows the object in its document. */
  ignoredRest(): Position | undefined {
    const start = this.prefix.length === 0 ? this.document.ignoredFrom : undefined;
    return start === undefined ? undefined : this.document.positionOf({ start, end: this.document.text.length });
  }

  /** Whether its document holds U+FFFD, as bytes of another encoding are read. */
  get mayBeGarbled(): boolean {
    return this.document.isGarbled;
  }

  /** Its first and last line. An item of a `List` ends where the next begins. */
  private lines(): [number, number] {
    const { document, prefix } = this;
    const last = document.positionOf({ start: document.text.length - 1, end: 0 }).line;
    if (prefix.length === 0) return [document.positionOf({ start: 0, end: 0 }).line, last];
    const { value, layout } = document.reading();
    const items = dataAt(value, prefix.slice(0, -1)) ?? null;
    const index = Number(prefix.at(-1));
    const [own, next] = [index, index + 1]
      .map((at) => layout.find(items, at)?.value)
      .map((span) => span && document.positionOf(span).line);
    return [own ?? last, next ? next - 1 : last];
  }

  /** Its comments that begin with `velagate-`. */
  directives(): Comment[] {
    const all = this.document.directives();
    if (all.length === 0) return all;
    const [first, last] = this.lines();
    return all.filter(({ position }) => position.line >= first && position.line <= last);
  }

  /** Itself, or the items of a `List`. */
  flatten(): Manifest[] {
    const { value } = this;
    if (!isDataObject(value) || !Array.isArray(value.items) || !String(value.kind).endsWith("List")) return [this];
    return value.items.flatMap((item, index) =>
      new Manifest(item, this.document, [...this.prefix, "items", index]).flatten(),
    );
  }
}

export interface ManifestFile {
  readonly manifests: Manifest[];
  readonly broken: BrokenDocument[];
}

/** Reads a stream of YAML documents or JSON values as kubectl does. */
export function parseManifests(source: SourceText, tally: Tally = new Tally()): ManifestFile {
  const { text } = source;
  const file: ManifestFile = { manifests: [], broken: [] };
  const json = /^\s*\{/.test(text);
  // kubectl cuts the stream at each line that begins with `---`, before any parser sees it.
  for (let start = 0; start < text.length && !tally.isSpent; ) {
    if (file.manifests.length >= MAX_DOCUMENTS || file.broken.length >= MAX_BROKEN) {
      const what = file.broken.length < MAX_BROKEN ? `${MAX_DOCUMENTS} documents` : `${MAX_BROKEN} broken documents`;
      addBroken(
        file,
        source,
        start,
        "",
        new YamlFault(`the file holds more than ${what}`, 0, "the rest was not read", "limit"),
      );
      break;
    }
    const end = text.startsWith("---", start) ? start : text.indexOf("\n---", start) + 1 || text.length;
    // Files that were joined with `cat` keep their byte-order marks.
    readDocuments(source, text[start] === "\ufeff" ? start + 1 : start, end, json, tally, file);
    start = text.indexOf("\n", end) + 1 || text.length;
    const separator = text.slice(end, start);
    if (end < start && !/^---[^\S\ufeff]*(#|$)/.test(separator)) {
      const fault = new YamlFault(
        "kubectl allows only a comment after `---`",
        3,
        "move it to the next line",
        "unsupported",
      );
      addBroken(file, source, end, separator, fault);
    }
  }
  return file;
}

function readDocuments(
  source: SourceText,
  start: number,
  end: number,
  json: boolean,
  tally: Tally,
  file: ManifestFile,
): void {
  let offset = start;
  let text = source.text.slice(start, end);
  try {
    checkCharacters(text, json);
    for (;;) {
      const scanner = new Scanner(text, json, tally);
      const builder = new Builder(tally);
      const value = new Parser(scanner, builder).root();
      const isStream = json && text[scanner.pos] === "{";
      const ignoredFrom = isStream ? undefined : findIgnoredRest(scanner, value);
      const document = new Document(
        source,
        offset,
        isStream ? `${text.slice(0, scanner.pos)}\n` : text,
        json,
        builder.duplicates,
        ignoredFrom,
      );
      if (value !== null) for (const manifest of new Manifest(value, document).flatten()) file.manifests.push(manifest);
      if (!isStream) return;
      offset += scanner.pos;
      text = text.slice(scanner.pos);
    }
  } catch (error) {
    if (!(error instanceof YamlFault)) throw error;
    addBroken(file, source, offset, text, error);
  }
}

function checkCharacters(text: string, json: boolean): void {
  if (text.startsWith("%"))
    throw new YamlFault("kubectl reads no YAML directives", 0, "remove the line", "unsupported");
  // The first two bytes of gzip, of which the second is not UTF-8.
  if (text.startsWith("\x1f\ufffd"))
    throw new YamlFault("the file is a compressed archive", 0, "unpack it, or pass it with -d to use its definitions");
  const offset = text.search(json ? FORBIDDEN_IN_JSON : FORBIDDEN_CHARACTER);
  if (offset < 0) return;
  if (text[offset] === "\0") {
    const help = "save it as UTF-8; UTF-16 needs a byte-order mark, and UTF-32 is not read";
    throw new YamlFault("the file is not text in an encoding that kubectl reads", offset, help);
  }
  const code = text.charCodeAt(offset).toString(16).toUpperCase().padStart(4, "0");
  throw new YamlFault(`the control character U+${code} is not allowed`, offset, "remove it");
}

/** kubectl applies a whole object and drops what follows it. Text after anything less is a mistake in the layout. */
function findIgnoredRest(scanner: Scanner, value: Data): number | undefined {
  if (scanner.done) {
    scanner.pos += 3;
    scanner.fresh = false;
    scanner.skip();
    if (scanner.pos >= scanner.text.length) return undefined;
  }
  if (!scanner.json && isDataObject(value) && value.apiVersion && value.kind && value.metadata) return scanner.pos;
  const help = "check the indentation and the colons above it, and put `---` between documents";
  throw new YamlFault("this does not belong to the value above", scanner.pos, help);
}

function addBroken(file: ManifestFile, source: SourceText, offset: number, text: string, fault: YamlFault): void {
  const action = fault.kind === "limit" ? -1 : findTemplateAction(text, fault.offset);
  const { kind, message, help } = action < 0 ? fault : UNRENDERED;
  const space = kind === "syntax" ? findLookAlikeSpace(source, offset, text, fault.offset) : undefined;
  const position =
    action < 0 ? source.positionOf(offset + fault.offset) : source.positionOf(offset + action, offset + action + 2);
  file.broken.push({ kind, message, help: space ?? help, position, text, after: file.manifests.length });
}

/** Text that was copied from a web page may have a space that YAML takes for a letter. Says so, if one precedes a fault. */
function findLookAlikeSpace(source: SourceText, offset: number, text: string, faultOffset: number): string | undefined {
  const found = LOOK_ALIKE_SPACE.exec(text.slice(0, text.indexOf("\n", faultOffset) + 1 || undefined));
  if (!found) return undefined;
  const at = found.index + found[0].length - 1;
  const code = text.charCodeAt(at).toString(16).toUpperCase().padStart(4, "0");
  return `line ${source.positionOf(offset + at).line} has U+${code}, which only looks like a space; replace it with one`;
}

/** The `{{` or `{%` that caused a fault: one on the same line, or one that begins a line. */
function findTemplateAction(text: string, faultOffset: number): number {
  const lineStart = text.lastIndexOf("\n", faultOffset - 1) + 1;
  const onLine = text.slice(lineStart, text.indexOf("\n", faultOffset)).search(/(?<!["'$])\{[{%]/);
  if (onLine >= 0) return lineStart + onLine;
  const leading = /^ *(?=\{[{%])/m.exec(text);
  return leading ? leading.index + leading[0].length : -1;
}
