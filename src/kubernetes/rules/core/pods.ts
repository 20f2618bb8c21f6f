// Pod, PodTemplate and ReplicationController.
import { checkFrozen, checkNotChosenLate, checkNotLost, liveOf } from "../../changes.js";
import { attempt, type Field, Index, isStruct, nameOf, type Struct, UNKNOWN } from "../../field.js";
import { dnsSubdomain } from "../../formats/names.js";
import { checkHasLabels } from "../metadata.js";
import { all, demand, forbid, type KindRules, notNegative, required, struct } from "../rule.js";
import { isDroppedRestartPolicy } from "./containers.js";
import { MIRROR_ANNOTATION, podAnnotations, podTemplate, runsForever, templateSpec } from "./pod-spec.js";
import { differsInNodesAlone, onlyNarrowsNodes, tolerationIdentity } from "./scheduling.js";
import { CONTAINER_APPARMOR, containersOf, notPadded } from "./security.js";

/** A Pod has a few defaults that a template has not. */
function fillPodDefaults(pod: Field): void {
  const spec = pod.at("spec");
  const hostNetwork = spec.at("hostNetwork");
  if (spec.at("enableServiceLinks").value === undefined) spec.set("enableServiceLinks", true);
  for (const container of containersOf(spec)) {
    const resources = container.at("resources");
    const [limits, requests] = [resources.at("limits").value, resources.at("requests").value];
    if (limits !== undefined && (requests === undefined || isStruct(requests))) {
      resources.set("requests", isStruct(limits) ? { ...limits, ...(requests as Struct) } : (requests ?? UNKNOWN));
    }
    container.at("ports").each((port) => {
      if (port.at("hostPort").isSet) return;
      port.set(
        "hostPort",
        attempt(() => (hostNetwork.isTrue ? port.at("containerPort").value : undefined), port),
      );
    });
  }
}

/** What only a Pod is refused for, since a template may leave it to a later step. */
function readyToRun(pod: Field): void {
  const spec = pod.at("spec");
  for (const container of containersOf(spec)) container.at("image").check(notPadded);
  const volumes = spec.at("volumes");
  const claimed = new Index([volumes], (volume) => volume.at("persistentVolumeClaim", "claimName").text);
  volumes.each((volume) => {
    if (volume.at("image").isSurelySet) demand(volume.at("image", "reference"));
    if (!volume.at("ephemeral").isSet) return;
    const claimName = `${pod.at("metadata", "name").text}-${nameOf(volume)}`;
    if (claimName.length > 253) dnsSubdomain(volume.at("name").holding(claimName));
    const taken = claimed.find(claimName)?.at("persistentVolumeClaim", "claimName");
    taken?.refuse("this claim is made for an ephemeral volume of the same pod", { related: [volume] });
  });
  const mirror = pod.at("metadata", "annotations", MIRROR_ANNOTATION);
  if (mirror.isSurelySet) forbid(spec.at("resourceClaims"), "in a mirror pod", mirror);
  const gates = spec.at("schedulingGates");
  if (gates.isSet && !pod.inspection.live) forbid(spec.at("nodeName"), "while the pod has scheduling gates", gates);
}

/** Whether a list has all these items. */
function covers(list: Field, items: readonly Field[], identify: (item: Field) => string): boolean {
  const index = new Index([list], identify);
  return items.every((item) => index.find(identify(item)));
}

const isAddedByAdmission = (toleration: Field): boolean =>
  ["node.kubernetes.io/not-ready", "node.kubernetes.io/unreachable"].includes(toleration.at("key").text);

/** Admission or the scheduler fills these in, so the live pod may have any value. */
const FILLED_IN = ["nodeName", "priority", "preemptionPolicy", "overhead"];

function specMayChange(next: Field, live: Field): boolean {
  const isGated = (): boolean => live.root.at("spec", "schedulingGates").isSet;
  switch (next.key) {
    case "activeDeadlineSeconds":
      return next.isSet && (!live.isSet || next.number <= live.number);
    case "terminationGracePeriodSeconds":
      return live.number < 0 && next.number === 1;
    case "tolerations":
      return covers(
        next,
        live.parts.filter((each) => !isAddedByAdmission(each)),
        tolerationIdentity,
      );
    case "schedulingGates":
      return covers(live, next.parts, nameOf);
    case "nodeSelector":
      return isGated() && live.parts.every((label) => next.at(label.key).known === label.text);
    case "affinity":
      return isGated() && differsInNodesAlone(next, live) && onlyNarrowsNodes(next, live);
    case "serviceAccountName":
      return !live.isSet && next.text === "default";
    default:
      return next.key === "serviceAccount" || (FILLED_IN.includes(next.key as string) && !live.isSet);
  }
}

function podMayChange(next: Field, live: Field): boolean {
  const { path } = next;
  if (path.length === 4) return (next.key === "image" && path[1] !== "volumes") || isDroppedRestartPolicy(next);
  return path.length === 2 && attempt(() => specMayChange(next, live), next) !== false;
}

function profilesStay(pod: Field): void {
  const annotations = pod.at("metadata", "annotations");
  const keys = new Set([...annotations.parts, ...liveOf(annotations).parts].map((each) => each.key as string));
  for (const key of keys)
    if (key === MIRROR_ANNOTATION || key.startsWith(CONTAINER_APPARMOR)) checkFrozen(annotations.at(key));
}

export const pod: KindRules = {
  prepare: fillPodDefaults,
  check: all(templateSpec, podAnnotations, readyToRun),
  checkChange: all(
    profilesStay,
    (whole) =>
      checkFrozen(whole.at("spec"), {
        why: "little but the images of a Pod can change once it exists",
        mayChange: podMayChange,
      }),
    (whole) => whole.at("spec").each((field) => FILLED_IN.includes(field.key as string) && checkNotChosenLate(field)),
  ),
  checkReplacement: (whole) => checkNotLost(whole.at("spec", "nodeName"), "if the Pod is scheduled"),
};

export const podTemplateKind: KindRules = { check: struct({ template: podTemplate }) };

export const replicationController: KindRules = {
  check: struct({
    spec: struct(
      { replicas: notNegative, minReadySeconds: notNegative, template: all(podTemplate, runsForever) },
      required("selector", "template"),
      (spec) => checkHasLabels(spec.at("selector"), (key) => spec.at("template", "metadata", "labels", key)),
    ),
  }),
};
