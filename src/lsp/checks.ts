// Keeps the findings of every open file up to date, the file that was edited last first.
import { reasonOf } from "../base/errors.js";
import { LimitError } from "../base/limits.js";
import type { LocatedFinding } from "../report/result.js";
import { isChartTemplate } from "../sources/chart.js";
import { isCueFile } from "../sources/definition-files.js";
import type { OpenFile } from "./open-file.js";
import type { Project, Revision } from "./project.js";
import { type Tasks, Thread } from "./thread.js";
import type { Workspace } from "./workspace.js";

/** A check whose text is outdated is stopped after this long. A shorter one is cheaper than a new thread. */
const PATIENCE_MS = 1500;

const OUR_HEADER = /apiVersion\W{1,9}core\.oam\.dev/;

const LACKS_DEFINITIONS = "this type was not checked, since KubeVela's published definitions have not been downloaded";

export const lacksDefinitions = ({ message }: LocatedFinding): boolean => message === LACKS_DEFINITIONS;

export interface Checked {
  readonly file: OpenFile;
  /** What the findings follow from besides the text: a revision, or why there is none. */
  readonly basis: Revision | string | undefined;
  readonly findings: readonly LocatedFinding[];
}

/** Says at the object's head that nothing was checked. */
function unchecked({ text }: OpenFile, message: string, help?: string): LocatedFinding {
  const line = text.slice(0, Math.max(0, text.search(/^apiVersion/m))).split("\n").length;
  return { rule: "not-checked", severity: "note", path: "", line, column: 1, endColumn: 11, message, help };
}

/** `validate` reports any broken YAML that it comes across. An editor has other tools for that. */
function isAboutOtherYaml({ rule, line = 1, file }: LocatedFinding, { text, file: name }: OpenFile): boolean {
  if (rule !== "invalid-yaml" || file !== undefined || isCueFile(name)) return false;
  const lines = text.split("\n");
  const isSeparator = (each: string): boolean => each.startsWith("---");
  const start = lines.slice(0, line).findLastIndex(isSeparator);
  const length = lines.slice(line).findIndex(isSeparator);
  return !OUR_HEADER.test(lines.slice(start + 1, length < 0 ? undefined : line + length).join("\n"));
}

/** The type may be one that `validate` would download. */
function withoutBlame(finding: LocatedFinding): LocatedFinding {
  if (finding.rule !== "unknown-definition") return finding;
  const help = "take the quick fix, or run `velagate def pull`";
  return { ...finding, rule: "not-checked", severity: "note", message: LACKS_DEFINITIONS, help, fix: undefined };
}

export class Checks {
  /** By URI. */
  readonly done = new Map<string, Checked>();
  private readonly thread = new Thread();
  private isRunning = false;
  private listeners: (() => void)[] = [];

  constructor(
    private readonly workspace: Workspace,
    private readonly onChange: () => void,
  ) {}

  /** Checks whatever has changed. */
  async update(): Promise<void> {
    for (const uri of this.done.keys()) if (!this.workspace.find(uri)) this.done.delete(uri);
    if (this.workspace.projects.size > 0) this.thread.start();
    if (this.isRunning) return;
    this.isRunning = true;
    try {
      // Changes that have arrived together are checked together.
      await new Promise(setImmediate);
      for (let file = this.nextOutdated(); file; file = this.nextOutdated()) {
        const basis = this.basisOf(file);
        const findings = await this.check(file, basis);
        if (!this.isCurrent(file, basis)) continue;
        this.done.set(file.uri, { file, basis, findings });
        this.onChange();
        this.wake();
      }
    } finally {
      this.isRunning = false;
      this.wake();
    }
  }

  /** Waits for the findings of this version of the file, which never come if it is edited first. */
  async isUpToDate(file: OpenFile): Promise<boolean> {
    while (this.done.get(file.uri)?.file !== file && this.workspace.find(file.uri) === file && this.isRunning)
      await new Promise<void>((resolve) => this.listeners.push(resolve));
    return this.done.get(file.uri)?.file === file;
  }

  async ask<Name extends "check" | "fixAll" | "render">(
    name: Name,
    { input }: OpenFile,
    { key }: Project,
    { number, job }: Revision,
    stop?: AbortController,
  ): Promise<NonNullable<Awaited<ReturnType<Tasks[Name]>>>> {
    const request = { project: key, revision: number, input };
    const answer =
      (await this.thread.run(name, request, stop)) ?? (await this.thread.run(name, { ...request, job }, stop));
    return answer as NonNullable<typeof answer>;
  }

  private wake(): void {
    for (const listener of this.listeners.splice(0)) listener();
  }

  private basisOf(file: OpenFile): Checked["basis"] {
    const project = this.workspace.projectOf(file);
    return project?.revision() ?? project?.fault?.fault;
  }

  private isCurrent(file: OpenFile, basis: Checked["basis"]): boolean {
    return this.workspace.open.get(file.file) === file && this.basisOf(file) === basis;
  }

  private nextOutdated(): OpenFile | undefined {
    return [...this.workspace.open.values()].findLast((file) => {
      const [checked, basis] = [this.done.get(file.uri), this.basisOf(file)];
      // Its project is still being read.
      if (basis === undefined && this.workspace.projectOf(file)) return false;
      return checked?.file !== file || checked.basis !== basis;
    });
  }

  private async check(file: OpenFile, basis: Checked["basis"]): Promise<LocatedFinding[]> {
    const project = this.workspace.projectOf(file);
    if (!project || basis === undefined || !file.mayBeOurs || file.file === project.home.configFile) return [];
    const isSurelyOurs = OUR_HEADER.test(file.document.getText()) || isCueFile(file.file);
    if (typeof basis === "string")
      return isSurelyOurs ? [unchecked(file, `nothing was checked: ${basis}`, project.fault?.help)] : [];
    const stop = new AbortController();
    const watch = setInterval(() => this.isCurrent(file, basis) || stop.abort(), PATIENCE_MS);
    try {
      if (project.leavesOut(file)) return [];
      if (!file.definitions && file.text.includes("{{") && isChartTemplate(file.file)) {
        const help = "run `velagate validate` on the chart";
        return isSurelyOurs ? [unchecked(file, "this is a Helm template, which the editor does not render", help)] : [];
      }
      const findings = await this.ask("check", file, project, basis, stop);
      const ours = findings.filter((finding) => !isAboutOtherYaml(finding, file));
      return basis.snapshot.isComplete ? ours : ours.map(withoutBlame);
    } catch (error) {
      const isLimit = error instanceof LimitError;
      const message = `${isLimit ? "the check was stopped" : "velagate met an internal fault"}: ${reasonOf(error)}`;
      return [{ ...unchecked(file, message), rule: isLimit ? "limit-exceeded" : "not-checked", severity: "error" }];
    } finally {
      clearInterval(watch);
    }
  }
}
