// Decides which fixes of a text to keep, by applying them and checking the text again.
import { applyEdits, type Edit, inTextOrder } from "../../base/edits.js";
import { SourceText } from "../../base/source-text.js";
import type { Fix, LocatedFinding } from "../../report/result.js";

/**
 * The findings of a text, in groups that cannot affect each other, such as a group for each Application. One check
 * then tries fixes in every group at once. Findings in other files have a `file`.
 */
export type CheckText = (text: string) => (readonly LocatedFinding[])[];

export interface Mending {
  /** With offsets in the text as it was. */
  readonly edits: Edit[];
  /** The findings that are left though their fix was wanted. */
  readonly dropped: Fixable[];
  readonly remaining: LocatedFinding[];
}

/** A fix may show a fault that has a fix in its turn: a misspelt key, and then its value's quotes. */
const MAX_FOLLOW_UPS = 3;
/** Characters that one text may be checked for in all, and the bounds on the number of checks that this comes to. */
const MAX_CHECKED = 20_000_000;
const MIN_ROUNDS = 12;
const MAX_ROUNDS = 400;

type Fixable = LocatedFinding & { readonly fix: Fix };

interface Change {
  readonly finding: Fixable;
  readonly edits: readonly Edit[];
}

interface Trial {
  readonly changes: readonly Change[];
  /** Each round of fixes for what the round before it showed. */
  readonly followUps: readonly (readonly Change[])[];
}

/** What stays the same of a finding while other faults are fixed. */
export const identityOf = ({ rule, file = "", path }: LocatedFinding): string => `${rule} ${file} ${path}`;

const isWithin = (inner: string, outer: string): boolean =>
  inner.startsWith(outer) && /^[.[]?$/.test(inner.charAt(outer.length));

function editsOf({ edits }: Fix, source: SourceText): Edit[] {
  return edits.map(({ line, column, endColumn, text }) => ({
    start: source.offsetAt(line, column),
    end: source.offsetAt(line, endColumn),
    text,
  }));
}

/** The original text with some edits. An edit replaces a whole key or scalar, so two either coincide or lie apart. */
class Draft {
  readonly edits: Edit[];
  readonly source: SourceText;
  /** Where each edit ends in the draft. */
  private readonly ends: number[] = [];

  constructor(original: string, edits: readonly Edit[]) {
    this.edits = inTextOrder([...new Map(edits.map((edit) => [edit.start, edit])).values()]);
    this.source = new SourceText("", applyEdits(original, this.edits));
    let growth = 0;
    for (const { start, end, text } of this.edits) {
      growth += text.length - (end - start);
      this.ends.push(end + growth);
    }
  }

  /** The fix of a finding in this draft, as edits of the original. */
  changeFor(finding: Fixable): Change {
    const edits = editsOf(finding.fix, this.source).map(({ start, end, text }) => ({
      start: this.originalOffset(start),
      end: this.originalOffset(end),
      text,
    }));
    return { finding, edits };
  }

  private originalOffset(offset: number): number {
    let [low, high] = [0, this.ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.ends[middle] <= offset) low = middle + 1;
      else high = middle;
    }
    return low === 0 ? offset : offset - this.ends[low - 1] + this.edits[low - 1].end;
  }
}

/** The fixes of one group, of which a set that fails is split until the harmful fixes stand alone. */
class Search {
  readonly kept: Edit[] = [];
  private waiting: Trial[] = [];
  private changes: Change[] = [];
  /** A fix that failed may work once others are in. */
  private hasChanged = true;

  constructor(
    public findings: readonly LocatedFinding[],
    draft: Draft,
    private readonly isWanted: (finding: LocatedFinding) => finding is Fixable,
  ) {
    this.takeStock(findings, draft);
  }

  /** Safe fixes go first, so that a guess is judged on the mended text. */
  nextTrial(): Trial | undefined {
    if (this.waiting.length === 0 && this.hasChanged) {
      this.hasChanged = false;
      this.enqueue(...[true, false].map((safe) => this.changes.filter(({ finding }) => finding.fix.safe === safe)));
    }
    return this.waiting.shift();
  }

