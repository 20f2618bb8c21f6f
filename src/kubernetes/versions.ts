// What differs between versions of Kubernetes. Each number is a minor version: 30 stands for 1.30.

const NOT_YET = Number.POSITIVE_INFINITY;

/** By type and field: the version that added the field, and the first that keeps it without a feature gate. */
export const NEWER_FIELDS: Readonly<Record<string, Readonly<Record<string, readonly [number, number]>> | undefined>> = {
  PodSpec: {
    hostUsers: [25, 33],
    resourceClaims: [26, 34],
    resources: [32, 34],
    hostnameOverride: [34, 35],
    schedulingGroup: [36, NOT_YET],
  },
  Container: { resizePolicy: [27, 33], restartPolicy: [28, 29], restartPolicyRules: [34, 35] },
  ResourceRequirements: { claims: [26, 34] },
  ResourceClaim: { request: [31, 31] },
  PodResourceClaim: { resourceClaimName: [31, 31], resourceClaimTemplateName: [31, 31] },
  EnvVarSource: { fileKeyRef: [34, 35] },
  Lifecycle: { stopSignal: [33, NOT_YET] },
  LifecycleHandler: { sleep: [29, 30] },
  SecurityContext: { procMount: [12, 33], appArmorProfile: [30, 30] },
  PodSecurityContext: { appArmorProfile: [30, 30], supplementalGroupsPolicy: [31, 33], seLinuxChangePolicy: [32, 33] },
  PodAffinityTerm: { matchLabelKeys: [29, 31], mismatchLabelKeys: [29, 31] },
  Volume: { image: [31, 35] },
  VolumeMount: { recursiveReadOnly: [30, 31] },
  VolumeProjection: { clusterTrustBundle: [29, NOT_YET], podCertificate: [34, NOT_YET] },
  PersistentVolumeSpec: { volumeAttributesClassName: [29, 34] },
  PersistentVolumeClaimSpec: { volumeAttributesClassName: [29, 34] },
  JobSpec: {
    backoffLimitPerIndex: [28, 29],
    maxFailedIndexes: [28, 29],
    podReplacementPolicy: [28, 29],
    successPolicy: [30, 31],
    managedBy: [30, 32],
  },
  RollingUpdateStatefulSetStrategy: { maxUnavailable: [24, NOT_YET] },
  ServiceSpec: { trafficDistribution: [30, 31] },
  EndpointHints: { forNodes: [33, 34] },
  HPAScalingRules: { tolerance: [33, 35] },
  CSIDriverSpec: {
    nodeAllocatableUpdatePeriodSeconds: [33, 35],
    serviceAccountTokenInSecrets: [35, 35],
    preventPodSchedulingIfMissing: [36, NOT_YET],
  },
};

/** The feature gates that loosen a rule: the version that added each, and the first that has it on by default. */
export const GATES = {
  ContainerRestartRules: [34, 35],
  HPAScaleToZero: [16, NOT_YET],
  MutablePodResourcesForSuspendedJobs: [35, 36],
  MutablePVNodeAffinity: [35, NOT_YET],
  PodHostIPs: [28, 29],
  PodLifecycleSleepActionAllowZero: [32, 33],
  PreferSameTrafficDistribution: [33, 34],
  RelaxedDNSSearchValidation: [32, 33],
  RelaxedEnvironmentVariableValidation: [30, 32],
  RelaxedServiceNameValidation: [34, 36],
  RestartAllContainersOnContainerExits: [35, 36],
  SELinuxMount: [30, NOT_YET],
  TaintTolerationComparisonOperators: [35, NOT_YET],
  UserNamespacesHostNetworkSupport: [35, NOT_YET],
} as const;

/** The version that removed a field. */
export const FORMER_FIELDS: Readonly<Record<string, number | undefined>> = {
  "NetworkPolicy.status": 28,
  "VolumeResourceRequirements.claims": 29,
  "PodResourceClaim.source": 31,
  "PodSpec.workloadRef": 36,
};

