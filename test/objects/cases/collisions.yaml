- id: two components
  components:
    - &one {name: one, type: raw, properties: &red {apiVersion: v1, kind: ConfigMap, metadata: {name: a}, data: {colour: red}}}
    - &two {name: two, type: raw, properties: &blue {<<: *red, data: {colour: blue}}}
  finds: warning object-collision components[1].properties
  says: 'writes ConfigMap "a", and so does component "one", with another data.colour'

- id: equal content
  components: [*one, {name: two, type: raw, properties: *red, dependsOn: [one]}]
  controller: succeeds

- id: a policy shares it
  components: [*one, *two]
  policies: [{name: ours, type: shared-resource, properties: {rules: [{selector: {resourceNames: [a]}}]}}]

- id: another namespace
  components: [*one, {name: two, type: raw, properties: {<<: *blue, metadata: {name: a, namespace: other}}}]
  controller: succeeds

- id: another kind
  components: [*one, {name: two, type: raw, properties: {apiVersion: v1, kind: Secret, metadata: {name: a}}}]
  controller: succeeds

- id: a kind without namespaces
  components:
    - {name: one, type: raw, properties: &role {apiVersion: rbac.authorization.k8s.io/v1, kind: ClusterRole, metadata: {name: a}}}
    - {name: two, type: raw, properties: {<<: *role, metadata: {name: a, namespace: other, labels: {a: b}}}}
  finds: warning object-collision components[1].properties

- id: two versions of one kind
  components:
    - name: one
      type: raw
      properties: &scaler
        apiVersion: autoscaling/v1
        kind: HorizontalPodAutoscaler
        metadata: {name: a}
        spec: {maxReplicas: 2, scaleTargetRef: {apiVersion: apps/v1, kind: Deployment, name: a}}
    - {name: two, type: raw, properties: {<<: *scaler, apiVersion: autoscaling/v2}}
  finds: warning object-collision components[1].properties

- id: other clusters
  components: [*one, *two]
  policies:
    - {name: east, type: topology, properties: {clusters: [east]}}
    - {name: west, type: topology, properties: {clusters: [west]}}
    - {name: first, type: override, properties: {selector: [one]}}
    - {name: second, type: override, properties: {selector: [two]}}
  steps:
    - {name: east, type: deploy, properties: {policies: [east, first]}}
    - {name: west, type: deploy, properties: {policies: [west, second]}}

- id: within one component even equal objects clash
  components: [{<<: *one, traits: [{type: extra, properties: *red}]}]
  finds: warning object-collision components[0].traits[0].properties

- id: a step overwrites a component's object
  components: [*one]
  steps:
    - {name: first, type: apply-component, properties: {component: one}}
    - {name: second, type: put, properties: *blue}
  finds: warning object-collision steps[1].properties
  controller: succeeds

- id: a component that is applied again on purpose
  components: [*one]
  policies: [{name: later, type: override, properties: {components: [{name: one, properties: {data: {colour: blue}}}]}}]
  steps:
    - {name: first, type: deploy}
    - {name: second, type: deploy, properties: {policies: [later]}}
  controller: succeeds

- id: steps whose conditions may exclude each other
  steps:
    - {name: look, type: read-object, properties: {name: a}, outputs: [{name: day, valueFrom: output.$returns.value.data.day}]}
    - {name: one, type: put, properties: *red, inputs: &day [{from: day}], if: 'inputs.day == "even"'}
    - {name: two, type: put, properties: *blue, inputs: *day, if: 'inputs.day == "odd"'}

- id: one node port in two Services
  components:
    - {name: one, type: raw, properties: &open {apiVersion: v1, kind: Service, spec: {type: NodePort, ports: [{port: 80, nodePort: 30080}]}}}
    - {name: two, type: raw, properties: *open}
  finds: error invalid-object components[1].properties.spec.ports[0].nodePort
  says: node port 30080 is already taken by Service "one"
  controller: fails

- id: one node port in two clusters
  components: [{name: one, type: raw, properties: *open}]
  policies: [{name: both, type: topology, properties: {clusters: [east, west]}}]

- id: one address in two Services
  components:
    - {name: one, type: raw, properties: &fixed {apiVersion: v1, kind: Service, spec: {clusterIP: 127.96.0.9, ports: [{port: 80}]}}}
    - {name: two, type: raw, properties: *fixed}
  finds: error invalid-object components[1].properties.spec.clusterIP
  controller: fails

- id: two headless Services
  components:
    - {name: one, type: raw, properties: &headless {apiVersion: v1, kind: Service, spec: {clusterIP: None}}}
    - {name: two, type: raw, properties: *headless}
  controller: succeeds

- id: equal lists
  components:
    - {name: one, type: raw, properties: &listed {apiVersion: v1, kind: Service, metadata: {name: a}, spec: {ports: [{port: 80}]}}}
    - {name: two, type: raw, properties: *listed, dependsOn: [one]}
