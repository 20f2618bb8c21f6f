# The second step fails if it runs, so an error shows that it is certain to.
- id: every field of a status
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
  template: *fail
  steps: [*first, {<<: *second, if: status.first.success}]
  finds: warning skipped-step steps[1].if
  says: has no `success`

- id: a step that does not exist
  template: *fail
  steps: [*first, {<<: *second, if: status.frist.succeeded}]
  finds: warning skipped-step steps[1].if
  says: did you mean `first`

- id: a step that runs later
  template: *fail
  steps: [{<<: *second, if: status.first.succeeded}, *first]
  finds: warning skipped-step steps[0].if
  says: runs later

- id: a test for a step that runs later
  template: *fail
  steps: [{<<: *second, if: status.first != _|_}, *first]

- id: a name with a dash
  template: *fail
  steps: [{<<: *first, name: say-hi}, {<<: *second, if: status.say-hi.succeeded}]
  finds: warning skipped-step steps[1].if
  says: status["say-hi"]

- id: a phase that does not exist
  template: *fail
  steps: [*first, {<<: *second, if: status.first.phase == "Succeeded"}]
  finds: warning skipped-step steps[1].if

- id: a condition that is no boolean
  template: *fail
  steps: [*first, {<<: *second, if: status.first.phase}]
  finds: warning skipped-step steps[1].if

- id: a condition that does not parse
  template: *fail
  steps: [*first, {<<: *second, if: status.first.failed ==}]
  finds: warning skipped-step steps[1].if

- id: a name that is not defined
  template: *fail
  steps: [*first, {<<: *second, if: allways}]
  finds: warning skipped-step steps[1].if
  says: did you mean `always`

- id: a known input holds
  template: *fail
  steps:
    - &give {name: give, type: emit, properties: {value: 3}, outputs: [{name: size, valueFrom: result}]}
    - &guarded {<<: *second, inputs: [{from: size}], if: inputs.size > 2}
  finds: error step-failed steps[1].properties

- id: a known input does not hold
  template: *fail
  steps: [*give, {<<: *guarded, if: inputs.size > 3}]

- id: an input of another type
  template: *fail
  steps: [*give, {<<: *guarded, if: inputs.size == "3"}]
  finds: warning skipped-step steps[1].if

- id: an input that the step does not take
  template: *fail
  steps: [*give, {<<: *second, if: inputs.size > 2}]
  finds: warning skipped-step steps[1].if
  says: has no input from "size"

- id: the context and the properties
  template: *fail
  steps: [{<<: *second, properties: {}, if: context.name == "app" && parameter.other == _|_}]
  finds: error step-failed steps[0].properties

- id: a label that the Application lacks
  template: *fail
  steps: [{<<: *second, if: 'context.appLabels["stage"] == "prod"'}]
  finds: warning skipped-step steps[0].if

- id: a step that was skipped
  template: *fail
  steps: [{<<: *first, if: "false"}, {<<: *second, if: status.first.skipped}]
  finds: error step-failed steps[1].properties

- id: a step that times out
  template: |
    parameter: waits: bool
    if parameter.waits {wait: builtin.#ConditionalWait}
    if !parameter.waits {stop: builtin.#Fail & {$params: message: "it ran"}}
  steps:
    - {name: first, type: probe, properties: {waits: true}, timeout: 1s}
    - {name: second, type: probe, properties: {waits: false}, if: status.first.timeout}

- id: a sub-step's status
  template: *fail
  steps: [{name: all, type: step-group, subSteps: [*first]}, {<<: *second, if: status.first.succeeded}]
  finds: error step-failed steps[1].properties

- id: the status of the component that a step applies
  template: *fail
  components: [{name: web, type: site, properties: {image: nginx}}]
  steps:
    - {name: apply, type: apply-component, properties: {component: web}}
    - {<<: *second, if: status.web.succeeded}

- id: a step beside it in a DAG
  template: *fail
  mode: {steps: DAG}
  steps: [{<<: *second, if: status.first.succeeded}, *first]
