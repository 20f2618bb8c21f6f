import { YamlFault } from "./fault.js";

/** Characters that the aliases of one file may stand for. Kubernetes stores no object above 3 MiB. */
const MAX_ALIASED = 8 * 1024 * 1024;

// A file at these limits can be read, and pointed into, in a heap of 256 MB.
const MAX_VALUES = 1_000_000;
const MAX_COLLECTIONS = 400_000;
const MAX_PIECES = 1_000_000;

/** What the documents of one file have used up so far. Each count is taken at an offset, for the fault past its limit. */
export class Tally {
  /** Characters that aliases have stood for. */
  aliased = 0;
  /** Whether nothing more of the file can be read. */
  isSpent = false;
  private values = 0;
  private collections = 0;
  private pieces = 0;

  /** @param countsValues If not, only what aliases stand for is limited. */
  constructor(private readonly countsValues: boolean = true) {}

  countValue(offset: number): void {
    if (++this.values > MAX_VALUES) this.spend(`${MAX_VALUES} values`, offset);
  }

  countCollection(offset: number): void {
    if (++this.collections > MAX_COLLECTIONS) this.spend(`${MAX_COLLECTIONS} mappings and lists`, offset);
  }

  /** A further line of a string, or an escape in one. */
  countPiece(offset: number): void {
    if (++this.pieces > MAX_PIECES) this.spend(`${MAX_PIECES} lines and escapes within strings`, offset);
  }

  countAlias(size: number, offset: number): void {
    this.aliased += size;
    if (this.aliased <= MAX_ALIASED) return;
    throw new YamlFault(`aliases expand to more than ${MAX_ALIASED >> 20} MiB`, offset, undefined, "limit");
  }

  private spend(what: string, offset: number): void {
    if (!this.countsValues) return;
    this.isSpent = true;
    throw new YamlFault(`the file holds more than ${what}`, offset, "split it into several files", "limit");
  }
}
