// Works out the fixes of a whole run. Nothing is written here.
import { applyEdits, type Edit } from "../../base/edits.js";
import { SourceText } from "../../base/source-text.js";
import type { Catalog } from "../../oam/catalog.js";
import { textAt } from "../../oam/definition.js";
import type { Fix, LocatedFinding, Result } from "../../report/result.js";
import { buildCatalog } from "../../sources/definition-files.js";
import { parseManifests } from "../../yaml/manifest.js";
import { Checker } from "../checker.js";
import type { Input } from "../inputs.js";
import type { Job } from "../job.js";
import { classify } from "../kinds.js";
import { type CheckText, identityOf, type Mending, mend } from "./mend.js";

export interface FileMending extends Mending {
  readonly input: Input;
}

/** Fixes in one file can uncover faults in another, and those the first again. */
const MAX_VISITS = 5;

/** The definitions, Policies and Workflows of a file, which Applications in other files may use. */
function sharedObjects({ file }: Input, text: string): { names: string[]; content: string } {
  const values = parseManifests(new SourceText(file, text))
    .manifests.map(({ value }) => value)
    .filter((value) => classify(value) !== "application");
  return { names: values.flatMap((value) => textAt(value, "metadata", "name") ?? []), content: JSON.stringify(values) };
}

/** The findings of some results, each with the file that it is in. */
function withFiles(results: readonly Result[]): LocatedFinding[][] {
  return results.map(({ file, findings }) => findings.map((finding) => ({ ...finding, file: finding.file ?? file })));
}

/** The files of a run, with the fixes that are kept so far. */
class Run {
  private readonly catalog: Catalog;
  private checker: Checker;
  private readonly texts = new Map<string, string>();
  private readonly checked = new Map<Input, LocatedFinding[][]>();

  constructor(
    private readonly inputs: readonly Input[],
    private readonly job: Job,
  ) {
    this.catalog = buildCatalog(job.sources);
    this.checker = this.checkerWith(this.texts);
  }

  /** Checks a changed text of `input`, together with the files that may use what it holds. */
  checkOf(input: Input): CheckText {
    const { file } = input;
    const seenFromFile = (findings: LocatedFinding[]): LocatedFinding[] =>
      findings.map((finding) => (finding.file === file ? { ...finding, file: undefined } : finding));
    if (!this.isShared(input)) return (text) => this.check(this.checker, input, text).map(seenFromFile);
    const { names, content } = sharedObjects(input, this.textOf(input));
    const users = this.inputs.filter((other) => other !== input && names.some((name) => other.text.includes(name)));
    return (text) => {
      const isSame = sharedObjects(input, text).content === content;
      const checker = isSame ? this.checker : this.checkerWith(new Map(this.texts).set(file, text));
      const theirs = users.flatMap((user) => (isSame ? this.findingsOf(user) : this.check(checker, user)));
      return [seenFromFile([...this.check(checker, input, text), ...theirs].flat())];
    };
  }

  findingsOf(input: Input): LocatedFinding[][] {
    const findings = this.checked.get(input) ?? this.check(this.checker, input);
    this.checked.set(input, findings);
    return findings;
  }

  /** Says whether that changes the file. */
  keep(input: Input, edits: readonly Edit[]): boolean {
    const [before, after] = [this.textOf(input), applyEdits(input.text, edits)];
    if (before === after) return false;
    this.texts.set(input.file, after);
    this.checked.delete(input);
    if (this.isShared(input) && sharedObjects(input, before).content !== sharedObjects(input, after).content) {
      this.checker = this.checkerWith(this.texts);
      this.checked.clear();
    }
    return true;
  }

  private isShared(input: Input): boolean {
    return this.job.own.some(({ file }) => file === input.file);
  }

  private textOf({ file, text }: Input): string {
    return this.texts.get(file) ?? text;
  }

  private check(checker: Checker, input: Input, text: string = this.textOf(input)): LocatedFinding[][] {
    return withFiles(checker.check({ ...input, text }).results);
  }

  private checkerWith(texts: ReadonlyMap<string, string>): Checker {
    const own = this.job.own.map((each) => ({ ...each, text: texts.get(each.file) ?? each.text }));
    return new Checker({ ...this.job, own }, undefined, this.catalog);
  }
}

/**
 * The changes to each input that has a wanted fix.
 * @param results What the run reported. A finding that it held back, as `--only-new` does, is not fixed.
 */
export function mendInputs(
  inputs: readonly Input[],
  job: Job,
  results: readonly Result[],
  wants: (fix: Fix) => boolean,
): FileMending[] {
  const run = new Run(inputs, job);
  const byFile = new Map(inputs.map((input) => [input.file, input]));
  const reported = withFiles(results).flat();
  const reportedIds = new Set(reported.map(identityOf));
  const visits = new Map<Input, { mending: FileMending; heldBack: ReadonlySet<string>; count: number }>();
  const waiting = new Set<Input>();
  const visitFilesOf = (findings: readonly LocatedFinding[], except?: Input): void => {
    for (const { file = "", fix } of findings) {
      const input = fix && wants(fix) ? byFile.get(file) : undefined;
      if (input && input !== except && (visits.get(input)?.count ?? 0) < MAX_VISITS) waiting.add(input);
    }
  };
  visitFilesOf(reported);
  for (const input of waiting) {
    waiting.delete(input);
    const earlier = visits.get(input);
    const idOf = (finding: LocatedFinding): string => identityOf({ ...finding, file: input.file });
    const ids = earlier ? [] : run.findingsOf(input).flat().map(identityOf);
    const heldBack = earlier?.heldBack ?? new Set(ids.filter((id) => !reportedIds.has(id)));
    const isWanted = (fix: Fix, finding: LocatedFinding): boolean => wants(fix) && !heldBack.has(idOf(finding));
    const mending = { input, ...mend(input.text, run.checkOf(input), isWanted, earlier?.mending.edits) };
    visits.set(input, { mending, heldBack, count: (earlier?.count ?? 0) + 1 });
    if (run.keep(input, mending.edits)) visitFilesOf(mending.remaining, input);
  }
  return [...visits.values()].map(({ mending }) => mending);
}
