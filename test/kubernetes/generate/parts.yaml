# Parts that can be merged into any struct of a type, by the names that src/kubernetes/api.json gives the types.
# Each part is sound in some object. Two together may not be, which tests the rules that span fields.
ObjectMeta:
  - labels: {app.kubernetes.io/name: web, tier: ""}
  - annotations: {example.com/note: "any text: even this", Example.com/Key: ""}
  - finalizers: [example.com/keep, orphan]
  - generateName: web-
  - ownerReferences: [{apiVersion: apps/v1, kind: Deployment, name: owner, uid: 8d2c, controller: true}]

LabelSelector:
  - matchExpressions: [{key: app, operator: In, values: [web, api]}]
  - matchExpressions: [{key: tier, operator: NotIn, values: [db]}, {key: app, operator: Exists}]
  - matchExpressions: [{key: example.com/old, operator: DoesNotExist}]

Pod: &annotated
  - metadata: {annotations: {controller.kubernetes.io/pod-deletion-cost: "-100"}}
  - metadata: {annotations: {container.apparmor.security.beta.kubernetes.io/app: localhost/strict}}
  - metadata: {annotations: {container.apparmor.security.beta.kubernetes.io/app: runtime/default}}
    spec: {securityContext: {appArmorProfile: {type: RuntimeDefault}}}
  - metadata: {annotations: {seccomp.security.alpha.kubernetes.io/pod: runtime/default}}
    spec: {securityContext: {seccompProfile: {type: RuntimeDefault}}}
  - metadata: {annotations: {container.seccomp.security.alpha.kubernetes.io/app: localhost/profiles/app.json}}
  - metadata: {annotations: {scheduler.alpha.kubernetes.io/tolerations: '[{"key":"gpu","operator":"Exists"}]'}}
  - {metadata: {annotations: {kubernetes.io/config.mirror: "1"}}, spec: {nodeName: node-1}}
PodTemplateSpec: *annotated

