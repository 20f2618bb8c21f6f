- id: ref-and-steps
  why: KubeVela refuses both at once, even an empty list.
  spec:
    components: &one [{name: a, type: site, properties: {image: x}}]
    workflow: {ref: release, steps: []}
  errors: [invalid-workflow]

- id: ref-unknown
  why: What its inputs would supply is not also missing.
  spec: {components: [{name: a, type: site}], workflow: {ref: release}}
  errors: [unknown-reference]

- id: external-workflow-mode
  why: Its mode counts when the Application has none.
  with: &backwards
    - apiVersion: core.oam.dev/v1alpha1
      kind: Workflow
      metadata: {name: release}
      mode: {steps: DAG}
      steps:
        - {name: say, type: announce, properties: {message: hi}, dependsOn: [apply]}
        - &apply {name: apply, type: apply-component, properties: {component: a}}
  spec: {components: *one, workflow: {ref: release}}
  clean: true

- id: own-mode-beats-external
  why: The Application's mode replaces it whole.
  with: *backwards
  spec: {components: *one, workflow: {ref: release, mode: {subSteps: DAG}}}
  errors: [dependency-cycle]

- id: external-workflow-duplicate-step
  why: KubeVela's webhook does not look there.
  with: [{apiVersion: core.oam.dev/v1alpha1, kind: Workflow, metadata: {name: release}, steps: [*apply, *apply]}]
  spec: {components: *one, workflow: {ref: release}}
  errors: [duplicate-name]

- id: components-in-any-order
  why: Without a workflow they run as a DAG.
  spec:
    components: &backward
      - {name: web, type: site, properties: {image: x}, dependsOn: [db]}
      - {name: db, type: site, properties: {image: x}}
  clean: true

- id: empty-workflow-runs-in-order
  why: Writing a workflow at all changes the mode.
  spec: {components: *backward, workflow: {}}
  errors: [dependency-cycle]
  says: [DAG]

- id: depends-on-itself
  why: The shortest circle.
  spec: {components: [{name: a, type: site, properties: {image: x}, dependsOn: [a]}]}
  errors: [dependency-cycle]

- id: depends-on-component-name
  why: A top-level step also goes by the name of its component.
  spec:
    components: *backward
    workflow:
      steps:
        - &db {name: apply-db, type: apply-component, properties: {component: db}}
        - &web {name: apply-web, type: apply-component, properties: {component: web}}
        - {name: say, type: announce, properties: {message: hi}, dependsOn: [web]}
  clean: true

- id: depends-on-component-in-group
  why: A sub-step does not.
  spec:
    components: *backward
    workflow: {steps: [{name: group, type: step-group, subSteps: [*db, *web]}]}
  errors: [unknown-reference]

- id: sub-steps-in-any-order
  why: They run as a DAG.
  spec:
    components: *one
    workflow:
      steps:
        - {name: group, type: step-group, subSteps: &late [{name: wait, type: suspend, dependsOn: [apply]}, *apply]}
  clean: true

- id: sub-steps-in-order
  why: Unless their group says otherwise.
  spec:
    components: *one
    workflow: {steps: [{name: group, type: step-group, mode: StepByStep, subSteps: *late}]}
  errors: [dependency-cycle]

- id: sub-step-waits-for-its-group
  why: The group ends only after it.
  spec:
    components: *one
    workflow: {steps: [*apply, {name: group, type: step-group, subSteps: [{name: wait, type: suspend, dependsOn: [group]}]}]}
  errors: [dependency-cycle]

- id: one-of-two-producers-is-enough
  why: The earlier step gives the value, so nothing waits. KubeVela stores a second value only if it agrees with the first.
  spec:
    components: []
    workflow:
      steps:
        - {name: early, type: emit, properties: {value: 1}, outputs: [{name: v, valueFrom: result}]}
        - {name: again, type: emit, inputs: [{from: v, parameterKey: value}], outputs: [{name: v, valueFrom: result}]}
  warnings: [step-may-fail]

- id: unnamed-steps
  why: KubeVela numbers them from 0.
  spec:
    components: *one
    workflow:
      steps: [{type: apply-component, properties: {component: a}}, {type: suspend}, {type: suspend, dependsOn: [step-0]}]
  clean: true

- id: sub-steps-outside-a-group
  why: They never run.
  spec:
    components: *one
    workflow: {steps: [*apply, {name: wait, type: suspend, subSteps: [{name: inner, type: suspend}]}]}
  warnings: [ignored-setting]

- id: suspend-duration
  why: It is a Go duration.
  spec:
    components: *one
    workflow: {steps: [*apply, {name: wait, type: suspend, properties: {duration: "30"}}]}
  errors: [invalid-workflow]
  says: [30s]

- id: suspend-parameters
  why: Built-in steps get their parameters checked too.
  spec:
    components: *one
    workflow: {steps: [*apply, {name: wait, type: suspend, properties: {duration: 30, mesage: hold}}]}
  errors: [invalid-parameter]
  warnings: [unknown-parameter]
  says: ['did you mean `message`']

