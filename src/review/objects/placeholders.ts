// Text that `envsubst` or a template engine has yet to replace.
import { type Data, type DataObject, isDataObject, setOwn, UNKNOWN_REST, Unknown } from "../../base/data.js";

const PLACEHOLDER = /\$\{[^${}]+\}|\{\{[^{}]+\}\}/;
const UNEXPANDED = new Unknown("a placeholder", true);

export function hasPlaceholder(text: string): boolean {
  return PLACEHOLDER.test(text);
}

/** The data with every string and key that holds a placeholder made unknown. It is the same data if there is none. */
export function withoutPlaceholders(data: Data): Data {
  if (typeof data === "string") return hasPlaceholder(data) ? UNEXPANDED : data;
  if (Array.isArray(data)) {
    const items = data.map(withoutPlaceholders);
    return items.some((item, index) => item !== data[index]) ? items : data;
  }
  if (!isDataObject(data)) return data;
  const result: DataObject = {};
  let isChanged = false;
  for (const [key, value] of Object.entries(data)) {
    const [newKey, newValue] = hasPlaceholder(key)
      ? [UNKNOWN_REST, UNEXPANDED.derived()]
      : [key, withoutPlaceholders(value)];
    setOwn(result, newKey, newValue);
    isChanged ||= newValue !== value;
  }
  return isChanged ? result : data;
}

export const FILL_IN_PLACEHOLDER =
  "fill in the placeholder before this is applied; the webhook takes it for the real value";
