import type { DataObject } from "../base/data.js";
import type { SeverityOptions } from "./finding.js";

/** What the edges tell every review of a run. Plain data, so it can cross threads. */
export interface ReviewSettings extends SeverityOptions {
  /** For an Application that names none. */
  readonly namespace?: string;
  /** Such as "1.36". */
  readonly kubernetesVersion?: string;
  /** Such as "1.10" or "1.10.9". Absent if the release is not known. */
  readonly kubevela?: string;
  /** The text may still go through `envsubst` or a template engine, so `${TAG}` need not be the real value. */
  readonly mayHoldPlaceholders?: boolean;
  /** Fields that replace those of every template's `context`, for a test of a definition. */
  readonly context?: DataObject;
  /** An Application whose spec has not changed is judged as it will be when KubeVela next applies it. */
  readonly isReapplied?: boolean;
  /** The budget of evaluation steps. */
  readonly steps?: number;
}