PodSpec:
  - containers: [{name: proxy, image: "envoy:v1", ports: [{name: admin, containerPort: 9901}]}]
  - initContainers: [{name: migrate, image: "tools:2", command: [sh, -c, "true"]}]
  - initContainers: [{name: agent, image: "agent:2", restartPolicy: Always, startupProbe: {tcpSocket: {port: 81}}}]
  - {volumes: [{name: data}], containers: [{name: app, volumeMounts: [{name: data, mountPath: /data}]}]}
  - {volumes: [{name: data}], containers: [{name: app, volumeMounts: [{name: data, mountPath: /data}]}]}
  - volumes: [{name: conf, configMap: {name: settings, defaultMode: 420, items: [{key: a, path: etc/a, mode: 256}]}}]
    containers: [{name: app, volumeMounts: [{name: conf, mountPath: /etc/app, readOnly: true}]}]
  - volumes: [{name: keys, secret: {secretName: keys, optional: true, defaultMode: 256, items: [{key: a, path: a}]}}]
  - volumes: [{name: disk, persistentVolumeClaim: {claimName: web-scratch}}]
    containers: [{name: app, volumeDevices: [{name: disk, devicePath: /dev/xvda}]}]
  - volumes:
      - name: scratch
        ephemeral:
          volumeClaimTemplate:
            metadata: {labels: {app: web}}
            spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
  - volumes:
      - name: facts
        downwardAPI:
          items:
            - {path: labels, fieldRef: {fieldPath: metadata.labels}}
            - {path: cpu, mode: 292, resourceFieldRef: {containerName: app, resource: limits.cpu, divisor: 1m}}
  - serviceAccountName: runner
    volumes:
      - name: all
        projected:
          defaultMode: 420
          sources:
            - serviceAccountToken: {path: token, audience: vault, expirationSeconds: 600}
            - configMap: {name: settings, items: [{key: a, path: a}]}
            - secret: {name: keys, items: [{key: b, path: b}]}
            - downwardAPI: {items: [{path: name, fieldRef: {fieldPath: metadata.name}}]}
  - volumes: [{name: env, emptyDir: {}}]
    containers: [{name: app, env: [{name: KEY, valueFrom: {fileKeyRef: {volumeName: env, path: app.env, key: KEY}}}]}]
  - resourceClaims: [{name: gpu, resourceClaimTemplateName: gpus}, {name: nic, resourceClaimName: nic-1}]
    containers: [{name: app, resources: {claims: [{name: gpu}, {name: nic, request: port}]}}]
  - resources: {requests: {cpu: "1", memory: 512Mi}, limits: {cpu: "2", memory: 1Gi}}
  - resources: {limits: {memory: 1Gi, hugepages-2Mi: 8Mi}}
  - {overhead: {cpu: 100m, memory: 64Mi}, runtimeClassName: gvisor}
  - {restartPolicy: OnFailure, activeDeadlineSeconds: 600}
  - {terminationGracePeriodSeconds: 5, automountServiceAccountToken: false, enableServiceLinks: false}
  - {serviceAccount: builder, imagePullSecrets: [{name: registry}], schedulerName: batch}
  - {hostNetwork: true, dnsPolicy: ClusterFirstWithHostNet}
  - {hostPID: true, hostIPC: true}
  - shareProcessNamespace: true
  - hostUsers: false
  - {hostUsers: false, containers: [{name: app, securityContext: {procMount: Unmasked}}]}
  - os: {name: linux}
  - os: {name: windows}
  - {hostNetwork: true, securityContext: {windowsOptions: {hostProcess: true, runAsUserName: 'NT AUTHORITY\SYSTEM'}}}
  - {hostname: web-0, subdomain: peers, setHostnameAsFQDN: true}
  - hostnameOverride: web.example.com
  - hostAliases: [{ip: 10.1.2.3, hostnames: [db.local, cache]}, {ip: "2001:db8::1", hostnames: [six]}]
  - {dnsPolicy: None, dnsConfig: {nameservers: [10.0.0.10], searches: [svc.cluster.local], options: [{name: ndots, value: "2"}]}}
  - dnsConfig: {nameservers: [10.0.0.10, 10.0.0.11, 10.0.0.12], searches: [example.com.]}
  - nodeName: node-1
  - nodeSelector: {kubernetes.io/os: linux}
  - {priorityClassName: high, preemptionPolicy: Never}
  - readinessGates: [{conditionType: example.com/ready}]
  - schedulingGates: [{name: example.com/quota}, {name: later}]
  - tolerations: [{key: gpu, operator: Equal, value: "true", effect: NoSchedule}, {operator: Exists}]
  - tolerations: [{key: node.kubernetes.io/not-ready, operator: Exists, effect: NoExecute, tolerationSeconds: 60}]
  - topologySpreadConstraints:
      - {maxSkew: 1, topologyKey: zone, whenUnsatisfiable: DoNotSchedule, minDomains: 2, nodeTaintsPolicy: Honor}
      - maxSkew: 2
        topologyKey: kubernetes.io/hostname
        whenUnsatisfiable: ScheduleAnyway
        nodeAffinityPolicy: Ignore
        labelSelector: {matchLabels: {app: web}}
        matchLabelKeys: [tier]
  - affinity:
      nodeAffinity:
        requiredDuringSchedulingIgnoredDuringExecution: &nodes
          nodeSelectorTerms:
            - matchExpressions: [{key: zone, operator: In, values: [a, b]}, {key: cores, operator: Gt, values: ["4"]}]
            - matchFields: [{key: metadata.name, operator: NotIn, values: [node-2]}]
  - affinity:
      nodeAffinity:
        preferredDuringSchedulingIgnoredDuringExecution:
          - {weight: 10, preference: {matchExpressions: [{key: ssd, operator: Exists}, {key: zone, operator: In, values: [a]}]}}
  - affinity:
      podAffinity:
        requiredDuringSchedulingIgnoredDuringExecution:
          - {topologyKey: zone, labelSelector: {matchLabels: {app: db}}, namespaces: [data], matchLabelKeys: [tier]}
  - affinity:
      podAntiAffinity:
        preferredDuringSchedulingIgnoredDuringExecution:
          - weight: 100
            podAffinityTerm: {topologyKey: zone, labelSelector: {}, namespaceSelector: {}, mismatchLabelKeys: [app]}
  - securityContext: {runAsUser: 1000, runAsGroup: 1000, runAsNonRoot: true, fsGroup: 2000, fsGroupChangePolicy: OnRootMismatch}
  - securityContext: {supplementalGroups: [4, 5], supplementalGroupsPolicy: Strict, seLinuxChangePolicy: Recursive}
  - securityContext: {sysctls: [{name: net.core.somaxconn, value: "1024"}, {name: kernel/shm_rmid_forced, value: "1"}]}
  - securityContext: {seccompProfile: {type: Localhost, localhostProfile: app.json}, seLinuxOptions: {level: "s0:c1"}}

