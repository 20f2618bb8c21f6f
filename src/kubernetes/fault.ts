import type { Path } from "../base/data.js";

export type FaultClass = "invalid" | "immutable" | "unknown-field" | "not-served" | "not-checked";

/** One reason why the API server would not take an object, or a change to it, as it stands. */
export interface Fault {
  readonly class: FaultClass;
  /** Where in the object. It may name a field that is absent. */
  readonly path: Path;
  /** Says what is wrong at `path`, without repeating the path. It never holds a Secret's data. */
  readonly message: string;
  readonly help?: string;
  /** The other places that the rule read, any of which may be the one to change. */
  readonly related?: readonly Path[];
  /** The last key of `path` is at fault, and not the value under it. */
  readonly inKey?: boolean;
  /** More fields or items could mend it, so it is no fault in a fragment of a live object. */
  readonly absent?: boolean;
  /** Why the API server may take it all the same, as a clause such as "unless the cluster turns on a feature gate". */
  readonly doubt?: string;
  /** Another version of Kubernetes would take it. */
  readonly versioned?: boolean;
}
