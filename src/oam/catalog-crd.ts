// CustomResourceDefinitions as a catalog keeps them. A cluster may have a thousand, of which a review needs one or two.
import { type Data, type DataObject, isDataObject, setOwn } from "../base/data.js";
import { textAt } from "./definition.js";

export const CRD = "CustomResourceDefinition";
export const CRD_API_VERSION = "apiextensions.k8s.io/v1";

/** Stands in the `spec` of a packed CRD for its `versions`, which are nearly all of its size. */
const PACKED = "packedVersions";

const PROSE = new Set(["description", "title", "example", "externalDocs", "additionalPrinterColumns"]);
/** Their keys are users' names, or their values users' data, so `description` is no keyword there. */
const NAMED_SCHEMAS = "properties";
const VALUES = new Set(["default", "enum"]);

export function isCrd(resource: DataObject): boolean {
  return resource.kind === CRD && resource.apiVersion === CRD_API_VERSION;
}

function withoutProse(data: Data, keysAreNames: boolean = false): Data {
  if (Array.isArray(data)) return data.map((item) => withoutProse(item));
  if (!isDataObject(data)) return data;
  const kept: DataObject = {};
  for (const [key, value] of Object.entries(data)) {
    if (keysAreNames) setOwn(kept, key, withoutProse(value));
    else if (VALUES.has(key)) kept[key] = value;
    else if (!PROSE.has(key)) setOwn(kept, key, withoutProse(value, key === NAMED_SCHEMAS));
  }
  return kept;
}

const zlib = (): typeof import("node:zlib") => process.getBuiltinModule("node:zlib");

/** All that a review needs of a CRD, in a few kilobytes. It is plain data, and a catalog takes it like the CRD. */
export function packCrd(resource: DataObject): DataObject {
  const { group = null, names = null, scope = null, versions } = isDataObject(resource.spec) ? resource.spec : {};
  if (versions === undefined) return resource;
  const { name = null, uid = null, resourceVersion = null } = isDataObject(resource.metadata) ? resource.metadata : {};
  const packed = zlib()
    .deflateRawSync(JSON.stringify(withoutProse(versions)))
    .toString("base64");
  return {
    apiVersion: CRD_API_VERSION,
    kind: CRD,
    metadata: { name, uid, resourceVersion },
    spec: { group, names, scope, [PACKED]: packed },
  };
}

/** The CRD that was packed, less its descriptions. Any other is returned as it is. */
export function unpackCrd(resource: DataObject): DataObject {
  if (!isDataObject(resource.spec)) return resource;
  const { [PACKED]: packed, ...spec } = resource.spec;
  if (typeof packed !== "string") return resource;
  const versions: Data = JSON.parse(zlib().inflateRawSync(Buffer.from(packed, "base64")).toString());
  return { ...resource, metadata: { name: textAt(resource, "metadata", "name") ?? "" }, spec: { ...spec, versions } };
}

/** Whether a CRD of this name is likely to define the kind. Its name is its plural, a dot and its group. */
export function isNamedAfter(name: string, kind: string): boolean {
  const stem = kind.toLowerCase();
  return [`${stem}s.`, `${stem}es.`, `${stem.slice(0, -1)}ies.`, `${stem}.`].some((start) => name.startsWith(start));
}
