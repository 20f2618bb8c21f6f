// A Terraform module's variables are known only through the schema that KubeVela derives from it.
import type { Ajv, ValidateFunction } from "ajv";
import { type DataObject, dataAt, isDataObject, UNKNOWN_REST, Unknown } from "../../base/data.js";
import { lazyModule } from "../../base/lazy.js";
import { didYouMean } from "../../base/nearest.js";
import type { Problem } from "../../diagnostics/problem.js";
import { textAt } from "../../oam/definition.js";
import type { Use } from "../../plan/delivery.js";
import { TERRAFORM_SETTINGS } from "../../render/terraform.js";
import { missingProblem, problemOf } from "../subject.js";

const ajvModule = lazyModule<{ Ajv: typeof Ajv }>("ajv");
const validators = new WeakMap<DataObject, ValidateFunction>();

/** Terraform converts between types, so of a schema only what it requires can be held against a value. */
function requirementsOf(schema: DataObject): object {
  const required = Array.isArray(schema.required) ? schema.required.filter((name) => typeof name === "string") : [];
  return { type: "object", required: [...new Set(required)] };
}

function missingVariables(schema: DataObject, properties: DataObject): string[] {
  let validate = validators.get(schema);
  if (!validate) {
    validate = new (ajvModule().Ajv)({ allErrors: true, strict: false, ownProperties: true }).compile(
      requirementsOf(schema),
    );
    validators.set(schema, validate);
  }
  if (properties[UNKNOWN_REST] instanceof Unknown || validate(properties)) return [];
  return (validate.errors ?? []).map(({ params }) => String(params.missingProperty));
}

export function checkVariables(use: Use, schema: DataObject | undefined): Problem[] {
  if (!schema) {
    const help = `give its schema ConfigMap, component-schema-${use.type}, beside the definitions`;
    return [problemOf(use, "not-checked", use.place, "the variables of its Terraform module were not checked", help)];
  }
  const { properties = {} } = use;
  const declared = isDataObject(schema.properties) ? Object.keys(schema.properties) : [];
  const problems = Object.keys(properties)
    .filter((key) => !declared.includes(key) && !TERRAFORM_SETTINGS.includes(key) && key !== UNKNOWN_REST)
    .map((key) => {
      const place = { ...use.originOf([key]), atKey: true };
      return problemOf(
        use,
        "unknown-parameter",
        place,
        `\`${use.type}\` has no variable \`${key}\``,
        didYouMean(key, declared),
      );
    });
  const missing = missingVariables(schema, properties).map((name) => {
    const variable = dataAt(schema, ["properties", name]);
    const words = [textAt(variable, "type") ?? "a value", textAt(variable, "description")];
    return { path: [name], describe: () => words.filter(Boolean).join(": ") };
  });
  return missing.length > 0 ? [...problems, missingProblem(use, missing)] : problems;
}
