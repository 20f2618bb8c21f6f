import type { Catalog } from "../oam/catalog.js";
import { type Definition, textAt } from "../oam/definition.js";
import { typesOf } from "../oam/parameters/index.js";
import { schemaOfParameter } from "./from-shape.js";
import type { Schema } from "./schema.js";
import { schemaOfTerraform } from "./terraform.js";

export interface Parameters {
  readonly schema: Schema;
  /** Why the schema says nothing, if the parameters cannot be told. */
  readonly gap?: string;
}

function unknown(gap: string): Parameters {
  return { schema: { type: "object" }, gap };
}

/** The schema of the `properties` that a definition takes. */
export function parametersOf(
  definition: Definition,
  catalog: Catalog,
  { keepsLoopholes = false }: { keepsLoopholes?: boolean } = {},
): Parameters {
  if (definition.isTerraform) {
    const stored = catalog.parameterSchema(definition);
    if (stored !== undefined) return { schema: stored as Schema };
    const [type = "hcl", configuration] = ["type", "configuration"].map((key) =>
      textAt(definition.spec, "schematic", "terraform", key),
    );
    if (type === "hcl" && configuration !== undefined) return { schema: schemaOfTerraform(configuration) };
    const module = type === "remote" ? `the Terraform module at ${configuration}` : "its Terraform module";
    return unknown(`its parameters are the variables of ${module}; give its schema ConfigMap with -d to see them`);
  }
  if (definition.template === undefined) return unknown("it has no CUE template, so it declares no parameters");
  const types = typesOf(definition, catalog);
  return types === undefined
    ? unknown("its template does not parse")
    : { schema: schemaOfParameter(types, keepsLoopholes) };
}
