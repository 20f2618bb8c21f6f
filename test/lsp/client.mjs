// A small editor that talks to the built `velagate lsp` over standard input and output.
import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver/node";
import { TextDocument } from "vscode-languageserver-textdocument";

const CLI = path.join(import.meta.dirname, "../../dist/cli.js");

const CAPABLE = {
  textDocument: { completion: { completionItem: { snippetSupport: true } } },
  window: { showDocument: { support: true } },
  workspace: { workspaceFolders: true, didChangeWatchedFiles: { dynamicRegistration: true } },
};

export class Editor {
  /** Every notification and request of the server, in order. */
  heard = [];
  #documents = new Map();
  #published = new Map();
  #events = new EventEmitter();

  static async start(root, { args = [], env, capabilities = CAPABLE, folders = [root] } = {}) {
    const editor = new Editor(root, spawn(process.execPath, [CLI, "lsp", "--stdio", ...args], { cwd: root, env }));
    const workspaceFolders = folders.map((folder) => ({ uri: pathToFileURL(folder).href, name: "" }));
    await editor.connection.sendRequest("initialize", { processId: null, capabilities, workspaceFolders });
    editor.notify("initialized", {});
    return editor;
  }

  constructor(root, server) {
    this.root = root;
    this.server = server;
    this.exited = once(server, "exit");
    server.stderr.resume();
    this.connection = createProtocolConnection(server.stdout, server.stdin);
    const hear = (method, params) => {
      this.heard.push({ method, ...params });
      if (params.diagnostics) this.#published.set(params.uri, params);
      this.#events.emit("message");
      return null;
    };
    this.connection.onNotification(hear);
    this.connection.onRequest(hear);
    this.connection.listen();
  }

  async stop() {
    if (this.server.exitCode === null) this.server.stdin.end();
    await this.exited;
    this.connection.dispose();
  }

  uri = (name) => (/^\w{2,}:/.test(name) ? name : pathToFileURL(path.resolve(this.root, name)).href);
  notify = (method, params) => void this.connection.sendNotification(method, params);
  textOf = (name) => this.#documents.get(name).getText();

  /** Opens a file with this text, or replaces its text. */
  type(name, text) {
    const [uri, before] = [this.uri(name), this.#documents.get(name)];
    const version = (before?.version ?? 0) + 1;
    const languageId = name.endsWith(".cue") ? "cue" : "yaml";
    this.#documents.set(name, TextDocument.create(uri, languageId, version, text));
    if (before) this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges: [{ text }] });
    else this.notify("textDocument/didOpen", { textDocument: { uri, languageId, version, text } });
  }

  /** Applies edits of the protocol, and tells the server only what changed. */
  apply(name, edits) {
    const document = this.#documents.get(name);
    const contentChanges = edits.toReversed().map(({ range, newText }) => ({ range, text: newText }));
    const { uri, version } = TextDocument.update(document, contentChanges, document.version + 1);
    this.notify("textDocument/didChange", { textDocument: { uri, version }, contentChanges });
  }

  close(name) {
    this.#documents.delete(name);
    this.notify("textDocument/didClose", { textDocument: { uri: this.uri(name) } });
  }

  /** Waits until `look` gives something. */
  async until(look) {
    const signal = AbortSignal.timeout(50_000);
    while (!look()) {
      await once(this.#events, "message", { signal }).catch(() => {
        throw new Error(`waited in vain for ${look}; last heard ${JSON.stringify(this.heard.slice(-2))}`);
      });
    }
    return look();
  }

  /** The diagnostics of the file's present version, once they pass `isAwaited`. */
  diagnostics(name, isAwaited = () => true) {
    return this.until(() => {
      const last = this.#published.get(this.uri(name));
      return (
        last && last.version === this.#documents.get(name)?.version && isAwaited(last.diagnostics) && last.diagnostics
      );
    });
  }

  /** @param method Such as `hover`. */
  ask(method, name, offset, context) {
    const position = this.#documents.get(name).positionAt(offset);
    return this.connection.sendRequest(`textDocument/${method}`, {
      textDocument: { uri: this.uri(name) },
      position,
      context,
    });
  }

  /** Types the text, and asks where its `‸` stands. */
  askAt(method, marked, name = "app.yaml") {
    this.type(name, marked.replace("‸", ""));
    return this.ask(method, name, marked.indexOf("‸"));
  }

  /** @param line From 1. */
  actions(name, line, only) {
    const start = { line: line - 1, character: 0 };
    return this.connection.sendRequest("textDocument/codeAction", {
      textDocument: { uri: this.uri(name) },
      range: { start, end: start },
      context: { diagnostics: [], only },
    });
  }

  async take(name, { edit, command }) {
    if (edit) return this.apply(name, edit.changes[this.uri(name)]);
    return this.connection.sendRequest("workspace/executeCommand", command);
  }
}
