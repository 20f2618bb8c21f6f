// The fields of `context` that only a step has.
import { Unknown } from "../base/data.js";
import { lazyModule } from "../base/lazy.js";
import type { Application } from "../oam/application.js";
import { isRun } from "../oam/workflow-run.js";
import type { ContextFields } from "../render/context.js";
import type { Surroundings } from "./effects.js";

const crypto = lazyModule<typeof import("node:crypto")>("node:crypto");

const ID_LENGTH = 10;
const seeds = new WeakMap<Application, Buffer>();

function seedOf({ application, catalog }: Surroundings): Buffer {
  let seed = seeds.get(application);
  if (!seed) {
    const ref = application.spec.workflow?.ref;
    const text = JSON.stringify([application, ref && catalog.external("Workflow", ref, application.namespace)]);
    seed = crypto().createHash("sha256").update(text).digest();
    seeds.set(application, seed);
  }
  return seed;
}

/**
 * KubeVela draws ten letters and digits for each run of a step, and templates put them into names. Any ten serve to
 * check those names. Ours differ between steps and between versions of an Application, as the real ones do.
 */
function sessionId(surroundings: Surroundings, stepName: string): string {
  const bytes = crypto().createHash("sha256").update(seedOf(surroundings)).update(stepName).digest();
  return String.fromCharCode(...bytes.subarray(0, ID_LENGTH).map((byte) => "a".charCodeAt(0) + (byte % 26)));
}

/** For a template, and not for an `if`: asking the release costs a second review, and both skip the step. */
export function labelFields({ application, target }: Surroundings): ContextFields {
  const isBare = (): boolean => Object.keys(application.labels).length === 0 && !isRun(application);
  return { appLabels: () => (isBare() && target.has("nullLabelsForSteps") ? null : undefined) };
}

/** @param groupName Absent for a step that is in no group. */
export function stepFields(surroundings: Surroundings, stepName: string, groupName?: string | Unknown): ContextFields {
  return {
    name: () => surroundings.application.name,
    components: () => (isRun(surroundings.application) ? undefined : null),
    stepName: () => stepName,
    stepGroupName: () => groupName,
    stepSessionID: () => sessionId(surroundings, stepName),
    spanID: () => new Unknown("context.spanID", true, "string"),
  };
}
