- id: a pod's setting on a custom resource without pods
  components:
    - name: a
      type: raw
      properties: {apiVersion: example.com/v1, kind: Queue, spec: {size: 1}}
      traits: &urgent [{type: priority, properties: {class: high}}]
  finds: warning idle-patch components[0].traits[0].type

- id: a custom resource that has a pod template
  components:
    - name: a
      type: raw
      properties: {apiVersion: example.com/v1, kind: Queue, spec: {template: {metadata: {labels: {a: b}}}}}
      traits: *urgent

- id: a path that a built-in kind lacks
  components: [{name: a, type: batch, properties: {image: a}, traits: [{type: scale, properties: {replicas: 2}}]}]
  finds: warning unknown-object-field components[0].traits[0].properties.replicas
  controller: succeeds

- id: a selector that picks an object
  components: &web [{name: web, type: server, properties: {ports: [{port: 80}]}, traits: *urgent}]
  policies:
    - name: ours
      type: shared-resource
      properties:
        rules:
          - selector: {componentNames: [web], componentTypes: [server], oamTypes: [WORKLOAD], resourceNames: [web]}
          - selector: {resourceTypes: [Secret, Service], traitTypes: [AuxiliaryWorkload]}
  controller: succeeds

- id: a misspelt kind
  components: *web
  policies: [{name: ours, type: shared-resource, properties: {rules: [{selector: {resourceTypes: [deployment]}}]}}]
  finds: warning unmatched-selector policies[0].properties.rules[0].selector.resourceTypes
  says: did you mean

- id: a trait that has no object of its own
  components: *web
  policies: [{name: ours, type: shared-resource, properties: {rules: [{selector: {traitTypes: [priority]}}]}}]
  finds: warning unmatched-selector policies[0].properties.rules[0].selector.traitTypes
  says: a trait that only patches the workload

- id: two lists that no one object meets
  components: *web
  policies:
    - {name: ours, type: shared-resource, properties: {rules: [{selector: {oamTypes: [WORKLOAD], resourceTypes: [Service]}}]}}
  finds: warning unmatched-selector policies[0].properties.rules[0].selector.resourceTypes
  says: none of those that the lists above pick

- id: an empty selector
  components: *web
  policies: [{name: ours, type: shared-resource, properties: {rules: [{selector: {}}]}}]
  finds: warning unmatched-selector policies[0].properties.rules[0]

- id: an object that was not rendered may be the one
  components: [{name: web, type: server}, {name: job, type: batch}]
  policies: [{name: ours, type: shared-resource, properties: {rules: [{selector: {resourceTypes: [Job]}}]}}]
  finds: error missing-parameter components[1]

- id: a rule about deletion may name an object that has left the spec
  components: *web
  policies: [{name: gc, type: garbage-collect, properties: {rules: [{selector: {resourceTypes: [Job]}, propagation: orphan}]}}]

- id: a rule that an earlier one hides
  components: *web
  policies:
    - name: gc
      type: garbage-collect
      properties:
        rules:
          - {selector: {componentNames: [web]}, strategy: onAppUpdate}
          - {selector: {resourceTypes: [Service]}, strategy: never}
  finds: warning ignored-policy-setting policies[0].properties.rules[1]

- id: a last rule without a strategy
  components: *web
  policies: [{name: anew, type: resource-update, properties: {rules: [{selector: {resourceTypes: [Service]}}]}}]
  finds: warning ignored-policy-setting policies[0].properties.rules[0]

- id: apply-once without enable
  components: *web
  policies: [{name: once, type: apply-once, properties: {}}]
  finds: warning ignored-policy-setting policies[0]

- id: apply-once with a path that the kind lacks
  components: *web
  policies:
    - name: once
      type: apply-once
      properties: {enable: true, rules: [{selector: {resourceTypes: [Deployment]}, strategy: {path: [spec.replicas, spec.count]}}]}
  finds: warning ignored-policy-setting policies[0].properties.rules[0].strategy.path[1]

- id: a custom resource that is taken over may have a pod template
  components: [{name: a, type: raw, properties: {apiVersion: example.com/v1, kind: Queue}, traits: *urgent}]
  policies: [{name: mine, type: take-over, properties: {rules: [{selector: {resourceTypes: [Queue]}}]}}]

- id: a name that ends in KubeVela's hash cannot be foreseen
  components: [{name: web, type: server, traits: [{type: extra, properties: {apiVersion: v1, kind: ConfigMap}}]}]
  policies: [{name: ours, type: shared-resource, properties: {rules: [{selector: {resourceNames: [web-extra-5d7f9c8b]}}]}}]
