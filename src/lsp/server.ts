// `velagate lsp`: the protocol's messages, each handed to the file that answers it. It is a bundle of its own.
import path from "node:path";
import { pathToFileURL } from "node:url";
import {
  type ClientCapabilities,
  type CodeAction,
  CodeActionKind,
  type CodeActionParams,
  type CompletionItem,
  type CompletionParams,
  type Connection,
  createConnection,
  DidChangeWatchedFilesNotification,
  type ExecuteCommandParams,
  type InitializeParams,
  type InitializeResult,
  type Location,
  MessageType,
  ShowMessageNotification,
  type TextDocumentPositionParams,
  TextDocumentSyncKind,
  TextDocuments,
  type WorkspaceFolder,
} from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";
import { reasonOf, UserError } from "../base/errors.js";
import { plural } from "../report/terminal.js";
import { VERSION } from "../report/version.js";
import { isCueFile } from "../sources/definition-files.js";
import { FIX_ALL, fixingAll, PULL, quickFixes, SHOW_OBJECTS, showingObjects } from "./actions.js";
import { Checks } from "./checks.js";
import { complete } from "./completion.js";
import { findingsIn, Publisher } from "./diagnostics.js";
import { pullMissing, type ServerOptions } from "./disk.js";
import { describeFocus } from "./hover.js";
import { Draft } from "./meaning.js";
import { declarationOfFocus } from "./navigation.js";
import { type OpenFile, pathOfUri, rangeOf } from "./open-file.js";
import { writePreview } from "./previews.js";
import type { Project, Revision } from "./project.js";
import { Workspace } from "./workspace.js";

const WATCHED = "**/{*.yaml,*.yml,*.json,*.cue,*.tgz,.gitignore,.velagate.yaml,.velagate.yml}";

interface Subject {
  readonly file: OpenFile;
  readonly project: Project;
  readonly revision: Revision;
}

const pathsOf = (folders: readonly Pick<WorkspaceFolder, "uri">[]): string[] =>
  folders.flatMap(({ uri }) => pathOfUri(uri) ?? []);

class Server {
  private readonly workspace: Workspace;
  private readonly checks: Checks;
  private readonly publisher: Publisher;
  private client: ClientCapabilities = {};

  constructor(
    private readonly connection: Connection,
    options: ServerOptions,
  ) {
    this.workspace = new Workspace(options, () => this.update());
    this.checks = new Checks(this.workspace, () => this.publisher.update());
    this.publisher = new Publisher(this.workspace, this.checks.done, (each) => connection.sendDiagnostics(each));
  }

  listen(): void {
    const { connection, workspace } = this;
    const documents = new TextDocuments(TextDocument);
    documents.onDidChangeContent(({ document }) => this.after(() => workspace.put(document)));
    documents.onDidClose(({ document }) => this.after(() => workspace.remove(document.uri)));
    documents.onDidSave(() => this.after(() => workspace.reread()));
    connection.onDidChangeWatchedFiles(() => this.after(() => workspace.reread()));
    connection.onInitialize((params) => this.initialize(params));
    connection.onInitialized(() => this.watch());
    connection.onCompletion(async (at) => (await this.completeAt(at)) ?? []);
    connection.onHover(async (at) => {
      const value = await this.withDraft(at, describeFocus);
      return value ? { contents: { kind: "markdown", value } } : null;
    });
    connection.onDefinition(async (at) => (await this.withDraft(at, this.locateDeclaration.bind(this))) ?? null);
    connection.onCodeAction((params) => this.actionsAt(params));
    connection.onExecuteCommand((params) => this.execute(params));
    documents.listen(connection);
    connection.listen();
  }

  private initialize({ capabilities, workspaceFolders, rootUri }: InitializeParams): InitializeResult {
    this.client = capabilities ?? {};
    this.workspace.folders = pathsOf(workspaceFolders ?? (rootUri ? [{ uri: rootUri }] : []));
    return {
      serverInfo: { name: "velagate", version: VERSION },
      capabilities: {
        positionEncoding: "utf-16",
        textDocumentSync: { openClose: true, change: TextDocumentSyncKind.Incremental, save: true },
        completionProvider: { triggerCharacters: [" "] },
        hoverProvider: true,
        definitionProvider: true,
        codeActionProvider: { codeActionKinds: [CodeActionKind.QuickFix, CodeActionKind.Source, FIX_ALL] },
        executeCommandProvider: { commands: [SHOW_OBJECTS, PULL] },
        workspace: { workspaceFolders: { supported: true, changeNotifications: true } },
      },
    };
  }

