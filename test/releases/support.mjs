import { createValidator } from "../../dist/index.js";
import { applicationOf, componentDefinition } from "../cue/support.mjs";

export const RELEASES = ["1.10", "1.11"];

/** A template whose ConfigMap holds the field `v` of `source`, as JSON. */
export const showing = (source) =>
  `import "encoding/json"\n${source}\noutput: {apiVersion: "v1", kind: "ConfigMap", data: value: json.Marshal(v)}\n`;

export const errorsIn = (findings) => findings.filter(({ severity }) => severity === "error");

/** The dry run of the one Application among these objects, which bring their own definitions. */
export async function dryRun(objects, options) {
  const [{ findings, objects: rendered }] = (await createValidator(options)).dryRun(objects);
  return { findings, errors: errorsIn(findings), value: rendered[0]?.object.data?.value };
}

/** The dry run of an Application with one component of this template. */
export const render = (template, options, properties) =>
  dryRun([componentDefinition(template), applicationOf(properties)], options);
