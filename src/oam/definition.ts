import { type Data, type DataObject, dataAt, isDataObject } from "../base/data.js";
import { positionAt } from "../cue/syntax/source-error.js";

export type DefinitionKind = "component" | "trait" | "policy" | "workflow-step" | "workload";

/** The file that a definition came from. */
export interface DefinitionOrigin {
  readonly file: string;
  /** The line of that file on which the first line of the template stands. */
  readonly templateLine?: number;
}

/** One version of one definition. It never changes, so what is compiled from it can be kept beside it. */
export interface Definition {
  readonly kind: DefinitionKind;
  readonly name: string;
  /** Absent for a system definition. */
  readonly namespace: string | undefined;
  /** The Kubernetes resource. */
  readonly resource: DataObject;
  /** Its `spec`, or an empty object. */
  readonly spec: DataObject;
  /** The CUE text, from `spec.schematic.cue.template` or else `spec.extension.template`. */
  readonly template: string | undefined;
  readonly isTerraform: boolean;
  readonly origin: DefinitionOrigin | undefined;
  /** Why its file could not be read, if so. Only the Applications that use it suffer. */
  readonly fault: string | undefined;
}

/** The Kubernetes `kind` of each kind of definition. */
export const RESOURCE_KINDS: Readonly<Record<DefinitionKind, string>> = {
  component: "ComponentDefinition",
  trait: "TraitDefinition",
  policy: "PolicyDefinition",
  "workflow-step": "WorkflowStepDefinition",
  workload: "WorkloadDefinition",
};

export const DEFINITION_KINDS = Object.keys(RESOURCE_KINDS) as DefinitionKind[];

export const REVISION_ANNOTATION = "definitionrevision.oam.dev/name";

export function definitionKindOf(resourceKind: unknown): DefinitionKind | undefined {
  return DEFINITION_KINDS.find((kind) => RESOURCE_KINDS[kind] === resourceKind);
}

/** The string at `path`, unless it is empty. */
export function textAt(data: Data | undefined, ...path: string[]): string | undefined {
  const value = dataAt(data, path);
  return typeof value === "string" && value !== "" ? value : undefined;
}

/** Names the line of a template that holds `offset`: by its file, if it has one. */
export function templateLineAt({ template = "", origin }: Definition, offset: number): string {
  const { line } = positionAt(template, offset);
  return origin?.templateLine ? `${origin.file}:${origin.templateLine + line - 1}` : `line ${line} of its template`;
}

/** A `type` less its `@version`. */
export function withoutVersion(type: string): string {
  const at = type.indexOf("@");
  return at < 0 ? type : type.slice(0, at);
}

export function makeDefinition(
  kind: DefinitionKind,
  resource: DataObject,
  source: { origin?: DefinitionOrigin; fault?: string } = {},
): Definition {
  const spec = isDataObject(resource.spec) ? resource.spec : {};
  return {
    kind,
    name: textAt(resource, "metadata", "name") ?? "",
    namespace: textAt(resource, "metadata", "namespace"),
    resource,
    spec,
    template: textAt(spec, "schematic", "cue", "template") ?? textAt(spec, "extension", "template"),
    isTerraform:
      isDataObject(dataAt(spec, ["schematic", "terraform"])) ||
      (kind === "component" && textAt(resource, "metadata", "annotations", "type") === "terraform"),
    origin: source.origin,
    fault: source.fault,
  };
}
