import { type Data, type DataObject, isDataObject, type Path, setOwn } from "../../cue/data.js";
import { MAX_NESTING } from "../../cue/limits.js";
import { YamlFault } from "./fault.js";

/** Characters that the aliases of one file may stand for. Kubernetes stores no object above 3 MiB. */
export const MAX_ALIAS_EXPANSION = 8 * 1024 * 1024;

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where an entry of a mapping or list was written. A list item has no key. */
export interface EntrySpans {
  readonly key: Span | undefined;
  readonly value: Span;
}

/** The entries of each collection. It is filled only by a second reading, once a place is asked for. */
export type Layout = Map<Data, Map<string | number, EntrySpans>>;

export interface DuplicateKey {
  readonly path: Path;
  readonly span: Span;
}

/** How many characters aliases have stood for so far. The documents of a file share it. */
export interface Expansion {
  size: number;
}

/** A node that has an anchor. Its value is shared by its aliases, never copied. */
export interface Anchor {
  value: Data | undefined;
  /** While the node is read, these two hold the state at its start. */
  size: number;
  height: number;
}

/** Puts values together as the parser finds them, and holds them to the limits. */
export class Builder {
  readonly duplicates: DuplicateKey[] = [];
  /** The path of the value being read. */
  private readonly path: (string | number)[] = [];
  private readonly anchors = new Map<string, Anchor>();
  /** Keys that `<<` brought, which may be written again without being duplicates. */
  private readonly merged = new Map<DataObject, Set<string>>();
  private depth = 0;
  /** The greatest depth reached inside the innermost open anchor. */
  private deepest = 0;

  constructor(
    private readonly expansion: Expansion,
    readonly layout?: Layout,
  ) {}

  open(offset: number): void {
    this.reach(++this.depth, offset);
  }

  close(): void {
    this.depth--;
  }

  enter(key: string | number): void {
    this.path.push(key);
  }

  /** Adds the item that was entered last. */
  append(list: Data[], value: Data, start: number, end: number): void {
    this.path.pop();
    if (this.layout) this.entriesOf(list, this.layout).set(list.length, { key: undefined, value: { start, end } });
    list.push(value);
  }

  /** Sets the key that was entered last. */
  set(object: DataObject, key: Span, value: Data, start: number, end: number): void {
    const name = this.path.pop() as string;
    if (Object.hasOwn(object, name) && !this.merged.get(object)?.delete(name)) {
      this.duplicates.push({ path: [...this.path, name], span: key });
    }
    setOwn(object, name, value);
    if (this.layout) this.entriesOf(object, this.layout).set(name, { key, value: { start, end } });
  }

  /** As in kubectl, `<<` overwrites the keys above it, and of several mappings the first wins. */
  merge(object: DataObject, value: Data, offset: number): void {
    this.path.pop();
    const names = this.merged.get(object) ?? new Set();
    this.merged.set(object, names);
    for (const source of Array.isArray(value) ? value.toReversed() : [value]) {
      if (!isDataObject(source)) throw new YamlFault("`<<` needs a mapping, or a list of mappings", offset);
      for (const name of Object.keys(source)) {
        setOwn(object, name, source[name]);
        names.add(name);
        const spans = this.layout?.get(source)?.get(name);
        if (spans && this.layout) this.entriesOf(object, this.layout).set(name, spans);
      }
    }
  }

  openAnchor(name: string, offset: number): Anchor {
    const anchor = { value: undefined, size: offset + this.expansion.size, height: this.deepest };
    this.deepest = this.depth;
    this.anchors.set(name, anchor);
    return anchor;
  }

  closeAnchor(anchor: Anchor, value: Data, offset: number): void {
    const deepestOutside = anchor.height;
    anchor.value = value;
    anchor.size = offset + this.expansion.size - anchor.size;
    anchor.height = this.deepest - this.depth;
    this.deepest = Math.max(this.deepest, deepestOutside);
  }

  alias(name: string, offset: number): Data {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const help = "put the anchor earlier in the same document, or quote the value if it is text";
      throw new YamlFault(`\`*${name}\` names no anchor`, offset, help);
    }
    if (anchor.value === undefined) throw new YamlFault(`\`*${name}\` stands inside its own anchor`, offset);
    this.reach(this.depth + anchor.height, offset);
    this.expansion.size += anchor.size;
    if (this.expansion.size > MAX_ALIAS_EXPANSION) {
      throw new YamlFault(`aliases expand to more than ${MAX_ALIAS_EXPANSION >> 20} MiB`, offset, undefined, "limit");
    }
    return anchor.value;
  }

  private reach(depth: number, offset: number): void {
    if (depth > MAX_NESTING) {
      throw new YamlFault(`values are nested more than ${MAX_NESTING} levels deep`, offset, undefined, "limit");
    }
    if (depth > this.deepest) this.deepest = depth;
  }

  private entriesOf(collection: Data, layout: Layout): Map<string | number, EntrySpans> {
    let entries = layout.get(collection);
    if (!entries) {
      entries = new Map();
      layout.set(collection, entries);
    }
    return entries;
  }
}
