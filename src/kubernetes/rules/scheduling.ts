// PriorityClass and RuntimeClass, which a pod names to be scheduled and run in a certain way.
import { frozen } from "../changes.js";
import type { Field } from "../field.js";
import { dnsLabel } from "../formats/names.js";
import { preemptionPolicy } from "./core/pod-spec.js";
import { overhead } from "./core/resources.js";
import { toleration, tolerationIdentity } from "./core/scheduling.js";
import { labels } from "./metadata.js";
import { all, between, each, type KindRules, refuseRepeats, required, struct } from "./rule.js";

const SYSTEM_CLASSES = ["system-node-critical", "system-cluster-critical"];

function staysBelowSystem(priorityClass: Field): void {
  const name = priorityClass.at("metadata", "name");
  if (SYSTEM_CLASSES.includes(name.text)) return;
  if (name.text.startsWith("system-")) name.refuse("names that start with `system-` are reserved for Kubernetes");
  between(-(2 ** 31), 1_000_000_000)(priorityClass.at("value"));
}

export const priorityClass: KindRules = {
  check: struct({ preemptionPolicy }, staysBelowSystem),
  checkChange: frozen("value", "preemptionPolicy"),
};

export const runtimeClass: KindRules = {
  takesAnyFinalizer: true,
  check: struct(
    {
      handler: dnsLabel,
      overhead: struct({ podFixed: overhead }),
      scheduling: struct({
        nodeSelector: labels,
        tolerations: all(each(toleration), (list) => refuseRepeats(list.parts, tolerationIdentity)),
      }),
    },
    required("handler"),
  ),
  checkChange: frozen("handler"),
};
