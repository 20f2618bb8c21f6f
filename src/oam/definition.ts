import type { DataObject } from "../cue/data.js";

export type DefinitionKind = "component" | "trait" | "policy" | "workflow-step" | "workload";

/** The file that a definition came from. */
export interface DefinitionOrigin {
  readonly file: string;
  /** The line of that file on which the first line of the template stands. */
  readonly templateLine?: number;
}

/** One version of one definition. It never changes, so what is compiled from it can be kept beside it. */
export interface Definition {
  readonly kind: DefinitionKind;
  readonly name: string;
  /** Absent for a system definition. */
  readonly namespace: string | undefined;
  /** The Kubernetes resource. */
  readonly resource: DataObject;
  /** Its `spec`, or an empty object. */
  readonly spec: DataObject;
  /** The CUE text, from `spec.schematic.cue.template` or else `spec.extension.template`. */
  readonly template: string | undefined;
  readonly isTerraform: boolean;
  readonly origin: DefinitionOrigin | undefined;
  /** Why its file could not be read, if so. Only the Applications that use it suffer. */
  readonly fault: string | undefined;
}
