// The containers of a pod, each by itself and beside the others.
import type { Field, Rule } from "../../field.js";
import { dnsLabel, portName } from "../../formats/names.js";
import { portNumber } from "../../formats/network.js";
import {
  all,
  atMostItems,
  byText,
  demand,
  each,
  forbid,
  forbidden,
  gated,
  oneOf,
  refuseRepeats,
  required,
  since,
  struct,
  uniqueBy,
} from "../rule.js";
import { variable, variableSource } from "./environment.js";
import { volumeDevices, volumeMounts } from "./mounts.js";
import { lifecycle, readinessProbe, restartingProbe } from "./probes.js";
import { containerResources } from "./resources.js";
import { containerSecurity, containersOf } from "./security.js";

export const protocol = oneOf("TCP", "UDP", "SCTP");
export const restartPolicy = oneOf("Always", "OnFailure", "Never");

const port = struct(
  { name: portName, containerPort: portNumber, hostPort: portNumber, protocol },
  required("containerPort"),
);

function resizeSuitsPod(policy: Field): void {
  const ofPod = policy.parent.parent.parent.parent.parent.at("restartPolicy");
  if (policy.text !== "RestartContainer" || ofPod.text !== "Never") return;
  policy.refuse("a resize cannot restart a container in a pod that never restarts", { related: [ofPod] });
}

const resizePolicy = struct(
  {
    resourceName: oneOf("cpu", "memory"),
    restartPolicy: all(oneOf("NotRequired", "RestartContainer"), resizeSuitsPod),
  },
  required("resourceName", "restartPolicy"),
);

const restartRule = struct(
  {
    action: gated("RestartAllContainersOnContainerExits", oneOf("Restart"), oneOf("Restart", "RestartAllContainers")),
    exitCodes: struct({ operator: oneOf("In", "NotIn"), values: atMostItems(255) }, required("operator")),
  },
  required("action", "exitCodes"),
);

const claimIdentity = (claim: Field): string =>
  `the claim ${JSON.stringify(`${claim.at("name").text}/${claim.at("request").text}`.replace(/\/$/, ""))}`;

/** A container uses a claim whole or by its requests, and each of those once. */
function claimsUsedOnce(claims: Field): void {
  refuseRepeats(claims.parts, claimIdentity, "name");
  const whole = new Set(
    claims.parts.filter((claim) => claim.at("request").value === undefined).map((claim) => claim.at("name").text),
  );
  claims.each(
    (claim) => whole.has(claim.at("name").text) && forbid(claim.at("request"), "for a claim that is also used whole"),
  );
}

const claims = all(each(struct({ request: dnsLabel }, required("name"))), claimsUsedOnce);

const MEMBERS = {
  name: dnsLabel,
  imagePullPolicy: oneOf("Always", "IfNotPresent", "Never"),
  terminationMessagePolicy: oneOf("File", "FallbackToLogsOnError"),
  ports: all(each(port), uniqueBy("name")),
  env: each(variable),
  envFrom: each(variableSource),
  volumeMounts,
  volumeDevices,
  resources: all(containerResources, struct({ claims })),
  resizePolicy: all(each(resizePolicy), uniqueBy("resourceName")),
  securityContext: containerSecurity,
  lifecycle,
  livenessProbe: restartingProbe,
  startupProbe: restartingProbe,
  readinessProbe,
  restartPolicyRules: all(atMostItems(20), each(restartRule), (rules) => {
    if (rules.isSet) demand(rules.parent.at("restartPolicy"), "beside `restartPolicyRules`", rules);
  }),
};

function refuseSharedHostPorts(containers: readonly Field[]): void {
  const identify = (port: Field): string | undefined => {
    const { number } = port.at("hostPort");
    const address = number === 0 ? "" : port.at("hostIP").text;
    return number === 0 ? undefined : `the host port ${address && `${address}:`}${number}/${port.at("protocol").text}`;
  };
  refuseRepeats(
    containers.flatMap((each) => each.at("ports").parts),
    identify,
    "hostPort",
  );
}

const nameAndImage = required("name", "image");

/** Kubernetes 1.34 neither takes nor refuses the `restartPolicy` of an ordinary container: it drops it. */
export function isDroppedRestartPolicy({ key, parent, inspection }: Field): boolean {
  return (
    key === "restartPolicy" && parent.parent.key === "containers" && inspection.isSince(34) && !inspection.isSince(35)
  );
}

const ownRestartPolicy = since(35, restartPolicy, forbidden("except in an init container"));

const container = struct(
  { ...MEMBERS, restartPolicy: (policy) => isDroppedRestartPolicy(policy) || ownRestartPolicy(policy) },
  nameAndImage,
);

export const containers: Rule = all(each(container), (list) => refuseSharedHostPorts(list.parts));

const sidecarRules = gated("RestartAllContainersOnContainerExits", forbidden("in a sidecar"));

/** An init container that restarts always is a sidecar. Any other runs once, and is never probed. */
function runsOnce(init: Field): void {
  const policy = init.at("restartPolicy");
  if (policy.text === "Always") {
    sidecarRules(init.at("restartPolicyRules"));
    return;
  }
  const when = "in an init container without `restartPolicy: Always`";
  for (const key of ["lifecycle", "livenessProbe", "readinessProbe", "startupProbe"])
    forbid(init.at(key), when, policy);
  init.at("resizePolicy").each((resize) => {
    const restarts = resize.at("restartPolicy");
    if (restarts.text === "RestartContainer" && init.inspection.isSince(36))
      forbid(restarts, `to restart ${when}`, policy);
  });
}

export const initContainers: Rule = each(
  struct(
    { ...MEMBERS, restartPolicy: gated("ContainerRestartRules", oneOf("Always"), restartPolicy) },
    nameAndImage,
    runsOnce,
    (init) => refuseSharedHostPorts([init]),
  ),
);

const containerName = byText("name");

export const distinctContainerNames: Rule = (spec) => refuseRepeats(containersOf(spec), containerName, "name");

/** On the host's network, a container's port is the host's port. */
export function hostNetwork(flag: Field): void {
  flag.parent.at("containers").each((each) =>
    each.at("ports").each((port) => {
      const [hostPort, containerPort] = [port.at("hostPort"), port.at("containerPort")];
      if (!hostPort.isSet || hostPort.number === containerPort.number || !flag.isTrue) return;
      const message = "`hostPort` has to equal `containerPort` in a pod with `hostNetwork`";
      hostPort.refuse(message, { related: [containerPort, flag] });
    }),
  );
}
