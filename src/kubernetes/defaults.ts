// The defaults that a rule reads, or that decide whether a frozen field has changed. They are listed by type.
import { attempt, type Decoded, Field, type Inspection, type Struct } from "./field.js";
import { dnsSubdomain } from "./formats/names.js";

type Default = string | number | boolean | ((struct: Field) => Decoded);

const FILE_MODE = { defaultMode: 0o644 };
const TCP = { protocol: "TCP" };
const RBAC_GROUP = "rbac.authorization.k8s.io";
const CEPH = { pool: "rbd", user: "admin", keyring: "/etc/ceph/keyring" };
const SCALE_IO = { storageMode: "ThinProvisioned", fsType: "xfs" };

const HOST = /^[a-z\d](?:[-.a-z\d]*[a-z\d])?(?::\d+)?$/i;
const FOLDER = /^[a-z\d]+(?:(?:[._]|__|-+)[a-z\d]+)*$/;
const REFERENCE = /^([^@]{1,255}?)(?::(\w[-\w.]{0,127}))?(@.+)?$/;

/** An image with neither a tag nor a digest means `latest`. Text that is no image has no tag at all. */
function pullPolicyOf(image: string): string {
  const [, name, tag, digest] = REFERENCE.exec(image) ?? [];
  if (name === undefined || (tag ? tag !== "latest" : digest)) return "IfNotPresent";
  const parts = name.split("/");
  const isImage = parts.every((part, at) => FOLDER.test(part) || (at === 0 && parts.length > 1 && HOST.test(part)));
  return isImage ? "Always" : "IfNotPresent";
}

/** A default that holds only where the struct's `type` is `type`. */
function forType(type: string, value: () => Decoded): Default {
  return (struct) => (struct.at("type").text === type ? value() : undefined);
}

export const DEFAULTS: Readonly<Record<string, Readonly<Record<string, Default>> | undefined>> = {
  PodSpec: {
    dnsPolicy: "ClusterFirst",
    restartPolicy: "Always",
    schedulerName: "default-scheduler",
    terminationGracePeriodSeconds: 30,
    securityContext: () => ({}),
    // An old spelling that is no valid name is not copied, so that the fault is found where it is written.
    serviceAccountName: (spec) => [spec.at("serviceAccount").text].find(dnsSubdomain.accepts),
    serviceAccount: (spec) => spec.at("serviceAccountName").value,
  },
  Container: {
    imagePullPolicy: (container) => pullPolicyOf(container.at("image").text),
    terminationMessagePath: "/dev/termination-log",
    terminationMessagePolicy: "File",
  },
  ContainerPort: TCP,
  Probe: { timeoutSeconds: 1, periodSeconds: 10, successThreshold: 1, failureThreshold: 3 },
  HTTPGetAction: { path: "/", scheme: "HTTP" },
  GRPCAction: { service: "" },
  ObjectFieldSelector: { apiVersion: "v1" },
  FileKeySelector: { optional: false },

  Volume: { emptyDir: (volume) => (volume.all.some((part) => part.key !== "name") ? undefined : {}) },
  ImageVolumeSource: { pullPolicy: (source) => pullPolicyOf(source.at("reference").text) },
  HostPathVolumeSource: { type: "" },
  SecretVolumeSource: FILE_MODE,
  ConfigMapVolumeSource: FILE_MODE,
  DownwardAPIVolumeSource: FILE_MODE,
  ProjectedVolumeSource: FILE_MODE,
  ServiceAccountTokenProjection: { expirationSeconds: 3600 },
  ISCSIVolumeSource: { iscsiInterface: "default" },
  ISCSIPersistentVolumeSource: { iscsiInterface: "default" },
  RBDVolumeSource: CEPH,
  RBDPersistentVolumeSource: CEPH,
  ScaleIOVolumeSource: SCALE_IO,
  ScaleIOPersistentVolumeSource: SCALE_IO,
  AzureDiskVolumeSource: { cachingMode: "ReadWrite", kind: "Shared", fsType: "ext4", readOnly: false },
  PersistentVolumeSpec: { volumeMode: "Filesystem", persistentVolumeReclaimPolicy: "Retain" },
  PersistentVolumeClaimSpec: { volumeMode: "Filesystem" },
  StorageClass: { reclaimPolicy: "Delete", volumeBindingMode: "Immediate" },
  CSIDriverSpec: { attachRequired: true, volumeLifecycleModes: () => ["Persistent"] },

  ReplicationControllerSpec: { selector: (spec) => spec.at("template", "metadata", "labels").value },
  DeploymentSpec: { progressDeadlineSeconds: 600 },
  DeploymentStrategy: {
    type: "RollingUpdate",
    rollingUpdate: forType("RollingUpdate", () => ({ maxUnavailable: "25%", maxSurge: "25%" })),
  },
  RollingUpdateDeployment: { maxUnavailable: "25%", maxSurge: "25%" },
  DaemonSetUpdateStrategy: {
    type: "RollingUpdate",
    rollingUpdate: forType("RollingUpdate", () => ({ maxUnavailable: 1, maxSurge: 0 })),
  },
  RollingUpdateDaemonSet: { maxUnavailable: 1, maxSurge: 0 },
  StatefulSetSpec: { podManagementPolicy: "OrderedReady", revisionHistoryLimit: 10 },
  StatefulSetUpdateStrategy: {
    rollingUpdate: (strategy) => (strategy.at("type").isSet ? undefined : { partition: 0 }),
    type: "RollingUpdate",
  },
  PodFailurePolicyOnPodConditionsPattern: { status: "True" },

  ServiceSpec: {
    type: "ClusterIP",
    sessionAffinity: "None",
    allocateLoadBalancerNodePorts: forType("LoadBalancer", () => true),
  },
  ServicePort: TCP,
  EndpointPort: TCP,
  "discovery.v1.EndpointPort": { name: "", ...TCP },
  IngressClassParametersReference: { scope: "Cluster" },
  Secret: { type: "Opaque" },
  RoleRef: { apiGroup: RBAC_GROUP },
  PriorityClass: { preemptionPolicy: "PreemptLowerPriority" },
};

const listed = new Map<string, [string, Default][]>();

function defaultsOf(type: string): [string, Default][] {
  let defaults = listed.get(type);
  if (!defaults) {
    defaults = Object.entries(DEFAULTS[type] ?? {});
    listed.set(type, defaults);
  }
  return defaults;
}

/** @param isPartial The struct may get more fields than it has. */
export function fillDefaults(struct: Struct, type: string, isPartial: boolean, inspection: Inspection): void {
  for (const [key, value] of defaultsOf(type)) {
    if (struct[key] !== undefined || (isPartial && !(key in struct))) continue;
    struct[key] = typeof value === "function" ? attempt(value, new Field(struct, inspection)) : value;
  }
}
