// What a kustomization is made of, found before Kustomize sees it.
import path from "node:path";
import { type Data, type DataObject, isDataObject, setOwn } from "../base/data.js";
import { UserError } from "../base/errors.js";
import { SourceText } from "../base/source-text.js";
import { textAt } from "../oam/definition.js";
import { parseManifests } from "../yaml/manifest.js";
import { ALLOW_REMOTE, type Confined, Refusal, shown } from "./confined.js";
import { isWithin } from "./git.js";
import { decodeText } from "./text.js";
import { Copy } from "./tools.js";
import { toPosix } from "./walk.js";

const NAMES = ["kustomization.yaml", "kustomization.yml", "Kustomization"];

/** The keys whose texts Kustomize loads, in a kustomization or in the config of a built-in plugin. */
const ROLES: ReadonlyMap<string, Role> = new Map(
  Object.entries({
    resource: ["resources", "bases", "components"],
    plugin: ["generators", "transformers", "validators"],
    patch: ["patchesstrategicmerge", "path", "paths"],
    data: ["crds", "configurations", "files", "envs", "env", "targetfilepath"],
  }).flatMap(([role, keys]) => keys.map((key) => [key, role as Role] as const)),
);
/** Below these, the keys are the user's own, and a `path` leads to a field. */
const HOLD_NO_FILES = /^(metadata|(common)?(labels|annotations)|(generator)?options|fieldspecs|targets?|vars)$/;
/** A kustomization with only these leaves its Applications as they are written. */
const INERT =
  /^(apiversion|kind|metadata|resources|bases|(configmap|secret)generator|generatoroptions|sortoptions|buildmetadata)$/;
const HTTP = /^\s*https?:/i;
const GIT = /^(git::|[a-z][\w+.-]*:\/\/|[a-z][\w-]*@|github\.com[/:])/i;

const PIPE_IT = "if you trust these files, build them yourself and pipe the output to `velagate validate -`";

export type Role = "resource" | "plugin" | "patch" | "data";

/** A file of the build, in the order in which Kustomize applies it. */
export interface Part {
  readonly file: string;
  readonly role: Role | "kustomization";
  readonly text: string;
}

/** Go matches a key without regard to case. */
const folded = (key: string): string => key.toUpperCase().toLowerCase();

interface Reference {
  readonly text: string;
  readonly role: Role;
  /** Changes it in the value that holds it. */
  replace(text: string): void;
}

function referencesIn(value: Data, role?: Role, key: string = ""): Reference[] {
  const entries = Array.isArray(value) || isDataObject(value) ? Object.entries(value) : [];
  return entries.flatMap(([name, inner]): Reference[] => {
    const innerKey = Array.isArray(value) ? key : folded(name);
    const innerRole = Array.isArray(value) ? role : ROLES.get(innerKey);
    if (typeof inner !== "string") return HOLD_NO_FILES.test(innerKey) ? [] : referencesIn(inner, innerRole, innerKey);
    if (innerRole === undefined || inner === "") return [];
    // A generator's file may be written as `KEY=PATH`.
    const lead = innerKey === "files" ? inner.slice(0, inner.indexOf("=") + 1) : "";
    const replace = (text: string): void => setOwn(value as DataObject, name, lead + text);
    return [{ text: inner.slice(lead.length), role: innerRole, replace }];
  });
}

function parseDocuments(file: string, text: string): DataObject[] {
  const { manifests, broken } = parseManifests(new SourceText(file, text));
  for (const { message, help, position } of broken) throw new Refusal(message, help, { file, line: position.line });
  // A copy, since an anchor's value is shared and references are rewritten.
  return manifests.map(({ value }) => JSON.parse(JSON.stringify(value))).filter(isDataObject);
}

const asStream = (documents: readonly DataObject[]): string =>
  documents.map((each) => JSON.stringify(each)).join("\n---\n");

/** Where a reference is written, and the folders that count for it. */
interface Context {
  readonly holder: string;
  readonly folder: string;
  /** That of the kustomization that uses the plugins configured here. Their paths are relative to it. */
  readonly user: string;
}

export class Build {
  /** What Kustomize is to read, by absolute paths. A kustomization is there as we understood it, so no trick of YAML hides a thing. */
  readonly files: Copy = new Copy();
  readonly parts: Part[] = [];
  /** The folders of the kustomizations that it takes in. */
  readonly bases = new Set<string>();
  /** Why Kustomize must not run. The search goes on after each, to learn whether the build holds Applications. */
  readonly refusals: Refusal[] = [];
  hasRemoteParts = false;
  /** The files and folders that its own `resources` list. */
  readonly listed = new Set<string>();
  /** Whether it may change what it lists, as opposed to only gathering it. */
  transforms = false;
  /** Whether it reads a file above a kustomization's folder, as Flux allows and kubectl does not. */
  readsUpwards = false;
  isComponent = false;
  private readonly visited = new Set<string>();

