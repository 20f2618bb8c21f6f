// From a file to its results: which objects to judge, and where in the file each finding belongs.

import type { Data, DataObject } from "../base/data.js";
import { withBigints } from "../base/large-integers.js";
import { lazy } from "../base/lazy.js";
import { type Position, SourceText } from "../base/source-text.js";
import type { ObjectRef, Problem, RuleCode } from "../diagnostics/problem.js";
import { hasTag, RULES } from "../diagnostics/rules/index.js";
import { Catalog } from "../oam/catalog.js";
import { rivalsIn } from "../oam/catalog-rivals.js";
import { readCueDefinition } from "../oam/cue-file.js";
import { type Definition, textAt } from "../oam/definition.js";
import type { PlainObject } from "../report/objects.js";
import { isValid, type LocatedFinding } from "../report/result.js";
import { severityFor } from "../review/config.js";
import { reviewDefinition } from "../review/definition.js";
import { type Finding, limitProblem, ruleOfFault, toFindings } from "../review/finding.js";
import { type Review, reviewApplication } from "../review/index.js";
import type { Dependency } from "../sources/addon-metadata.js";
import {
  addFiles,
  buildCatalog,
  type DefinitionFile,
  isCueFile,
  manifestOf,
  mayHoldDefinitions,
  type Warn,
  warnOfRivals,
} from "../sources/definition-files.js";
import { TOO_LARGE } from "../sources/text.js";
import { type BrokenDocument, type Comment, Manifest, type ManifestFile, parseManifests } from "../yaml/manifest.js";
import { definitionFileOf, doubter, rivalryProblems } from "./definition-origin.js";
import { Externals } from "./externals.js";
import { atSpot, fromDependency, missingAddons } from "./generated/findings.js";
import { type Generated, type PlacedProblem, surrounded, surroundingsOf } from "./generated/generated.js";
import { applyIgnores, cueComments } from "./ignore.js";
import type { Input } from "./inputs.js";
import type { CheckedResult, Job, Outcome, Share } from "./job.js";
import { API_VERSION, classify, guessHeader, isServedOldVersion } from "./kinds.js";
import { inReadingOrder, locate, located, locateInCue } from "./locate.js";
import { type OldApplication, predecessorOf } from "./previous.js";
import { textProblems } from "./text-problems.js";

const WHOLE: Share = { index: 0, of: 1 };
const START: Position = { line: 1, column: 1, endColumn: 2 };

