# The smallest sound object of each shape. A case starts from one of these, gains parts from parts.yaml, and then slips.
# `share` says how often it is drawn. The generator names each object.
- share: 8
  apiVersion: v1
  kind: Pod
  metadata: {labels: &labels {app: web}}
  spec: &pod {containers: [{name: app, image: "nginx:1.27"}]}
- {share: 1, apiVersion: v1, kind: PodTemplate, template: &template {metadata: {labels: *labels}, spec: *pod}}
- {share: 2, apiVersion: v1, kind: ReplicationController, spec: {template: *template}}
- {share: 12, apiVersion: apps/v1, kind: Deployment, spec: &workload {selector: {matchLabels: *labels}, template: *template}}
- {share: 1, apiVersion: apps/v1, kind: ReplicaSet, spec: *workload}
- {share: 4, apiVersion: apps/v1, kind: DaemonSet, spec: *workload}
- {share: 7, apiVersion: apps/v1, kind: StatefulSet, spec: *workload}
- share: 5
  apiVersion: batch/v1
  kind: Job
  spec: &job {template: &once {spec: {restartPolicy: Never, containers: [{name: app, image: busybox}]}}}
- {share: 3, apiVersion: batch/v1, kind: Job, spec: {completionMode: Indexed, completions: 8, template: *once}}
- {share: 5, apiVersion: batch/v1, kind: CronJob, spec: {schedule: "*/5 * * * *", jobTemplate: {spec: *job}}}

- {share: 4, apiVersion: v1, kind: Service, spec: {selector: *labels, ports: &ports [{name: http, port: 80}]}}
- {share: 2, apiVersion: v1, kind: Service, spec: {type: NodePort, selector: *labels, ports: *ports}}
- {share: 3, apiVersion: v1, kind: Service, spec: {type: LoadBalancer, selector: *labels, ports: *ports}}
- {share: 1, apiVersion: v1, kind: Service, spec: {clusterIP: None}}
- {share: 1, apiVersion: v1, kind: Service, spec: {type: ExternalName, externalName: db.example.com}}
- {share: 2, apiVersion: v1, kind: Endpoints, subsets: [{addresses: [{ip: 10.1.2.3}], ports: *ports}]}
- {share: 2, apiVersion: discovery.k8s.io/v1, kind: EndpointSlice, addressType: IPv4, endpoints: [{addresses: [10.1.2.3]}]}
- share: 4
  apiVersion: networking.k8s.io/v1
  kind: Ingress
  spec:
    rules:
      - host: shop.example.com
        http: {paths: [{path: /api, pathType: Prefix, backend: {service: {name: web, port: {number: 80}}}}]}
- {share: 1, apiVersion: networking.k8s.io/v1, kind: IngressClass, spec: {controller: example.com/ingress}}
- {share: 3, apiVersion: networking.k8s.io/v1, kind: NetworkPolicy, spec: {podSelector: {matchLabels: *labels}}}

- {share: 3, apiVersion: v1, kind: ConfigMap, data: {app.conf: "level = 3"}}
- {share: 4, apiVersion: v1, kind: Secret}
- share: 4
  apiVersion: v1
  kind: PersistentVolumeClaim
  spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 2Gi}}}
- {share: 4, apiVersion: v1, kind: PersistentVolume, spec: {accessModes: [ReadWriteOnce], capacity: {storage: 2Gi}}}
- {share: 2, apiVersion: storage.k8s.io/v1, kind: StorageClass, provisioner: example.com/disk}
- {share: 1, apiVersion: storage.k8s.io/v1, kind: VolumeAttributesClass, driverName: disk.example.com, parameters: {iops: "500"}}
- {share: 1, apiVersion: storage.k8s.io/v1, kind: CSIDriver, spec: {podInfoOnMount: true}}

- share: 1
  apiVersion: autoscaling/v1
  kind: HorizontalPodAutoscaler
  spec: &scaler {scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: web}, minReplicas: 2, maxReplicas: 5}
- {share: 4, apiVersion: autoscaling/v2, kind: HorizontalPodAutoscaler, spec: *scaler}
- {share: 2, apiVersion: policy/v1, kind: PodDisruptionBudget, spec: {selector: {matchLabels: *labels}}}
- {share: 3, apiVersion: v1, kind: ResourceQuota, spec: {hard: {pods: "10"}}}
- {share: 3, apiVersion: v1, kind: LimitRange, spec: {limits: [{type: Container, max: {cpu: "2"}}]}}
- {share: 1, apiVersion: scheduling.k8s.io/v1, kind: PriorityClass, value: 1000}
- {share: 1, apiVersion: node.k8s.io/v1, kind: RuntimeClass, handler: runsc}

- {share: 1, apiVersion: rbac.authorization.k8s.io/v1, kind: Role, rules: &rules [{apiGroups: [""], resources: [pods], verbs: [get]}]}
- {share: 1, apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRole, rules: *rules}
- {share: 2, apiVersion: rbac.authorization.k8s.io/v1, kind: RoleBinding, roleRef: {kind: Role, name: reader}}
- share: 1
  apiVersion: rbac.authorization.k8s.io/v1
  kind: ClusterRoleBinding
  roleRef: {apiGroup: rbac.authorization.k8s.io, kind: ClusterRole, name: view}
- {share: 1, apiVersion: v1, kind: ServiceAccount}
- {share: 1, apiVersion: v1, kind: Namespace}
- share: 1
  apiVersion: apiregistration.k8s.io/v1
  kind: APIService
  metadata: {name: v1.metrics.example.com}
  spec: {group: metrics.example.com, version: v1, groupPriorityMinimum: 100, versionPriority: 10}
