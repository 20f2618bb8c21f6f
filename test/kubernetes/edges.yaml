# Rules that generated cases seldom reach. `npm run test:kubernetes` holds each verdict to the real API server.
# Each case merges `with` into the sample of its `kind`, or `pod` into a Pod's spec, or `app` into its container.
# `update` is merged in to make the next version. `says` is part of the fault or its help; a case without it is accepted.
# In any text, `<a*70>` stands for 70 times `a`. `{times: 3, item: a<i>}` stands for the list `[a1, a2, a3]`.
- {kind: ConfigMap, with: {metadata: {annotations: {note: "<a*262141>"}}}, says: "may have at most 262144"}
- {kind: ConfigMap, with: {metadata: {annotations: {note: "<a*262140>"}}}}
- {kind: ConfigMap, with: {data: {app.conf: "<a*1048577>"}}, says: "data[\"app.conf\"]: the data has 1048577 bytes"}
- {kind: ConfigMap, with: {data: {app.conf: "<a*1048576>"}}}
- {kind: ConfigMap, with: {binaryData: {app.conf: aGk=}}, says: "is under `data` too"}
- {kind: ConfigMap, with: {binaryData: {bytes: [104, 105]}}}
- {kind: ConfigMap, with: {data: {port: 8080}}, says: "expected a string, got the number 8080"}
- {kind: ConfigMap, with: {metadata: {labels: {"<a*253>/<b*63>": c}}}}
- {kind: ConfigMap, with: {metadata: {labels: {"<a*254>/b": c}}}, says: not a valid label key}
- {kind: ConfigMap, with: {metadata: {labels: {"a/<b*64>": c}}}, says: not a valid label key}
- {kind: ConfigMap, with: {metadata: {labels: {/b: c}}}, says: not a valid label key}
- {kind: ConfigMap, with: {metadata: {labels: {a/b/c: d}}}, says: not a valid label key}
- {kind: ConfigMap, with: {metadata: {labels: {A/b: c}}}, says: not a valid label key}
- {kind: ConfigMap, with: {metadata: {labels: {a: b, c: d e}}}, says: not a valid label value}
- {kind: ConfigMap, with: {metadata: {name: MyApp}}, says: "as in `my-app`"}
- {kind: ReplicationController, with: {metadata: {generateName: a/b}}, says: "generateName: \"a/b\" is not a valid name"}
- {kind: ConfigMap, with: {metadata: {ownerReferences: [{apiVersion: v1, kind: Event, name: e, uid: u}]}}, says: cannot be an owner}
- kind: ConfigMap
  with:
    metadata:
      ownerReferences:
        - {apiVersion: v1, kind: Pod, name: a, uid: a, controller: true}
        - {apiVersion: v1, kind: Pod, name: b, uid: b, controller: true}
  says: only one owner
- {kind: ConfigMap, with: {immutable: true}, update: {data: {app.conf: other}}, says: is marked `immutable`}
- {kind: Secret, with: {immutable: true, data: {key: aGk=}}, update: {stringData: {key: hi}}}
- {kind: Secret, with: {immutable: true, data: {key: aGk=}}, update: {stringData: {key: ho}}, says: is marked `immutable`}

