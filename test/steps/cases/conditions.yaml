# The second step fails if it runs, so an error shows that it is certain to.
- id: every field of a status
  controller: fails
  template: &fail |
    stop: builtin.#Fail & {$params: message: "it ran"}
  steps:
    - &first {name: first, type: announce, properties: {message: hi}}
    - &second
      name: second
      type: probe
      properties: {}
      if: >-
        status.first.succeeded && !status.first.failed && !status.first.skipped && !status.first.timeout &&
        !status.first.failedAfterRetries && !status.first.terminate && status.first.phase == "succeeded"
  finds: error step-failed steps[1].properties

- id: a field that a status lacks
  controller: succeeds
  template: *fail
  steps: [*first, {<<: *second, if: status.first.success}]
  finds: warning skipped-step steps[1].if
  says: has no `success`

- id: a step that does not exist
  controller: succeeds
  template: *fail
  steps: [*first, {<<: *second, if: status.frist.succeeded}]
  finds: warning skipped-step steps[1].if
  says: did you mean `first`

- id: a step that runs later
  controller: succeeds
  template: *fail
  steps: [{<<: *second, if: status.first.succeeded}, *first]
  finds: warning skipped-step steps[0].if
  says: runs later

- id: a test for a step that runs later
  controller: succeeds
  template: *fail
  steps: [{<<: *second, if: status.first != _|_}, *first]

- id: a name with a dash
  controller: succeeds
  template: *fail
  steps: [{<<: *first, name: say-hi}, {<<: *second, if: status.say-hi.succeeded}]
  finds: warning skipped-step steps[1].if
  says: status["say-hi"]

- id: a phase that does not exist
  controller: succeeds
  template: *fail
  steps: [*first, {<<: *second, if: status.first.phase == "Succeeded"}]
  finds: warning skipped-step steps[1].if

- id: a condition that is no boolean
  controller: succeeds
  template: *fail
  steps: [*first, {<<: *second, if: status.first.phase}]
  finds: warning skipped-step steps[1].if

- id: a condition that does not parse
  controller: succeeds
  template: *fail
  steps: [*first, {<<: *second, if: status.first.failed ==}]
  finds: warning skipped-step steps[1].if

- id: a name that is not defined
  controller: succeeds
  template: *fail
  steps: [*first, {<<: *second, if: allways}]
  finds: warning skipped-step steps[1].if
  says: did you mean `always`

- id: a known input holds
  controller: fails
  template: *fail
  steps:
    - &give {name: give, type: emit, properties: {value: 3}, outputs: [{name: size, valueFrom: result}]}
    - &guarded {<<: *second, inputs: [{from: size}], if: inputs.size > 2}
  finds: error step-failed steps[1].properties

- id: a known input does not hold
  controller: succeeds
  template: *fail
  steps: [*give, {<<: *guarded, if: inputs.size > 3}]

- id: an input of another type
  controller: succeeds
  template: *fail
  steps: [*give, {<<: *guarded, if: inputs.size == "3"}]
  finds: warning skipped-step steps[1].if

- id: an input that the step does not take
  controller: succeeds
  template: *fail
  steps: [*give, {<<: *second, if: inputs.size > 2}]
  finds: warning skipped-step steps[1].if
  says: has no input from "size"

- id: the context and the properties
  controller: fails
  template: *fail
  steps: [{<<: *second, properties: {}, if: context.name == "app" && parameter.other == _|_}]
  finds: error step-failed steps[0].properties

- id: a label that the Application lacks
  controller: succeeds
  template: *fail
  steps: [{<<: *second, if: 'context.appLabels["stage"] == "prod"'}]
  finds: warning skipped-step steps[0].if

- id: a step that was skipped
  controller: fails
  template: *fail
  steps: [{<<: *first, if: "false"}, {<<: *second, if: status.first.skipped}]
  finds: error step-failed steps[1].properties

- id: a step that times out
  controller: fails
  template: |
    parameter: waits: bool
    if parameter.waits {wait: builtin.#ConditionalWait}
    if !parameter.waits {stop: builtin.#Fail & {$params: message: "it ran"}}
  steps:
    - {name: first, type: probe, properties: {waits: true}, timeout: 1s}
    - {name: second, type: probe, properties: {waits: false}, if: status.first.timeout}

- id: a sub-step's status
  controller: fails
  template: *fail
  steps: [{name: all, type: step-group, subSteps: [*first]}, {<<: *second, if: status.first.succeeded}]
  finds: error step-failed steps[1].properties

- id: the status of the component that a step applies
  controller: succeeds
  template: *fail
  components: [{name: web, type: site, properties: {image: nginx}}]
  steps:
    - {name: apply, type: apply-component, properties: {component: web}}
    - {<<: *second, if: status.web.succeeded}

- id: a step beside it in a DAG
  controller: succeeds
  template: *fail
  mode: {steps: DAG}
  steps: [{<<: *second, if: status.first.succeeded}, *first]

- id: a step that it waits for in a DAG
  controller: fails
  template: *fail
  mode: {steps: DAG}
  steps:
    - {<<: *second, if: status.first.succeeded, dependsOn: [between]}
    - {name: between, type: announce, properties: {message: hi}, if: status.first.succeeded, dependsOn: [first]}
    - *first
  finds: error step-failed steps[0].properties

- id: a step beside it in a DAG, though written before it
  controller: fails
  template: *fail
  mode: {steps: DAG}
  steps: [*first, {<<: *second, if: status.first.succeeded}]
