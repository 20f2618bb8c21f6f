// The schemas that completion and hover walk: those of the envelopes, and of each type's `properties`.
import { getOwn } from "../base/data.js";
import { lazy } from "../base/lazy.js";
import envelope from "../oam/application.schema.json" with { type: "json" };
import type { Catalog } from "../oam/catalog.js";
import type { Definition } from "../oam/definition.js";
import type { Shape } from "../plan/go-shape.js";
import { parametersOf } from "../schema/index.js";
import { alternativesOf, type Schema } from "../schema/schema.js";

export interface Field {
  readonly name: string;
  readonly schema: Schema;
  readonly isRequired: boolean;
}

/** The named fields of all of a schema's alternatives. */
export function fieldsOf(schema: Schema | undefined): Field[] {
  const fields = new Map<string, Field>();
  for (const { properties = {}, required = [] } of schema ? alternativesOf(schema) : []) {
    for (const [name, part] of Object.entries(properties))
      if (!fields.has(name)) fields.set(name, { name, schema: part, isRequired: required.includes(name) });
  }
  return [...fields.values()];
}

/** A named field, or else a value of a map. */
export function fieldOf(schema: Schema | undefined, name: string): Field | undefined {
  const named = fieldsOf(schema).find((field) => field.name === name);
  if (named || !schema) return named;
  const values = alternativesOf(schema).find((each) => typeof each.additionalProperties === "object");
  return values && { name, schema: values.additionalProperties as Schema, isRequired: false };
}

export function itemOf(schema: Schema | undefined): Schema | undefined {
  return schema && alternativesOf(schema).find(({ items }) => items)?.items;
}

const DESCRIPTIONS: Readonly<Record<string, string>> = {
  components: "What the Application deploys",
  traits: "Additions and changes to the objects of this component",
  policies: "Where the components go, and how they are changed and kept",
  workflow: "The steps that deploy the components",
  type: "The definition to use, which decides what `properties` takes",
  properties: "The values for the parameters of `type`",
  dependsOn: "What has to be ready first",
  inputs: "Values to take from earlier outputs",
  outputs: "Values to hand on to later inputs",
  from: "The name of an output",
  parameterKey: "The path under `properties` that gets the value",
  valueFrom: "A CUE expression for the value",
  if: "A CUE condition under which the step runs, or `always`",
  timeout: "How long the step may take, such as `5m`",
  ref: "The name of a Workflow object, in place of `steps`",
};

/** The envelope with its references resolved, and a schema in place of each `true`. */
function expanded(part: unknown, name: string = ""): Schema {
  const { $ref, ...rest } = (part === true ? {} : part) as Schema & { $ref?: string };
  if ($ref) return expanded(getOwn(envelope.$defs, $ref.slice($ref.lastIndexOf("/") + 1)), name);
  const fields = Object.entries(rest.properties ?? {}).map(([key, each]) => [key, expanded(each, key)]);
  const description = getOwn(DESCRIPTIONS, name);
  return {
    ...rest,
    description,
    properties: rest.properties && Object.fromEntries(fields),
    items: rest.items && expanded(rest.items),
  };
}

const objectOf = (properties: Record<string, Schema>): Schema => ({ type: "object", properties });

/** By `kind`, the objects that hold components, policies or steps. */
export const envelopes = lazy((): Readonly<Record<string, Schema>> => {
  const application = expanded(envelope);
  const { status: _, spec, ...header } = application.properties ?? {};
  const { name, namespace, labels, annotations } = header.metadata.properties ?? {};
  const metadata = { ...objectOf({ name, namespace, labels, annotations }), required: ["name"] };
  const { policies, workflow } = spec.properties ?? {};
  const { mode, steps } = workflow.properties ?? {};
  const { type, properties } = policies.items?.properties ?? {};
  const run = objectOf({
    workflowSpec: objectOf({ steps }),
    workflowRef: { type: "string" },
    mode,
    context: { type: "object" },
  });
  return {
    Application: { ...application, properties: { ...header, metadata, spec } },
    Policy: objectOf({ metadata, type, properties }),
    Workflow: objectOf({ metadata, mode, steps }),
    WorkflowRun: objectOf({ metadata, spec: run }),
  };
});

/** KubeVela reads some properties in Go. The CUE that it ships for them is inexact, yet has the descriptions. */
export function schemaOfGoShape(shape: Shape, documented?: Schema): Schema {
  const description = documented?.description;
  if (typeof shape === "string") return { type: shape, description };
  if ("oneOf" in shape) return { type: "string", enum: [...shape.oneOf], description };
  if ("list" in shape) return { type: "array", items: schemaOfGoShape(shape.list, itemOf(documented)), description };
  if ("map" in shape) return { type: "object", additionalProperties: schemaOfGoShape(shape.map), description };
  const fields = Object.entries(shape.fields).map(([name, part]) => [
    name,
    schemaOfGoShape(part, fieldOf(documented, name)?.schema),
  ]);
  return { ...objectOf(Object.fromEntries(fields)), description };
}

/** By catalog too, since a Package that the template imports may change. */
const known = new WeakMap<Catalog, Map<Definition, Schema>>();

export function schemaOfDefinition(definition: Definition, catalog: Catalog): Schema {
  const schemas = known.get(catalog) ?? new Map<Definition, Schema>();
  const schema = schemas.get(definition) ?? parametersOf(definition, catalog).schema;
  known.set(catalog, schemas.set(definition, schema));
  return schema;
}