Container:
  - ports: [{name: http, containerPort: 8080}, {name: metrics, containerPort: 9090, protocol: TCP}]
  - ports: [{containerPort: 53, hostPort: 53, protocol: UDP, hostIP: 10.0.0.1}, {containerPort: 54, hostPort: 54}]
  - env: [{name: LEVEL, value: debug}, {name: my.setting-2, value: ""}]
  - env:
      - {name: POD, valueFrom: {fieldRef: {apiVersion: v1, fieldPath: status.podIP}}}
      - {name: APP, valueFrom: {fieldRef: {fieldPath: "metadata.labels['app']"}}}
      - {name: HEAP, valueFrom: {resourceFieldRef: {resource: limits.memory, divisor: 1Mi}}}
  - env:
      - {name: MODE, valueFrom: {configMapKeyRef: {name: settings, key: mode}}}
      - {name: TOKEN, valueFrom: {secretKeyRef: {name: keys, key: .token, optional: true}}}
  - envFrom: [{prefix: APP_, configMapRef: {name: settings}}, {secretRef: {name: keys}}]
  - resources: {requests: {cpu: 250m, memory: 128Mi}, limits: {cpu: 1, memory: 256Mi}}
  - resources: {requests: {cpu: 0.5, ephemeral-storage: 1G}, limits: {ephemeral-storage: 2G}}
  - resources: {requests: {example.com/gpu: 1}, limits: {example.com/gpu: 1}}
  - resources: {limits: {memory: 256Mi, hugepages-2Mi: 4Mi}}
  - resizePolicy: [{resourceName: cpu, restartPolicy: NotRequired}, {resourceName: memory, restartPolicy: RestartContainer}]
  - {restartPolicy: Never, restartPolicyRules: [{action: Restart, exitCodes: {operator: In, values: [42]}}]}
  - {imagePullPolicy: IfNotPresent, terminationMessagePolicy: FallbackToLogsOnError, args: [--verbose], workingDir: /srv}
  - image: "registry.example.com:5000/team/app:2.0"
  - livenessProbe: {httpGet: {path: /live, port: http, scheme: HTTPS, httpHeaders: [{name: X-Probe, value: "1"}]}, periodSeconds: 5}
  - readinessProbe: {exec: {command: [cat, /ready]}, successThreshold: 2, initialDelaySeconds: 3, timeoutSeconds: 2}
  - startupProbe: {grpc: {port: 9000, service: health}, failureThreshold: 30, successThreshold: 1, terminationGracePeriodSeconds: 9}
  - lifecycle: {postStart: {exec: {command: [touch, /up]}}, preStop: {httpGet: {port: 8080}}}
  - lifecycle: {preStop: {sleep: {seconds: 5}}}
  - securityContext: {allowPrivilegeEscalation: false, readOnlyRootFilesystem: true, capabilities: {drop: [ALL], add: [NET_RAW]}}
  - securityContext: {privileged: true, runAsUser: 0, runAsGroup: 0, procMount: Default}
  - securityContext: {seccompProfile: {type: Unconfined}, appArmorProfile: {type: Localhost, localhostProfile: strict}}
  - securityContext: {windowsOptions: {gmsaCredentialSpecName: web, gmsaCredentialSpec: "{}", runAsUserName: ContainerUser}}

VolumeMount:
  - subPath: logs/app
  - subPathExpr: $(POD)
  - mountPropagation: HostToContainer
  - mountPropagation: Bidirectional
  - {readOnly: true, recursiveReadOnly: IfPossible}

