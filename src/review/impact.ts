// What a change to something that Applications depend on does to them.
import type { DataObject } from "../base/data.js";
import type { Catalog } from "../oam/catalog.js";
import { type Finding, reviewApplication } from "./index.js";
import type { ReviewSettings } from "./settings.js";

/** The message about a broken definition has its line, which any edit may move. */
export function findingKey({ rule, path, message }: Pick<Finding, "rule" | "path" | "message">): string {
  return `${rule} ${path} ${rule === "invalid-definition" ? "" : message}`;
}

/** The errors that an Application would have with the catalog `changed`, and does not have with `today`. */
export function newErrors(
  application: DataObject,
  today: Catalog,
  changed: Catalog,
  settings: ReviewSettings,
): Finding[] {
  const errorsWith = (catalog: Catalog): Finding[] =>
    reviewApplication(application, { ...settings, catalog }).findings.filter(({ severity }) => severity === "error");
  const errors = errorsWith(changed);
  if (errors.length === 0) return errors;
  const known = new Set(errorsWith(today).map(findingKey));
  return errors.filter((error) => !known.has(findingKey(error)));
}
