// From a file to its results: which objects to judge, and where in the file each finding belongs.

import type { Data, DataObject } from "../base/data.js";
import { listNames } from "../base/nearest.js";
import { type Position, SourceText } from "../base/source-text.js";
import type { Problem, RuleCode } from "../diagnostics/problem.js";
import { hasTag } from "../diagnostics/rules/index.js";
import { Catalog } from "../oam/catalog.js";
import { readCueDefinition } from "../oam/cue-file.js";
import { textAt } from "../oam/definition.js";
import type { PlainObject } from "../report/objects.js";
import { isValid, type LocatedFinding } from "../report/result.js";
import { severityFor } from "../review/config.js";
import { reviewDefinition } from "../review/definition.js";
import { type Finding, limitProblem, ruleOfFault, toFindings } from "../review/finding.js";
import { type Review, reviewApplication } from "../review/index.js";
import {
  addFiles,
  buildCatalog,
  type DefinitionFile,
  isCueFile,
  manifestOf,
  mayHoldDefinitions,
  type Warn,
} from "../sources/definition-files.js";
import { TOO_LARGE } from "../sources/text.js";
import { type BrokenDocument, type Comment, Manifest, type ManifestFile, parseManifests } from "../yaml/manifest.js";
import { Externals } from "./externals.js";
import { applyIgnores, cueComments } from "./ignore.js";
import type { Input } from "./inputs.js";
import type { CheckedResult, Job, Outcome, Share } from "./job.js";
import { classify } from "./kinds.js";
import { inReadingOrder, locate, located, locateInCue } from "./locate.js";
import { applicationKey, type OldApplication, predecessors } from "./previous.js";
import { textProblems } from "./text-problems.js";

const WHOLE: Share = { index: 0, of: 1 };
const START: Position = { line: 1, column: 1, endColumn: 2 };

