- id: a step that may not run
  steps:
    - {name: first, type: read-object, properties: {name: a}}
    - name: go
      type: put
      if: status.first.failed
      properties: {apiVersion: v1, kind: ConfigMap, metadata: {name: A}}
  finds: warning invalid-object steps[1].properties.metadata.name
  says: if step "go" applies it

- id: a workload that a trait manages is not sent
  components: [{name: web, type: server, properties: {memory: 512MB}, traits: [{type: manager}]}]
  controller: succeeds

- id: an object that is taken over may lack fields
  components: [{name: a, type: unselective}]
  policies: [{name: mine, type: take-over, properties: &all {rules: [{selector: {resourceTypes: [Deployment]}}]}}]
  says: it may be a part of a live object
  notes: 1

- id: what it has must still be right
  components: &large [{name: web, type: server, properties: {memory: 512MB}}]
  policies: [{name: mine, type: take-over, properties: *all}]
  finds: error invalid-object components[0].properties.memory
  controller: fails

- id: an object that is only read
  components: *large
  policies: [{name: theirs, type: read-only, properties: *all}]
  finds: warning invalid-object components[0].properties.memory
  says: it is read-only, so it is never sent

- id: a placeholder excuses only its own field
  components: [{name: web, type: server, properties: {memory: "${MEMORY}", group: "{{ .group }}", megabytes: -1}}]
  finds:
    - error invalid-object components[0].properties.megabytes
    - warning unexpanded-placeholder components[0].properties.group
    - warning unexpanded-placeholder components[0].properties.memory

- id: a placeholder in a key
  components: [{name: web, type: server, properties: {labels: {"${KEY}": a}}}]
  finds: warning unexpanded-placeholder components[0].properties.labels["${KEY}"]

- id: a removed version on the hub
  components: &removed [{name: a, type: raw, properties: {apiVersion: flowcontrol.apiserver.k8s.io/v1beta3, kind: FlowSchema}}]
  finds: error invalid-object components[0].properties.apiVersion
  controller: fails

- id: a removed version on another cluster
  components: *removed
  policies: &far [{name: far, type: topology, properties: {clusters: [edge]}}]
  finds: warning cluster-dependent-object components[0].properties.apiVersion
  says: cluster "edge" may run another version

- id: a cluster whose version the config states
  options: {config: {clusters: {edge: {kubernetesVersion: "1.33"}}}}
  components: *removed
  policies: *far
  finds: error invalid-object components[0].properties.apiVersion

- id: a cluster that is stated to be older
  options: {config: {clusters: {"*": {kubernetesVersion: "1.31"}}}}
  components: *removed
  policies: *far

- id: a version outside the known range
  options: {kubernetesVersion: "1.40"}
  components: *removed
  finds: warning cluster-dependent-object components[0].properties.apiVersion
  says: the rules are known only for 1.27 to 1.36

- id: a fault that every version has is an error on every cluster
  components: *large
  policies: *far
  finds: error invalid-object components[0].properties.memory