- {app: {resources: {limits: {memory: 512MB}}}, says: "did you mean `512Mi`?"}
- {app: {resources: {requests: {memory: 1Mi}, limits: {memory: 512m}}}, says: "`m` means thousandths"}
- {app: {resources: {requests: {memory: 1Gi}, limits: {memory: 1024Mi}}}}
- {app: {image: "nginx "}, says: white space}
- {app: {securityContext: {procMount: Unmasked}}, says: "hostUsers: false"}
- {app: {securityContext: {windowsOptions: {runAsUserName: 'a.long.domain.example.com\user'}}}}
- {app: {securityContext: {windowsOptions: {gmsaCredentialSpec: ""}}}, says: cannot be empty}
- {app: {securityContext: {appArmorProfile: {type: Localhost, localhostProfile: "<a*4096>"}}}, says: at most 4095}
- {app: {env: [{name: A, valueFrom: {fieldRef: {fieldPath: "metadata.annotations['Example.com/a']"}}}]}}
- {app: {env: [{name: A, valueFrom: {resourceFieldRef: {resource: limits.memory, divisor: 1000}}}]}}
- {app: {env: [{name: A, valueFrom: {resourceFieldRef: {resource: limits.memory, divisor: 1024Ki}}}]}}
- {app: {env: [{name: A, valueFrom: {resourceFieldRef: {resource: limits.memory, divisor: 1024}}}]}, says: cannot be divided by 1024}
- {app: {livenessProbe: {tcpSocket: {port: "8080"}}}, says: is taken as the name of a port}
- {app: {livenessProbe: {tcpSocket: {port: [80]}}}, says: a whole number or a string}
- {app: {volumeMounts: [{name: dta, mountPath: /d}]}, pod: {volumes: [{name: data}]}, says: "did you mean `data`?"}
- {app: {volumeMounts: [{name: d, mountPath: /d, recursiveReadOnly: Enabled}]}, pod: {volumes: [{name: d}]}, says: "needs `readOnly: true`"}
- app: {volumeMounts: [{name: d, mountPath: /d}], volumeDevices: [{name: d, devicePath: /dev/d}]}
  pod: {volumes: [{name: d, persistentVolumeClaim: {claimName: d}}]}
  says: both a device and a mount
- {app: {resources: {limits: {cpu: 2}, requests: {cpu: 1}}}, pod: {resources: {limits: {cpu: 1}}}, says: "above the pod's 1"}
- {app: {securityContext: {windowsOptions: {hostProcess: true}}}, pod: {hostNetwork: true, containers: [{name: b, image: b}]}, says: has to be the same}
- {app: {ports: [{containerPort: 80}]}, pod: {hostNetwork: true, containers: [{name: b, image: b, ports: [{containerPort: 80}]}]}, says: 80/TCP is used twice}
- pod: {initContainers: [{name: i, image: i, resizePolicy: [{resourceName: cpu, restartPolicy: RestartContainer}]}]}
  says: "without `restartPolicy: Always`"
- {pod: {volumes: [{name: d, configMap: {name: c, defaultMode: 644}}]}, says: "did you mean `420`?"}
- {pod: {volumes: [{name: d, configMap: {name: c, items: [{key: a, path: ..a}]}}]}, says: "cannot start with `..`"}
- {pod: {volumes: [{name: d, emptyDir: {sizeLimit: -1}}]}, says: expected 0 or more}
- {pod: {volumes: [{name: d, flexVolume: {driver: d, options: {k8s.io/a: b}}}]}, says: is reserved}
- pod: {volumes: [{name: "<d*60>", iscsi: {targetPortal: portal, iqn: eui.02004567A425678D, initiatorName: eui.02004567A425678D}}]}
  says: 63 characters together
- pod:
    volumes:
      - {name: a, ephemeral: &claim {volumeClaimTemplate: {spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1}}}}}}
      - {name: b, persistentVolumeClaim: {claimName: web-a}}
  says: made for an ephemeral volume
- {with: {metadata: {name: "<a*253>"}}, pod: {volumes: [{name: a, ephemeral: *claim}]}, says: has 255 characters}
- {pod: {activeDeadlineSeconds: 60}, update: {spec: {activeDeadlineSeconds: 30, containers: [{name: app, image: other}]}}}
- {pod: {activeDeadlineSeconds: 60}, update: {spec: {activeDeadlineSeconds: 90}}, says: changes from 60 to 90}
- {pod: {resources: {claims: []}}, says: for a whole pod}
- pod: {securityContext: {seccompProfile: {type: Unconfined}}}
  update: {metadata: {annotations: {seccomp.security.alpha.kubernetes.io/pod: runtime/default}}}
