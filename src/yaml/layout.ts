import type { Data } from "../base/data.js";

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** Where an entry of a mapping or list was written. A list item has no key. */
export interface EntrySpans {
  readonly key: Span | undefined;
  readonly value: Span;
}

type Name = string | number;

/** The entry before it in its collection, and the two ends of its key and of its value. */
const FIELDS = 5;
const NONE = -1;

/** Where each entry of a document was written. It keeps numbers, since an object for each would outweigh the document. */
export class Layout {
  /** The nodes that an alias refers to. */
  readonly aliased = new Set<Span>();
  private numbers = new Int32Array(64 * FIELDS);
  private readonly names: Name[] = [];
  private readonly lastEntries = new Map<Data, number>();
  /** Made only for the collections that are asked about. */
  private readonly indexes = new Map<Data, Map<Name, number>>();

  add(collection: Data, name: Name, key: Span | undefined, start: number, end: number): void {
    const entry = this.names.push(name) - 1;
    if (entry * FIELDS === this.numbers.length) {
      const larger = new Int32Array(this.numbers.length * 2);
      larger.set(this.numbers);
      this.numbers = larger;
    }
    const before = this.lastEntries.get(collection) ?? NONE;
    this.numbers.set([before, key?.start ?? NONE, key?.end ?? NONE, start, end], entry * FIELDS);
    this.lastEntries.set(collection, entry);
  }

  /** Of two entries of one name, the later. The collection must be complete. */
  find(collection: Data, name: Name): EntrySpans | undefined {
    const entry = this.indexOf(collection).get(name);
    if (entry === undefined) return undefined;
    const [, keyStart, keyEnd, start, end] = this.numbers.subarray(entry * FIELDS, (entry + 1) * FIELDS);
    return { key: keyStart === NONE ? undefined : { start: keyStart, end: keyEnd }, value: { start, end } };
  }

  private indexOf(collection: Data): Map<Name, number> {
    let index = this.indexes.get(collection);
    if (!index) {
      index = new Map();
      for (let entry = this.lastEntries.get(collection) ?? NONE; entry !== NONE; entry = this.numbers[entry * FIELDS]) {
        if (!index.has(this.names[entry])) index.set(this.names[entry], entry);
      }
      this.indexes.set(collection, index);
    }
    return index;
  }
}
