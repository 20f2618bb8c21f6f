- id: a new image for a Job
  old: &first {components: [{name: a, type: batch, properties: {image: "app:1"}}]}
  components: &second [{name: a, type: batch, properties: {image: "app:2"}}]
  finds: error immutable-object components[0].properties.image
  says: "add a `resource-update` policy with `recreateFields: [spec.template]`"
  controller: fails

- id: a field of a Job that may change
  old: *first
  components: &more [{name: a, type: batch, properties: {image: "app:1", count: 2}}]
  controller: succeeds

- id: a new name makes a new object
  old: *first
  components: [{name: b, type: batch, properties: {image: "app:2"}}]
  controller: succeeds

- id: so does another namespace
  old: *first
  components: *second
  policies: [{name: there, type: topology, properties: {clusters: [local], namespace: other}}]
  controller: succeeds

- id: a property that is removed
  old: {components: [{name: web, type: server, properties: {group: api}}]}
  components: [{name: web, type: server, properties: {image: "app:2"}}]
  finds: error immutable-object components[0].properties
  says: the change comes from removing "group"
  controller: fails

- id: a trait that is removed
  old: {components: [{name: a, type: batch, properties: {image: "app:1"}, traits: [{type: priority, properties: {class: high}}]}]}
  <<: *first
  finds: error immutable-object components[0].traits
  controller: fails

- id: a change that an override makes
  old: *first
  components: [{name: a, type: batch, properties: {image: "app:1"}}]
  policies:
    - {name: here, type: topology, properties: {clusters: [local]}}
    - {name: newer, type: override, properties: {components: [{name: a, properties: {image: "app:2"}}]}}
  finds: error immutable-object policies[1].properties.components[0].properties.image
  controller: fails

- id: a component that is not edited, and reads the Application's revision
  old: {components: [&showing {name: a, type: batch, properties: {image: "app:1", showsRevision: true}}]}
  components: [*showing, {name: web, type: server}]
  finds: error immutable-object components[0].type
  says: no property causes this change, so it comes from the definition "batch"
  controller: fails

- id: an object of a step
  old:
    steps: [{name: go, type: put, properties: &frozen {apiVersion: v1, kind: ConfigMap, metadata: {name: a}, immutable: true, data: {a: b}}}]
  steps: [{name: go, type: put, properties: {<<: *frozen, data: {a: c}}}]
  finds: error immutable-object steps[0].properties.data.a
  controller: fails

- id: a later step meets the object of an earlier one
  components: [{name: a, type: batch, properties: {image: "app:1"}}]
  policies: [{name: newer, type: override, properties: {components: [{name: a, properties: {image: "app:2"}}]}}]
  steps:
    - {name: give, type: apply-component, properties: {component: a}}
    - {name: again, type: deploy, properties: {policies: [newer]}}
  finds: error immutable-object policies[0].properties.components[0].properties.image

- id: the way out that the help names
  old: *first
  components: *second
  policies:
    - name: anew
      type: resource-update
      properties: {rules: [{selector: &jobs {resourceTypes: [Job]}, strategy: {recreateFields: [spec.template]}}]}
  controller: succeeds

- id: a recreated field that does not change
  old: *first
  components: *second
  policies:
    - {name: anew, type: resource-update, properties: {rules: [{selector: *jobs, strategy: {recreateFields: [spec.parallelism]}}]}}
  finds: error immutable-object components[0].properties.image
  controller: fails

- id: a recreated field that the object lacks
  old: *first
  components: *more
  policies:
    - {name: anew, type: resource-update, properties: {rules: [{selector: *jobs, strategy: {recreateFields: [spec.tempalte]}}]}}
  finds: error immutable-object policies[0].properties.rules[0].strategy.recreateFields[0]
  controller: fails

- id: replacing does not lift the rule
  old: {components: [{name: web, type: server}]}
  components: [{name: web, type: server, properties: {group: api}}]
  policies:
    - {name: whole, type: resource-update, properties: {rules: [{selector: {resourceTypes: [Deployment]}, strategy: {op: replace}}]}}
  finds: error immutable-object components[0].properties.group
  controller: fails

- id: apply-once keeps the live value
  old: *first
  components: *second
  policies:
    - {name: once, type: apply-once, properties: {enable: true, rules: [{selector: *jobs, strategy: {path: [spec.template]}}]}}
  controller: succeeds

- id: apply-once keeps the whole object
  old: *first
  components: *second
  policies: [{name: once, type: apply-once, properties: {enable: true, rules: [{selector: *jobs, strategy: {path: ["*"]}}]}}]
  controller: succeeds

- id: apply-once without paths does not hold an update back
  old: *first
  components: *second
  policies: [{name: once, type: apply-once, properties: {enable: true}}]
  finds: error immutable-object components[0].properties.image
  controller: fails

- id: nor does it if it is only for drift
  old: *first
  components: *second
  policies:
    - name: once
      type: apply-once
      properties: {enable: true, rules: [{selector: *jobs, strategy: {path: ["*"], affect: onStateKeep}}]}
  finds: error immutable-object components[0].properties.image
  controller: fails

