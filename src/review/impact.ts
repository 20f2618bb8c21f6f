// What a change to something that Applications depend on does to them.
import type { DataObject } from "../base/data.js";
import { hasTag } from "../diagnostics/rules/index.js";
import type { Catalog } from "../oam/catalog.js";
import { type Finding, type ReviewOptions, reviewApplication } from "./index.js";
import type { ReviewSettings } from "./settings.js";

/** The message about a broken definition has its line, which any edit may move. */
export function findingKey({ rule, path, message }: Pick<Finding, "rule" | "path" | "message">): string {
  return `${rule} ${path} ${rule === "invalid-definition" ? "" : message}`;
}

/** Of the rules about updates, only Kubernetes' own hold for a change of definitions. */
const breaks = ({ severity, rule }: Finding): boolean =>
  severity === "error" && (rule === "immutable-object" || !hasTag(rule, "aboutUpdates"));

/**
 * The errors that an Application would have with the catalog `changed`, and does not have with `today`. They include
 * the changes to its objects that Kubernetes would refuse.
 */
export function newErrors(
  application: DataObject,
  today: Catalog,
  changed: Catalog,
  settings: ReviewSettings,
): Finding[] {
  const errorsWith = (options: ReviewOptions): Finding[] =>
    reviewApplication(application, { ...settings, ...options }).findings.filter(breaks);
  const errors = errorsWith({ catalog: changed, old: application, oldCatalog: today, isReapplied: true });
  if (errors.length === 0) return errors;
  const known = new Set(errorsWith({ catalog: today }).map(findingKey));
  return errors.filter((error) => !known.has(findingKey(error)));
}
