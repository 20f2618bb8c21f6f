- name: it replaces the workload's own number
  type: scaler
  properties: {replicas: 3}
  workload: {apiVersion: apps/v1, kind: StatefulSet, spec: {replicas: 1}}
  expect:
    objects: [{spec: {replicas: 3}}]
