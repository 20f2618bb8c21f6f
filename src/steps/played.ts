// What one call comes to.
import type { Data, DataObject, Path, Unknown } from "../base/data.js";
import type { CallFault } from "./arguments.js";

export interface AppliedObject {
  /** Where the template holds it. */
  readonly path: Path;
  readonly cluster: string | Unknown;
  readonly object: DataObject;
  /** It is a fragment that is patched onto a live object. */
  readonly isPatch?: boolean;
}

/** Why a step ends at a call. `fail` and `wait` are the template's own wish. */
export interface Stop {
  readonly cause: "fault" | "fail" | "wait" | "break";
  readonly fault: CallFault;
}

export interface Played {
  /** Absent if they cannot be read. */
  readonly args?: Data;
  readonly stop?: Stop;
  readonly applied?: readonly AppliedObject[];
  /** What is known of the results, beyond their types. */
  readonly known?: () => DataObject;
}

export function failing(fault: CallFault): Played {
  return { stop: { cause: "fault", fault } };
}
