// PodDisruptionBudget.
import { pathSegment } from "../formats/names.js";
import { labelSelector } from "./metadata.js";
import { shareOfPods } from "./rollout.js";
import { atMostOne, type KindRules, oneOf, struct } from "./rule.js";

export const disruptionBudget: KindRules = {
  name: pathSegment,
  takesAnyFinalizer: true,
  check: struct({
    spec: struct(
      {
        minAvailable: shareOfPods,
        maxUnavailable: shareOfPods,
        selector: labelSelector,
        unhealthyPodEvictionPolicy: oneOf("IfHealthyBudget", "AlwaysAllow"),
      },
      atMostOne("minAvailable", "maxUnavailable"),
    ),
  }),
};
