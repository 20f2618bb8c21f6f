import { type DataObject, isDataObject } from "../../base/data.js";
import { parseJson } from "../../base/large-integers.js";

/** The object in a JSON text, or `undefined` if the text holds anything else. */
export function parseObject(text: string): DataObject | undefined {
  try {
    const value: unknown = parseJson(text);
    return isDataObject(value) ? value : undefined;
  } catch {
    return undefined;
  }
}