- {with: {metadata: {annotations: {scheduler.alpha.kubernetes.io/tolerations: '[{"operator": "exists"}]'}}}, says: a list of tolerations}
- {with: {metadata: {annotations: {scheduler.alpha.kubernetes.io/tolerations: '[{"Operator": "Exists"}]'}}}}
- {pod: {schedulingGates: [{name: a}], nodeSelector: {a: b}}, update: {spec: {nodeSelector: {c: d}, affinity: {nodeAffinity: {}}}}}
- {pod: {schedulingGates: [{name: a}], nodeSelector: {a: b}}, update: {spec: {nodeSelector: {a: c}}}, says: little but the images}
- {pod: {schedulingGates: [{name: a}]}, update: {spec: {affinity: {podAffinity: {}}}}, says: little but the images}
- pod: &gated
    schedulingGates: [{name: a}]
    affinity:
      nodeAffinity:
        requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: a, operator: Exists}]}]}
  update: {spec: {affinity: {nodeAffinity: {preferredDuringSchedulingIgnoredDuringExecution: [{weight: 1, preference: {}}]}}}}
- pod: *gated
  update:
    spec:
      affinity:
        nodeAffinity:
          requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: b, operator: Exists}]}]}
  says: little but the images
- {app: {resources: {limits: {requests.example.com/gpu: 1}}}, says: only a quota}
- {app: {resources: {requests: {cpu: 2}}}, pod: {resources: {requests: {cpu: 1}}}, says: add up to more than}
- {pod: {resources: {requests: {ephemeral-storage: 1}}}, says: a whole pod can only have}
- {pod: {overhead: {hugepages-2Mi: 2Mi}}, says: huge pages need}
- {app: {securityContext: {appArmorProfile: {type: Localhost, localhostProfile: " a"}}}, says: white space}
- {app: {securityContext: {windowsOptions: {gmsaCredentialSpec: "<a*65537>"}}}, says: at most 65536}
- {app: {lifecycle: {preStop: {tcpSocket: {port: 0}}}}, says: "`port` is required"}
- {app: {envFrom: [{prefix: a=, secretRef: {name: a}}]}, says: not a valid variable name}
- app: {env: [{name: A, valueFrom: {fileKeyRef: {volumeName: d, path: a, key: a=}}}]}
  pod: {volumes: [{name: d, emptyDir: {}}]}
  says: not a valid variable name
- {app: {restartPolicy: Never, restartPolicyRules: {times: 21, item: {action: Restart, exitCodes: {operator: In}}}}, says: at most 20}
- {app: {restartPolicy: Never, restartPolicyRules: [{action: Restart, exitCodes: {operator: In, values: {times: 256, item: <i>}}}]}, says: at most 255}
- {app: {ports: [{containerPort: 80, hostPort: 81}]}, pod: {hostNetwork: true}, says: "has to equal `containerPort`"}
- app: {volumeDevices: [{name: d, devicePath: /a}, {name: d, devicePath: /b}]}
  pod: {volumes: &disks [{name: d, persistentVolumeClaim: {claimName: d}}, {name: e, persistentVolumeClaim: {claimName: e}}]}
  says: is used twice
- {app: {volumeDevices: [{name: d, devicePath: /a}, {name: e, devicePath: /a}]}, pod: {volumes: *disks}, says: is used twice}
- {app: {volumeDevices: [{name: d, devicePath: /a}]}, pod: {volumes: *disks, hostUsers: false}, says: "when `hostUsers` is false"}
- {pod: {hostNetwork: true, securityContext: {sysctls: [{name: net.core.somaxconn, value: "1"}]}}, says: "in a pod with `hostNetwork`"}
- {pod: {hostPID: true, shareProcessNamespace: true}, says: "when `hostPID` is true"}
- {pod: {hostnameOverride: "<a*63>.b"}, says: at most 64}
- {pod: {ephemeralContainers: [{name: debug, image: a}]}, says: except in a running pod}
- {pod: {resourceClaims: [{name: A, resourceClaimName: a}]}, says: not a valid name}
- {pod: {resourceClaims: [{resourceClaimName: a}]}, says: "`name` is required"}
- {pod: {dnsConfig: {nameservers: {times: 4, item: 10.0.0.<i>}}}, says: at most 3}
- {pod: {dnsConfig: {searches: {times: 33, item: a<i>}}}, says: at most 32}
- {pod: {dnsConfig: {searches: {times: 32, item: "<a*63>.b<i>"}}}, says: at most 2048}
- {pod: {initContainers: [{name: i, image: i, restartPolicy: Always, livenessProbe: {}}]}, says: is required}
- {pod: {initContainers: [{name: i, image: i, restartPolicy: Always, readinessProbe: {}}]}, says: is required}
- {pod: {initContainers: [{name: i, image: i, restartPolicy: Always, lifecycle: {preStop: {}}}]}, says: is required}
- {pod: {initContainers: [{name: i, image: i, volumeMounts: [{name: d}]}], volumes: *disks}, says: "`mountPath` is required"}
- {pod: {initContainers: [{name: i, image: i, volumeDevices: [{name: d}]}], volumes: *disks}, says: "`devicePath` is required"}
- {pod: {initContainers: [{name: i, image: i, resizePolicy: [{resourceName: cpu}]}]}, says: "`restartPolicy` is required"}
- pod:
    affinity:
      podAffinity:
        requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: a, labelSelector: {}, matchLabelKeys: [b], mismatchLabelKeys: [b]}]
  says: "is in `mismatchLabelKeys` too"
