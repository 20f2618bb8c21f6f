// A test case is run as the smallest Application that uses the tested definition, so it is judged as a real use is.
import type { DataObject } from "../../base/data.js";
import type { Catalog } from "../../oam/catalog.js";
import type { DefinitionKind } from "../../oam/definition.js";
import { isComponent, type TestCase } from "./cases.js";

export const DEFAULT_NAME = "test";

const API_VERSION = "core.oam.dev/v1beta1";
const GIVEN_WORKLOAD = "workload-of-the-test";

/** A workload that a case writes out may be a fragment, as an object that is taken over may. */
const AS_FRAGMENT = {
  name: "fragment",
  type: "take-over",
  properties: { rules: [{ selector: { oamTypes: ["WORKLOAD"] } }] },
};

const WORKLOAD_DEFINITION = {
  apiVersion: API_VERSION,
  kind: "ComponentDefinition",
  metadata: { name: GIVEN_WORKLOAD },
  spec: { schematic: { cue: { template: "parameter: {...}\noutput: parameter" } } },
};

/** Traits find the main container by the component's name. */
function deployment(name: string): DataObject {
  const labels = { "app.oam.dev/component": name };
  const template = { metadata: { labels }, spec: { containers: [{ name, image: "example.com/test:1" }] } };
  return { apiVersion: "apps/v1", kind: "Deployment", spec: { selector: { matchLabels: labels }, template } };
}

function specOf({ type, properties, workload, context }: TestCase, kind: DefinitionKind): DataObject {
  const name = context?.name ?? DEFAULT_NAME;
  const use = { name, type, properties };
  if (kind === "policy") return { components: [], policies: [use] };
  if (kind === "workflow-step") return { components: [], workflow: { steps: [use] } };
  if (kind !== "trait") return { components: [use] };
  const traits = [{ type, properties }];
  if (workload && isComponent(workload)) return { components: [{ ...workload, name, traits }] };
  return {
    components: [{ name, type: GIVEN_WORKLOAD, properties: workload ?? deployment(name), traits }],
    policies: workload ? [AS_FRAGMENT] : [],
  };
}

export function applicationFor(test: TestCase, kind: DefinitionKind): DataObject {
  const { appName = DEFAULT_NAME, namespace = "default" } = test.context ?? {};
  return {
    apiVersion: API_VERSION,
    kind: "Application",
    metadata: { name: appName, namespace },
    spec: specOf(test, kind),
  };
}

/** The catalog with the definition that hands a case's own workload to the trait. */
export function withGivenWorkload(catalog: Catalog): Catalog {
  return catalog.with([WORKLOAD_DEFINITION]);
}
