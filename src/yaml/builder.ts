import { type Data, type DataObject, isDataObject, type Path, setOwn } from "../base/data.js";
import { writtenDigits } from "../base/large-integers.js";
import { MAX_NESTING } from "../base/limits.js";
import { YamlFault } from "./fault.js";
import type { Layout, Span } from "./layout.js";
import type { Tally } from "./tally.js";

/** Keys written twice that are reported for one document. */
const MAX_DUPLICATES = 1000;

export interface DuplicateKey {
  readonly path: Path;
  readonly span: Span;
}

/** A node that has an anchor. Its value is shared by its aliases, never copied. */
export interface Anchor {
  value: Data | undefined;
  /** How a large integer was written. */
  numeral?: string;
  readonly start: number;
  end: number;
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
    this.tally.countCollection(offset);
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
    this.tally.countValue(start);
    this.layout?.add(list, list.length, undefined, start, end);
    list.push(this.kept(value));
  }

  /** Sets the key that was entered last. */
  set(object: DataObject, key: Span, value: Data, start: number, end: number): void {
    const name = this.path.pop() as string;
    if (Object.hasOwn(object, name) && !this.merged.get(object)?.delete(name)) {
      if (this.duplicates.length < MAX_DUPLICATES) this.duplicates.push({ path: [...this.path, name], span: key });
    }
    setOwn(object, name, this.kept(value));
    this.tally.countValue(start);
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
        const digits = writtenDigits.at(source, name);
        if (digits) writtenDigits.note(object, name, digits);
        names.add(name);
        this.tally.countValue(offset);
        const spans = this.layout?.find(source, name);
        if (spans) this.layout?.add(object, name, spans.key, spans.value.start, spans.value.end);
      }
    }
  }

  openAnchor(name: string, offset: number): Anchor {
    const anchor = {
      value: undefined,
      start: offset,
      end: offset,
      size: offset + this.tally.aliased,
      height: this.deepest,
    };
    this.deepest = this.depth;
    this.anchors.set(name, anchor);
    return anchor;
  }

  closeAnchor(anchor: Anchor, value: Data, offset: number): void {
    const deepestOutside = anchor.height;
    anchor.value = value;
    anchor.end = offset;
    anchor.size = offset + this.tally.aliased - anchor.size;
    anchor.height = this.deepest - this.depth;
    this.deepest = Math.max(this.deepest, deepestOutside);
  }

  alias(name: string, offset: number): Anchor {
    const anchor = this.anchors.get(name);
    if (!anchor) {
      const help = "put the anchor earlier in the same document, or quote the value if it is text";
      throw new YamlFault(`\`*${name}\` names no anchor`, offset, help);
    }
    if (anchor.value === undefined) throw new YamlFault(`\`*${name}\` stands inside its own anchor`, offset);
    this.reach(this.depth + anchor.height, offset);
    this.tally.countAlias(anchor.size, offset);
    this.layout?.aliased.add(anchor);
    return anchor;
  }

  private reach(depth: number, offset: number): void {
    if (depth > MAX_NESTING) {
      throw new YamlFault(`values are nested more than ${MAX_NESTING} levels deep`, offset, undefined, "limit");
    }
    if (depth > this.deepest) this.deepest = depth;
  }

  /** A second reading is for the places alone. */
  private kept(value: Data): Data {
    return this.layout && typeof value !== "object" ? null : value;
  }
}
