import type { Data, DataObject, Path, Unknown } from "../base/data.js";
import type { Place } from "../diagnostics/problem.js";
import type { Output } from "../oam/application.js";
import type { Gap } from "./gaps.js";
import type { Placement } from "./placement.js";
import type { BuiltInPolicy } from "./policy-shapes.js";
import type { PlannedWorkflow, Step } from "./workflow.js";

/** A run-time value that lands in some properties. */
export interface LandedInput {
  /** The output that it takes, perhaps followed by a path into that output. */
  readonly from: string;
  /** Below `properties`. It is empty for an input that replaces them all. */
  readonly path: Path;
  /** Its `parameterKey`. */
  readonly place: Place;
}

/** An output that a step or a component declares. */
export interface PlannedOutput extends Readonly<Output> {
  /** Its `valueFrom`. */
  readonly place: Place;
}

/** One use of a definition: a component, trait, policy or step, with the properties that it will really get. */
export interface Use {
  readonly kind: "component" | "trait" | "policy" | "workflow-step";
  /** As written, with any `@version`. */
  readonly type: string;
  /** A trait bears the name of its component. */
  readonly name: string;
  /** After overrides and inputs, where an input is an `Unknown`. Absent if nothing was written or supplied. */
  readonly properties: DataObject | undefined;
  /** The list item that holds its `type`. */
  readonly place: Place;
  /** In the order in which they land. Where two land at one path, the later input wins. */
  readonly inputs: readonly LandedInput[];
  /** Where the value at a path below `properties` was written; for an absent value, where its nearest parent was. */
  originOf(path: Path): Place;
  /** This use with values in the place of its inputs. An input for which `valueFor` has no value stays unknown. */
  withValues(valueFor: (input: LandedInput) => Data | undefined): Use;
}

/** A component with its traits. */
export interface Parts {
  readonly component: Use;
  readonly traits: readonly Use[];
}

/** The component, and then its traits. */
export function usesOf({ component, traits }: Parts): Use[] {
  return [component, ...traits];
}

/** One component as one workflow step will apply it to one place. */
export interface Delivery extends Parts {
  /** The name of `by`. */
  readonly step: string | undefined;
  /** Absent for a component that no step is known to apply, which is judged as written. */
  readonly by: Step | undefined;
  /** Unknown where a label selector picks the clusters. Its `reason` then tells one selector from another. */
  readonly cluster: string | Unknown;
  readonly namespace: string | Unknown;
  readonly replicaKey: string;
  /** The component's own outputs. A step that ignores the inputs of components ignores these too. */
  readonly outputs: readonly PlannedOutput[];
  /** A gap that may supply more, so that what it lacks is no fault. What is written in it is still judged. */
  readonly gap: Gap | undefined;
}

/** What an Application will do. Deliveries of a component that nothing changed share their `Use` objects. */
export interface Plan {
  readonly workflow: PlannedWorkflow;
  /** In the order in which their steps are written. */
  readonly deliveries: readonly Delivery[];
  /** Policies that a definition renders. */
  readonly policies: readonly Use[];
  /** The Application's own policies that KubeVela reads in Go. */
  readonly builtInPolicies: readonly BuiltInPolicy[];
  /** Steps and sub-steps that a definition runs, not the four that KubeVela has built in. */
  readonly steps: readonly Use[];
  /** What the plan cannot tell. Each gap is among the planner's findings too. */
  readonly gaps: readonly Gap[];
  /** A component of `spec.components`, before any override or input. */
  asWritten(component: string): Parts | undefined;
  /** Where the topology policies among these names deploy. A namespace is empty if the policy names none. */
  placementsOf(policies: readonly string[]): Placement[] | { missing: string };
}
