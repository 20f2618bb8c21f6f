// The open files, and the project that each belongs to.
import path from "node:path";
import type { TextDocument } from "vscode-languageserver-textdocument";
import { homeOf, type ServerOptions } from "./disk.js";
import { OpenFile, pathOfUri } from "./open-file.js";
import { Project, type Surroundings } from "./project.js";
import { Thread } from "./thread.js";

const CONFIG_NAME = /^\.?velagate\.ya?ml$/;

export class Workspace implements Surroundings {
  /** The file that was edited last comes last. */
  readonly open = new Map<string, OpenFile>();
  readonly reader = new Thread();
  /** The editor's folders. */
  folders: string[] = [];
  readonly projects = new Map<string, Project>();
  /** By path. Other YAML has no project, so nothing is read for it. */
  private readonly memberships = new Map<string, Project>();

  /** @param onRead Hears that some file may have to be checked again. */
  constructor(
    readonly options: ServerOptions,
    readonly onRead: () => void,
  ) {}

  readonly projectOf = ({ file }: OpenFile): Project | undefined => this.memberships.get(file);

  find(uri: string): OpenFile | undefined {
    return [...this.open.values()].find((each) => each.uri === uri);
  }

  put(document: TextDocument): void {
    const earlier = this.find(document.uri);
    const file = new OpenFile(document, earlier?.file ?? this.pathFor(document));
    this.open.delete(file.file);
    this.open.set(file.file, file);
    const known = this.projectOf(file);
    if (known) known.rereadIfOld();
    else this.place(file)?.reread();
    for (const project of this.projects.values()) if (project.home.configFile === file.file) project.reread();
  }

  remove(uri: string): void {
    this.open.delete(this.find(uri)?.file ?? "");
    this.reread();
  }

  /** After a change on disk, which may also have brought or removed a config. */
  reread(): void {
    this.memberships.clear();
    const used = new Set([...this.open.values()].map((file) => this.place(file)));
    for (const [key, project] of this.projects) {
      if (used.has(project)) project.reread();
      else this.projects.delete(key);
    }
  }

  private pathFor({ uri, languageId }: TextDocument): string {
    const name = `${encodeURIComponent(uri)}.${languageId === "cue" ? "cue" : "yaml"}`;
    return pathOfUri(uri) ?? path.resolve(this.folders[0] ?? ".", name);
  }

  private place(file: OpenFile): Project | undefined {
    if (!file.mayBeOurs && !CONFIG_NAME.test(path.basename(file.file))) return undefined;
    const home = homeOf(file.file, this.folders, this.options);
    const key = JSON.stringify(home);
    const project = this.projects.get(key) ?? new Project(key, home, this);
    this.projects.set(key, project);
    this.memberships.set(file.file, project);
    return project;
  }
}