  /** @param folder A real path. */
  constructor(
    readonly folder: string,
    private readonly source: Confined,
    private readonly mayFetch: boolean,
  ) {
    this.guarded(undefined, () => this.addFolder(folder, "resource", folder));
  }

  private guarded(at: Refusal["at"], action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      this.refusals.push(new Refusal(error.message, error.help, (error instanceof Refusal && error.at) || at));
    }
  }

  private addFolder(folder: string, role: Role, user: string): void {
    const visit = role === "plugin" ? `${folder} for ${user}` : folder;
    if (this.visited.has(visit)) return;
    this.visited.add(visit);
    const names = NAMES.filter((name) => this.source.kindOf(path.join(folder, name)) === "file");
    if (names.length !== 1)
      throw new Refusal(`${shown(folder)} has ${names.length === 0 ? "no kustomization" : "several kustomizations"}`);
    const file = path.join(folder, names[0]);
    const text = decodeText(this.source.read(file));
    const [value = {}] = parseDocuments(file, text);
    if (folder === this.folder) this.isComponent = textAt(value, "kind") === "Component";
    const keys = Object.keys(value)
      .filter((key) => value[key] !== null)
      .map(folded);
    const transforms = keys.some((key) => !INERT.test(key));
    if (folder === this.folder) this.transforms = transforms;
    if (transforms && role === "plugin")
      throw new Refusal(
        `${shown(file)} rewrites the configs of plugins, so what they would read is not known`,
        PIPE_IT,
      );
    if (keys.some((key) => /^helmchart(s|inflationgenerator)$/.test(key)))
      this.refusals.push(
        new Refusal("it needs Kustomize's Helm plugin, and no plugin is run", PIPE_IT, { file, text: "helmChart" }),
      );
    const context = { holder: file, folder, user: role === "plugin" ? user : folder };
    const references = referencesIn(value);
    for (const each of references) if (each.role === "resource") this.follow({ ...each, role }, context);
    this.parts.push({ file, role: "kustomization", text });
    for (const each of references) if (each.role !== "resource") this.follow(each, context);
    this.files.set(file, Buffer.from(JSON.stringify(value)));
  }

  private follow({ text, role, replace }: Reference, context: Context): void {
    const { holder, folder, user } = context;
    this.guarded({ file: holder, text: text.split("\n")[0] }, () => {
      const mayBeFolder = role === "resource" || role === "plugin";
      if (role === "plugin" && text.includes(":") && !HTTP.test(text) && !GIT.test(text))
        return replace(this.checkedPlugins(`${text}\n`, context));
      const file = path.resolve(folder, text);
      const kind = HTTP.test(text) ? undefined : this.source.kindOf(file);
      if (HTTP.test(text) || (mayBeFolder && GIT.test(text) && (kind !== "file" || text.includes(":")))) {
        this.hasRemoteParts = true;
        if (!this.mayFetch) throw new Refusal(`it would fetch ${text.replace(/\/\/[^/@]*@/, "//")}`, ALLOW_REMOTE);
      } else if (kind === "folder" && mayBeFolder) {
        const real = this.source.resolve(file) as string;
        replace(`./${toPosix(path.relative(folder, real))}`);
        this.bases.add(real);
        if (folder === this.folder) this.listed.add(real);
        this.addFolder(real, role, user);
      } else if (kind === "file") {
        replace(`./${toPosix(path.relative(folder, file))}`);
        if (folder === this.folder) this.listed.add(file);
        this.addFile(file, role, context);
      } else if (mayBeFolder) throw new Refusal(`there is no file or folder ${shown(file)}`);
      // What is left is a patch that is written in place, or a missing file, of which Kustomize will tell.
    });
  }

  private addFile(file: string, role: Role, { folder, user }: Context): void {
    this.readsUpwards ||= !isWithin(folder, file);
    const bytes = this.source.read(file);
    const text = decodeText(bytes);
    if (!this.parts.some((part) => part.file === file && part.role === role)) this.parts.push({ file, role, text });
    if (role === "plugin") this.files.set(file, Buffer.from(this.checkedPlugins(text, { holder: file, folder, user })));
    else if (!this.files.has(file)) this.files.set(file, bytes);
  }

  /** The configs of plugins, as Kustomize is to read them. Only its built-in ones are allowed. */
  private checkedPlugins(text: string, { holder, user }: Context): string {
    const configs = parseDocuments(holder, text);
    for (const config of configs) {
      const kind = textAt(config, "kind") ?? "";
      if (config.apiVersion !== "builtin" || kind === "HelmChartInflationGenerator")
        throw new Refusal(`it needs the plugin \`${kind}\`, and no plugin is run`, PIPE_IT, {
          file: holder,
          text: kind,
        });
      for (const each of referencesIn(config))
        if (each.role === "patch" || each.role === "data") this.follow(each, { holder, folder: user, user });
    }
    return asStream(configs);
  }
}