# A Volume or a PersistentVolume without a source gains one of these.
sources:
  shared:
    - hostPath: {path: /var/log, type: DirectoryOrCreate}
    - hostPath: {path: /}
    - nfs: {server: nfs.local, path: /exports}
    - iscsi: {targetPortal: "10.0.0.2:3260", iqn: "iqn.2001-04.com.example:disk", lun: 0, initiatorName: eui.02004567A425678D}
    - iscsi: {targetPortal: portal, iqn: naa.52004567BA64678D52004567BA64678D, lun: 1, chapAuthSession: true, secretRef: {name: chap}}
    - fc: {targetWWNs: [500a0982991b8dc5], lun: 2}
    - fc: {wwids: [3600508b4]}
    - awsElasticBlockStore: {volumeID: vol-1, partition: 1}
    - azureDisk: {diskName: d, diskURI: /subscriptions/1/disks/d, kind: Managed, cachingMode: None}
    - azureFile: {secretName: azure, shareName: files}
    - cephfs: {monitors: ["10.0.0.3:6789"]}
    - cinder: {volumeID: v1}
    - flexVolume: {driver: example/lvm, options: {example.com/size: 1g}}
    - flocker: {datasetName: data}
    - gcePersistentDisk: {pdName: disk, partition: 2}
    - glusterfs: {endpoints: gluster, path: data}
    - photonPersistentDisk: {pdID: p1}
    - portworxVolume: {volumeID: p1}
    - quobyte: {registry: "a:7861,b:7861", volume: data, tenant: team}
    - rbd: {monitors: ["10.0.0.3:6789"], image: disk}
    - scaleIO: {gateway: gateway, system: main, volumeName: data, secretRef: {name: sio}}
    - storageos: {volumeName: data, volumeNamespace: team}
    - vsphereVolume: {volumePath: "[store] disk.vmdk"}
  Volume:
    - emptyDir: {medium: Memory, sizeLimit: 64Mi}
    - emptyDir: {}
    - csi: {driver: secrets.example.com, nodePublishSecretRef: {name: keys}, volumeAttributes: {class: a}}
    - gitRepo: {repository: repo.git, directory: src}
    - image: {reference: "models:3", pullPolicy: IfNotPresent}
  PersistentVolumeSpec:
    - {local: {path: /mnt/disk}, nodeAffinity: {required: *nodes}}
    - csi: {driver: disk.example.com, volumeHandle: h1, nodePublishSecretRef: {name: keys, namespace: team}}
    - {csi: {driver: disk.example.com, volumeHandle: h1}, volumeAttributesClassName: fast}
    - csi: {driver: disk.example.com, volumeHandle: h1, controllerExpandSecretRef: {name: keys, namespace: team}}

PersistentVolumeSpec:
  - {persistentVolumeReclaimPolicy: Recycle, storageClassName: slow, mountOptions: [hard]}
  - {volumeMode: Block, accessModes: [ReadWriteOncePod]}
  - nodeAffinity: {required: {nodeSelectorTerms: [{matchExpressions: [{key: beta.kubernetes.io/os, operator: Exists}]}]}}
  - claimRef: {name: data, namespace: team}

PersistentVolumeClaim:
  - metadata: {annotations: {volume.beta.kubernetes.io/storage-class: fast}}
PersistentVolumeClaimSpec:
  - storageClassName: fast
  - {storageClassName: "", volumeName: disk-1}
  - {volumeMode: Block, accessModes: [ReadWriteMany, ReadOnlyMany]}
  - resources: {requests: {storage: 5Gi}, limits: {storage: 10Gi}}
  - selector: {matchLabels: {speed: fast}}
  - volumeAttributesClassName: gold
  - dataSource: {kind: PersistentVolumeClaim, name: origin}
  - dataSource: {apiGroup: snapshot.storage.k8s.io, kind: VolumeSnapshot, name: nightly}
  - dataSourceRef: {apiGroup: example.com, kind: Backup, name: nightly}
  - dataSourceRef: {kind: PersistentVolumeClaim, name: origin}

