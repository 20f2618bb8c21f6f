import { type Data, type DataObject, isDataObject, setOwn } from "../base/data.js";
import { LimitError, MAX_NESTING } from "../base/limits.js";
import { type ShapeFault, shapeFaults } from "../base/shape.js";
import { validate } from "./application.schema.js";

/** The annotation in which `kubectl apply` keeps the manifest that it last wrote. */
export const LAST_APPLIED = "kubectl.kubernetes.io/last-applied-configuration";

export type Input = { from: string; parameterKey?: string };
export type Output = { name: string; valueFrom: string };
export type Trait = { type: string; properties?: DataObject };
export type Policy = { name?: string; type: string; properties?: DataObject };

export type Component = {
  name: string;
  type: string;
  properties?: DataObject;
  traits?: Trait[];
  dependsOn?: string[];
  inputs?: Input[];
  outputs?: Output[];
  externalRevision?: string;
  scopes?: Record<string, string>;
};

export type WorkflowStep = {
  name?: string;
  type: string;
  properties?: DataObject;
  dependsOn?: string[];
  inputs?: Input[];
  outputs?: Output[];
  if?: string;
  timeout?: string;
  mode?: string;
  subSteps?: WorkflowStep[];
};

export type Workflow = { ref?: string; mode?: { steps?: string; subSteps?: string }; steps?: WorkflowStep[] };

/** An Application that fits its envelope. Its `spec` is as written, less the nulls outside `properties`. */
export interface Application {
  readonly name: string;
  readonly namespace: string;
  readonly labels: Record<string, string>;
  readonly annotations: Record<string, string>;
  readonly spec: { components: Component[]; policies?: Policy[]; workflow?: Workflow };
}

/** Values in one object, aliases expanded. Kubernetes stores no object above 3 MiB, and a value takes two bytes. */
const MAX_VALUES = 2_000_000;

/** Throws if `data` is too deep or too large for later stages, which recurse, to walk it. */
export function checkSize(data: unknown): void {
  let left = MAX_VALUES;
  const visit = (value: unknown, depth: number): void => {
    if (left-- < 0) throw new LimitError(`the object holds more than ${MAX_VALUES} values`);
    if (typeof value !== "object" || value === null) return;
    if (depth > MAX_NESTING) throw new LimitError(`the object is nested more than ${MAX_NESTING} levels deep`);
    if (Array.isArray(value)) for (const item of value) visit(item, depth + 1);
    else for (const key in value) visit((value as DataObject)[key], depth + 1);
  };
  visit(data, 1);
}

const KEPT_WHOLE = new Set(["properties", "status", "managedFields"]);

/** Drops null fields as the API server does, copying only what holds one. */
export function withoutNulls(data: Data): Data {
  if (Array.isArray(data)) {
    const items = data.map(withoutNulls);
    return items.every((item, index) => item === data[index]) ? data : items;
  }
  if (!isDataObject(data)) return data;
  let result = data;
  for (const key of Object.keys(data)) {
    const value = data[key] ?? null;
    const pruned = KEPT_WHOLE.has(key) ? value : withoutNulls(value);
    if (pruned === value && value !== null) continue;
    if (result === data) result = { ...data };
    if (value === null) delete result[key];
    else setOwn(result, key, pruned);
  }
  return result;
}

const BELONGS_UNDER: Readonly<Record<string, string>> = {
  traits: "a component",
  components: "`spec`",
  policies: "`spec`",
  workflow: "`spec`",
  steps: "`spec.workflow`",
  subSteps: "a top-level `step-group` step",
};

/** An unknown field is often a known one at the wrong indentation. */
function withIndentationHelp(fault: ShapeFault): ShapeFault {
  if (!fault.isUnknownField || fault.help?.startsWith("did you mean")) return fault;
  const key = String(fault.path.at(-1));
  if (Object.hasOwn(BELONGS_UNDER, key)) {
    return { ...fault, help: `\`${key}\` belongs under ${BELONGS_UNDER[key]}; check the indentation` };
  }
  const hasProperties = typeof fault.path.at(-2) === "number" && !/puts$/.test(String(fault.path.at(-3)));
  return hasProperties ? { ...fault, help: `a parameter belongs under \`properties\`; ${fault.help}` } : fault;
}

function text(value: Data | undefined): string {
  return typeof value === "string" ? value : "";
}

/**
 * Checks the envelope. There is still an `application` if the only faults are unknown fields.
 * @param namespace For an Application that names none.
 * @throws LimitError
 */
export function readApplication(
  object: unknown,
  namespace: string = "default",
): { application: Application | undefined; faults: ShapeFault[] } {
  checkSize(object);
  const pruned = withoutNulls(object as Data);
  const errors = validate(pruned) ? [] : (validate.errors ?? []);
  const faults = shapeFaults(errors, pruned).map(withIndentationHelp);
  if (errors.some(({ keyword }) => keyword !== "additionalProperties")) return { application: undefined, faults };
  const { metadata = {}, spec = { components: [] } } = pruned as { metadata?: DataObject; spec?: Application["spec"] };
  const application: Application = {
    name: text(metadata.name) || text(metadata.generateName),
    namespace: text(metadata.namespace) || namespace,
    labels: (metadata.labels ?? {}) as Record<string, string>,
    annotations: (metadata.annotations ?? {}) as Record<string, string>,
    spec,
  };
  return { application, faults };
}

/** Checks a Workflow object, whose `mode` and `steps` have the shape that they have in an Application. */
export function readWorkflow(resource: DataObject): { workflow: Workflow | undefined; faults: ShapeFault[] } {
  const spec = { components: [], workflow: { mode: resource.mode, steps: resource.steps } };
  const { application, faults } = readApplication({ apiVersion: "core.oam.dev/v1beta1", kind: "Application", spec });
  return {
    workflow: application?.spec.workflow,
    faults: faults.map((fault) => ({ ...fault, path: fault.path.slice(2) })),
  };
}
