// Deployment, ReplicaSet, DaemonSet and StatefulSet.
import { checkFrozen, frozen } from "../changes.js";
import type { Field, Rule } from "../field.js";
import { dnsLabel } from "../formats/names.js";
import { claimSpec } from "./core/claims.js";
import { podTemplate, runsForever, templateMetadata, templateSpec } from "./core/pod-spec.js";
import { checkSelects, labelSelector } from "./metadata.js";
import { countOrPercent, isNone, shareOfPods } from "./rollout.js";
import { all, doubted, each, type KindRules, notNegative, oneOf, required, since, struct } from "./rule.js";

function selectsOwnPods(selector: Field): void {
  const labels = selector.parent.at("template", "metadata", "labels");
  checkSelects(selector, (key) => labels.at(key));
  if (selector.at("matchLabels").isSet || selector.at("matchExpressions").isSet) return;
  selector.refuse("the selector cannot be empty", { help: "name labels of the pod template under `matchLabels`" });
}

function workload(members: Readonly<Record<string, Rule>>): Rule {
  const spec = struct(
    {
      replicas: notNegative,
      minReadySeconds: notNegative,
      selector: all(labelSelector, selectsOwnPods),
      template: all(podTemplate, runsForever),
      ...members,
    },
    required("selector"),
  );
  return struct({ spec });
}

function makesProgress(update: Field): void {
  const [unavailable, surge] = [update.at("maxUnavailable"), update.at("maxSurge")];
  if (isNone(unavailable) && isNone(surge))
    unavailable.refuse("`maxUnavailable` and `maxSurge` cannot both be 0", { related: [surge] });
}

/** @param other The strategy that takes no settings. */
function strategy(other: string, rollingUpdate: Rule): Rule {
  const onlyWhenRolling: Rule = (settings) => {
    const type = settings.parent.at("type");
    if (type.text !== other) return rollingUpdate(settings);
    const help = "remove it, or set it to `null` if the live object has it";
    settings.refuse(`\`rollingUpdate\` cannot be set when the type is \`${other}\``, { help, related: [type] });
  };
  return struct({ type: oneOf("RollingUpdate", other), rollingUpdate: onlyWhenRolling });
}

function outlastsReadiness(deadline: Field): void {
  const ready = deadline.parent.at("minReadySeconds");
  if (deadline.number > Math.max(0, ready.number)) return;
  const message = `\`progressDeadlineSeconds\`, which is ${deadline.number}, has to be above \`minReadySeconds\``;
  deadline.refuse(message, { related: [ready] });
}

const frozenSelector = frozen("spec.selector");

export const deployment: KindRules = {
  check: workload({
    strategy: strategy("Recreate", struct({ maxUnavailable: shareOfPods, maxSurge: countOrPercent }, makesProgress)),
    revisionHistoryLimit: notNegative,
    progressDeadlineSeconds: outlastsReadiness,
  }),
  checkChange: frozenSelector,
};

export const replicaSet: KindRules = { check: workload({}), checkChange: frozenSelector };

const daemonRollout = struct({ maxUnavailable: shareOfPods, maxSurge: shareOfPods }, makesProgress, (update) => {
  const [unavailable, surge] = [update.at("maxUnavailable"), update.at("maxSurge")];
  if (!isNone(surge) && !isNone(unavailable))
    surge.refuse("`maxSurge` needs `maxUnavailable: 0`", { related: [unavailable] });
});

export const daemonSet: KindRules = {
  check: workload({
    updateStrategy: struct({
      type: oneOf("RollingUpdate", "OnDelete"),
      rollingUpdate: (settings) => settings.parent.at("type").text === "RollingUpdate" && daemonRollout(settings),
    }),
    revisionHistoryLimit: notNegative,
  }),
  checkChange: frozenSelector,
};

/** An older API server stores the StatefulSet unchecked, and the controller then fails to make what it describes. */
function checkedSince(minor: number, made: string, rule: Rule): Rule {
  return since(minor, rule, doubted(`this version stores the StatefulSet, and refuses only its ${made}`, rule));
}

/** Its name becomes that of a volume. */
const claimTemplate = struct({ metadata: struct({ name: dnsLabel }, required("name")), spec: claimSpec });

const retention = oneOf("Retain", "Delete");

const CHANGEABLE = [
  "replicas",
  "template",
  "updateStrategy",
  "minReadySeconds",
  "ordinals",
  "persistentVolumeClaimRetentionPolicy",
];

function statefulSetMayChange({ key, parent }: Field): boolean {
  if (parent.parent.key === "volumeClaimTemplates") return key === "apiVersion" || key === "kind" || key === "status";
  if (parent.parent !== parent.root) return false;
  return CHANGEABLE.includes(key as string) || (key === "revisionHistoryLimit" && parent.inspection.isSince(33));
}

export const statefulSet: KindRules = {
  name: dnsLabel,
  check: workload({
    template: all(templateMetadata, checkedSince(34, "pods", templateSpec), runsForever),
    serviceName: checkedSince(33, "pods", dnsLabel),
    podManagementPolicy: oneOf("OrderedReady", "Parallel"),
    updateStrategy: strategy("OnDelete", struct({ partition: notNegative })),
    ordinals: struct({ start: notNegative }),
    persistentVolumeClaimRetentionPolicy: struct({ whenDeleted: retention, whenScaled: retention }),
    volumeClaimTemplates: checkedSince(34, "claims", each(claimTemplate)),
  }),
  checkChange: (object) =>
    checkFrozen(object.at("spec"), {
      why: "of a StatefulSet only the replicas, the pod template and the ways of updating can change",
      help: "give it a new name, or delete it first with `kubectl delete --cascade=orphan`, which keeps its pods and claims",
      mayChange: statefulSetMayChange,
    }),
};
