import fs from "node:fs";
import path from "node:path";
import { parse } from "yaml";

const PACKAGES = /\b(builtin|config|email|http|kube|metrics|multicluster|oam|op|time|util)\.#/g;

/** A step definition. It imports the packages whose functions its template names. */
export function stepDefinition(name, body) {
  const used = new Set([...body.matchAll(PACKAGES)].map(([, each]) => each));
  const template = [...used].map((each) => `import "vela/${each}"\n`).join("") + body;
  return {
    apiVersion: "core.oam.dev/v1beta1",
    kind: "WorkflowStepDefinition",
    metadata: { name },
    spec: { schematic: { cue: { template } } },
  };
}

/** The definitions of a case. `template` is that of the step type `probe`, and `component` of the component type. */
export function definitionsOf({ template, component }) {
  const spec = { workload: { type: "autodetects.core.oam.dev" }, ...stepDefinition("", component ?? "").spec };
  return [
    ...(template ? [stepDefinition("probe", template)] : []),
    ...(component ? [{ ...stepDefinition("probe", ""), kind: "ComponentDefinition", spec }] : []),
  ];
}

/** The Application of a case, or its WorkflowRun if it has a `run`. */
export function objectOf({ properties = {}, components = [], policies, mode, run, ...rest }) {
  const { steps = [{ name: "only", type: "probe", properties }] } = rest;
  const metadata = { name: "app" };
  if (run) {
    const spec = { mode, workflowSpec: { steps }, ...run };
    return { apiVersion: "core.oam.dev/v1alpha1", kind: "WorkflowRun", metadata, spec };
  }
  const spec = { components, policies, workflow: steps ? { mode, steps } : undefined };
  return { apiVersion: "core.oam.dev/v1beta1", kind: "Application", metadata, spec };
}

/** The cases of each file in cases/. */
export function readCases() {
  const folder = path.join(import.meta.dirname, "cases");
  const read = (file) => parse(fs.readFileSync(path.join(folder, file), "utf8"), { merge: true, maxAliasCount: -1 });
  return fs.readdirSync(folder).map((file) => [file, read(file)]);
}
