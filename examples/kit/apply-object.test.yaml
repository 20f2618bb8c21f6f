- name: it applies the object
  type: apply-object
  properties:
    value: {apiVersion: v1, kind: ConfigMap, metadata: {name: settings}, data: {colour: blue}}
  expect:
    objects: [{kind: ConfigMap, data: {colour: blue}}]

- name: it may wait for a condition
  type: apply-object
  properties:
    value: {apiVersion: example.com/v1, kind: Database, metadata: {name: orders}}
    waitFor: Ready
  expect:
    objects: [{kind: Database}]
