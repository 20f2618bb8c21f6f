// From findings to what the editor underlines.
import path from "node:path";
import { pathToFileURL } from "node:url";
import { type Diagnostic, DiagnosticSeverity, DiagnosticTag } from "vscode-languageserver";
import type { Severity } from "../diagnostics/rules/rule.js";
import type { LocatedFinding } from "../report/result.js";
import type { Checked } from "./checks.js";
import { type OpenFile, rangeOf } from "./open-file.js";
import type { Project } from "./project.js";
import type { Workspace } from "./workspace.js";

const SOURCE = "velagate";

const SEVERITIES: Readonly<Record<Severity, DiagnosticSeverity>> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  note: DiagnosticSeverity.Information,
};

/** Editors show these faded. */
const NEEDLESS = /^unused-/;
/** More than a person reads, and editors grow slow. */
const MAX_SHOWN = 1000;

const withHelp = (message: string, help: string | undefined): string => (help ? `${message}\nhelp: ${help}` : message);

/** @param file The file that the finding is in, if it is open. */
export function toDiagnostic(finding: LocatedFinding, file: OpenFile | undefined): Diagnostic {
  const { rule, severity, message, help } = finding;
  return {
    range: file ? file.rangeOf(finding) : rangeOf(finding),
    severity: SEVERITIES[severity],
    code: rule,
    source: SOURCE,
    message: withHelp(message, help),
    tags: NEEDLESS.test(rule) ? [DiagnosticTag.Unnecessary] : undefined,
  };
}

/** A fault of the config begins with its place. */
function configDiagnostic({ fault, home: { configFile = "" } }: Project): Diagnostic[] {
  if (!fault) return [];
  const rest = fault.fault.startsWith(configFile) ? fault.fault.slice(configFile.length) : "";
  const [, line = 1, column = 1, message = fault.fault] = /^:(\d+):(\d+): (.*)/s.exec(rest) ?? [];
  const range = rangeOf({ line: Number(line), column: Number(column) });
  return [{ range, severity: DiagnosticSeverity.Error, source: SOURCE, message: withHelp(message, fault.help) }];
}

/** The findings of all open files that lie in this file. A Policy's come from the Applications that use it. */
export function findingsIn(file: string, checks: Iterable<Checked>): LocatedFinding[] {
  const distinct = new Map<string, LocatedFinding>();
  for (const checked of checks) {
    for (const each of checked.findings) {
      const isHere = (each.file === undefined ? checked.file.file : path.resolve(each.file)) === file;
      if (isHere) distinct.set(`${each.rule} ${each.line} ${each.column} ${each.message}`, each);
    }
  }
  return [...distinct.values()];
}

export interface Publication {
  readonly uri: string;
  readonly version?: number;
  readonly diagnostics: Diagnostic[];
}

/** Tells the editor of each file whose diagnostics have changed, and of each new version of a file of ours. */
export class Publisher {
  /** By path. */
  private readonly sent = new Map<string, Publication>();

  constructor(
    private readonly workspace: Workspace,
    private readonly checks: ReadonlyMap<string, Checked>,
    private readonly send: (publication: Publication) => void,
  ) {}

  update(): void {
    const { open, projects, projectOf } = this.workspace;
    const checks = [...this.checks.values()];
    const faulty = [...projects.values()].filter(({ fault, home }) => fault && home.configFile);
    const files = new Set([
      ...this.sent.keys(),
      ...faulty.map(({ home }) => home.configFile as string),
      ...checks.flatMap(({ file }) => (projectOf(file) ? file.file : [])),
      ...checks.flatMap(({ findings }) => findings.flatMap(({ file }) => (file ? path.resolve(file) : []))),
    ]);
    for (const file of files) {
      const [shown, before] = [open.get(file), this.sent.get(file)];
      // Places in an earlier version mean nothing to the editor.
      if (shown && projectOf(shown) && this.checks.get(shown.uri)?.file !== shown) continue;
      const diagnostics = [
        ...faulty.filter(({ home }) => home.configFile === file).flatMap(configDiagnostic),
        ...findingsIn(file, checks)
          .slice(0, MAX_SHOWN)
          .map((finding) => toDiagnostic(finding, shown)),
      ];
      const uri = shown?.uri ?? before?.uri ?? pathToFileURL(file).href;
      const publication = { uri, version: shown?.document.version, diagnostics };
      if (JSON.stringify(publication) !== JSON.stringify(before)) this.send(publication);
      if (diagnostics.length === 0 && !(shown && projectOf(shown))) this.sent.delete(file);
      else this.sent.set(file, publication);
    }
  }
}
