// A JSON Schema for whole Applications, in which each `type` brings the schema of its `properties`.
import { type Data, type DataObject, dataAt, isDataObject } from "../base/data.js";
import envelope from "../oam/application.schema.json" with { type: "json" };
import type { Catalog } from "../oam/catalog.js";
import { DESCRIPTION_ANNOTATION } from "../oam/cue-file.js";
import { type Definition, type DefinitionKind, textAt } from "../oam/definition.js";
import { BUILT_IN_STEPS } from "../plan/definitions.js";
import { POLICY_SHAPES } from "../plan/policy-shapes.js";
import { parametersOf } from "./index.js";
import { loosened, type Schema } from "./schema.js";

const STEP = ["properties", "spec", "properties", "workflow", "properties", "steps", "items"];

/** Where the envelope describes a use of each kind of definition. */
const USES: readonly (readonly [DefinitionKind, readonly string[]])[] = [
  ["component", ["definitions", "component"]],
  ["trait", ["definitions", "component", "properties", "traits", "items"]],
  ["policy", ["properties", "spec", "properties", "policies", "items"]],
  ["workflow-step", STEP],
  ["workflow-step", [...STEP, "properties", "subSteps", "items"]],
];

/** KubeVela reads these in Go, so the CUE that it ships for them serves for completion only. */
const READ_IN_GO: Partial<Record<DefinitionKind, readonly string[]>> = {
  policy: [...POLICY_SHAPES.keys()],
  "workflow-step": BUILT_IN_STEPS,
};

/** The API server takes a null field for an absent one. Draft 7, which editors know best, has `definitions`. */
function draftEnvelope(): DataObject {
  const text = JSON.stringify(envelope).replaceAll("$defs", "definitions");
  return JSON.parse(text, (_key, value: Data) => {
    const isTyped = isDataObject(value) && typeof value.type === "string";
    return isTyped ? { ...value, type: [value.type, "null"] } : value;
  });
}

function withoutRequired(schema: Schema): Schema {
  // A property that is called `required` has a schema for its value, not a list.
  return JSON.parse(JSON.stringify(schema), (key, value) =>
    key === "required" && Array.isArray(value) ? undefined : value,
  );
}

function useSchema(definition: Definition, kind: DefinitionKind, catalog: Catalog, requires: boolean): object {
  // An editor must not underline values that work.
  const { schema: exact } = parametersOf(definition, catalog, { keepsLoopholes: true });
  const isAdvisory = definition.isTerraform || READ_IN_GO[kind]?.includes(definition.name);
  const schema = isAdvisory ? loosened(exact) : requires ? exact : withoutRequired(exact);
  const needsSome =
    schema.type === "object" && (schema.required !== undefined || schema.anyOf?.every(({ required }) => required));
  // A step without `properties` draws only a warning from validation.
  if (needsSome && kind !== "workflow-step") return { required: ["properties"], properties: { properties: schema } };
  const { type, ...rest } = schema;
  const nullable = type === undefined && rest.anyOf ? { ...rest, anyOf: [...rest.anyOf, { type: "null" }] } : rest;
  return { properties: { properties: nullable } };
}

function typesSchema(kind: DefinitionKind, all: readonly Definition[], catalog: Catalog, requires: boolean): object {
  const definitions = all.filter((each) => each.kind === kind);
  const descriptions = new Map<string, string | undefined>(READ_IN_GO[kind]?.map((name) => [name, undefined]));
  for (const { name, resource } of definitions)
    descriptions.set(name, textAt(resource, "metadata", "annotations", DESCRIPTION_ANNOTATION));
  const cases = definitions.map((definition) => ({
    if: { required: ["type"], properties: { type: { const: definition.name } } },
    // biome-ignore lint/suspicious/noThenProperty: it is a keyword of JSON Schema
    then: useSchema(definition, kind, catalog, requires),
  }));
  // The cluster may know types that we do not, and pinned versions.
  const names = [...[...descriptions].map(([name, description]) => ({ const: name, description })), { type: "string" }];
  return { properties: { type: { anyOf: names } }, ...(cases.length > 0 && { allOf: cases }) };
}

/** @param requires Whether to ask for required parameters, which an input or an override may also supply. */
export function applicationSchema(definitions: readonly Definition[], catalog: Catalog, requires: boolean): object {
  const root = draftEnvelope();
  const usable = definitions.filter(({ fault }) => fault === undefined);
  const shared: Record<string, object> = {};
  for (const [kind, path] of USES) {
    shared[`${kind}-types`] ??= typesSchema(kind, usable, catalog, requires);
    (dataAt(root, path) as DataObject).allOf = [{ $ref: `#/definitions/${kind}-types` }];
  }
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "KubeVela Application",
    ...root,
    type: "object",
    definitions: { ...(root.definitions as DataObject), ...shared },
  };
}
