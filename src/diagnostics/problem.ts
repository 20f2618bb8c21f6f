import type { Path } from "../base/data.js";
import type { RuleCode } from "./rules/index.js";

/** Names a Kubernetes object. A definition without a namespace is a system one. */
export interface ObjectRef {
  readonly kind: string;
  readonly name: string;
  readonly namespace?: string;
}

/** Where something was written: a path in the object under review, or in `object` (an external Policy or Workflow). */
export interface Place {
  readonly path: Path;
  readonly object?: ObjectRef;
  /** Points at the key and not at its value, as for a misspelt name. */
  readonly atKey?: boolean;
  /** What is written there goes into a Secret, so no report shows the line. */
  readonly isSecret?: boolean;
}

export type { RuleCode };

/** What a check found, before it has a severity or a line. */
export interface Problem {
  readonly rule: RuleCode;
  readonly place: Place;
  readonly message: string;
  readonly help?: string;
  /** The path as shown, where the contract fixes another form than `formatPath` gives. */
  readonly pathText?: string;
  /** The component, trait, policy or step `type` concerned, for severities that are set per type. */
  readonly type?: string;
  /** What is live, or what runs, may differ from what was judged. So it is a warning where its rule is an error. */
  readonly isDoubtful?: boolean;
}