StorageClass:
  - {parameters: {type: ssd}, reclaimPolicy: Retain, allowVolumeExpansion: true}
  - volumeBindingMode: WaitForFirstConsumer
  - allowedTopologies: [{matchLabelExpressions: [{key: zone, values: [a, b]}, {key: rack, values: [r1]}]}]
CSIDriverSpec:
  - {attachRequired: false, fsGroupPolicy: File, volumeLifecycleModes: [Ephemeral], storageCapacity: true}
  - {tokenRequests: [{audience: vault, expirationSeconds: 600}], requiresRepublish: true, seLinuxMount: true}
  - nodeAllocatableUpdatePeriodSeconds: 10

ReplicationControllerSpec:
  - {replicas: 2, minReadySeconds: 5, selector: {app: web}}
ReplicaSetSpec:
  - {replicas: 2, minReadySeconds: 5}
DeploymentSpec:
  - {replicas: 3, revisionHistoryLimit: 2, paused: true}
  - {minReadySeconds: 10, progressDeadlineSeconds: 60}
  - strategy: {type: Recreate}
  - strategy: {type: RollingUpdate, rollingUpdate: {maxSurge: 1, maxUnavailable: 0}}
  - strategy: {rollingUpdate: {maxSurge: 0%, maxUnavailable: 50%}}
DaemonSetSpec:
  - {minReadySeconds: 10, revisionHistoryLimit: 2}
  - updateStrategy: {type: OnDelete}
  - updateStrategy: {type: RollingUpdate, rollingUpdate: {maxSurge: 10%, maxUnavailable: 0}}
  - updateStrategy: {rollingUpdate: {maxUnavailable: 2}}
StatefulSetSpec:
  - {serviceName: peers, replicas: 3, minReadySeconds: 5}
  - {podManagementPolicy: Parallel, revisionHistoryLimit: 3}
  - updateStrategy: {type: OnDelete}
  - updateStrategy: {type: RollingUpdate, rollingUpdate: {partition: 1, maxUnavailable: 1}}
  - {ordinals: {start: 1}, persistentVolumeClaimRetentionPolicy: {whenDeleted: Delete, whenScaled: Retain}}
  - &claims
    volumeClaimTemplates: [{metadata: {name: data}, spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}}]
    template: {spec: {containers: [{name: app, volumeMounts: [{name: data, mountPath: /data}]}]}}
  - *claims

JobSpec:
  - {parallelism: 2, completions: 4, backoffLimit: 1}
  - {parallelism: 8, activeDeadlineSeconds: 300, ttlSecondsAfterFinished: 0}
  - suspend: true
  - {manualSelector: true, selector: {matchLabels: {run: once}}, template: {metadata: {labels: {run: once}}}}
  - template: {metadata: {labels: {job-name: web}}}
  - {completionMode: Indexed, completions: 8, backoffLimitPerIndex: 1, maxFailedIndexes: 2}
  - {completionMode: Indexed, completions: 8, successPolicy: {rules: [{succeededIndexes: "0,2-4", succeededCount: 2}]}}
  - {podReplacementPolicy: Failed, managedBy: example.com/queue}
  - podFailurePolicy:
      rules:
        - {action: FailJob, onExitCodes: {containerName: app, operator: In, values: [1, 42]}}
        - {action: Ignore, onPodConditions: [{type: DisruptionTarget, status: "True"}]}
CronJobSpec:
  - {schedule: "30 2 1-15/2 JAN,jul mon-fri", concurrencyPolicy: Forbid, startingDeadlineSeconds: 60}
  - {schedule: "@hourly", successfulJobsHistoryLimit: 1, failedJobsHistoryLimit: 0, suspend: true}
  - {schedule: "@every 1h30m"}
  - timeZone: Europe/Berlin

Service:
  - metadata: {annotations: {service.beta.kubernetes.io/load-balancer-source-ranges: "10.0.0.0/8, 192.168.0.0/16"}}
  - metadata: {annotations: {service.kubernetes.io/topology-mode: Auto, service.kubernetes.io/topology-aware-hints: Auto}}
