// The entry of a worker thread. Each export is a task that ./pool.ts can ask for.
import type { DataObject } from "../base/data.js";
import type { Catalog } from "../oam/catalog.js";
import { type Examination, type ExaminationOptions, examine } from "./examination.js";
import { findBroken, type Impact, type ImpactTask } from "./impact.js";
import { MalformedReview, readRequest } from "./request.js";
import { catalogOf, type Snapshot } from "./store.js";

export interface ReviewTask extends Omit<ExaminationOptions, "catalog"> {
  readonly body: Uint8Array;
  /** Objects that the API server has and the snapshot lacks. */
  readonly fetched: readonly DataObject[];
}

export type WithSnapshot<Task> = Task & { readonly snapshot: Snapshot };

/** An error loses its class between threads. */
export type ReviewResult = Examination | { readonly malformed: string };

let held: { version: number; catalog: Catalog } | undefined;

function catalogFor(snapshot: Snapshot): Catalog {
  if (held?.version !== snapshot.version) held = { version: snapshot.version, catalog: catalogOf(snapshot) };
  return held.catalog;
}

export function review({ snapshot, body, fetched, ...options }: WithSnapshot<ReviewTask>): ReviewResult {
  try {
    const request = readRequest(Buffer.from(body.buffer, body.byteOffset, body.byteLength).toString());
    return examine(request, { ...options, catalog: catalogFor(snapshot).with(fetched) });
  } catch (error) {
    if (error instanceof MalformedReview) return { malformed: error.message };
    throw error;
  }
}

export function impact(task: WithSnapshot<ImpactTask>): Impact {
  return findBroken(task, catalogFor(task.snapshot));
}

export default review;