/** The version that began to serve a kind, or all kinds of an API version. Older kinds are left out. */
export const NEWER_KINDS: Readonly<Record<string, number | undefined>> = {
  "admissionregistration.k8s.io/v1 ValidatingAdmissionPolicy": 30,
  "admissionregistration.k8s.io/v1 ValidatingAdmissionPolicyBinding": 30,
  "admissionregistration.k8s.io/v1 MutatingAdmissionPolicy": 36,
  "admissionregistration.k8s.io/v1 MutatingAdmissionPolicyBinding": 36,
  "authentication.k8s.io/v1 SelfSubjectReview": 28,
  "autoscaling/v2": 23,
  "batch/v1 CronJob": 21,
  "discovery.k8s.io/v1": 21,
  "flowcontrol.apiserver.k8s.io/v1": 29,
  "networking.k8s.io/v1 IPAddress": 33,
  "networking.k8s.io/v1 ServiceCIDR": 33,
  "networking.k8s.io/v1 Ingress": 19,
  "networking.k8s.io/v1 IngressClass": 19,
  "policy/v1": 21,
  "resource.k8s.io/v1": 34,
  "storage.k8s.io/v1 VolumeAttributesClass": 34,
};

const WORKLOADS = "Deployment DaemonSet ReplicaSet StatefulSet ControllerRevision";
const FLOW_CONTROL = "FlowSchema PriorityLevelConfiguration";
const ROLES = "Role ClusterRole RoleBinding ClusterRoleBinding";

/** An API version, some of its kinds, and the version that no longer served them. */
export const FORMER_KINDS: readonly (readonly [string, string, number])[] = [
  ["admissionregistration.k8s.io/v1alpha1", "InitializerConfiguration", 14],
  ["admissionregistration.k8s.io/v1beta1", "MutatingWebhookConfiguration ValidatingWebhookConfiguration", 22],
  ["apiextensions.k8s.io/v1beta1", "CustomResourceDefinition", 22],
  ["apiregistration.k8s.io/v1beta1", "APIService", 22],
  ["apps/v1beta1", "Deployment StatefulSet ControllerRevision", 16],
  ["apps/v1beta2", WORKLOADS, 16],
  ["authentication.k8s.io/v1beta1", "TokenReview", 22],
  ["autoscaling/v2beta1", "HorizontalPodAutoscaler", 25],
  ["autoscaling/v2beta2", "HorizontalPodAutoscaler", 26],
  ["batch/v1beta1", "CronJob", 25],
  ["batch/v2alpha1", "CronJob", 21],
  ["certificates.k8s.io/v1beta1", "CertificateSigningRequest", 22],
  ["coordination.k8s.io/v1beta1", "Lease", 22],
  ["discovery.k8s.io/v1beta1", "EndpointSlice", 25],
  ["events.k8s.io/v1beta1", "Event", 25],
  ["extensions/v1beta1", "Deployment DaemonSet ReplicaSet NetworkPolicy PodSecurityPolicy", 16],
  ["extensions/v1beta1", "Ingress", 22],
  ["flowcontrol.apiserver.k8s.io/v1beta1", FLOW_CONTROL, 26],
  ["flowcontrol.apiserver.k8s.io/v1beta2", FLOW_CONTROL, 29],
  ["flowcontrol.apiserver.k8s.io/v1beta3", FLOW_CONTROL, 32],
  ["networking.k8s.io/v1beta1", "Ingress IngressClass", 22],
  ["node.k8s.io/v1beta1", "RuntimeClass", 25],
  ["policy/v1beta1", "PodDisruptionBudget PodSecurityPolicy", 25],
  ["rbac.authorization.k8s.io/v1alpha1", ROLES, 23],
  ["rbac.authorization.k8s.io/v1beta1", ROLES, 22],
  ["scheduling.k8s.io/v1alpha1", "PriorityClass", 23],
  ["scheduling.k8s.io/v1beta1", "PriorityClass", 22],
  ["storage.k8s.io/v1beta1", "StorageClass CSIDriver CSINode VolumeAttachment", 22],
  ["storage.k8s.io/v1beta1", "CSIStorageCapacity", 27],
];

/** The groups with alpha or beta versions that an operator can turn on, in some version from 1.27. */
export const OPTIONAL_API =
  /^(admissionregistration|authentication|certificates|coordination|internal\.apiserver|networking|resource|scheduling|storage|storagemigration)\.k8s\.io\/v1(alpha|beta)\d$/;