- pod: {affinity: {podAffinity: {requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: a, namespaceSelector: {matchLabels: {-a: b}}}]}}}
  says: not a valid label key
- {pod: {topologySpreadConstraints: [{maxSkew: 1, topologyKey: a, whenUnsatisfiable: Never}]}, says: DoNotSchedule}
- pod: {topologySpreadConstraints: [{maxSkew: 1, topologyKey: a, whenUnsatisfiable: DoNotSchedule, labelSelector: {matchLabels: {app: web}}, matchLabelKeys: [app]}]}
  says: "is in `labelSelector` too"
- {pod: {volumes: [{name: d, azureDisk: {diskName: d, diskURI: "https://a", kind: Own}}]}, says: Dedicated}
- {pod: {volumes: [{name: d, azureFile: {secretName: a}}]}, says: "`shareName` is required"}
- {pod: {volumes: [{name: d, cephfs: {}}]}, says: "`monitors` is required"}
- {pod: {volumes: [{name: d, glusterfs: {path: a}}]}, says: "`endpoints` is required"}
- {pod: {volumes: [{name: d, vsphereVolume: {}}]}, says: "`volumePath` is required"}
- {pod: {volumes: [{name: d, quobyte: {registry: "a:1", volume: a, tenant: "<a*65>"}}]}, says: at most 64}
- pod:
    volumes:
      - name: d
        ephemeral: {volumeClaimTemplate: {metadata: {annotations: {-a: b}}, spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1}}}}}
  says: not a valid key

- {kind: Deployment, with: {spec: {strategy: {rollingUpdate: {maxSurge: 0, maxUnavailable: 0%}}}}, says: cannot both be 0}
- {kind: Deployment, with: {spec: {strategy: {rollingUpdate: {maxUnavailable: 101%}}}}, says: at most 100%}
- {kind: Deployment, update: {spec: {strategy: {type: Recreate}}}}
- kind: Deployment
  with: {spec: {template: {spec: {topologySpreadConstraints: [{maxSkew: 1, topologyKey: zone, whenUnsatisfiable: DoNotSchedule, minDomains: 2}]}}}}
  update: {spec: {template: {spec: {topologySpreadConstraints: [{maxSkew: 2, topologyKey: zone, whenUnsatisfiable: ScheduleAnyway}]}}}}
- kind: Deployment
  update: {spec: {selector: {matchLabels: {app: new}}, template: {metadata: {labels: {app: new}}}}}
  says: "changes from \"web\" to \"new\", but `selector` cannot change"
- {kind: DaemonSet, with: {spec: {updateStrategy: {rollingUpdate: {maxSurge: 1}}}}, says: "needs `maxUnavailable: 0`"}
- {kind: StatefulSet, update: {spec: {updateStrategy: {type: OnDelete}}}, says: the defaults that the live object keeps}
- {kind: StatefulSet, update: {spec: {serviceName: peers}}, says: --cascade=orphan}
- kind: StatefulSet
  with: {spec: {volumeClaimTemplates: [{spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1}}}}]}}
  says: "volumeClaimTemplates[0].metadata.name: `name` is required"