- id: an object that becomes read-only is not sent
  old: *first
  components: *second
  policies: [{name: theirs, type: read-only, properties: {rules: [{selector: *jobs}]}}]
  controller: succeeds

- id: a shared object may be another Application's
  old: *first
  components: *second
  policies: [{name: ours, type: shared-resource, properties: {rules: [{selector: *jobs}]}}]
  finds: &doubtful warning immutable-object components[0].properties.image

- id: an object that is never collected is not updated
  old:
    <<: *first
    policies: &kept [{name: keep, type: garbage-collect, properties: {rules: [{selector: *jobs, strategy: never}]}}]
  components: *second
  policies: *kept
  finds: [*doubtful, 'warning idle-edit components[0].properties']
  controller: succeeds

- id: an unchanged publishVersion
  old: {<<: *first, metadata: &spring {annotations: {app.oam.dev/publishVersion: spring}}}
  metadata: *spring
  components: *second
  finds: [*doubtful, 'warning idle-edit metadata.annotations["app.oam.dev/publishVersion"]']
  controller: succeeds

- id: a new publishVersion
  old: {<<: *first, metadata: *spring}
  metadata: {annotations: {app.oam.dev/publishVersion: summer}}
  components: *second
  finds: error immutable-object components[0].properties.image
  controller: fails

- id: an unchanged publishVersion with an unchanged spec
  old: {<<: *first, metadata: *spring}
  <<: *first
  metadata: {<<: *spring, labels: {team: a}}
  controller: succeeds

- id: the force annotation
  old: *first
  metadata: {annotations: {app.oam.dev/force-param-mutations: "true"}}
  components: *second
  finds: *doubtful
  says: the force annotation is set

- id: an old version that was refused
  old: {components: [{name: a, type: batch, properties: {image: "app:1", count: -1}}]}
  components: *second
  finds: *doubtful
  says: the old version has errors
  controller: succeeds

- id: an old version that runs
  old: {<<: *first, metadata: {generation: 2}, status: {status: running, observedGeneration: 2}}
  components: *second
  finds: error immutable-object components[0].properties.image

- id: an old version whose workflow failed
  old: {<<: *first, status: {status: workflowFailed}}
  components: *second
  finds: *doubtful
  says: was not applied to the end

- id: an old version that the controller has not seen yet
  old: {<<: *first, metadata: {generation: 3}, status: {status: running, observedGeneration: 2}}
  components: *second
  finds: *doubtful

- id: a selector may pick the cluster that was named
  old: {<<: *first, policies: [{name: far, type: topology, properties: {clusters: [edge]}}]}
  components: *second
  policies: [{name: far, type: topology, properties: {clusterLabelSelector: {zone: a}}}]
  finds: *doubtful
  says: if a selector picks the same cluster

- id: another cluster has no old object
  old: {<<: *first, policies: [{name: far, type: topology, properties: {clusters: [edge]}}]}
  components: *second

- id: apply-once that is switched off
  old: *first
  components: *second
  policies: [{name: once, type: apply-once, properties: {enable: false, rules: [{selector: *jobs, strategy: {path: ["*"]}}]}}]
  finds: error immutable-object components[0].properties.image

- id: an object that is taken over may have the new value already
  old: *first
  components: *second
  policies: [{name: mine, type: take-over, properties: {rules: [{selector: *jobs}]}}]
  finds: *doubtful

- id: an object that is never collected is updated under autoUpdate
  old: {<<: *first, policies: *kept}
  metadata: {annotations: {app.oam.dev/autoUpdate: "true"}}
  components: *second
  policies: *kept
  finds: error immutable-object components[0].properties.image

- id: and so it is if another object of its component is collected
  old:
    components: [{name: a, type: batch, properties: {image: "app:1"}, traits: &note [{type: extra, properties: *frozen}]}]
    policies: *kept
  components: [{name: a, type: batch, properties: {image: "app:2"}, traits: *note}]
  policies: *kept
  finds: error immutable-object components[0].properties.image

- id: a field that cannot be read is the only finding
  old: *first
  components: *second
  policies:
    - {name: anew, type: resource-update, properties: {rules: [{selector: *jobs, strategy: {recreateFields: [spec.tempalte]}}]}}
  finds: error immutable-object policies[0].properties.rules[0].strategy.recreateFields[0]

- id: an item of a list is traced
  old: {components: [{name: a, type: raw, properties: &pod {apiVersion: v1, kind: Pod, spec: {containers: [{name: a, image: a, args: [a, b]}]}}}]}
  components: [{name: a, type: raw, properties: {<<: *pod, spec: {containers: [{name: a, image: a, args: [a, c]}]}}}]
  finds: error immutable-object components[0].properties.spec.containers[0].args[1]

- id: a patch merges two items that a new object may not have
  old: {components: [{name: web, type: server, properties: {ports: [{port: 80}]}}]}
  components: [{name: web, type: server, properties: {ports: [{port: 80}, {port: 80, name: again}]}}]
  finds: warning invalid-object components[0].properties.ports[1].port
  says: the patch of the live object hides this
