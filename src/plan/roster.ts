import type { Draft } from "./draft.js";

interface Slot {
  readonly draft: Draft;
  readonly rank: number;
}

/** The components that one step is about to deploy. Only what differs from the Application's own is stored. */
export class Roster {
  private own = new Map<string, Slot>();
  private nextRank: number;

  private constructor(
    private inherited: ReadonlyMap<string, Slot> | undefined,
    nextRank: number,
  ) {
    this.nextRank = nextRank;
  }

  static of(drafts: Iterable<Draft>): Roster {
    const roster = new Roster(undefined, 0);
    for (const draft of drafts) roster.set(draft.name, draft);
    return roster;
  }

  /** A copy that shares this roster's entries. Call it only on a roster that `of` has made. */
  fork(): Roster {
    return new Roster(this.own, this.nextRank);
  }

  get(name: string): Draft | undefined {
    return this.slot(name)?.draft;
  }

  set(name: string, draft: Draft): void {
    this.own.set(name, { draft, rank: this.slot(name)?.rank ?? this.nextRank++ });
  }

  names(): string[] {
    if (!this.inherited) return [...this.own.keys()];
    const { inherited } = this;
    return [...inherited.keys(), ...[...this.own.keys()].filter((name) => !inherited.has(name))];
  }

  drafts(): Draft[] {
    return this.names().flatMap((name) => this.get(name) ?? []);
  }

  keepOnly(names: readonly string[]): void {
    const kept = names.flatMap((name): [string, Slot][] => {
      const slot = this.slot(name);
      return slot ? [[name, slot]] : [];
    });
    this.own = new Map(kept.sort(([, a], [, b]) => a.rank - b.rank));
    this.inherited = undefined;
  }

  /** A replaced component takes the name of the entry that replaced it, and later policies know it by that. */
  rename(): void {
    const drafts = this.drafts();
    this.own = new Map();
    this.inherited = undefined;
    for (const draft of drafts) this.set(draft.name, draft);
  }

  private slot(name: string): Slot | undefined {
    return this.own.get(name) ?? this.inherited?.get(name);
  }
}
