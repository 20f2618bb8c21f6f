// A pod's spec and template, as every workload holds them.
import { quote } from "../../../base/shape.js";
import { liveOf } from "../../changes.js";
import { decodeObject } from "../../decode.js";
import type { Field, Rule } from "../../field.js";
import { parseJson } from "../../formats/json.js";
import { dnsLabel, dnsSubdomain, hostName, qualifiedName, searchDomain } from "../../formats/names.js";
import { ipAddress } from "../../formats/network.js";
import { structNamed } from "../../types.js";
import { annotations, labels } from "../metadata.js";
import {
  all,
  atMostBytes,
  atMostItems,
  between,
  demand,
  doubted,
  each,
  exactlyOne,
  forbid,
  forbidden,
  gated,
  oneOf,
  required,
  struct,
  uniqueBy,
} from "../rule.js";
import { containers, distinctContainerNames, hostNetwork, initContainers, restartPolicy } from "./containers.js";
import { referencesResolve } from "./mounts.js";
import { overhead, podResources } from "./resources.js";
import { affinity, spreadConstraints, toleration } from "./scheduling.js";
import { hostProcesses, hostUsers, operatingSystem, podSecurity, profileAnnotations } from "./security.js";
import { volumes } from "./volumes.js";

const withoutFinalDot = (field: Field): Field => field.holding(field.text.replace(/\.$/, ""));

const search = gated(
  "RelaxedDNSSearchValidation",
  (field) => hostName(withoutFinalDot(field)),
  (field) => field.text === "." || searchDomain(withoutFinalDot(field)),
);

const searchLine: Rule = (list) => atMostBytes(2048)(list.holding(list.parts.map((each) => each.text).join(" ")));

const dnsConfig = struct({
  nameservers: all(atMostItems(3), each(ipAddress)),
  searches: all(atMostItems(32), each(search), searchLine),
  options: each(required("name")),
});

const dnsPolicy = all(oneOf("ClusterFirst", "ClusterFirstWithHostNet", "Default", "None"), (policy) => {
  if (policy.text === "None")
    demand(policy.parent.at("dnsConfig", "nameservers"), "when `dnsPolicy` is `None`", policy);
});

/** Refuses a field that is set while one of the spec's `flags` is true. */
function notWith(...flags: string[]): Rule {
  return (field) => {
    for (const flag of flags.map((key) => field.parent.at(key))) {
      if (flag.value === true && field.value !== false) forbid(field, `when ${flag.label} is true`, flag);
    }
  };
}

const resourceClaim = struct(
  { name: dnsLabel, resourceClaimName: dnsSubdomain, resourceClaimTemplateName: dnsSubdomain },
  required("name"),
  exactlyOne("resourceClaimName", "resourceClaimTemplateName"),
);

/** A StatefulSet sets these two itself. */
const ownHostName: Rule = (field) => field.root.at("kind").value === "StatefulSet" || dnsLabel(field);

const ignoredAlias = doubted(
  "a patch ignores this old spelling, but creating the object anew would fail",
  dnsSubdomain,
);

/** The old spelling counts only without `serviceAccountName`, which a live object has once it has either. */
function serviceAccount(alias: Field): void {
  const name = alias.parent.at("serviceAccountName");
  if (!name.isSet) (alias.inspection.live && liveOf(name).isSet ? ignoredAlias : dnsSubdomain)(alias);
}

export const preemptionPolicy = oneOf("PreemptLowerPriority", "Never");

const podSpec = struct(
  {
    containers,
    initContainers,
    ephemeralContainers: forbidden("except in a running pod"),
    volumes,
    resources: podResources,
    overhead,
    resourceClaims: all(each(resourceClaim), uniqueBy("name")),
    restartPolicy,
    activeDeadlineSeconds: between(1, 2 ** 31 - 1),
    serviceAccountName: dnsSubdomain,
    serviceAccount,
    securityContext: podSecurity,
    os: operatingSystem,
    hostUsers,
    hostNetwork,
    shareProcessNamespace: notWith("hostPID"),
    dnsPolicy,
    dnsConfig,
    hostname: ownHostName,
    subdomain: ownHostName,
    hostnameOverride: all(hostName, atMostBytes(64), notWith("hostNetwork", "setHostnameAsFQDN")),
    hostAliases: each(struct({ ip: ipAddress, hostnames: each(hostName) }, required("ip"))),
    nodeName: dnsSubdomain,
    nodeSelector: labels,
    affinity,
    tolerations: each(toleration),
    topologySpreadConstraints: spreadConstraints,
    priorityClassName: dnsSubdomain,
    runtimeClassName: dnsSubdomain,
    preemptionPolicy,
    readinessGates: each(struct({ conditionType: qualifiedName }, required("conditionType"))),
    schedulingGates: all(each(struct({ name: qualifiedName }, required("name"))), uniqueBy("name")),
  },
  required("containers"),
  distinctContainerNames,
  referencesResolve,
  hostProcesses,
);

function deletionCost(cost: Field): void {
  const isInteger =
    /^(?:0|-\d+|[1-9]\d*)$/.test(cost.text) && Number(cost.text) >= -(2 ** 31) && Number(cost.text) < 2 ** 31;
  if (!isInteger) cost.refuse(`expected a whole number of 32 bits, got ${quote(cost.text)}`);
}

/** Why an item of the annotation's list is no toleration. */
function tolerationFlaw(item: unknown, annotation: Field): string | undefined {
  const inspection = annotation.inspection.forAnother();
  decodeObject(item, structNamed("Toleration"), inspection).check(toleration);
  const { faults } = inspection;
  // Here alone, the API server reads a field's name in any case.
  if (faults.some((fault) => fault.class === "unknown-field")) return undefined;
  return faults.find((fault) => !fault.doubt)?.message;
}

function listsTolerations(annotation: Field): void {
  const list = annotation.text === "" ? null : parseJson(annotation.text);
  if (list === null) return;
  const flaw = Array.isArray(list)
    ? list.map((item) => tolerationFlaw(item, annotation)).find(Boolean)
    : `got ${quote(annotation.text)}`;
  if (!flaw) return;
  annotation.refuse(`expected a list of tolerations in JSON: ${flaw}`, { help: "use the field `tolerations` instead" });
}

export const MIRROR_ANNOTATION = "kubernetes.io/config.mirror";

/** The annotations that Kubernetes reads from a pod. */
export const podAnnotations: Rule = all(profileAnnotations, (pod) =>
  pod.at("metadata", "annotations").each((annotation) => {
    if (annotation.key === "controller.kubernetes.io/pod-deletion-cost") deletionCost(annotation);
    if (annotation.key === "scheduler.alpha.kubernetes.io/tolerations") listsTolerations(annotation);
    if (annotation.key === MIRROR_ANNOTATION && annotation.isSet)
      demand(pod.at("spec", "nodeName"), "in a mirror pod", annotation);
  }),
);

export const templateMetadata: Rule = struct({ metadata: struct({ labels, annotations }) }, podAnnotations);

export const templateSpec: Rule = struct({ spec: podSpec });

export const podTemplate: Rule = all(templateMetadata, templateSpec);

/** The pods of a workload that keeps them running. */
export function runsForever(template: Field): void {
  const kind = template.root.at("kind").value;
  forbid(template.at("spec", "activeDeadlineSeconds"), `in the pods of a ${kind}`);
  const policy = template.at("spec", "restartPolicy");
  if (policy.text !== "Never" && policy.text !== "OnFailure") return;
  policy.refuse(`the pods of a ${kind} have to restart \`Always\``, { help: "use a Job for work that ends" });
}