/** A file that merely lies in a folder may be meant for another tool: a template, JSON with comments, a data dump. */
function concernsUs({ isNamed, file, text: whole }: Input, { kind, text }: BrokenDocument): boolean {
  if (isNamed || /apiVersion\W{1,9}core\.oam\.dev/.test(text.replaceAll("\0", ""))) return true;
  // A limit may have cut off the rest of the file.
  if (kind === "limit") return whole.includes("core.oam.dev");
  return kind === "syntax" && !/\.json$/i.test(file) && !/\{\{|\{%|<%/.test(text);
}

function inOrder({ manifests, broken }: ManifestFile): (Manifest | BrokenDocument)[] {
  const runs = broken.map((each, index) => [...manifests.slice(broken[index - 1]?.after ?? 0, each.after), each]);
  return [...runs.flat(), ...manifests.slice(broken.at(-1)?.after ?? 0)];
}

const unheard: Warn = () => {};

function extended(catalog: Catalog, files: readonly DefinitionFile[], warn: Warn): Catalog {
  return files.length === 0 ? catalog : addFiles(catalog.with([]), files, warn);
}

export class Checker {
  private readonly catalog: Catalog;
  private readonly current: Externals;
  private readonly earlier: Externals;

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
    this.current = new Externals(this.catalog, [...sources.files, ...own]);
    this.earlier = previous?.files.length
      ? new Externals(extended(this.catalog, previous.files, unheard), previous.files)
      : this.current;
  }

  check(input: Input, share: Share = WHOLE): Outcome {
    const outcome: Outcome = { results: [], skipped: 0, lacksDefinitions: false };
    const add = (result: CheckedResult | undefined): void => {
      if (result) outcome.results.push(result);
      else outcome.skipped++;
    };
    const source = new SourceText(input.file, input.text);
    if (input.isForeign) add(undefined);
    else if (input.fault || input.isTooLarge) add(this.checkUnread(input, source));
    else if (isCueFile(input.file)) add(this.checkCue(input, source));
    else {
      const documents = inOrder(parseManifests(source));
      const bound = (index: number): number => Math.floor((documents.length * index) / share.of);
      for (const each of documents.slice(bound(share.index), bound(share.index + 1))) {
        if (each instanceof Manifest) {
          const result = this.checkManifest(each, outcome);
          // A Policy, a Workflow and the like are checked with the Applications that use them.
          if (result || !new Catalog().add(each.value as DataObject)) add(result);
        } else add(concernsUs(input, each) ? this.checkBroken(each, source) : undefined);
      }
    }
    return outcome;
  }

  /** What an Application that is gone deployed. */
  renderOld({ file, value }: OldApplication): NonNullable<CheckedResult["old"]> {
    const catalog = this.earlier.catalogFor(file);
    const review = reviewApplication(value, { ...this.job, config: undefined, catalog });
    const isComplete = !review.findings.some(({ rule }) => hasTag(rule, "stopsRendering"));
    return { file, objects: plainObjects(review), isComplete };
  }

  private checkUnread(input: Input, source: SourceText): CheckedResult {
    const [rule, message, help] = input.fault
      ? (["invalid-yaml", `cannot read the file: ${input.fault}`, undefined] as const)
      : (["limit-exceeded", TOO_LARGE, "split it into several files"] as const);
    return this.result(source, undefined, this.at({ rule, place: { path: [] }, message, help }, source, START));
  }

  private checkBroken({ kind, message, help, position, text }: BrokenDocument, source: SourceText): CheckedResult {
    const rule = kind === "limit" ? "limit-exceeded" : "invalid-yaml";
    const guess = {
      kind: /^kind: *(\w+)/m.exec(text)?.[1] ?? null,
      metadata: { name: /^metadata:\n +name: *([\w.-]+) *$/m.exec(text)?.[1] ?? null },
    };
    return this.result(source, guess, this.at({ rule, place: { path: [] }, message, help }, source, position));
  }

  private checkCue(input: Input, source: SourceText): CheckedResult | undefined {
    const mayBeOne = this.job.only !== "applications" && mayHoldDefinitions(input.file, input.text);
    const definition = mayBeOne ? readCueDefinition(input.text) : undefined;
    if (!definition) return undefined;
    const { resource, fault, faultOffset = 0 } = definition;
    if (fault !== undefined) {
      const problem: Problem = { rule: ruleOfFault(fault), place: { path: [] }, message: fault };
      return this.result(source, resource, this.at(problem, source, source.positionOf(faultOffset)));
    }
    const findings = this.reviewDefinition(resource, true).map((finding) => locateInCue(finding, definition, source));
    return this.result(source, resource, this.withIgnores(findings, cueComments(source), source, resource, false));
  }

  private checkManifest(manifest: Manifest, outcome: Outcome): CheckedResult | undefined {
    const { value, source } = manifest;
    const what = classify(value);
    if (what === "other" || (this.job.only && typeof what === "string" && this.job.only !== `${what}s`))
      return undefined;
    if (what === "application") return this.checkApplication(manifest, outcome);
    const findings =
      what === "definition" ? this.reviewDefinition(value as DataObject) : this.findingsOf([what], value);
    return this.result(
      source,
      value,
      this.finish(
        manifest,
        findings.map((each) => locate(each, manifest)),
        false,
      ),
    );
  }

  private checkApplication(manifest: Manifest, outcome: Outcome): CheckedResult {
    const { value, source } = manifest;
    const { previous, renders, namespace } = this.job;
    const olds = previous ? predecessors(previous, applicationKey(value, namespace), source.file) : [];
    const old = olds.length === 1 ? olds[0] : undefined;
    const catalog = this.current.catalogFor(source.file);
    const oldCatalog = old && this.earlier.catalogFor(old.file);
    const review = reviewApplication(value, { ...this.job, catalog, old: old?.value, oldCatalog });
    const findings = [...review.findings, ...this.findingsOf(olds.length > 1 ? [ambiguity(olds)] : [], value)];
    outcome.lacksDefinitions ||= review.absent.some(({ kind }) => kind.endsWith("Definition"));
    let objects: PlainObject[] | undefined;
    try {
      objects = renders ? plainObjects(review) : undefined;
    } catch (error) {
      findings.push(...this.findingsOf([limitProblem(error)], value));
    }
    const placed = findings.map((finding) => {
      const { object } = finding.place;
      if (!object) return locate(finding, manifest);
      const resource = catalog.external(object.kind as "Workflow" | "Policy", object.name, this.namespaceOf(value));
      const home = resource && manifestOf(resource);
      if (home)
        return { ...locate(finding, home), file: home.source.file === source.file ? undefined : home.source.file };
      return located(
        { ...finding, path: `${object.kind} ${object.name}: ${finding.path}` },
        source,
        manifest.locate(["spec"]),
      );
    });
    const result = this.result(source, value, this.finish(manifest, placed, old !== undefined));
    return renders ? { ...result, objects: objects ?? [], old: old && this.renderOld(old) } : result;
  }

  private reviewDefinition(resource: DataObject, isCueFile: boolean = false): Finding[] {
    return reviewDefinition(resource, { ...this.job, catalog: this.catalog, isCueFile }).findings;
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
    };
  }
}

function plainObjects(review: Review): PlainObject[] {
  return JSON.parse(JSON.stringify(review.objects()));
}

function ambiguity(olds: readonly OldApplication[]): Problem {
  return {
    rule: "not-checked",
    place: { path: ["metadata", "name"] },
    message: `immutable values were not checked, since this name was in several files: ${listNames(olds.map(({ file }) => file))}`,
    help: "check this file by itself, and name its earlier version with --old",
  };
}
