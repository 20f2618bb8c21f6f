import path from "node:path";
import { createValidator } from "../../dist/index.js";
import { folder } from "../webhook/support.mjs";

export const DEFINITIONS = ["../fixtures/definitions", "definitions"].map((each) =>
  path.join(import.meta.dirname, each),
);

/** A validator with the tests' definitions and these CRDs. */
export function validatorWith(crds = [], options = {}) {
  const files = Object.fromEntries(crds.map((crd, at) => [`${at}.json`, crd]));
  return createValidator({ definitions: [...DEFINITIONS, ...(crds.length > 0 ? [folder(files)] : [])], ...options });
}

export const application = ({ metadata, status, components = [], policies, steps }) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "Application",
  metadata: { name: "app", ...metadata },
  spec: { components, policies, workflow: steps && { steps } },
  status,
});

/** An Application that deploys this object. */
export const raw = (properties, rest) => application({ components: [{ name: "a", type: "raw", properties }], ...rest });

export const findingsOf = (validator, object, old) => validator.validate(object, { old }).results[0].findings;

/** The findings as the API server's verdict on the object: `accepted`, `dropped` for an unknown field, or `refused`. */
export function verdictOf(validator, object, old) {
  const findings = findingsOf(validator, object, old);
  const isRefusal = ({ severity, rule }) => severity === "error" && /^(invalid|immutable)-object$/.test(rule);
  if (findings.some(isRefusal)) return "refused";
  if (findings.length === 0) return "accepted";
  const other = findings.find(({ rule }) => rule !== "unknown-object-field");
  return other ? `${other.severity} ${other.rule}: ${other.message}` : "dropped";
}
