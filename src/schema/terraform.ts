// The `variable` blocks of a Terraform configuration that is written into its definition.
import { type Data, setOwn } from "../base/data.js";
import type { Schema, SchemaType } from "./schema.js";

const TOKEN =
  /<<-?(\w+)\n[\s\S]*?\n[ \t]*\1\b|"(?:[^"\\\n]|\\.)*"|(?:#|\/\/).*|\/\*[\s\S]*?(?:\*\/|$)|[\w.-]+|[^ \t\r]/g;

const TYPES: Readonly<Record<string, SchemaType>> = {
  string: "string",
  number: "number",
  bool: "boolean",
  list: "array",
  set: "array",
  tuple: "array",
  map: "object",
  object: "object",
};

/** By variable, the tokens of each of its arguments. */
function readVariables(configuration: string): Map<string, Map<string, string[]>> {
  const variables = new Map<string, Map<string, string[]>>();
  const tokens = (configuration.match(TOKEN) ?? []).filter((token) => !/^(#|\/[/*])/.test(token));
  let variable: Map<string, string[]> | undefined;
  let argument: string[] | undefined;
  let depth = 0;
  for (const [index, token] of tokens.entries()) {
    if (/^[)\]}]$/.test(token)) depth--;
    if (depth === 0 || (depth === 1 && token === "\n")) argument = undefined;
    argument?.push(token);
    if (depth === 0 && token === "{") {
      variable = tokens[index - 2] === "variable" ? new Map() : undefined;
      if (variable) variables.set(tokens[index - 1].replaceAll('"', ""), variable);
    } else if (depth === 1 && token === "=" && argument === undefined) {
      argument = [];
      variable?.set(tokens[index - 1], argument);
    }
    if (/^[([{]$/.test(token)) depth++;
  }
  return variables;
}

function asData(tokens: readonly string[] | undefined): Data | undefined {
  try {
    return JSON.parse(tokens?.join("") ?? "");
  } catch {
    return undefined;
  }
}

export function schemaOfTerraform(configuration: string): Schema {
  const properties: Record<string, Schema> = {};
  const required: string[] = [];
  for (const [name, given] of readVariables(configuration)) {
    const [description, fallback] = [asData(given.get("description")), given.get("default")];
    const type = Object.entries(TYPES).find(([word]) => word === given.get("type")?.[0])?.[1];
    const property: Schema = {
      title: name,
      description: typeof description === "string" ? description : undefined,
      type,
    };
    if (fallback === undefined) required.push(name);
    else if (asData(fallback) === undefined) property["x-default"] = fallback.join(" ").replace(/\s+/g, " ");
    else property.default = asData(fallback);
    setOwn(properties, name, property);
  }
  return { type: "object", properties, ...(required.length > 0 && { required }) };
}