ServiceSpec:
  - ports: [{name: https, port: 443, targetPort: web, appProtocol: kubernetes.io/h2c}]
  - ports: [{name: dns, port: 80, protocol: UDP, targetPort: 5353}]
  - {type: NodePort, ports: [{name: http, port: 80, nodePort: 30080}]}
  - type: ClusterIP
  - clusterIP: None
  - {clusterIP: 10.96.0.20}
  - {clusterIP: 10.96.0.21, clusterIPs: [10.96.0.21, "fd00::21"], ipFamilyPolicy: RequireDualStack}
  - {ipFamilies: [IPv4], ipFamilyPolicy: SingleStack}
  - {ipFamilies: [IPv6, IPv4], ipFamilyPolicy: PreferDualStack}
  - {sessionAffinity: ClientIP, sessionAffinityConfig: {clientIP: {timeoutSeconds: 600}}}
  - {externalIPs: [192.0.2.7], externalTrafficPolicy: Local}
  - {internalTrafficPolicy: Local, publishNotReadyAddresses: true}
  - trafficDistribution: PreferClose
  - {type: LoadBalancer, loadBalancerSourceRanges: [10.0.0.0/8], loadBalancerIP: 192.0.2.8}
  - {type: LoadBalancer, loadBalancerClass: example.com/lb, allocateLoadBalancerNodePorts: false}
  - {type: LoadBalancer, externalTrafficPolicy: Local, healthCheckNodePort: 30099}
  - {type: ExternalName, externalName: api.example.com.}
EndpointSubset:
  - notReadyAddresses: [{ip: "2001:db8::5", hostname: web-1, nodeName: node-1, targetRef: {kind: Pod, name: web-1}}]
  - ports: [{name: dns, port: 53, protocol: UDP, appProtocol: dns}]
EndpointSlice:
  - ports: [{name: http, port: 80, appProtocol: http}, {port: 53, protocol: UDP}]
  - endpoints: [{addresses: [10.1.2.4], hostname: web-1, nodeName: node-1, hints: {forZones: [{name: a}], forNodes: [{name: node-1}]}}]

Ingress:
  - metadata: {annotations: {kubernetes.io/ingress.class: nginx}}
IngressSpec:
  - ingressClassName: nginx
  - defaultBackend: {service: {name: fallback, port: {name: http}}}
  - defaultBackend: {resource: {apiGroup: example.com, kind: Bucket, name: assets}}
  - tls: [{hosts: [shop.example.com, "*.example.com"], secretName: shop-tls}]
  - rules: [{host: "*.example.com", http: {paths: [{pathType: ImplementationSpecific, backend: {service: {name: web, port: {name: http}}}}]}}]
  - rules: [{http: {paths: [{path: /, pathType: Exact, backend: {service: {name: web, port: {number: 8080}}}}]}}]
IngressClassSpec:
  - parameters: {apiGroup: example.com, kind: Settings, name: main}
  - parameters: {kind: ConfigMap, name: main, scope: Namespace, namespace: edge}
NetworkPolicySpec:
  - policyTypes: [Ingress, Egress]
  - ingress: [{from: [{podSelector: {matchLabels: {app: api}}, namespaceSelector: {}}], ports: [{port: http}]}]
  - egress: [{to: [{ipBlock: {cidr: 10.0.0.0/8, except: [10.1.0.0/16]}}], ports: [{protocol: UDP, port: 1000, endPort: 2000}]}]
  - ingress: [{from: [{ipBlock: {cidr: "2001:db8::/32", except: ["2001:db8:1::/48"]}}]}, {}]

ConfigMap:
  - immutable: true
  - binaryData: {logo.png: aGVsbG8=}
  - data: {LEVEL: "3", .hidden: ""}
Secret:
  - immutable: true
  - data: {token: aGVsbG8=}
  - stringData: {token: hello, other: text}
  - {type: kubernetes.io/tls, data: {tls.crt: Y2VydA==}, stringData: {tls.key: key}}
  - {type: kubernetes.io/dockerconfigjson, stringData: {.dockerconfigjson: '{"auths":{}}'}}
  - {type: kubernetes.io/dockercfg, data: {.dockercfg: e30=}}
  - {type: kubernetes.io/basic-auth, stringData: {username: admin}}
  - {type: kubernetes.io/ssh-auth, data: {ssh-privatekey: a2V5}}
  - {type: kubernetes.io/service-account-token, metadata: {annotations: {kubernetes.io/service-account.name: runner}}}

