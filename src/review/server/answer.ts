import type { DataObject } from "../../base/data.js";

/** What an API server made of one object in a dry run. */
export interface Answer {
  /** Why it refused the object. `field` is empty where it names none. */
  readonly causes?: readonly { readonly field: string; readonly message: string }[];
  /** What the object needs and the cluster does not have now. */
  readonly lack?: { readonly what: "namespace" | "kind" | "other"; readonly message: string };
  /** Why it did not judge the object, such as a right that the user does not have. */
  readonly obstacle?: string;
  readonly warnings?: readonly string[];
  /** Present if the object exists. `owner` is the Application that its labels name, as `namespace/name`. */
  readonly live?: { readonly owner: string | undefined };
}

/** A review does no I/O. So it runs once to ask, and again when the answers are in. */
export interface DryRuns {
  /** @param isPatch The object is only a part, so what it leaves out is not removed. */
  answerFor(object: DataObject, isPatch: boolean): Answer | undefined;
}
