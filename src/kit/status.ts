// Tests and ready-made blocks for `health` and `message`.
import { at, filter } from "./collections.js";
import { orElse } from "./conditionals.js";
import { and, eq, ge, gt, len, str } from "./operators.js";
import type { Operand, OptionalRef, Ref, Reference, Untyped } from "./types.js";

interface Condition {
  type: string;
  status: string;
  reason?: string;
  message?: string;
}

function conditionsOf(object: Untyped): Reference<Condition[]> {
  return orElse(object.status.conditions, []);
}

/** The entry of this type in `status.conditions`. */
export function condition(object: Untyped, type: Operand<string>): OptionalRef<Condition> {
  return at(
    filter(conditionsOf(object), (each) => eq(each.type, type)),
    0,
  );
}

/** Whether `status.conditions` has an entry of this type and status. */
export function hasCondition(
  object: Untyped,
  type: Operand<string>,
  status: "True" | "False" | "Unknown" = "True",
): Ref<boolean> {
  return gt(len(filter(conditionsOf(object), (each) => and(eq(each.type, type), eq(each.status, status)))), 0);
}

interface Preset {
  health(scope: { readonly output: Untyped }): Ref<boolean>;
  message(scope: { readonly output: Untyped }): Ref<string>;
}

const count = (output: Untyped, name: string): Ref<number> => orElse(output.status[name], 0);

/** Healthy once the controller has seen the newest spec, and each of these counts is what is wanted. */
function rollout(wanted: (output: Untyped) => Ref<number>, ready: string, ...others: string[]): Preset {
  return {
    health: ({ output }) =>
      and(
        ge(count(output, "observedGeneration"), orElse(output.metadata.generation, 0)),
        ...[ready, ...others].map((name) => eq(count(output, name), wanted(output))),
      ),
    message: ({ output }) => str`${count(output, ready)} of ${wanted(output)} ready`,
  };
}

const replicas = (output: Untyped): Ref<number> => orElse(output.spec.replicas, 1);

/** `health` and `message` for Kubernetes' workloads, to spread into a component. */
export const presets: Readonly<Record<"deployment" | "statefulSet" | "daemonSet" | "job" | "cronJob", Preset>> = {
  deployment: rollout(replicas, "readyReplicas", "updatedReplicas", "replicas"),
  statefulSet: rollout(replicas, "readyReplicas", "updatedReplicas"),
  daemonSet: rollout((output) => count(output, "desiredNumberScheduled"), "numberReady", "updatedNumberScheduled"),
  job: {
    health: ({ output }) => hasCondition(output, "Complete"),
    message: ({ output }) =>
      str`${count(output, "active")} active, ${count(output, "succeeded")} succeeded, ${count(output, "failed")} failed`,
  },
  // A CronJob that has yet to run must not hold the workflow until it does.
  cronJob: {
    health: () => and(),
    message: ({ output }) => str`last scheduled: ${orElse(output.status.lastScheduleTime, "never")}`,
  },
};