HorizontalPodAutoscalerSpec:
  - targetCPUUtilizationPercentage: 80
autoscaling.v2.HorizontalPodAutoscalerSpec:
  - metrics: [{type: Resource, resource: {name: cpu, target: {type: Utilization, averageUtilization: 80}}}]
  - metrics: [{type: ContainerResource, containerResource: {name: memory, container: app, target: {type: AverageValue, averageValue: 1Gi}}}]
  - metrics: [{type: Pods, pods: {metric: {name: rps, selector: {matchLabels: {a: b}}}, target: {type: AverageValue, averageValue: 1k}}}]
  - metrics:
      - type: Object
        object: {metric: {name: hits}, describedObject: {apiVersion: v1, kind: Service, name: web}, target: {type: Value, value: 10}}
  - metrics: [{type: External, external: {metric: {name: queue}, target: {type: Value, value: 30}}}]
  - behavior: {scaleDown: {stabilizationWindowSeconds: 300, selectPolicy: Min, policies: [{type: Pods, value: 1, periodSeconds: 60}]}}
  - behavior: {scaleUp: {tolerance: 50m, policies: [{type: Percent, value: 100, periodSeconds: 15}]}}
PodDisruptionBudgetSpec:
  - minAvailable: 1
  - maxUnavailable: 25%
  - unhealthyPodEvictionPolicy: AlwaysAllow
ResourceQuotaSpec:
  - hard: {requests.cpu: "4", limits.memory: 8Gi}
  - hard: {services: 5, count/jobs.batch: 3, requests.storage: 1Ti, requests.example.com/gpu: 2, hugepages-2Mi: 1Gi}
  - scopes: [NotTerminating, NotBestEffort]
  - scopes: [BestEffort]
  - scopeSelector: {matchExpressions: [{scopeName: PriorityClass, operator: In, values: [high]}, {scopeName: Terminating, operator: Exists}]}
LimitRangeSpec:
  - limits: [{type: Pod, min: {memory: 64Mi}, max: {memory: 4Gi}, maxLimitRequestRatio: {memory: 4}}]
  - limits: [{type: PersistentVolumeClaim, min: {storage: 1Gi}, max: {storage: 1Ti}}]
LimitRangeItem:
  - {min: {cpu: 100m}, defaultRequest: {cpu: 200m}, default: {cpu: 500m}}
  - {defaultRequest: {example.com/gpu: 1}, default: {example.com/gpu: 1}}
  - {min: {example.com/gpu: 1}, max: {example.com/gpu: 1}}
  - {min: {cpu: 500m}, maxLimitRequestRatio: {cpu: 2}}
PriorityClass:
  - {preemptionPolicy: Never, description: Batch work}
RuntimeClass:
  - overhead: {podFixed: {cpu: 100m, memory: 64Mi}}
  - scheduling: {nodeSelector: {sandbox: "true"}, tolerations: [{key: sandbox, operator: Exists, effect: NoSchedule}]}

PolicyRule:
  - {apiGroups: [apps], resources: [deployments/scale], resourceNames: [web], verbs: [get, update]}
ClusterRole:
  - rules: [{nonResourceURLs: [/healthz], verbs: [get]}]
  - aggregationRule: {clusterRoleSelectors: [{matchLabels: {aggregate: "true"}}]}
RoleBinding: &subjects
  - subjects: [{kind: ServiceAccount, name: runner, namespace: team}]
  - subjects: [{kind: User, name: dev@example.com}, {kind: Group, name: "system:authenticated", apiGroup: rbac.authorization.k8s.io}]
ClusterRoleBinding: *subjects
ServiceAccount:
  - {automountServiceAccountToken: false, imagePullSecrets: [{name: registry}], secrets: [{name: keys}]}
Namespace:
  - spec: {finalizers: [kubernetes, example.com/sweep]}
APIServiceSpec:
  - {service: {namespace: metrics, name: adapter, port: 443}, insecureSkipTLSVerify: true}
  - {service: {namespace: metrics, name: adapter}, caBundle: Y2VydA==}
