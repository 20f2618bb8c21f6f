import path from "node:path";
import { createValidator } from "../../dist/index.js";

export const DEFINITIONS = path.join(import.meta.dirname, "../fixtures/definitions");

export const validator = await createValidator({ definitions: [DEFINITIONS] });

export const application = (spec, annotations = {}) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "Application",
  metadata: { name: "app", annotations },
  spec,
});

/** The findings on one Application, with `beside` in the same file. */
export function findingsOf(object, { beside = [], old } = {}) {
  const text = [...beside, object].map((document) => JSON.stringify(document, null, 1)).join("\n---\n");
  return validator.validate(text, { old }).results.find(({ kind }) => kind === "Application").findings;
}

export const rulesAt = (severity, findings) =>
  [...new Set(findings.filter((finding) => finding.severity === severity).map(({ rule }) => rule))].sort();
