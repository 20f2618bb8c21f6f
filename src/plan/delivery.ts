import type { DataObject, Path, Unknown } from "../base/data.js";
import type { Place } from "../diagnostics/problem.js";

/** A run-time value that lands in some properties. */
export interface LandedInput {
  /** Below `properties`. */
  readonly path: Path;
  /** Its `parameterKey`. */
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
  readonly inputs: readonly LandedInput[];
  /** Where the value at a path below `properties` was written; for an absent one, its nearest written parent. */
  originOf(path: Path): Place;
}

/** One component as one workflow step will apply it to one place. */
export interface Delivery {
  /** Absent for a component that no step is known to apply, which is judged as written. */
  readonly step: string | undefined;
  /** Unknown where a label selector picks the clusters. Its `reason` then tells one selector from another. */
  readonly cluster: string | Unknown;
  readonly namespace: string | Unknown;
  readonly replicaKey: string;
  readonly component: Use;
  readonly traits: readonly Use[];
  /** Not all that will supply it is known, so what it lacks is no fault. What is written in it is still judged. */
  readonly isTentative?: boolean;
}

/** What an Application will do. Deliveries of a component that nothing changed share their `Use` objects. */
export interface Plan {
  readonly deliveries: readonly Delivery[];
  /** Policies that a definition renders, not those that KubeVela reads in Go. */
  readonly policies: readonly Use[];
  /** Steps and sub-steps that a definition runs, not the four that KubeVela has built in. */
  readonly steps: readonly Use[];
}