/** A file that merely lies in a folder may be meant for another tool: a template, JSON with comments, a data dump. */
function concernsUs({ isNamed, file, text: whole }: Input, { kind, text }: BrokenDocument): boolean {
  if (isNamed || /apiVersion\W{1,9}core\.oam\.dev/.test(text.replaceAll("\0", ""))) return true;
  // A limit may have cut off the rest of the file.
  if (kind === "limit") return whole.includes("core.oam.dev");
  return kind === "syntax" && !/\.json$/i.test(file) && !/\{\{|\{%|<%|\$\{/.test(text);
}

function inOrder({ manifests, broken }: ManifestFile): (Manifest | BrokenDocument)[] {
  const runs = broken.map((each, index) => [...manifests.slice(broken[index - 1]?.after ?? 0, each.after), each]);
  return [...runs.flat(), ...manifests.slice(broken.at(-1)?.after ?? 0)];
}

const NO_PREDECESSOR: ReturnType<typeof predecessorOf> = {};

const isDefinition = ({ kind }: ObjectRef): boolean =>
  kind.endsWith("Definition") && kind !== "CustomResourceDefinition";

const unheard: Warn = () => {};

function extended(catalog: Catalog, files: readonly DefinitionFile[], warn: Warn): Catalog {
  return files.length === 0 ? catalog : addFiles(catalog.with([]), files, warn);
}

/** An object to judge, whether it is written in a file or generated. */
interface Subject {
  readonly value: Data;
  /** The file of its result. */
  readonly source: SourceText;
  catalog(): Catalog;
  /** Undefined for a finding in a Policy or Workflow that has no file. Empty for one that is silenced. */
  place(finding: Finding, external?: DataObject): LocatedFinding[] | undefined;
  finish(findings: LocatedFinding[], isUpdate: boolean): LocatedFinding[];
  /** The addons from which an unknown type may come. */
  readonly missing?: readonly Dependency[];
}

export class Checker {
  private readonly catalog: Catalog;
  private readonly current: Externals;
  private readonly earlier: Externals;
  /** Groups of different definitions of one name and version. */
  private readonly rivals: Definition[][];

  /**
   * @param warn Hears of definition files that cannot be used and get no result of their own.
   * @param shared What `job.sources` make, if it is at hand.
   */
  constructor(
    private readonly job: Job,
    warn: Warn = unheard,
    shared: Catalog = buildCatalog(job.sources, warn),
  ) {
    const { sources, own, previous } = job;
    this.catalog = extended(shared, own, job.only === "applications" ? warn : unheard);
    if (job.only === "definitions" && own.length > 0) warnOfRivals(this.catalog, warn);
    this.rivals = [...new Set([shared, this.catalog])].flatMap(rivalsIn);
    this.current = new Externals(this.catalog, [...sources.files, ...own], this.rivals);
    const then = previous?.files.length ? extended(this.catalog, previous.files, unheard) : undefined;
    this.earlier = then ? new Externals(then, previous?.files ?? [], rivalsIn(then)) : this.current;
  }

  check(input: Input, share: Share = WHOLE): Outcome {
    const outcome: Outcome = { results: [], skipped: 0, lacksDefinitions: false };
    const add = (result: CheckedResult | undefined): void => {
      if (result) outcome.results.push(input.isPulled ? this.withFailuresOnly(result) : result);
      else outcome.skipped++;
    };
    const source = new SourceText(input.file, input.text);
    if (input.generated) {
      if (share.index === 0) for (const result of this.checkGenerated(input.generated, source, outcome)) add(result);
    } else if (input.isForeign) add(undefined);
    else if (input.fault || input.isTooLarge) add(this.checkUnread(input, source));
    else if (isCueFile(input.file)) add(this.checkCue(input, source));
    else {
      const documents = inOrder(parseManifests(source));
      const bound = (index: number): number => Math.floor((documents.length * index) / share.of);
      for (const each of documents.slice(bound(share.index), bound(share.index + 1))) {
        if (each instanceof Manifest) {
          if (input.isBase && classify(each.value) === "application") continue;
          const result = this.checkManifest(each, outcome);
          // A Policy, a Workflow and the like are checked with the Applications that use them.
          if (result || !new Catalog().add(each.value as DataObject)) add(result);
        } else add(concernsUs(input, each) && this.mayBeWanted(each) ? this.checkBroken(each, source) : undefined);
      }
    }
    return outcome;
  }

  /** What an Application that is gone deployed. */
  renderOld(old: OldApplication): NonNullable<CheckedResult["old"]> {
    const { file, value } = old;
    const review = reviewApplication(value, {
      ...this.withoutServer,
      config: undefined,
      catalog: this.catalogOfOld(old),
    });
    const isComplete = !review.findings.some(({ rule }) => hasTag(rule, "stopsRendering"));
    return { file, objects: plainObjects(review), isComplete };
  }

  /** For a review of what is not about to be applied. */
  private get withoutServer(): Job {
    return { ...this.job, dryRuns: undefined };
  }

  private catalogOfOld({ file, surroundings }: OldApplication): Catalog {
    const catalog = this.earlier.catalogFor(file);
    return surroundings ? surrounded(catalog, surroundings) : catalog;
  }

  /** `def vet` passes over an Application even if it does not parse. */
  private mayBeWanted({ text }: BrokenDocument): boolean {
    const { kind } = guessHeader(text);
    return this.job.only !== "definitions" || kind === undefined || /definition/i.test(kind);
  }

  private withFailuresOnly(result: CheckedResult): CheckedResult {
    const findings = result.findings.filter(({ rule }) => RULES[rule].severity === "error");
    return { ...result, findings, valid: isValid(findings) };
  }

  private checkUnread(input: Input, source: SourceText): CheckedResult {
    const [rule, message, help] = input.fault
      ? (["invalid-yaml", `cannot read the file: ${input.fault}`, undefined] as const)
      : (["limit-exceeded", TOO_LARGE, "split it into several files"] as const);
    return this.result(source, undefined, this.at({ rule, place: { path: [] }, message, help }, source, START));
  }

  private checkBroken({ kind, message, help, position, text }: BrokenDocument, source: SourceText): CheckedResult {
    const rule = kind === "limit" ? "limit-exceeded" : "invalid-yaml";
    const header = guessHeader(text);
    const guess = { kind: header.kind ?? null, metadata: { name: header.name ?? null } };
    return this.result(source, guess, this.at({ rule, place: { path: [] }, message, help }, source, position));
  }

  private checkCue(input: Input, source: SourceText): CheckedResult | undefined {
    const mayBeOne = this.job.only !== "applications" && mayHoldDefinitions(input.file, input.text, input.isNamed);
    const definition = mayBeOne ? readCueDefinition(input.text) : undefined;
    if (!definition) return undefined;
    const { resource, fault, faultOffset = 0 } = definition;
    if (fault !== undefined) {
      const problem: Problem = { rule: ruleOfFault(fault), place: { path: [] }, message: fault };
      return this.result(source, resource, this.at(problem, source, source.positionOf(faultOffset)));
    }
    const findings = this.reviewDefinition(resource, source.file, true).map((finding) =>
      locateInCue(finding, definition, source),
    );
    return this.result(source, resource, this.withIgnores(findings, cueComments(source), source, resource, false));
  }

  private checkManifest(manifest: Manifest, outcome: Outcome): CheckedResult | undefined {
    const { value, source } = manifest;
    const subject: Subject = {
      value,
      source,
      catalog: () => this.current.catalogFor(source.file),
      place(finding, external) {
        const home = external ? manifestOf(external) : manifest;
        if (!home) return undefined;
        const placed = locate(finding, home);
        return [home.source.file === source.file ? placed : { ...placed, file: home.source.file }];
      },
      finish: (findings, isUpdate) => this.finish(manifest, findings, isUpdate),
    };
    return this.checkSubject(subject, outcome);
  }

  private checkGenerated(generated: Generated, source: SourceText, outcome: Outcome): CheckedResult[] {
    const { objects, beside, failures = [], remarks = [], dependencies = [], hint } = generated;
    const { file } = source;
    const placeAll = (problems: readonly PlacedProblem[], value?: Data): LocatedFinding[] =>
      problems.flatMap(({ spot, ...problem }) =>
        this.findingsOf([problem], value).flatMap((finding) => atSpot(finding, spot, file)),
      );
    const catalog = lazy(() => surrounded(this.current.catalogFor(file), surroundingsOf(generated, file)));
    const results = objects.flatMap((object) => {
      const { value, problems = [] } = object;
      const place: Subject["place"] = (finding, external) => {
        const written = external && manifestOf(external);
        const home = external ? beside.find((each) => each.value === external) : object;
        if (!home) return written && [{ ...locate(finding, written), file: written.source.file }];
        return atSpot(finding, home.locate(finding.place.path, finding.place.atKey), file, hint);
      };
      const finish: Subject["finish"] = (findings) => [...findings, ...placeAll(problems, value)];
      const missing = missingAddons(dependencies, this.job);
      return this.checkSubject({ value, source, catalog, place, finish, missing }, outcome) ?? [];
    });
    const general = placeAll([...failures, ...remarks]);
    return general.length > 0 ? [this.result(source, undefined, general), ...results] : results;
  }

  private checkSubject(subject: Subject, outcome: Outcome): CheckedResult | undefined {
    const { value, source } = subject;
    const { only } = this.job;
    const what = classify(value);
    if (what === "other" || (only && typeof what === "string" && only !== `${what}s`)) return undefined;
    if (what === "application") return this.checkApplication(subject, outcome);
    if (only === "definitions" && what !== "definition" && what.rule === "invalid-application") return undefined;
    const findings =
      what === "definition" ? this.reviewDefinition(value as DataObject, source.file) : this.findingsOf([what], value);
    const placed = findings.flatMap((finding) => subject.place(finding) ?? []);
    return this.result(source, value, subject.finish(placed, false));
  }

  private checkApplication(subject: Subject, outcome: Outcome): CheckedResult {
    const { value, source, missing = [] } = subject;
    const { previous, renders, namespace } = this.job;
    const { old, obstacle } = previous ? predecessorOf(previous, value, source.file, namespace) : NO_PREDECESSOR;
    const catalog = subject.catalog();
    const oldCatalog = old && this.catalogOfOld(old);
    const review = reviewApplication(value, { ...this.job, catalog, old: old?.value, oldCatalog });
    const reviewWith = (other: Catalog): Finding[] =>
      reviewApplication(value, { ...this.withoutServer, catalog: other }).findings;
    const doubtOf = doubter(value, catalog, this.namespaceOf(value), this.rivals, reviewWith);
    const findings = review.findings.flatMap((finding) => {
      const isForeign = missing.length > 0 && finding.rule === "unknown-definition";
      const reworded = isForeign ? fromDependency(finding, missing) : doubtOf(finding);
      return reworded ? this.findingsOf([reworded], value) : finding;
    });
    if (obstacle) findings.push(...this.findingsOf([obstacle], value));
    if (review.absent.some(isDefinition)) {
      outcome.lacksDefinitions = true;
      outcome.lacksAddons = [...(outcome.lacksAddons ?? []), ...missing];
    }
    let objects: PlainObject[] | undefined;
    try {
      objects = renders ? plainObjects(review) : undefined;
    } catch (error) {
      findings.push(...this.findingsOf([limitProblem(error)], value));
    }
    const placed = findings.flatMap((finding) => this.placeInApplication(finding, subject, catalog));
    const result = this.result(source, value, subject.finish(placed, old !== undefined));
    return renders ? { ...result, objects: objects ?? [], old: old && this.renderOld(old) } : result;
  }

  private placeInApplication(finding: Finding, subject: Subject, catalog: Catalog): LocatedFinding[] {
    const { object } = finding.place;
    const namespace = this.namespaceOf(subject.value);
    const external = object && catalog.external(object.kind as "Workflow" | "Policy", object.name, namespace);
    let placed = object && !external ? undefined : subject.place(finding, external);
    if (!placed) {
      const path = `${object?.kind} ${object?.name}: ${finding.path}`;
      placed = subject.place({ ...finding, path, place: { path: ["spec"] } })?.map(({ fix: _, ...rest }) => rest) ?? [];
    }
    const definition = definitionFileOf(finding, catalog, namespace, this.rivals);
    return definition === undefined || definition === subject.source.file
      ? placed
      : placed.map((each) => ({ ...each, definition }));
  }

  private reviewDefinition(resource: DataObject, file: string, isCueFile: boolean = false): Finding[] {
    const current = isServedOldVersion(resource) ? { ...resource, apiVersion: API_VERSION } : resource;
    const { findings } = reviewDefinition(current, { ...this.job, catalog: this.catalog, isCueFile });
    // `def vet` judges each definition by itself, and tells of rivals beside its result.
    const rivalry = this.job.only ? [] : rivalryProblems(resource, file, this.rivals);
    return [...findings, ...this.findingsOf(rivalry, resource)];
  }

  /** Adds what only the text shows, and heeds its comments. */
  private finish(manifest: Manifest, findings: LocatedFinding[], isUpdate: boolean): LocatedFinding[] {
    const { value, source } = manifest;
    for (const { problem, position } of textProblems(manifest))
      findings.push(...this.at(problem, source, position, value));
    // In an Application, `//` can only be part of some value.
    const comments = manifest
      .directives()
      .filter(({ text }) => text[0] === "#" || textAt(value, "kind") !== "Application");
    return this.withIgnores(findings, comments, source, value, isUpdate);
  }

  private withIgnores(
    findings: LocatedFinding[],
    comments: Comment[],
    source: SourceText,
    value: Data,
    isUpdate: boolean,
  ): LocatedFinding[] {
    if (comments.length === 0) return findings;
    const wasCutShort = findings.some(({ rule }) => rule === "invalid-application" || rule === "unknown-definition");
    const isChecked = (rule: RuleCode): boolean =>
      !wasCutShort &&
      (isUpdate || !hasTag(rule, "aboutUpdates")) &&
      severityFor(this.job.config ?? {}, rule, this.namespaceOf(value)) !== "off";
    const { kept, stale } = applyIgnores(findings, comments, source, isChecked);
    return kept.concat(
      stale.flatMap(({ position, ...words }) =>
        this.at({ rule: "unused-ignore", place: { path: [] }, ...words }, source, position, value),
      ),
    );
  }

  private namespaceOf(value: Data | undefined): string {
    return textAt(value, "metadata", "namespace") ?? this.job.namespace;
  }

  private findingsOf(problems: Problem[], value?: Data): Finding[] {
    return toFindings(problems, this.namespaceOf(value), this.job);
  }

  /** The finding for a problem whose position is known, unless its rule is off. */
  private at(problem: Problem, source: SourceText, position: Position, value?: Data): LocatedFinding[] {
    return this.findingsOf([problem], value).map((finding) => located(finding, source, position));
  }

  private result({ file }: SourceText, value: Data | undefined, findings: readonly LocatedFinding[]): CheckedResult {
    const [name, namespace] = [textAt(value, "metadata", "name"), textAt(value, "metadata", "namespace")];
    return {
      file,
      kind: textAt(value, "kind"),
      name,
      namespace,
      valid: isValid(findings),
      findings: inReadingOrder(findings),
      ...(this.job.keepsValues && findings.length > 0 && { value }),
    };
  }
}

function plainObjects(review: Review): PlainObject[] {
  return review
    .objects()
    .map(({ object, ...rest }) => ({ ...JSON.parse(JSON.stringify(rest)), object: withBigints(object) }));
}
