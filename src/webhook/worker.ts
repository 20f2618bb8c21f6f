// The entry of a worker thread. Each export is a task that ./pool.ts can ask for.
import type { Catalog } from "../oam/catalog.js";
import { type Circumstances, type Examination, examine } from "./examination.js";
import { findBroken, type Impact, type ImpactTask } from "./impact.js";
import { MalformedReview, readRequest } from "./request.js";
import { catalogOf, type Snapshot } from "./store.js";

export interface ReviewTask extends Circumstances {
  readonly body: Uint8Array;
}

export type WithSnapshot<Task> = Task & { readonly snapshot: Snapshot };

/** An error loses its class between threads. */
export type ReviewResult = Examination | { readonly malformed: string };

let held: { version: number; catalog: Catalog } | undefined;

function catalogFor(snapshot: Snapshot): Catalog {
  if (held?.version !== snapshot.version) held = { version: snapshot.version, catalog: catalogOf(snapshot) };
  return held.catalog;
}

export function review({ snapshot, body, ...circumstances }: WithSnapshot<ReviewTask>): ReviewResult {
  try {
    const request = readRequest(Buffer.from(body.buffer, body.byteOffset, body.byteLength).toString());
    return examine(request, catalogFor(snapshot), circumstances);
  } catch (error) {
    if (error instanceof MalformedReview) return { malformed: error.message };
    throw error;
  }
}

export function impact(task: WithSnapshot<ImpactTask>): Impact {
  return findBroken(task, catalogFor(task.snapshot));
}

export default review;
