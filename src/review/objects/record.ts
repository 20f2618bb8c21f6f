// KubeVela keeps a copy of what it last applied in an annotation of the object, which limits the object's size.
import { type Data, type DataObject, dataAt, firstUnknown, type Path, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { type Fault, MOST_ANNOTATION_BYTES } from "../../kubernetes/index.js";
import { textAt } from "../../oam/definition.js";
import type { AppliedObject } from "./applied.js";
import { ruleFor } from "./policies.js";
import { childrenOf } from "./suspects.js";

const RECORD = "app.oam.dev/last-applied-configuration";

/** Go writes `<`, `>` and `&` as escapes such as `\u003c`. No character takes more. */
const ESCAPE_BYTES = 6;
const LONGEST_NUMBER = 26;
/** Each level is measured anew. This reaches the value of a variable in a CronJob. */
const MOST_LEVELS = 10;

export function keepsNoRecord(object: DataObject): boolean {
  if (object.apiVersion === "v1" && (object.kind === "ConfigMap" || object.kind === "Secret")) return true;
  return ["-", "skip"].includes(textAt(object, "metadata", "annotations", RECORD) ?? "");
}

function withoutUnknown(this: DataObject, key: string, value: unknown): unknown {
  return this[key] instanceof Unknown ? undefined : value;
}

/** The bytes of the known parts, as Go writes them in JSON. */
function bytesOf(data: Data): number {
  const text = JSON.stringify(data, firstUnknown(data) && withoutUnknown);
  return Buffer.byteLength(text?.replace(/[<>&]/g, "x".repeat(ESCAPE_BYTES)) ?? "");
}

/** No fewer characters than the known parts have, were they written without escapes. */
function roughLength(data: Data): number {
  if (typeof data === "string") return data.length + 3;
  if (typeof data !== "object" || data === null || data instanceof Unknown) return LONGEST_NUMBER;
  let length = 3;
  if (Array.isArray(data)) for (const item of data) length += roughLength(item);
  else for (const key in data) length += key.length + 3 + roughLength(data[key]);
  return length;
}

/** Leads as deep as one part holds most of the bytes. */
function bulkOf(data: Data, bytes: number, levels: number = MOST_LEVELS): Path {
  const bulk = levels > 0 && childrenOf(data).find(([, child]) => bytesOf(child) > bytes / 2);
  return bulk ? [bulk[0], ...bulkOf(bulk[1], bytes, levels - 1)] : [];
}

function doubtAbout({ object, policies }: AppliedObject, isUpdate: boolean): string | undefined {
  const annotations = dataAt(object, ["metadata", "annotations"]);
  if ([RECORD, UNKNOWN_REST].some((key) => dataAt(annotations, [key]) instanceof Unknown))
    return "unless a run-time annotation turns the copy off";
  if (ruleFor("shared-resource", object, policies)) return "unless another Application owns the shared object";
  const mayExist = isUpdate || ruleFor("take-over", object, policies);
  return mayExist && ruleFor("resource-update", object, policies) ? "unless it is replaced or recreated" : undefined;
}

/** @param object The object of `applied`, or another rendering of it. */
export function recordFaults(object: DataObject, applied: AppliedObject, isUpdate: boolean): Fault[] {
  if (applied.maker.manner.isTracked === false || keepsNoRecord(object)) return [];
  // An annotation counts twice: by itself, and in the copy.
  if (roughLength(object) * ESCAPE_BYTES * 2 < MOST_ANNOTATION_BYTES) return [];
  const copy = bytesOf(object);
  const bytes = childrenOf(dataAt(object, ["metadata", "annotations"])).reduce(
    (sum, [key, value]) => sum + (typeof value === "string" ? Buffer.byteLength(key + value) : 0),
    copy + RECORD.length,
  );
  if (bytes <= MOST_ANNOTATION_BYTES) return [];
  return [
    {
      class: "invalid",
      path: bulkOf(object, copy),
      message: `KubeVela copies the object into an annotation, so the annotations have ${bytes} bytes, but may have at most ${MOST_ANNOTATION_BYTES}`,
      help: `make the object smaller, or give it the annotation \`${RECORD}: skip\``,
      doubt: doubtAbout(applied, isUpdate),
    },
  ];
}
