// An Application in a cluster bears labels and annotations that nobody wrote, such as KubeVela's version.
import { type Data, type DataObject, dataAt, isDataObject } from "../base/data.js";
import { LAST_APPLIED } from "../oam/application.js";
import { textAt } from "../oam/definition.js";

function lastApplied(live: DataObject): Data {
  try {
    return JSON.parse(textAt(live, "metadata", "annotations", LAST_APPLIED) ?? "");
  } catch {
    return null;
  }
}

/** Leaves out those that applying `written` would not touch, since they would show as removed from every object. */
export function withoutStamps(live: DataObject, written: Data): DataObject {
  const manifests = [written, lastApplied(live)];
  const metadata = { ...(live.metadata as DataObject) };
  for (const field of ["labels", "annotations"]) {
    const map = metadata[field];
    if (!isDataObject(map)) continue;
    const isWritten = (key: string): boolean =>
      manifests.some((manifest) => dataAt(manifest, ["metadata", field, key]) !== undefined);
    metadata[field] = Object.fromEntries(Object.entries(map).filter(([key]) => isWritten(key)));
  }
  return { ...live, metadata };
}
