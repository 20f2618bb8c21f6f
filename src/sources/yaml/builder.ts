import { type Data, type DataObject, isDataObject, type Path, setOwn } from "../../cue/data.js";
import { MAX_NESTING } from "../../cue/limits.js";
import { YamlFault } from "./fault.js";
import type { Layout, Span } from "./layout.js";

/** Characters that the aliases of one file may stand for. Kubernetes stores no object above 3 MiB. */
export const MAX_ALIAS_EXPANSION = 8 * 1024 * 1024;

/** Values in one file, and those of them that are mappings or lists. Either many fits in a heap of 256 MB. */
const MAX_VALUES = 1_500_000;
const MAX_COLLECTIONS = 400_000;

/** Keys written twice that are reported for one document. */
const MAX_DUPLICATES = 1000;

export interface DuplicateKey {
  readonly path: Path;
  readonly span: Span;
}

/** What the documents of one file have used up so far. */
export class Tally {
  /** Characters that aliases have stood for. */
  aliased = 0;
  values = 0;
  collections = 0;

  get isSpent(): boolean {
    return this.values > MAX_VALUES || this.collections > MAX_COLLECTIONS;
  }
}

function tooMany(what: string, offset: number): YamlFault {
  return new YamlFault(`the file holds more than ${what}`, offset, "split it into several files", "limit");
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
    private readonly tally: Tally,
    /** Given only for a second reading, once a place is asked for. */
    private readonly layout?: Layout,
  ) {}

  open(offset: number): void {
    this.reach(++this.depth, offset);
    if (++this.tally.collections > MAX_COLLECTIONS) throw tooMany(`${MAX_COLLECTIONS} mappings and lists`, offset);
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
    this.count(start);
    this.layout?.add(list, list.length, undefined, start, end);
    list.push(value);
  }

  /** Sets the key that was entered last. */
  set(object: DataObject, key: Span, value: Data, start: number, end: number): void {
    const name = this.path.pop() as string;
    if (Object.hasOwn(object, name) && !this.merged.get(object)?.delete(name)) {
      if (this.duplicates.length < MAX_DUPLICATES) this.duplicates.push({ path: [...this.path, name], span: key });
    }
    setOwn(object, name, value);
    this.count(start);
    this.layout?.add(object, name, key, start, end);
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
        this.count(offset);
        const spans = this.layout?.find(source, name);
        if (spans) this.layout?.add(object, name, spans.key, spans.value.start, spans.value.end);
      }
    }
  }

  openAnchor(name: string, offset: number): Anchor {
    const anchor = { value: undefined, size: offset + this.tally.aliased, height: this.deepest };
    this.deepest = this.depth;
    this.anchors.set(name, anchor);
    return anchor;
  }

  closeAnchor(anchor: Anchor, value: Data, offset: number): void {
    const deepestOutside = anchor.height;
    anchor.value = value;
    anchor.size = offset + this.tally.aliased - anchor.size;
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
    this.tally.aliased += anchor.size;
    if (this.tally.aliased > MAX_ALIAS_EXPANSION) {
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

  private count(offset: number): void {
    if (++this.tally.values > MAX_VALUES) throw tooMany(`${MAX_VALUES} values`, offset);
  }
}
