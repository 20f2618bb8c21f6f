import { type DataObject, formatPath, isDataObject, Unknown } from "../base/data.js";
import type { Application } from "../oam/application.js";
import { isRun } from "../oam/workflow-run.js";
import type { Use } from "../plan/delivery.js";
import { Maker, type RenderedObject, textMap } from "../render/objects.js";
import type { AppliedObject } from "./played.js";

/** The provider labels what it applies with the Application or WorkflowRun that it belongs to. */
function labelled(object: DataObject, application: Application): DataObject {
  const { metadata } = object;
  if (!isDataObject(metadata) || metadata.labels instanceof Unknown) return object;
  const group = isRun(application) ? "workflowrun.oam.dev" : "app.oam.dev";
  const owner = { [`${group}/name`]: application.name, [`${group}/namespace`]: application.namespace };
  return { ...object, metadata: { ...metadata, labels: { ...textMap(metadata.labels), ...owner } } };
}

/** An object as a step sends it to a cluster. */
export function stepObject(
  application: Application,
  step: Use,
  { path, cluster, object, isPatch }: AppliedObject,
  isCertain: boolean,
): RenderedObject {
  const maker = new Maker(step, formatPath(path), undefined, { isCertain, isPatch, isTracked: !isRun(application) });
  return { step: step.name, cluster, object: labelled(object, application), maker };
}
