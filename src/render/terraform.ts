import { type Data, type DataObject, dataAt, isDataObject, type Unknown } from "../base/data.js";
import type { Definition } from "../oam/definition.js";

/** Properties that set up the Configuration, and are no variables of the module. */
export const TERRAFORM_SETTINGS: readonly string[] = [
  "writeConnectionSecretToRef",
  "customRegion",
  "providerRef",
  "forceDelete",
  "gitCredentialsSecretReference",
];

/** The object that KubeVela makes of a Terraform component. */
export function terraformConfiguration(
  definition: Definition,
  properties: DataObject,
  namespace: string | Unknown,
): Data {
  const module = dataAt(definition.spec, ["schematic", "terraform"]);
  const { type = "hcl", configuration = "", path, ...defaults } = isDataObject(module) ? module : {};
  const spec: DataObject =
    type === "remote" ? { remote: configuration, ...(path ? { path } : {}) } : { hcl: configuration };
  for (const key of TERRAFORM_SETTINGS) {
    const value = properties[key] ?? defaults[key];
    if (value !== undefined) spec[key] = value;
  }
  const secret = spec.writeConnectionSecretToRef;
  if (isDataObject(secret) && !secret.namespace) spec.writeConnectionSecretToRef = { ...secret, namespace };
  spec.variable = Object.fromEntries(Object.entries(properties).filter(([key]) => !TERRAFORM_SETTINGS.includes(key)));
  const annotations = dataAt(definition.resource, ["metadata", "annotations"]) ?? {};
  return { apiVersion: "terraform.core.oam.dev/v1beta2", kind: "Configuration", metadata: { annotations }, spec };
}
