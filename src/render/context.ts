// The `context` that a template sees on a first deployment.
import { type Data, type DataObject, Unknown } from "../base/data.js";
import type { Application } from "../oam/application.js";
import type { Template } from "../oam/template.js";
import { isRun, RUN_CONTEXT } from "../oam/workflow-run.js";

/** Each field is worked out only for a template that reads it. */
export type ContextFields = Readonly<Record<string, () => Data | undefined>>;

export interface Placement {
  readonly cluster: string | Unknown;
  readonly namespace: string | Unknown;
  readonly replicaKey: string;
}

export function revisionName({ name }: Application): string {
  return `${name}-v1`;
}

function clusterVersion(version: string): DataObject {
  const [major, minor = "0", patch = "0"] = version.replace(/^v/, "").split(".");
  return {
    major,
    minor: Number.parseInt(minor, 10),
    gitVersion: `v${major}.${minor}.${patch}`,
    platform: "linux/amd64",
  };
}

const COMMON: Readonly<Record<string, (application: Application, kubernetesVersion: string) => Data>> = {
  appName: ({ name }) => name,
  namespace: ({ namespace }) => namespace,
  appLabels: ({ labels }) => labels,
  appAnnotations: ({ annotations }) => annotations,
  appRevision: revisionName,
  appRevisionNum: () => 1,
  publishVersion: ({ annotations }) => annotations["app.oam.dev/publishVersion"] ?? "",
  workflowName: ({ annotations }) => annotations["app.oam.dev/workflowName"] ?? "",
  revision: () => "",
  replicaKey: () => "",
  cluster: () => "",
  clusterVersion: (_, kubernetesVersion) => clusterVersion(kubernetesVersion),
  components: ({ spec }) => spec.components as Data,
};

export interface ContextScope {
  readonly application: Application;
  readonly kubernetesVersion: string;
  /** What differs from a first deployment's dry run, for a given `context.name`. */
  readonly contextOverride?: (name: Data | undefined) => DataObject;
}

export function contextOf(
  template: Pick<Template, "readsContext">,
  { application, kubernetesVersion, contextOverride }: ContextScope,
  own: ContextFields,
): DataObject {
  const context: DataObject = {};
  const runContext = isRun(application) ? application.runContext : undefined;
  for (const field in COMMON) {
    if (runContext && !RUN_CONTEXT.includes(field)) continue;
    if (template.readsContext(field)) context[field] = COMMON[field](application, kubernetesVersion);
  }
  for (const field in own) {
    const value = template.readsContext(field) ? own[field]() : undefined;
    if (value !== undefined) context[field] = value;
  }
  if (runContext) return { ...context, ...runContext };
  return contextOverride ? { ...context, ...contextOverride(own.name?.()) } : context;
}

export function componentFields(name: string, properties: DataObject | undefined, placement: Placement): ContextFields {
  return {
    name: () => name,
    cluster: () => placement.cluster,
    namespace: () => placement.namespace,
    replicaKey: () => placement.replicaKey,
    parameter: () => properties,
  };
}

function atRunTime(field: string): [string, () => Data] {
  return [field, () => new Unknown(`context.${field}`, true)];
}

export function policyFields(name: string): ContextFields {
  return { name: () => name, artifacts: () => ({}) };
}

export function scopedPolicyFields({ name, spec }: Application, policyName: string, type: string): ContextFields {
  return {
    ...Object.fromEntries(["policyRevisionName", "policyRevision", "policyRevisionHash"].map(atRunTime)),
    name: () => name,
    policyName: () => policyName,
    policyType: () => type,
    appComponents: () => spec.components as Data,
    appWorkflow: () => spec.workflow as Data,
    appPolicies: () => spec.policies as Data,
  };
}
