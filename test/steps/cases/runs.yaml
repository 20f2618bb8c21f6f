# A case with `run` is a WorkflowRun, whose spec gets these fields.
- id: a sound run
  run: {}
  template: &store |
    parameter: name: string
    apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: parameter.name, namespace: context.namespace}}}
  properties: {name: a}
  notes: 0

- id: a run applies an object that Kubernetes refuses
  run: {}
  template: *store
  properties: {name: Not_A_Name}
  finds: error invalid-object steps[0].properties.name

- id: a run's step lacks a parameter
  run: {}
  template: *store
  finds: error missing-parameter steps[0].properties

- id: a run's step has no definition
  run: {}
  steps: [{name: only, type: anounce, properties: {message: hi}}]
  finds: error unknown-definition steps[0].type

- id: a run names a version of a definition
  run: {}
  steps: [{name: only, type: announce@v1, properties: {message: hi}}]
  finds: error unknown-definition steps[0].type

- id: a run's context reaches a template
  run: {context: {stage: prod}}
  template: |
    stop: builtin.#Fail & {$params: message: "\(context.name) in \(context.stage)"}
  finds: error step-failed steps[0].properties
  says: app in prod

- id: a run's context reaches an input
  run: {context: {size: 3}}
  steps: [{name: only, type: announce, inputs: [{from: context.size, parameterKey: message}]}]
  finds: error invalid-parameter steps[0].inputs[0].parameterKey

- id: a run's context decides a condition
  run: {context: {stage: test}}
  template: &fail |
    stop: builtin.#Fail & {$params: message: "it ran"}
  steps: [{name: only, type: probe, properties: {}, if: context.stage == "prod"}]

- id: a run's context replaces its name
  run: {context: {name: other}}
  template: *fail
  steps: [{name: only, type: probe, properties: {}, if: context.name == "app"}]

- id: a run has no context of an Application
  run: {}
  template: |
    say: builtin.#Message & {$params: message: context.appName}
  finds: error step-failed steps[0].properties

- id: a run waits for a field of the context that it lacks
  run: {context: {stage: prod}}
  steps: [{name: only, type: announce, inputs: [{from: context.appName, parameterKey: message}]}]
  finds: error unknown-reference steps[0].inputs[0].from

- id: a run lacks a package
  run: {}
  template: |
    all: multicluster.#ListClusters
    stop: builtin.#Fail & {$params: message: "it ran"}
  finds: warning idle-step steps[0].type
  says: the package `vela/multicluster`

- id: a run lacks a function
  run: {}
  template: |
    all: op.#ApplyApplication & {}
  finds: warning idle-step steps[0].type
  says: the function `op.#ApplyApplication`

- id: a run has working functions for configs in the older style
  run: {}
  template: |
    store: op.#CreateConfig & {name: "a", namespace: context.namespace, config: a: "b"}
    read: op.#ReadConfig & {name: "a", namespace: context.namespace}

- id: a run has no components
  run: {}
  steps: [{name: only, type: apply-component, properties: {component: web}}]
  finds: warning idle-step steps[0].type

- id: a run's steps go in the order written
  run: {}
  steps: &backwards
    - {name: second, type: announce, properties: {message: hi}, dependsOn: [first]}
    - {name: first, type: announce, properties: {message: hi}}
  finds: error dependency-cycle steps[0].dependsOn[0]

- id: a run in the mode DAG
  run: {}
  mode: {steps: DAG}
  steps: *backwards

- id: a run with a mode that is none
  run: {}
  mode: {steps: dag}
  steps: &one [{name: only, type: announce, properties: {message: hi}}]
  finds: warning ignored-setting mode.steps

- id: a run that pauses
  run: {}
  steps: [{name: all, type: step-group, subSteps: [{name: only, type: suspend, properties: {duration: 1s}}]}]

- id: a run with steps and a reference
  run: {workflowRef: release}
  steps: *one
  finds: warning ignored-setting workflowRef

- id: a run of a Workflow that does not exist
  run: {workflowSpec: null, workflowRef: release}
  finds: error unknown-reference workflowRef

- id: a run without steps
  run: {workflowSpec: null}
  finds: error invalid-application spec

- id: a run that is written as an Application
  run: {workflowSpec: null, workflow: {steps: *one}}
  finds: error invalid-application workflow
  says: spec.workflowSpec.steps

- id: a run's step has an unknown field
  run: {}
  steps: [{name: only, type: announce, properties: {message: hi}, timout: 1m}]
  finds: error invalid-application steps[0].timout