- {kind: Job, update: {spec: {manualSelector: true, template: {metadata: {labels: {job-name: web}}}}}}
- {kind: Job, update: {spec: {manualSelector: true, template: {metadata: {labels: {job-name: other}}}}}, says: cannot change}
- {kind: Job, with: {metadata: {name: "<a*64>"}}, says: may have at most 63}
- {kind: Job, with: {metadata: {name: a.b}, spec: {completionMode: Indexed}}, says: no valid host name}
- {kind: Job, with: {spec: {backoffLimitPerIndex: 1}}, says: "unless `completionMode` is `Indexed`"}
- {kind: Job, with: {spec: {completionMode: Indexed, completions: 100001, backoffLimitPerIndex: 1}}, says: with so many completions}
- {kind: Job, with: {spec: {podFailurePolicy: {rules: [{action: Count, onExitCodes: {operator: In, values: [0]}}]}}}, says: is no failure}
- {kind: Job, with: {spec: {podFailurePolicy: {rules: [{action: FailIndex, onExitCodes: {operator: In, values: [1]}}]}}}, says: "for the action `FailIndex`"}
- {kind: Job, with: {spec: {selector: {matchLabels: {app: web}}, template: {metadata: {labels: {app: web}}}}}, says: "manualSelector: true"}
- {kind: Job, with: {spec: {template: {metadata: {labels: {controller-uid: a}}}}}, says: Kubernetes sets the label}
- {kind: Job, update: {spec: {template: {spec: {containers: [{name: app, image: other}]}}}}, says: the pod template of a Job cannot change}
- {kind: Job, with: {spec: {suspend: true}}, update: {spec: {template: {spec: {affinity: {nodeAffinity: {}}, nodeSelector: {a: b}}}}}}
- {kind: Job, with: {spec: {suspend: true}}, update: {spec: {template: {spec: {affinity: {podAffinity: {}}}}}}, says: cannot change}
- {kind: CronJob, with: {metadata: {name: "<a*53>"}}, says: may have at most 52}
- {kind: CronJob, with: {metadata: {name: "<a*52>"}}}
- {kind: CronJob, with: {spec: {schedule: "@reboot"}}, says: no shorthand}
- {kind: CronJob, with: {spec: {timeZone: Europe/Berlim}}, says: "did you mean `Europe/Berlin`?"}
- {kind: Deployment, with: {spec: {template: {spec: {activeDeadlineSeconds: 5}}}}, says: in the pods of a Deployment}
- {kind: ReplicationController, with: {spec: {selector: {a: b}, template: null}}, says: "`template` is required"}
- kind: StatefulSet
  with: {spec: {volumeClaimTemplates: [{metadata: {name: a.b}, spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1}}}}]}}
  says: not a valid name
- {kind: Job, with: {spec: {completionMode: Indexed, completions: 1, parallelism: 100001}}, says: at most 100000}
- {kind: Job, with: {spec: {podFailurePolicy: {rules: {times: 21, item: {action: Count, onPodConditions: [{type: a}]}}}}}, says: at most 20}
- {kind: Job, with: {spec: {podFailurePolicy: {rules: [{action: Count, onPodConditions: {times: 21, item: {type: a}}}]}}}, says: at most 20}
- {kind: Job, with: {spec: {podFailurePolicy: {rules: [{action: Count, onExitCodes: {operator: In, values: {times: 256, item: <i>}}}]}}}, says: at most 255}
- {kind: Job, with: {spec: {completionMode: Indexed, successPolicy: {rules: {times: 21, item: {succeededCount: 1}}}}}, says: at most 20}
- {kind: Job, with: {spec: {completionMode: Indexed, successPolicy: {rules: [{succeededIndexes: "<0*65537>"}]}}}, says: at most 65536}
- {kind: Job, with: {spec: {manualSelector: true, selector: {matchExpressions: [{key: a, operator: Is}]}}}, says: DoesNotExist}
- {kind: Job, update: {spec: {completions: 2}}, says: "`completions` cannot change"}
- {kind: Job, with: &indexed {spec: {completionMode: Indexed, completions: 2, parallelism: 2}}, update: {spec: {completions: 3}}, says: "together with `parallelism`"}
- {kind: Job, with: *indexed, update: {spec: {completions: 3, parallelism: 3}}}
- kind: Job
  with: {spec: {manualSelector: true, selector: {matchLabels: {a: b}}, template: {metadata: {labels: {a: b, c: d}}}}}
  update: {spec: {selector: {matchLabels: {c: d}}}}
  says: "`selector` cannot change"

