# What the API server makes of KubeVela's three-way patch from `old` to `next`. Both are merged into `base`, one level
# deep. test/cluster/patches.test.mjs holds each verdict to a real API server.
- base: {apiVersion: v1, kind: ConfigMap, immutable: true}
  changes:
    - {id: a key that leaves a ConfigMap stays live, old: {data: {a: x, b: y}}, next: {data: {a: x}}, verdict: accepted}
    - {id: a key that is set to null goes, old: {data: {a: x, b: y}}, next: {data: {a: x, b: null}}, verdict: refused}
    - {id: a key is added, old: {data: {a: x}}, next: {data: {a: x, b: y}}, verdict: refused}
    - {id: it is unfrozen, old: {}, next: {immutable: false}, verdict: refused}
    - {id: it is frozen with a change, old: {immutable: false}, next: {data: {a: x}}, verdict: accepted}
- base: {apiVersion: v1, kind: ConfigMap}
  changes:
    - {id: a flag that leaves the spec stays live, old: {immutable: true}, next: {}, verdict: accepted}
    - {id: a key moves to binaryData, old: {data: {a: x}}, next: {binaryData: {a: eA==}}, verdict: refused}
- base: {apiVersion: v1, kind: Secret}
  changes:
    - {id: a Secret's type changes, old: {}, next: {type: example.com/a}, verdict: refused}
    - {id: a Secret's type is left out, old: {type: example.com/a}, next: {}, verdict: accepted}
    - id: a Secret's value is written in the other form
      old: {immutable: true, data: {a: eA==}}
      next: {immutable: true, stringData: {a: x}}
      verdict: accepted
- base:
    apiVersion: apps/v1
    kind: Deployment
    spec:
      selector: {matchLabels: {a: b}}
      template: {metadata: &meta {labels: {a: b, c: d}}, spec: {containers: [&main {name: main, image: a}]}}
  changes:
    - {id: a selector gains a label, old: {}, next: {spec: {selector: {matchLabels: {a: b, c: d}}}}, verdict: refused}
    - {id: a selector loses a label, old: {spec: {selector: {matchLabels: {a: b, c: d}}}}, next: {}, verdict: refused}
    - id: the defaults of a rolling update stay under Recreate
      old: {}
      next: {spec: {strategy: {type: Recreate}}}
      verdict: accepted
    - id: a variable changes from a value to a reference
      old: {spec: {template: {metadata: *meta, spec: {containers: [{<<: *main, env: [{name: A, value: a}]}]}}}}
      next:
        spec:
          template:
            metadata: *meta
            spec: {containers: [{<<: *main, env: [{name: A, valueFrom: {fieldRef: {fieldPath: metadata.name}}}]}]}
      verdict: accepted
- base: {apiVersion: v1, kind: Service, spec: {ports: [{port: 80, name: a}]}}
  changes:
    - {id: a Service becomes headless, old: {}, next: {spec: {clusterIP: None}}, verdict: refused}
    - {id: a port changes, old: {}, next: {spec: {ports: [{port: 81, name: a}]}}, verdict: accepted}
    - {id: a Service gives up its node ports, old: {spec: {type: NodePort}}, next: {}, verdict: accepted}
- base:
    apiVersion: v1
    kind: PersistentVolumeClaim
    spec: {accessModes: [ReadWriteOnce], resources: {requests: {storage: 1Gi}}}
  changes:
    - {id: a class changes, old: {spec: {storageClassName: a}}, next: {spec: {storageClassName: b}}, verdict: refused}
    - {id: a class is removed, old: {spec: {storageClassName: a}}, next: {}, verdict: refused}
    - {id: a default is spelt out, old: {}, next: {spec: {volumeMode: Filesystem}}, verdict: accepted}
    - {id: a size is spelt otherwise, old: {}, next: {spec: {resources: {requests: {storage: 1024Mi}}}}, verdict: accepted}
    - {id: a claim shrinks, old: {}, next: {spec: {resources: {requests: {storage: 1Mi}}}}, verdict: refused}
- base: {apiVersion: rbac.authorization.k8s.io/v1, kind: RoleBinding, roleRef: {kind: Role, name: a}}
  changes:
    - {id: a role changes, old: {}, next: {roleRef: {name: b}}, verdict: refused}
    - {id: a role's group is spelt out, old: {}, next: {roleRef: {apiGroup: rbac.authorization.k8s.io}}, verdict: accepted}
