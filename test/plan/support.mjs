// These tests run on the sources rather than on dist/, so that mutation testing reaches them.
import fs from "node:fs";
import path from "node:path";
import { hasTag } from "../../src/diagnostics/rules/index.js";
import { reviewApplication } from "../../src/review/index.js";
import { buildCatalog } from "../../src/sources/definition-files.js";

const files = ["test/fixtures/definitions", "test/plan/definitions"].flatMap((folder) =>
  fs.readdirSync(folder).map((name) => {
    const file = path.join(folder, name);
    return { file, text: fs.readFileSync(file, "utf8"), layer: 0 };
  }),
);

export const catalog = buildCatalog({ files });

export const application = (spec, annotations = {}) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "Application",
  metadata: { name: "app", annotations },
  spec,
});

export const definition = (kind, name, template, spec = {}) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: `${kind}Definition`,
  metadata: { name },
  spec: { ...spec, schematic: { cue: { template } } },
});

export const external = (kind, name, fields) => ({
  apiVersion: "core.oam.dev/v1alpha1",
  kind,
  metadata: { name },
  ...fields,
});

/** The findings on one Application. `beside` are further objects, and `oldBeside` what they were before the update. */
export function findingsOf(object, { beside, oldBeside, ...options } = {}) {
  const catalogs = {
    catalog: beside ? catalog.with(beside) : catalog,
    oldCatalog: oldBeside && catalog.with(oldBeside),
  };
  return reviewApplication(object, { ...catalogs, kubevela: "1.11", ...options }).findings;
}

export const rulesAt = (severity, findings) =>
  [...new Set(findings.filter((finding) => finding.severity === severity).map(({ rule }) => rule))].sort();

const IMMUTABILITY = /^(immutable-(field|default)|(forced|possible)-mutation|unchecked-update)$/;

/** What the immutability check says of an update from one `spec` to another. Any other error fails the test. */
export function update(old, spec, { annotations, oldAnnotations, mayFail, ...options } = {}) {
  const findings = findingsOf(application(spec, annotations), { old: application(old, oldAnnotations), ...options });
  const other = findings.find(({ rule, severity }) => severity === "error" && !hasTag(rule, "aboutUpdates"));
  if (other && !mayFail) throw new Error(`${other.rule} ${other.path}: ${other.message}`);
  return findings.filter(({ rule }) => IMMUTABILITY.test(rule));
}

export const vault = (properties, more) => ({ name: "a", type: "vault", properties, ...more });
export const zone = (name) => ({ type: "zone", properties: { zone: name } });
export const put = (data) => ({ type: "put", properties: { data } });
export const topology = (name, properties) => ({ name, type: "topology", properties });
export const replication = (name, ...keys) => ({ name, type: "replication", properties: { keys, selector: ["a"] } });
export const override = (name, properties, more) => ({
  name,
  type: "override",
  properties: { components: [{ name: "a", properties, ...more }] },
});
export const step = (name, type, properties, more) => ({ name, type, properties, ...more });
export const deploy = (name, policies = [], more = {}) => step(name, "deploy", { policies }, more);
export const apply = (name, more) => step(name, "apply-component", { component: "a" }, more);
export const spec = (components, policies, steps, mode) => ({
  components: [components].flat(),
  ...(policies && { policies }),
  ...(steps && { workflow: { steps, ...(mode && { mode: { steps: mode } }) } }),
});

/** A step whose output `who` is known, and a step whose output `who` only a cluster knows. */
export const emit = (value) => step("give", "emit", { value }, { outputs: [{ name: "who", valueFrom: "result" }] });
export const read = (name) =>
  step("give", "read-object", { name }, { outputs: [{ name: "who", valueFrom: "output.$returns.value.data.owner" }] });
export const taking = (parameterKey, from = "who") => ({ inputs: [{ from, parameterKey }] });

/** A condition that only run time decides, and the step that it asks about. */
export const MAYBE = { if: "status.probe.failed" };
export const PROBE = step("probe", "emit", { value: 1 });

/** Each finding as its rule and, if it is at a property, that property. */
export const brief = (findings) =>
  findings.map(({ rule, path }) => `${rule} ${/properties\[(.*)\]$/.exec(path)?.[1] ?? ""}`.trim());