  judge(trial: Trial, findings: readonly LocatedFinding[], draft: Draft): void {
    const { changes, followUps } = trial;
    const faults = this.faultsOf(trial, findings);
    const lasting = faults.filter((finding) => !this.isWanted(finding));
    if (faults.length === 0) {
      for (const edit of editsIn(trial)) this.kept.push(edit);
      this.hasChanged = true;
      this.takeStock(findings, draft);
    } else if (lasting.length === 0 && followUps.length < MAX_FOLLOW_UPS) {
      const next = faults.filter(this.isWanted).map((finding) => draft.changeFor(finding));
      this.waiting.unshift({ changes, followUps: [...followUps, next] });
    } else if (changes.length > 1) {
      const blamed = new Set(lasting.map(identityOf));
      const others = changes.filter(({ finding }) => !blamed.has(identityOf(finding)));
      const half = changes.length >> 1;
      this.enqueue(...(others.length < changes.length ? [others] : [changes.slice(0, half), changes.slice(half)]));
    }
  }

  private takeStock(findings: readonly LocatedFinding[], draft: Draft): void {
    this.findings = findings;
    this.changes = findings.filter(this.isWanted).map((finding) => draft.changeFor(finding));
  }

  private enqueue(...sets: readonly Change[][]): void {
    this.waiting.unshift(...sets.filter(({ length }) => length > 0).map((changes) => ({ changes, followUps: [] })));
  }

  /** The findings that a trial should have mended, and the errors that it brought. */
  private faultsOf({ changes, followUps }: Trial, findings: readonly LocatedFinding[]): LocatedFinding[] {
    const all = [changes, ...followUps].flat().map(({ finding }) => finding);
    const mended = new Set(all.map(identityOf));
    const errors = this.findings.filter(({ severity }) => severity === "error");
    const known = new Set(errors.map(identityOf));
    const incomplete = errors.filter(({ rule }) => rule === "missing-parameter");
    // Nothing is checked past a value of the wrong kind in the envelope, so what shows now was there all along.
    const onlyUncovers = changes.every(({ finding }) => finding.rule === "invalid-application" && finding.fix.safe);
    // Nor is a component rendered while a property is faulty. A fault of its objects that is traced to a line other than
    // the fixed ones was there too.
    const wasHidden = ({ rule, path }: LocatedFinding): boolean =>
      rule === "invalid-object" && all.every((fixed) => fixed.fix.safe && !isWithin(fixed.path, path));
    const isNew = (finding: LocatedFinding): boolean =>
      !known.has(identityOf(finding)) &&
      !wasHidden(finding) &&
      // One finding lists all missing parameters, and moves down to where the rest are missing.
      !(finding.rule === "missing-parameter" && incomplete.some(({ path }) => finding.path.startsWith(`${path}.`)));
    return findings.filter(
      (finding) => mended.has(identityOf(finding)) || (finding.severity === "error" && !onlyUncovers && isNew(finding)),
    );
  }
}

function editsIn({ changes, followUps }: Trial): Edit[] {
  return [changes, ...followUps].flat().flatMap(({ edits }) => edits);
}

/**
 * Finds the fixes that mend their finding and bring no new error, those of what they uncover included.
 * @param earlier Edits to go on from.
 */
export function mend(
  text: string,
  check: CheckText,
  wants: (fix: Fix, finding: LocatedFinding) => boolean,
  earlier: readonly Edit[] = [],
): Mending {
  const isWanted = (finding: LocatedFinding): finding is Fixable =>
    finding.file === undefined && finding.fix !== undefined && wants(finding.fix, finding);
  const first = new Draft(text, earlier);
  const searches = check(first.source.text).map((findings) => new Search(findings, first, isWanted));
  const kept = (): Edit[] => [...earlier, ...searches.flatMap((search) => search.kept)];
  const rounds = Math.min(MAX_ROUNDS, Math.max(MIN_ROUNDS, MAX_CHECKED / text.length));
  for (let round = 0; round < rounds; round++) {
    const trials = searches.map((search) => search.nextTrial());
    if (!trials.some(Boolean)) break;
    const draft = new Draft(text, [...kept(), ...trials.flatMap((trial) => (trial ? editsIn(trial) : []))]);
    const groups = check(draft.source.text);
    for (const [index, trial] of trials.entries()) if (trial) searches[index].judge(trial, groups[index] ?? [], draft);
  }
  const remaining = searches.flatMap(({ findings }) => findings);
  return { edits: new Draft(text, kept()).edits, dropped: remaining.filter(isWanted), remaining };
}
