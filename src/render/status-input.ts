import { type DataObject, dataAt, setOwn } from "../base/data.js";
import type { Application } from "../oam/application.js";
import { textAt } from "../oam/definition.js";
import type { Use } from "../plan/delivery.js";
import { revisionName } from "./context.js";
import type { StatusInput } from "./health.js";
import { typeLabel } from "./objects.js";

/**
 * What the status blocks of a component or trait are given: a component sees its workload and its own outputs, and a
 * trait only its own outputs. KubeVela finds them by the labels that it has put on them.
 * @param objects Those of the whole delivery.
 * @param view How an object looks in the cluster, given its name under `outputs` unless it is the workload.
 */
export function statusInputOf(
  application: Application,
  { kind, type, name, properties }: Pick<Use, "kind" | "type" | "name" | "properties">,
  objects: readonly DataObject[],
  view: (object: DataObject, output: string | undefined) => DataObject,
): StatusInput {
  const context: DataObject = { name, appName: application.name, appRevision: revisionName(application) };
  const maker = kind === "trait" ? typeLabel(type) : "AuxiliaryWorkload";
  for (const object of objects) {
    const labels = dataAt(object, ["metadata", "labels"]);
    const output = textAt(labels, "trait.oam.dev/resource");
    if (textAt(labels, "app.oam.dev/resourceType") === "WORKLOAD") {
      if (kind === "component") context.output = view(object, undefined);
    } else if (output !== undefined && textAt(labels, "trait.oam.dev/type") === maker) {
      context.outputs ??= {};
      setOwn(context.outputs as DataObject, output, view(object, output));
    }
  }
  return { context, parameter: properties };
}