  private watch(): void {
    const { connection, workspace, client } = this;
    if (client.workspace?.didChangeWatchedFiles?.dynamicRegistration) {
      const watchers = [{ globPattern: WATCHED }];
      // Without it, the disk is read again while the user types.
      connection.client.register(DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
    }
    if (!client.workspace?.workspaceFolders) return;
    connection.workspace.onDidChangeWorkspaceFolders(({ added, removed }) => {
      workspace.folders = [...workspace.folders.filter((each) => !pathsOf(removed).includes(each)), ...pathsOf(added)];
      this.after(() => workspace.reread());
    });
  }

  private after(change: () => void): void {
    change();
    this.update();
  }

  private update(): void {
    this.checks
      .update()
      .then(() => this.publisher.update())
      .catch((error) => this.connection.console.error(`velagate met an internal fault: ${reasonOf(error)}`));
  }

  /** The file as it was when the request came, unless it is other YAML. */
  private async subjectOf(uri: string): Promise<Subject | undefined> {
    const file = this.workspace.find(uri);
    const project = file && this.workspace.projectOf(file);
    await project?.whenRead();
    const revision = project?.revision();
    return file && project && revision && { file, project, revision };
  }

  private async withDraft<Answer>(
    { textDocument, position }: TextDocumentPositionParams,
    answer: (draft: Draft, subject: Subject) => Answer,
  ): Promise<Answer | undefined> {
    const subject = await this.subjectOf(textDocument.uri);
    if (!subject || isCueFile(subject.file.file) || subject.file.input.isTooLarge) return undefined;
    const { file, revision } = subject;
    const [text, cursor] = [file.document.getText(), file.document.offsetAt(position)];
    const draft = Draft.at(text, cursor, revision.catalogFor(file.file), revision.job.namespace);
    return draft && answer(draft, subject);
  }

  private completeAt(at: CompletionParams): Promise<CompletionItem[] | undefined> {
    const takesSnippets = this.client.textDocument?.completion?.completionItem?.snippetSupport === true;
    return this.withDraft(at, (draft, { file: { document } }) => {
      const before = document.getText({ start: { ...at.position, character: 0 }, end: at.position });
      // A menu that opened at each space of an indentation would be in the way.
      const isUnwanted = at.context?.triggerCharacter === " " && !/[:,-] $/.test(before);
      return isUnwanted ? [] : complete(draft, document, takesSnippets);
    });
  }

  private locateDeclaration(draft: Draft, { file, revision: { job } }: Subject): Location | undefined {
    const textOf = (name: string): string | undefined =>
      [...job.sources.files, ...job.own].findLast((each) => each.file === name)?.text;
    const found = declarationOfFocus(draft, textOf);
    if (!found) return undefined;
    if ("file" in found) return { uri: this.uriOf(found.file, textOf(found.file)), range: rangeOf(found.position) };
    const [start, end] = [found.start, found.end].map((offset) => file.document.positionAt(offset));
    return { uri: file.uri, range: { start, end } };
  }

  /** No editor opens a file inside a packed chart, so it gets a copy. */
  private uriOf(file: string, text: string | undefined): string {
    const isPacked = text !== undefined && /\.(tgz|tar\.gz|tar)[\\/]/i.test(file);
    const shown = isPacked ? writePreview(path.basename(file), text) : path.resolve(file);
    return this.workspace.open.get(shown)?.uri ?? pathToFileURL(shown).href;
  }

  private async actionsAt({ textDocument, range, context: { only } }: CodeActionParams): Promise<CodeAction[]> {
    const subject = await this.subjectOf(textDocument.uri);
    if (!subject) return [];
    const { file, project, revision } = subject;
    const isWanted = (kind: string = ""): boolean => only?.some((each) => `${kind}.`.startsWith(`${each}.`)) ?? true;
    if (!(await this.checks.isUpToDate(file))) return [];
    const findings = findingsIn(file.file, this.checks.done.values());
    const actions = quickFixes(file, findings, range);
    // Editors ask at each move of the cursor, so all fixes are worked out only if they are likely to be taken.
    const safe = findings.filter(({ fix }) => fix?.safe).length;
    const isAsked = only !== undefined && isWanted(FIX_ALL);
    if (isAsked ? safe > 0 : safe > 1 && actions.some(({ isPreferred }) => isPreferred)) {
      const edits = await this.checks.ask("fixAll", file, project, revision);
      actions.push(...fixingAll(file, edits, isAsked ? FIX_ALL : CodeActionKind.QuickFix));
    }
    const isOurApplication = file.text.includes("core.oam.dev") && /\bkind\W+Application\b/.test(file.text);
    if (isOurApplication) actions.push(showingObjects(file));
    return actions.filter(({ kind }) => isWanted(kind));
  }

  private async execute({ command, arguments: [uri] = [] }: ExecuteCommandParams): Promise<string | null> {
    try {
      const subject = await this.subjectOf(String(uri));
      if (!subject) throw new UserError("this file holds no KubeVela Application, or its config cannot be read");
      if (command === SHOW_OBJECTS) return await this.showObjects(subject);
      if (command !== PULL) throw new UserError(`there is no command \`${command}\``);
      await pullMissing(this.workspace.options, subject.revision.snapshot);
      this.after(() => this.workspace.reread());
    } catch (error) {
      const help = error instanceof UserError && error.help ? `; ${error.help}` : "";
      this.say(MessageType.Error, reasonOf(error) + help);
    }
    return null;
  }

  private async showObjects({ file, project, revision }: Subject): Promise<string> {
    const { text, errors } = await this.checks.ask("render", file, project, revision);
    const reason = errors > 0 ? `the file has ${plural(errors, "error")}` : undefined;
    if (text === "") throw new UserError(`nothing was rendered${reason ? `, since ${reason}` : ""}`);
    const whole = reason ? `# Objects may be missing, since ${reason}.\n${text}` : text;
    const preview = writePreview(`${path.parse(file.file).name.slice(0, 100)}.rendered.yaml`, whole);
    const uri = pathToFileURL(preview).href;
    // Helix does it without declaring that it can. The answer is not awaited, since the editor may be waiting for ours.
    this.connection.window.showDocument({ uri, takeFocus: true }).catch(() => {});
    if (!this.client.window?.showDocument?.support) this.say(MessageType.Info, `the objects are in ${preview}`);
    return whole;
  }

  private say(type: MessageType, message: string): void {
    this.connection.sendNotification(ShowMessageNotification.type, { type, message: `velagate: ${message}` });
  }
}

/** Serves one editor over standard input and output. The process ends when that editor says so, or is gone. */
export function serve(options: ServerOptions): void {
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) process.on(signal, () => process.exit(0));
  new Server(createConnection(process.stdin, process.stdout), options).listen();
}
