// A WorkflowRun is read as an Application that has a workflow and nothing else, so that every step check serves both.
import { type Data, type DataObject, dataAt, isDataObject, type Path } from "../base/data.js";
import { type ShapeFault, shapeFaults } from "../base/shape.js";
import { type Application, checkSize, readApplication, withoutNulls } from "./application.js";
import { validate } from "./workflow-run.schema.js";

export interface WorkflowRun extends Application {
  /** What `spec.context` adds to the `context` of every step. */
  readonly runContext: DataObject;
}

export function isWorkflowRun(object: unknown): boolean {
  if (!isDataObject(object) || object.kind !== "WorkflowRun") return false;
  return typeof object.apiVersion === "string" && object.apiVersion.startsWith("core.oam.dev/");
}

export function isRun(application: Application): application is WorkflowRun {
  return "runContext" in application;
}

/** The fields of `context` that a run shares with an Application. */
export const RUN_CONTEXT = ["name", "namespace", "workflowName", "publishVersion"];

/** All the fields that `context` can have in the steps of a run. */
export function runContextFields({ runContext }: WorkflowRun): string[] {
  return [...RUN_CONTEXT, "stepName", "stepGroupName", "stepSessionID", "spanID", ...Object.keys(runContext)];
}

const FIELDS_IN_RUN: Readonly<Record<string, Path>> = {
  steps: ["workflowSpec", "steps"],
  mode: ["mode"],
  ref: ["workflowRef"],
};

/** Where a WorkflowRun has what an Application has at `path`. */
export function pathInRun(path: Path): Path {
  if (path[0] !== "spec" || path[1] !== "workflow" || path.length === 2) return path;
  return ["spec", ...FIELDS_IN_RUN[path[2]], ...path.slice(3)];
}

/** Someone who is used to Applications writes the steps where an Application has them. */
function withPlacementHelp(fault: ShapeFault): ShapeFault {
  const isMisplaced = fault.path.length === 2 && (fault.path[1] === "workflow" || fault.path[1] === "steps");
  return isMisplaced ? { ...fault, help: "a WorkflowRun has its steps under `spec.workflowSpec.steps`" } : fault;
}

/**
 * As `readApplication`. Paths below `spec.workflow` in the result are an Application's, which `pathInRun` translates.
 * @throws LimitError
 */
export function readWorkflowRun(
  object: unknown,
  namespace?: string,
): { application: WorkflowRun | undefined; faults: ShapeFault[] } {
  checkSize(object);
  const pruned = withoutNulls(object as Data) as DataObject;
  const errors = validate(pruned) ? [] : (validate.errors ?? []);
  const own = shapeFaults(errors, pruned).map(withPlacementHelp);
  if (errors.some(({ keyword }) => keyword !== "additionalProperties")) return { application: undefined, faults: own };
  const { mode, workflowRef, workflowSpec } = pruned.spec as DataObject;
  if (!workflowSpec && !workflowRef && own.length === 0) {
    const help = "write them under `workflowSpec.steps`, or name a Workflow in `workflowRef`";
    own.push({ path: ["spec"], message: "the WorkflowRun has no steps", help });
  }
  // The controller ignores `workflowRef` beside `workflowSpec`.
  const workflow = { mode, ...(workflowSpec ? { steps: dataAt(workflowSpec, ["steps"]) } : { ref: workflowRef }) };
  const { application, faults } = readApplication(
    { ...pruned, apiVersion: "core.oam.dev/v1beta1", kind: "Application", spec: { components: [], workflow } },
    namespace,
  );
  const runContext = (dataAt(object as Data, ["spec", "context"]) ?? {}) as DataObject;
  return { application: application && { ...application, runContext }, faults: [...own, ...faults] };
}
