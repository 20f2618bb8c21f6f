import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ROOT } from "./subject.mjs";

export const PROGRAM = path.join(ROOT, "dist/cli.js");
export const FIXTURES = path.join(ROOT, "test/fixtures/definitions");

const folders = [];
process.on("exit", () => {
  for (const folder of folders) fs.rmSync(folder, { recursive: true, force: true });
});

export function scratch() {
  folders.push(fs.mkdtempSync(path.join(os.tmpdir(), "velagate-bench-")));
  return folders.at(-1);
}

export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(values.length * share)];

/** Three significant digits, with thousands marked. */
export const figure = (value) => value.toLocaleString("en", { maximumSignificantDigits: 3 });

export function table(header, ...rows) {
  const line = (cells) => `| ${cells.map((cell) => (typeof cell === "number" ? figure(cell) : cell)).join(" | ")} |`;
  return [line(header), `|${"---|".repeat(header.length)}`, ...rows.map(line)].join("\n");
}

/** Node reads these certificates at every start, which can triple `node -e 0` and flatter any ratio to it. */
const { NODE_EXTRA_CA_CERTS: _, ...env } = process.env;

/** Runs Node to its end. A figure for a run that failed would mean nothing, so that throws. */
export function runNode(args, { withMemory = false } = {}) {
  const reporter = withMemory
    ? ["--import", pathToFileURL(path.join(import.meta.dirname, "report-memory.mjs")).href]
    : [];
  const started = performance.now();
  const run = spawnSync(process.execPath, [...reporter, ...args], { env, encoding: "utf8", maxBuffer: 2 ** 30 });
  const ms = performance.now() - started;
  if (run.status !== 0) throw new Error(`node ${args.join(" ")} failed:\n${(run.stderr || run.stdout).slice(0, 2000)}`);
  return { ms, stdout: run.stdout, megabytes: Number(/peak-megabytes (\S+)/.exec(run.stderr)?.[1]) };
}

export const componentOf = (name, template) => ({
  apiVersion: "core.oam.dev/v1beta1",
  kind: "ComponentDefinition",
  metadata: { name },
  spec: { schematic: { cue: { template } } },
});

/** The CRD of a namespaced kind, with this schema for its `spec`. */
export function crdOf(group, kind, spec) {
  const plural = `${kind.toLowerCase()}s`;
  const schema = { openAPIV3Schema: { type: "object", properties: { spec } } };
  const versions = [{ name: "v1", served: true, storage: true, schema }];
  return {
    apiVersion: "apiextensions.k8s.io/v1",
    kind: "CustomResourceDefinition",
    metadata: { name: `${plural}.${group}` },
    spec: { group, scope: "Namespaced", names: { kind, plural }, versions },
  };
}

/** The median of one field of some records. */
export function medianOf(records, field) {
  const values = records.map((record) => record[field]);
  return quantile(values, 0.5);
}
