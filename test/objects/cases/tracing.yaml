- id: a sound Application
  components: [{name: web, type: server, properties: {memory: 512Mi, ports: [{port: 80}]}}]
  notes: 0
  controller: succeeds

- id: a property that is copied
  components: [{name: web, type: server, properties: {image: 512MB, memory: 512MB}}]
  finds: error invalid-object components[0].properties.memory
  says: 'Deployment "web": spec.template.spec.containers[0].resources.limits.memory'
  controller: fails

- id: a property from which the field is computed
  components: [{name: web, type: server, properties: {image: "-5M", megabytes: -5}}]
  finds: error invalid-object components[0].properties.megabytes
  controller: fails

- id: the second of two equal items
  components: [{name: web, type: server, properties: {ports: [{port: 80, name: http}, {port: 81, name: http}]}}]
  finds: error invalid-object components[0].properties.ports[1].name
  controller: fails

- id: a key
  components: [{name: web, type: server, properties: {labels: {fine: a, not fine: a}}}]
  finds: error invalid-object components[0].properties.labels["not fine"]
  controller: fails

- id: a field that is missing from an item
  components: [{name: web, type: server, properties: {env: [{name: A, value: a}, {value: b}]}}]
  finds: error invalid-object components[0].properties.env[1]
  controller: fails

- id: one value that spoils two fields is one finding
  components: [{name: web, type: server, properties: {group: a b}}]
  finds: error invalid-object components[0].properties.group
  controller: fails

- id: the component's name
  components: [{name: my.web, type: server}]
  finds: error invalid-object components[0].name
  controller: fails

- id: a label of the Application
  metadata: {labels: {team: a b}}
  components: [{name: web, type: server}]
  finds: error invalid-object metadata.labels.team

- id: a trait's property
  components: [{name: web, type: server, traits: [{type: scale, properties: {replicas: -1}}]}]
  finds: error invalid-object components[0].traits[0].properties.replicas
  controller: fails

- id: an override, once for two places
  components: [{name: web, type: server, properties: {memory: 1Gi}}]
  policies:
    - {name: one, type: topology, properties: {clusters: [local]}}
    - {name: two, type: topology, properties: {clusters: [local], namespace: other}}
    - {name: small, type: override, properties: {components: [{name: web, properties: {memory: 512MB}}]}}
  finds: error invalid-object policies[2].properties.components[0].properties.memory
  controller: fails

- id: a value that an override replaces is not judged
  components: [{name: web, type: server, properties: {memory: 512MB}}]
  policies:
    - {name: here, type: topology, properties: {clusters: [local]}}
    - {name: small, type: override, properties: {components: [{name: web, properties: {memory: 1Gi}}]}}
  controller: succeeds

- id: the namespace of a topology
  components: [{name: web, type: server}]
  policies: [{name: there, type: topology, properties: {clusters: [local], namespace: My_Space}}]
  finds: error invalid-object policies[0].properties.namespace
  controller: fails

- id: an input
  components: [{name: web, type: server}]
  steps:
    - {name: give, type: emit, properties: {value: 512MB}, outputs: [{name: size, valueFrom: result}]}
    - {name: go, type: apply-component, properties: {component: web}, inputs: [{from: size, parameterKey: memory}]}
  finds: error invalid-object steps[1].inputs[0].parameterKey
  controller: fails

- id: an object of a step
  steps: [{name: go, type: put, properties: {apiVersion: v1, kind: ConfigMap, metadata: {name: a}, data: {port: 80}}}]
  finds: error invalid-object steps[0].properties.data.port
  says: quote it
  controller: fails

- id: a field that would be dropped
  components: [{name: a, type: raw, properties: {apiVersion: v1, kind: ConfigMap, date: {a: b}}}]
  finds: warning unknown-object-field components[0].properties.date
  says: did you mean `data`?
  controller: succeeds

- id: a definition's fault is reported once, and is not that of a trait beside it
  components:
    - {name: a, type: unselective, traits: [{type: scale, properties: {replicas: 2}}]}
    - {name: b, type: unselective}
  finds: error invalid-object components[0].type
  says: no property that is set fills this field, so one is missing, or the fault is in the definition "unselective"
  controller: fails

- id: the fault of a trait's definition
  components:
    - {name: web, type: server, traits: [{type: backwards}, {type: scale, properties: {replicas: 2}}]}
  finds: error invalid-object components[0].traits[0].type
  says: no property causes this, so the fault is in the definition "backwards"
  controller: fails

- id: a name that is sound once the controller fills in the revision
  components: [{name: a, type: by-revision}]
  controller: succeeds

- id: a Secret's data is not shown
  components: [{name: a, type: raw, properties: {apiVersion: v1, kind: Secret, data: {word: open sesame!}}}]
  finds: error invalid-object components[0].properties.data.word
  hides: sesame
  controller: fails

- id: the Application's name
  metadata: {name: my.app}
  components: [{name: web, type: by-application}]
  finds: error invalid-object metadata.name

- id: a name that Kubernetes has yet to complete
  metadata: {name: null, generateName: app-}
  components: [{name: web, type: by-application}]

- id: the Application's namespace
  metadata: {namespace: My_Space}
  components: [{name: web, type: server}]
  finds: [error invalid-object metadata.namespace, warning invalid-name metadata.namespace]

- id: a value that is built from a property gets no fix that is meant for the whole field
  components: [{name: web, type: by-application, properties: {policy: lways}}]
  finds: error invalid-object components[0].properties.policy
  says: the field is made from what is written here