- {kind: Service, with: {spec: {externalIPs: [127.0.0.1]}}, says: a loopback address}
- {kind: Service, with: {spec: {externalIPs: ["fe80::1"]}}, says: a link-local address}
- {kind: Service, with: {spec: {clusterIP: None, clusterIPs: [None, "fd00::9"], ipFamilyPolicy: PreferDualStack}}, says: no second address}
- {kind: Service, with: {spec: {clusterIP: 10.96.0.8, clusterIPs: [10.96.0.8, 10.96.0.9], ipFamilyPolicy: PreferDualStack}}, says: different families}
- {kind: Service, update: {spec: {clusterIP: None}}, says: keeps its address}
- {kind: Service, with: &dual {spec: {ipFamilies: [IPv4, IPv6], ipFamilyPolicy: RequireDualStack}}, update: {spec: {ipFamilies: [IPv4]}}, says: keeps both}
- {kind: Service, with: *dual, update: {spec: {ipFamilies: [IPv4], ipFamilyPolicy: SingleStack}}}
- kind: Service
  with: {spec: {clusterIP: 10.96.0.8, clusterIPs: [10.96.0.8, "fd00::8"], ipFamilyPolicy: RequireDualStack}}
  update: {spec: {clusterIPs: [10.96.0.8, "fd00::9"]}}
  says: keeps its addresses
