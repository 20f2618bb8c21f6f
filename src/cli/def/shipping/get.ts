import type { DataObject } from "../../../base/data.js";
import { cueFormOf, isAuthoredKey, metadataMap } from "../../../oam/cue-form.js";
import { printableLines } from "../../../report/terminal.js";
import { toYaml } from "../../../report/yaml.js";
import { refOf } from "../../../sources/cluster/kinds.js";
import { EXIT, print, tell } from "../../output.js";
import { Cluster, type ClusterOptions } from "./cluster.js";

/** A file that applies back as unchanged: in the `.cue` form if the definition has one, else as YAML. */
export function fileOf(resource: DataObject): { text: string; extension: ".cue" | ".yaml" } {
  const cue = cueFormOf(resource);
  // YAML can escape a control character anywhere, and CUE cannot.
  if (cue !== undefined && printableLines(cue) === cue) return { text: cue, extension: ".cue" };
  const metadata: DataObject = { name: refOf(resource).name };
  for (const field of ["labels", "annotations"] as const) {
    const entries = metadataMap(resource, field).filter(([key]) => isAuthoredKey(key));
    if (entries.length > 0) metadata[field] = Object.fromEntries(entries);
  }
  const { apiVersion, kind, spec } = resource;
  return { text: toYaml({ apiVersion, kind, metadata, spec }), extension: ".yaml" };
}

export async function run(name: string, options: ClusterOptions): Promise<number> {
  const cluster = await Cluster.connect(options);
  const { text, extension } = fileOf(await cluster.find(name));
  if (extension === ".yaml") tell("note", `${name} cannot be written as a .cue file, so this is YAML`);
  print(text);
  return EXIT.passed;
}
