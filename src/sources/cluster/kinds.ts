import { type DataObject, dataAt, isDataObject } from "../../base/data.js";
import type { ObjectRef } from "../../diagnostics/problem.js";
import { LAST_APPLIED } from "../../oam/application.js";
import { CRD, CRD_API_VERSION, packCrd } from "../../oam/catalog-crd.js";

/** A kind of object as the API server serves it. */
export interface ApiKind {
  readonly kind: string;
  readonly apiVersion: string;
  readonly plural: string;
  readonly labelSelector?: string;
  /** How many to list at once, for a kind whose objects are large. */
  readonly pageSize?: number;
}

const OAM = "core.oam.dev/v1beta1";

export const APPLICATIONS: ApiKind = { kind: "Application", apiVersion: OAM, plural: "applications" };

export const COMPONENTS: ApiKind = { kind: "ComponentDefinition", apiVersion: OAM, plural: "componentdefinitions" };

export const SCHEMAS: ApiKind = {
  kind: "ConfigMap",
  apiVersion: "v1",
  plural: "configmaps",
  labelSelector: "definition.oam.dev=schema",
};

export const CRDS: ApiKind = {
  kind: CRD,
  apiVersion: CRD_API_VERSION,
  plural: "customresourcedefinitions",
  pageSize: 10,
};

/** Everything that a review may read. */
export const CATALOG_KINDS: readonly ApiKind[] = [
  COMPONENTS,
  { kind: "TraitDefinition", apiVersion: OAM, plural: "traitdefinitions" },
  { kind: "PolicyDefinition", apiVersion: OAM, plural: "policydefinitions" },
  { kind: "WorkflowStepDefinition", apiVersion: OAM, plural: "workflowstepdefinitions" },
  { kind: "WorkloadDefinition", apiVersion: OAM, plural: "workloaddefinitions" },
  { kind: "DefinitionRevision", apiVersion: OAM, plural: "definitionrevisions" },
  { kind: "Workflow", apiVersion: "core.oam.dev/v1alpha1", plural: "workflows" },
  { kind: "Policy", apiVersion: "core.oam.dev/v1alpha1", plural: "policies" },
  { kind: "Package", apiVersion: "cue.oam.dev/v1alpha1", plural: "packages" },
  SCHEMAS,
  CRDS,
];

/** The entry of `CATALOG_KINDS` for a kind that is known to have one. */
export function catalogKind(kind: string): ApiKind {
  return CATALOG_KINDS.find((each) => each.kind === kind) as ApiKind;
}

/** Without these a review has notes in place of some checks, and refuses nothing more. */
export function isDispensable({ kind }: ApiKind): boolean {
  return kind === "ConfigMap" || kind === "Package" || kind === CRD;
}

/** The path of one object, of a namespace's objects, or of all. */
export function apiPath({ apiVersion, plural }: ApiKind, namespace?: string, name?: string): string {
  const parts = [...(namespace === undefined ? [] : ["namespaces", namespace]), plural, ...(name ? [name] : [])];
  return `${apiVersion === "v1" ? "/api" : "/apis"}/${apiVersion}/${parts.map(encodeURIComponent).join("/")}`;
}

/** Whether an object could have this name. Users write such names, and `..` must not become part of a path. */
export function isObjectName(name: string): boolean {
  return name.length <= 253 && /^[a-z0-9]([a-z0-9.-]*[a-z0-9])?$/.test(name);
}

export function metadataText(object: DataObject, field: string): string {
  const value = dataAt(object, ["metadata", field]);
  return typeof value === "string" ? value : "";
}

export function isBeingDeleted(object: DataObject): boolean {
  return metadataText(object, "deletionTimestamp") !== "";
}

/** `namespace/name`. */
export function keyOf(object: DataObject): string {
  return `${metadataText(object, "namespace")}/${metadataText(object, "name")}`;
}

export function refOf(object: DataObject): Required<ObjectRef> {
  return {
    kind: String(object.kind),
    name: metadataText(object, "name"),
    namespace: metadataText(object, "namespace"),
  };
}

/** Gives a list item its kind, and drops the bookkeeping that would double its size. */
export function tidy(object: DataObject, { apiVersion, kind }: ApiKind): DataObject {
  if (kind === CRD) return packCrd(object);
  const { managedFields: _, ...metadata } = isDataObject(object.metadata) ? object.metadata : {};
  if (isDataObject(metadata.annotations)) {
    const { [LAST_APPLIED]: _, ...annotations } = metadata.annotations;
    metadata.annotations = annotations;
  }
  return { apiVersion, kind, ...object, metadata };
}
