import { apiService } from "./apiregistration.js";
import { daemonSet, deployment, replicaSet, statefulSet } from "./apps.js";
import { autoscaler } from "./autoscaling.js";
import { cronJob, job } from "./batch.js";
import { persistentVolume, persistentVolumeClaim } from "./core/claims.js";
import { configMap, secret } from "./core/configuration.js";
import { limitRange, namespace, resourceQuota } from "./core/namespaces.js";
import { pod, podTemplateKind, replicationController } from "./core/pods.js";
import { endpoints, service } from "./core/services.js";
import { endpointSlice } from "./discovery.js";
import { ingress, ingressClass, networkPolicy } from "./networking.js";
import { disruptionBudget } from "./policy.js";
import { clusterRole, clusterRoleBinding, role, roleBinding } from "./rbac.js";
import type { KindRules } from "./rule.js";
import { priorityClass, runtimeClass } from "./scheduling.js";
import { csiDriver, storageClass, volumeAttributesClass } from "./storage.js";

/** By the name that api.json gives the type of each kind. */
export const RULES: Readonly<Record<string, KindRules | undefined>> = {
  Pod: pod,
  PodTemplate: podTemplateKind,
  ReplicationController: replicationController,
  Service: service,
  Endpoints: endpoints,
  ConfigMap: configMap,
  Secret: secret,
  PersistentVolume: persistentVolume,
  PersistentVolumeClaim: persistentVolumeClaim,
  Namespace: namespace,
  ResourceQuota: resourceQuota,
  LimitRange: limitRange,
  ServiceAccount: {},
  Deployment: deployment,
  ReplicaSet: replicaSet,
  DaemonSet: daemonSet,
  StatefulSet: statefulSet,
  Job: job,
  CronJob: cronJob,
  HorizontalPodAutoscaler: autoscaler,
  "autoscaling.v2.HorizontalPodAutoscaler": autoscaler,
  Ingress: ingress,
  IngressClass: ingressClass,
  NetworkPolicy: networkPolicy,
  EndpointSlice: endpointSlice,
  PodDisruptionBudget: disruptionBudget,
  Role: role,
  ClusterRole: clusterRole,
  RoleBinding: roleBinding,
  ClusterRoleBinding: clusterRoleBinding,
  StorageClass: storageClass,
  VolumeAttributesClass: volumeAttributesClass,
  CSIDriver: csiDriver,
  PriorityClass: priorityClass,
  RuntimeClass: runtimeClass,
  APIService: apiService,
};
