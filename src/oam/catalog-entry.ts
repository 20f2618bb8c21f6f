import { type DataObject, dataAt, isDataObject } from "../base/data.js";
import {
  type Definition,
  type DefinitionKind,
  type DefinitionOrigin,
  makeDefinition,
  REVISION_ANNOTATION,
  textAt,
} from "./definition.js";

export interface LoadedResource {
  readonly resource: DataObject;
  readonly origin?: DefinitionOrigin;
  readonly fault?: string;
}

export const SCHEMA_KEY = "openapi-v3-json-schema";

/** The field of a DefinitionRevision that holds each kind. */
const REVISION_FIELDS: Readonly<Partial<Record<DefinitionKind, string>>> = {
  component: "componentDefinition",
  trait: "traitDefinition",
  policy: "policyDefinition",
  "workflow-step": "workflowStepDefinition",
};

/** The DefinitionRevision that a definition was taken from, whose name its schema ConfigMap bears. */
export const revisionOf = new WeakMap<Definition, { name: string; namespace: string }>();

/** Orders dotted versions by their numbers. */
export function compareVersions(a: string, b: string): number {
  const [left, right] = [a.split("."), b.split(".")];
  for (let index = 0; index < Math.max(left.length, right.length); index++) {
    const difference = (Number.parseInt(left[index], 10) || 0) - (Number.parseInt(right[index], 10) || 0);
    if (difference !== 0) return difference;
  }
  return 0;
}

/** One object in a catalog. It is loaded on first use, and keeps what is derived from it. */
export class CatalogEntry {
  private loaded: LoadedResource | undefined;
  private asDefinition: Definition | undefined;
  private asFiles: readonly string[] | undefined;
  private asSchema: DataObject | null | undefined;

  constructor(
    readonly namespace: string,
    readonly name: string,
    readonly layer: number,
    private readonly load: () => LoadedResource,
  ) {}

  get source(): LoadedResource {
    this.loaded ??= this.load();
    return this.loaded;
  }

  get resource(): DataObject {
    return this.source.resource;
  }

  get version(): string {
    return textAt(this.resource, "spec", "version") ?? "";
  }

  /** The name of the DefinitionRevision that KubeVela makes of this definition, on a fresh cluster if not known. */
  get revisionName(): string {
    const version = this.version || textAt(this.resource, "metadata", "annotations", REVISION_ANNOTATION);
    if (version) return `${this.name}-v${version}`;
    return textAt(this.resource, "status", "latestRevision", "name") ?? `${this.name}-v1`;
  }

  definition(kind: DefinitionKind): Definition {
    this.asDefinition ??= makeDefinition(kind, this.resource, this.source);
    return this.asDefinition;
  }

  /** The definition inside this DefinitionRevision, if it holds one of that kind. */
  revision(kind: DefinitionKind): Definition | undefined {
    if (this.asDefinition?.kind === kind) return this.asDefinition;
    const inner = dataAt(this.resource, ["spec", REVISION_FIELDS[kind] ?? ""]);
    // A stored revision has all four fields, three of them with nothing but empty maps.
    const statedKind = textAt(this.resource, "spec", "definitionType")?.toLowerCase();
    if (!isDataObject(inner) || (statedKind && statedKind !== kind.replace("-", ""))) return undefined;
    const definition = makeDefinition(kind, inner, this.source);
    this.asDefinition = definition.name ? definition : { ...definition, name: this.name.replace(/-v[^-]*$/, "") };
    revisionOf.set(this.asDefinition, { name: this.name, namespace: this.namespace });
    return this.asDefinition;
  }

  /** The CUE texts of this Package. */
  get files(): readonly string[] {
    if (!this.asFiles) {
      const templates = dataAt(this.resource, ["spec", "templates"]);
      this.asFiles = Object.values(isDataObject(templates) ? templates : {}).filter((text) => typeof text === "string");
    }
    return this.asFiles;
  }

  /** The schema in this ConfigMap. One that does not parse counts as none. */
  get schema(): DataObject | undefined {
    if (this.asSchema === undefined) {
      try {
        const parsed: unknown = JSON.parse(textAt(this.resource, "data", SCHEMA_KEY) ?? "");
        this.asSchema = isDataObject(parsed) ? parsed : null;
      } catch {
        this.asSchema = null;
      }
    }
    return this.asSchema ?? undefined;
  }
}
