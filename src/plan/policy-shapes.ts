import type { DataObject } from "../base/data.js";
import type { Place } from "../diagnostics/problem.js";
import { LABELS, type Shape, STRINGS } from "./go-shape.js";

type Labels = Record<string, string>;

export interface TraitPatch {
  readonly type?: string;
  readonly properties?: DataObject;
  readonly disable?: boolean;
}

export interface ComponentPatch {
  readonly name?: string;
  readonly type?: string;
  readonly properties?: DataObject;
  readonly traits?: readonly TraitPatch[];
}

export interface OverrideSpec {
  readonly components?: readonly ComponentPatch[];
  readonly selector?: readonly string[];
}

export interface TopologySpec {
  readonly clusters?: readonly string[];
  readonly clusterLabelSelector?: Labels;
  readonly clusterSelector?: Labels;
  readonly namespace?: string;
}

export interface ReplicationSpec {
  readonly keys?: readonly string[];
  readonly selector?: readonly string[];
}

export interface EnvironmentSpec {
  readonly name?: string;
  readonly placement?: Partial<Record<"clusterSelector" | "namespaceSelector", { name?: string; labels?: Labels }>>;
  readonly selector?: { readonly components?: readonly string[] };
  readonly patch?: { readonly components?: readonly ComponentPatch[] };
}

export interface EnvBindingSpec {
  readonly envs?: readonly EnvironmentSpec[];
}

/** Picks objects. Each list that is given must hold the object's value. */
export type ObjectSelector = Readonly<Partial<Record<keyof typeof SELECTOR_FIELDS, readonly string[]>>>;

interface Rules<Rule = unknown> {
  readonly rules?: readonly ({ readonly selector?: ObjectSelector } & Rule)[];
}

/** The properties of each built-in policy. A string that KubeVela makes nothing of is kept as it was written. */
interface BuiltInSpecs {
  override: OverrideSpec;
  topology: TopologySpec;
  replication: ReplicationSpec;
  "env-binding": EnvBindingSpec;
  "garbage-collect": Rules<{ readonly strategy?: string; readonly propagation?: string }> & {
    readonly applicationRevisionLimit?: number;
    readonly keepLegacyResource?: boolean;
    readonly continueOnFailure?: boolean;
    readonly order?: string;
  };
  "apply-once": Rules<{ readonly strategy?: { readonly path?: readonly string[]; readonly affect?: string } }> & {
    readonly enable?: boolean;
  };
  "resource-update": Rules<{
    readonly strategy?: { readonly op?: string; readonly recreateFields?: readonly string[] };
  }>;
  "shared-resource": Rules;
  "take-over": Rules;
  "read-only": Rules;
  debug: DataObject;
}

/** A policy that KubeVela reads in Go. `spec` holds the properties that fit, and lists keep their indexes. */
export type BuiltInPolicy = {
  [Type in keyof BuiltInSpecs]: {
    readonly name: string;
    readonly type: Type;
    /** The list item that holds its `type` and `properties`. */
    readonly item: Place;
    readonly spec: BuiltInSpecs[Type];
  };
}[keyof BuiltInSpecs];

const struct = (fields: Record<string, Shape>): Shape => ({ fields });
const listOf = (fields: Record<string, Shape>): Shape => ({ list: { fields } });

const patches = listOf({
  name: "string",
  type: "string",
  properties: "object",
  traits: listOf({ type: "string", properties: "object", disable: "boolean" }),
  externalRevision: "string",
});

const nameOrLabels = struct({ name: "string", labels: LABELS });

const SELECTOR_FIELDS = {
  componentNames: STRINGS,
  componentTypes: STRINGS,
  oamTypes: STRINGS,
  traitTypes: STRINGS,
  resourceTypes: STRINGS,
  resourceNames: STRINGS,
};

const selector = struct(SELECTOR_FIELDS);

const selectingRules = struct({ rules: listOf({ selector }) });

/** The policies that KubeVela reads in Go, and so need no definition. */
export const POLICY_SHAPES: ReadonlyMap<string, Shape> = new Map(
  Object.entries({
    override: struct({ components: patches, selector: STRINGS }),
    topology: struct({
      clusters: STRINGS,
      clusterLabelSelector: LABELS,
      namespace: "string",
      allowEmpty: "boolean",
      clusterSelector: LABELS,
    }),
    replication: struct({ keys: STRINGS, selector: STRINGS }),
    "env-binding": struct({
      envs: listOf({
        name: "string",
        placement: struct({ clusterSelector: nameOrLabels, namespaceSelector: nameOrLabels }),
        selector: struct({ components: STRINGS }),
        patch: struct({ components: patches }),
      }),
    }),
    "garbage-collect": struct({
      applicationRevisionLimit: "integer",
      keepLegacyResource: "boolean",
      continueOnFailure: "boolean",
      order: { oneOf: ["dependency"] },
      rules: listOf({
        selector,
        strategy: { oneOf: ["never", "onAppDelete", "onAppUpdate"] },
        propagation: { oneOf: ["orphan", "cascading"] },
      }),
    }),
    "apply-once": struct({
      enable: "boolean",
      rules: listOf({
        selector,
        strategy: struct({ path: STRINGS, affect: { oneOf: ["onUpdate", "onStateKeep", "always"] } }),
      }),
    }),
    "resource-update": struct({
      rules: listOf({ selector, strategy: struct({ op: { oneOf: ["patch", "replace"] }, recreateFields: STRINGS }) }),
    }),
    "shared-resource": selectingRules,
    "take-over": selectingRules,
    "read-only": selectingRules,
    debug: "object",
  } satisfies Record<keyof BuiltInSpecs, Shape>),
);