- id: apply-without-component
  why: With properties written, the parameter is missing.
  spec:
    components: *one
    workflow: {steps: [{name: apply, type: apply-component, properties: {name: a}}]}
  errors: [missing-parameter]
  warnings: [unknown-parameter]

- id: deploy-unknown-key
  why: KubeVela decodes a top-level deploy strictly, and that is the only finding.
  spec:
    components: [{name: a, type: site}]
    policies: [{name: o, type: override, properties: {components: [{name: a, properties: {image: x}}]}}]
    workflow: {steps: [{name: deploy, type: deploy, properties: {policy: [o]}}]}
  errors: [invalid-workflow]
  says: [policies]
  clean: true

- id: deploy-without-parallelism
  why: The provider refuses it.
  spec:
    components: [{name: a, type: site, properties: {image: x}}]
    workflow: {steps: [{name: go, type: deploy, properties: {parallelism: 0}}]}
  errors: [invalid-workflow]

- id: deploy-wrong-kind
  why: It is reported once.
  spec:
    components: *one
    workflow: {steps: [{name: deploy, type: deploy, properties: {auto: "no"}}]}
  errors: [invalid-workflow]

- id: inline-component
  why: The component in the step is judged like any other.
  spec:
    components: []
    workflow:
      steps: [{name: inline, type: builtin-apply-component, properties: {value: {name: a, type: site, properties: {port: 0}}}}]
  errors: [invalid-parameter, missing-parameter]
  says: ['spec.workflow.steps[0].properties.value.properties.port']

- id: inline-component-input
  why: The key starts at the step's own properties.
  spec:
    components: []
    workflow:
      steps:
        - name: inline
          type: builtin-apply-component
          properties: {value: {name: a, type: site}}
          inputs: [{from: context.name, parameterKey: value.properties.image}]
  clean: true

- id: component-left-out
  why: The workflow applies the others one by one.
  spec:
    components: [{name: a, type: site, properties: {image: x}}, {name: b, type: site, properties: {image: x}}]
    workflow: {steps: [*apply]}
  warnings: [undeployed-component]
  says: ['component "b"']

- id: component-for-custom-step
  why: A custom step may apply it, so it is judged as written.
  spec:
    components: [{name: a, type: site, properties: {image: x}}, {name: b, type: site}]
    workflow: {steps: [*apply, {name: own, type: apply-own-way, properties: {target: b}}]}
  errors: [missing-parameter]
  clean: true

- id: conditions
  why: They may read statuses, inputs, the context and parameters.
  spec:
    components: *one
    workflow:
      steps:
        - {name: apply-a, type: apply-component, properties: {component: a}, outputs: [{name: the-ip, valueFrom: output.metadata.uid}]}
        - {name: one, type: suspend, if: 'status["apply-a"].failed || status.a.timeout'}
        - {name: two, type: suspend, if: 'len(inputs["the-ip"]) > 0 && context.name != "x"', inputs: [{from: the-ip}]}
        - {name: three, type: suspend, if: always}
  clean: true

- id: condition-with-dash
  why: It reads as a subtraction, so the step is skipped.
  spec:
    components: *one
    workflow:
      steps:
        - {name: apply-a, type: apply-component, properties: {component: a}}
        - {name: wait, type: suspend, if: status.apply-a.failed}
  warnings: [skipped-step]
  says: ['status["apply-a"]']

- id: condition-names-no-step
  why: Likewise.
  spec:
    components: *one
    workflow: {steps: [*apply, {name: wait, type: suspend, if: status.aplpy.failed}]}
  warnings: [skipped-step]
  says: ['did you mean `apply`']

- id: condition-does-not-parse
  why: Likewise.
  spec:
    components: *one
    workflow: {steps: [*apply, {name: wait, type: suspend, if: "status.apply.failed =="}]}
  warnings: [skipped-step]

- id: trait-as-component
  why: The kind of definition is named.
  spec: {components: [{name: a, type: note}]}
  errors: [unknown-definition]
  says: [is a trait type]

- id: version-unknown
  why: Those that exist are listed.
  spec: {components: [{name: a, type: queue@1.0.0, properties: {topic: t}}]}
  errors: [unknown-definition]
  says: [queue@v1.0.0]

- id: version-range
  why: With autoUpdate a prefix means the highest version that has it.
  annotations: {app.oam.dev/autoUpdate: "true"}
  spec: {components: [{name: a, type: queue@v1, properties: {topic: t}}]}
  clean: true

- id: trait-applies-by-declaration
  why: The component's definition states its workload.
  spec: {components: [{name: a, type: webservice, properties: {image: x}, traits: [{type: pods-only}]}]}
  clean: true

- id: two-versions
  why: KubeVela keeps one definition of each name with an Application.
  spec:
    components:
      - {name: a, type: queue@v1.0.0, properties: {topic: t}}
      - {name: b, type: queue, properties: {topic: t, region: eu}}
  warnings: [mixed-versions]
  says: ['spec.components[0].type']