- {kind: EndpointSlice, with: {addressType: IPv6, endpoints: null}, update: {endpoints: [{addresses: ["2001:db8::1"]}]}}
- {kind: EndpointSlice, with: {addressType: IPv6, endpoints: null}, update: {endpoints: [{addresses: ["2001:db8::0:1"]}]}, says: "did you mean `2001:db8::1`?"}
- {kind: Service, with: {spec: {clusterIP: None}}, update: {spec: {clusterIP: 10.96.0.9}}, says: keeps being headless}
- {kind: Service, with: {spec: {clusterIP: None}}, update: {spec: {clusterIP: null, type: NodePort}}, says: stays headless}
- {kind: Ingress, with: {metadata: {annotations: {kubernetes.io/ingress.class: a}}, spec: {ingressClassName: b}}, says: disagrees}
- {kind: NetworkPolicy, with: {spec: {egress: [{to: [{ipBlock: {cidr: 10.1.2.3/8}}]}]}}, says: "did you mean `10.0.0.0/8`?"}
- {kind: NetworkPolicy, with: {spec: {egress: [{to: [{ipBlock: {cidr: 10.0.0.0/8, except: [11.0.0.0/16]}}]}]}}, says: not a smaller range}
- {kind: Service, with: {spec: {type: NodePort, ports: [{name: http, nodePort: 30001}, {name: b, port: 81, nodePort: 30001}]}}, says: 30001/TCP is used twice}
- {kind: Service, with: {spec: {type: LoadBalancer, externalTrafficPolicy: Local, healthCheckNodePort: -1}}, says: expected a port}
- {kind: Service, with: {spec: {ipFamilies: [IPv4, IPv6]}}, says: "need `ipFamilyPolicy"}
- {kind: Service, with: {spec: {clusterIP: 10.96.0.8, clusterIPs: [10.96.0.8, "fd00::8", "fd00::9"], ipFamilyPolicy: RequireDualStack}}, says: at most 2}
- {kind: EndpointSlice, with: {addressType: IPv6, endpoints: null}, update: {endpoints: [{addresses: ["::1"]}]}, says: a loopback address}
- {kind: EndpointSlice, with: {endpoints: [{addresses: {times: 101, item: 10.0.0.<i>}}]}, says: at most 100}
- {kind: EndpointSlice, with: {endpoints: {times: 1001, item: {addresses: [10.0.0.1], hostname: a<i>}}}, says: at most 1000}
- {kind: EndpointSlice, with: {endpoints: [{addresses: [10.0.0.1], hints: {forZones: {times: 9, item: {name: a<i>}}}}]}, says: at most 8}
- kind: Ingress
  with: {spec: {rules: [{http: {paths: [{path: /a//b, pathType: Prefix, backend: {service: {name: a, port: {number: 80}}}}]}}]}}
  says: "cannot contain `//`"
- {kind: NetworkPolicy, with: {spec: {egress: [{ports: [{port: 90, endPort: 80}]}]}}, says: "is below `port` 90"}

- {kind: PersistentVolumeClaim, with: {spec: {accessModes: [ReadWriteOncePod, ReadOnlyMany]}}, says: cannot be combined}
- {kind: PersistentVolumeClaim, update: {spec: {resources: {requests: {storage: 1Gi}}}}, says: a claim cannot shrink}
- {kind: PersistentVolumeClaim, update: {spec: {resources: {requests: {storage: 2048Mi}}}}}
- {kind: PersistentVolumeClaim, with: {spec: {storageClassName: a}}, update: {spec: {storageClassName: b}}, says: copy the data}
- {kind: StorageClass, with: {parameters: {"": a}}, says: needs a name}
- {kind: StorageClass, with: {parameters: {a: "<a*262144>"}}, says: at most 262144 bytes}
- {kind: RoleBinding, update: {roleRef: {name: writer}}, says: "`roleRef` cannot change"}
- {kind: HorizontalPodAutoscaler, with: {spec: {minReplicas: 0}}, says: expected 1 or more}
- {kind: HorizontalPodAutoscaler, with: {spec: {maxReplicas: -1}}, says: expected 1 or more}
- {kind: LimitRange, with: {spec: {limits: [{type: example.com/a, maxLimitRequestRatio: {cpu: 500m}}]}}, says: a ratio of 1 or more}
- {kind: PriorityClass, with: {metadata: {name: system-mine}}, says: are reserved}
- {kind: PersistentVolumeClaim, with: {metadata: {annotations: {volume.beta.kubernetes.io/storage-class: a}}}, update: {spec: {storageClassName: b}}, says: class cannot change}
- {kind: PersistentVolume, with: {spec: {local: {path: /a}}}, says: for a local volume}
- {kind: PersistentVolume, with: {spec: {portworxVolume: {}}}, says: "`volumeID` is required"}
- {kind: PersistentVolume, with: {spec: {cinder: {volumeID: a, secretRef: {name: a}}}}, says: "`namespace` is required"}
- {kind: PersistentVolume, with: {spec: {hostPath: {path: /a}, volumeAttributesClassName: a}}, says: "`csi` is required"}
- {kind: VolumeAttributesClass, with: {parameters: {"": a}}, says: needs a name}
- {kind: Secret, with: {type: kubernetes.io/service-account-token}, says: "of a ServiceAccount's token"}
- {kind: LimitRange, with: {spec: {limits: [{type: PersistentVolumeClaim}]}}, says: "needs `storage`"}
- {kind: HorizontalPodAutoscaler, with: {spec: {scaleTargetRef: {apiVersion: a/b/c}}}, says: not an API version}
- {kind: Role, with: {rules: [{verbs: [get], nonResourceURLs: [/a]}]}, says: except in a ClusterRole}
- {kind: RuntimeClass, with: {scheduling: {nodeSelector: {-a: b}}}, says: not a valid label key}
- {kind: APIService, with: {metadata: {name: v1.A}, spec: {group: A}}, says: not a valid name}
- {kind: APIService, with: {metadata: {name: 1.a}, spec: {group: a, version: "1"}}, says: not a valid name}
- {kind: APIService, with: {metadata: {name: .a}, spec: {group: a, version: ""}}, says: "`version` is required"}
- {kind: APIService, with: {metadata: {name: v2.}, spec: {group: "", version: v2}}, says: "`group` is required"}
