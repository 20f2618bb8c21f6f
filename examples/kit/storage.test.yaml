- name: a claim is created and mounted
  type: storage
  properties:
    pvc: [{name: data, mountPath: /data}]
  expect:
    objects:
      - {kind: PersistentVolumeClaim, metadata: {name: data}, spec: {resources: {requests: {storage: 8Gi}}}}
      - spec:
          template:
            spec:
              volumes: [{name: pvc-data, persistentVolumeClaim: {claimName: data}}]
              containers: [{volumeMounts: [{name: pvc-data, mountPath: /data}]}]

- name: keys of a ConfigMap become variables
  type: storage
  properties:
    configMap:
      - {name: settings, data: {colour: blue}, mountToEnvs: [{envName: COLOUR, configMapKey: colour}]}
  expect:
    objects:
      - {kind: ConfigMap, data: {colour: blue}}
      - spec: {template: {spec: {containers: [{env: [{name: COLOUR, valueFrom: {configMapKeyRef: {key: colour}}}]}]}}}
