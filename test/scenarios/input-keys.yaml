- id: key-with-dash
  why: It is no CUE path, so the value is dropped.
  spec:
    components: [{name: a, type: site, properties: {image: x, labels: {}}}]
    workflow:
      steps:
        - &emit {name: emit, type: emit, properties: {value: given}, outputs: [{name: v, valueFrom: result}]}
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: labels.my-key}]}
  warnings: [input-path]
  says: ['labels["my-key"]']

- id: key-with-dotted-index
  why: An index needs brackets, so the item stays incomplete.
  spec:
    components: [{name: a, type: site, properties: {image: x, env: [{name: A}]}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: env.0.value}]}
  errors: [missing-parameter]
  warnings: [input-path]
  says: ['write `env[0].value`']

- id: quoted-key-exists
  why: A quoted key replaces the one that is written.
  spec:
    components: [{name: a, type: site, properties: {image: x, labels: {a/b: 0}}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'labels["a/b"]'}]}
  clean: true

- id: quoted-key-is-new
  why: KubeVela keeps the quote marks in the name of a key that it creates.
  spec:
    components: [{name: a, type: site, properties: {image: x}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'labels["a/b"]'}]}
  warnings: [input-path]
  says: [quote marks]

- id: index-appends
  why: A final index just past the end adds an item.
  spec:
    components: [{name: a, type: site, properties: {image: x, env: [{name: A, value: a}]}}]
    workflow:
      steps:
        - {name: emit, type: emit, properties: {value: {name: B, value: b}}, outputs: [{name: v, valueFrom: result}]}
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'env[1]'}]}
  clean: true

- id: index-pads
  why: The items in between are empty, and so incomplete.
  spec:
    components: [{name: a, type: site, properties: {image: x, env: []}}]
    workflow:
      steps:
        - {name: emit, type: emit, properties: {value: {name: A, value: b}}, outputs: [{name: v, valueFrom: result}]}
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'env[1]'}]}
  errors: [missing-parameter]
  warnings: [input-path]
  says: ['env[0].name']

- id: inner-index-past-end
  why: The step fails, and the item that is not there is not also incomplete.
  spec:
    components: [{name: a, type: site, properties: {image: x, env: [{name: A, value: a}]}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'env[1].value'}]}
  errors: [invalid-workflow]
  says: [has 1 item]
  clean: true

- id: index-without-list
  why: KubeVela builds a map with the key 0.
  spec:
    components: [{name: a, type: site, properties: {image: x}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'env[0].value'}]}
  errors: [invalid-parameter]
  warnings: [input-path]

- id: key-through-scalar
  why: The step fails.
  spec:
    components: [{name: a, type: site, properties: {image: x}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: image.tag}]}
  errors: [invalid-workflow]
  says: ['`image` is a string']

- id: input-replaces-bad-value
  why: What is written there is never used.
  spec:
    components: [{name: a, type: site, properties: {image: x, port: later}}]
    workflow:
      steps:
        - {name: emit, type: emit, properties: {value: 80}, outputs: [{name: v, valueFrom: result}]}
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: port}]}
  clean: true

- id: input-without-key
  why: It only makes the step wait.
  spec:
    components: [{name: a, type: site}]
    workflow:
      steps: [*emit, {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v}]}]
  errors: [missing-parameter]
  clean: true

- id: input-for-all-properties
  why: Nothing is known of them, and that is said.
  spec:
    components: [{name: a, type: site, properties: {port: later}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: properties}]}
  notes: [not-checked]
  clean: true

- id: key-begins-like-properties
  why: KubeVela takes it for a path from the component's root.
  spec:
    components: [{name: a, type: site, properties: {image: x}}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: propertiesFile}]}
  warnings: [input-path]
  says: ['write `properties.propertiesFile`']

- id: trait-key-without-properties
  why: The value lands beside the trait's properties.
  spec:
    components: [{name: a, type: site, properties: {image: x}, traits: [{type: note}]}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'traits[0].text'}]}
  errors: [missing-parameter]
  warnings: [input-path]
  says: ['traits[0].properties.text']

- id: trait-index-past-end
  why: The step fails.
  spec:
    components: [{name: a, type: site, properties: {image: x}, traits: [{type: note}]}]
    workflow:
      steps:
        - *emit
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v, parameterKey: 'traits[1].properties.text'}]}
  errors: [invalid-workflow]

- id: component-input-under-deploy
  why: A plain key works under every step.
  spec:
    components:
      - &first {name: first, type: site, properties: {image: x}, outputs: [{name: img, valueFrom: output.data.image}]}
      - &second {name: second, type: site, inputs: [{from: img, parameterKey: image}]}
    policies: [&here {name: here, type: topology, properties: {clusters: [local]}}]
  clean: true

- id: trait-input-under-deploy
  why: It cannot reach a trait.
  spec:
    components:
      - *first
      - {name: second, type: site, properties: {image: x}, traits: [{type: note}], inputs: [{from: img, parameterKey: 'traits[0].properties.text'}]}
    policies: [*here]
  errors: [missing-parameter]
  warnings: [input-path]
  says: [apply-component]

- id: step-output-under-deploy
  why: Components under deploy do not see the outputs of steps.
  spec:
    components: [{name: a, type: site, inputs: [{from: v, parameterKey: image}]}]
    workflow: {steps: [*emit, {name: deploy, type: deploy}]}
  errors: [unknown-reference]

- id: deployed-output-for-step
  why: Nor do steps see theirs.
  spec:
    components: [*first]
    workflow:
      steps: [{name: deploy, type: deploy}, {name: say, type: announce, inputs: [{from: img, parameterKey: message}]}]
  errors: [unknown-reference]
  says: [only an `apply-component` step]

- id: output-expression-under-deploy
  why: There it must be a plain path.
  spec:
    components: [{name: a, type: site, properties: {image: x}, outputs: [{name: url, valueFrom: '"http://" + output.data.image'}]}, {name: b, type: site, inputs: [{from: url, parameterKey: image}]}]
    policies: [*here]
  errors: [invalid-workflow]

- id: unread-output-expression-under-deploy
  why: The component is healthy at once, so KubeVela never reads its outputs.
  spec:
    components: [{name: a, type: site, properties: {image: x}, outputs: [{name: url, valueFrom: '"http://" + output.data.image'}]}]
    policies: [*here]
  warnings: [null-output]

- id: output-expression-under-apply
  why: Elsewhere it is any expression.
  spec:
    components: [{name: a, type: site, properties: {image: x}, outputs: [{name: url, valueFrom: '"http://" + output.data.image'}]}]
  clean: true

- id: output-does-not-parse
  why: The output is null.
  spec:
    components: [{name: a, type: site, properties: {image: x}, outputs: [{name: url, valueFrom: 'output.data[image'}]}]
  warnings: [null-output]

- id: inputs-ignored-by-step
  why: A step that applies the whole Application passes no values.
  spec:
    components: [*first, *second]
    workflow: {steps: [{name: all, type: apply-all}]}
  errors: [missing-parameter]
  warnings: [input-path]

- id: input-inside-output
  why: Dots select inside an output.
  spec:
    components: [{name: a, type: site}]
    workflow:
      steps:
        - {name: emit, type: emit, properties: {value: {spec: {image: x}}}, outputs: [{name: v, valueFrom: result}]}
        - {name: apply, type: apply-component, properties: {component: a}, inputs: [{from: v.spec.image, parameterKey: image}]}
  clean: true

- id: input-from-misspelt-context
  why: The step would wait for ever.
  spec:
    components: []
    workflow: {steps: [{name: say, type: announce, inputs: [{from: context.namspace, parameterKey: message}]}]}
  errors: [unknown-reference]
  says: [context.namespace]

- id: input-from-variable
  why: A step that sets variables may offer any name.
  spec:
    components: []
    workflow:
      steps:
        - {name: keep, type: remember, properties: {name: token}}
        - {name: say, type: announce, inputs: [{from: token, parameterKey: message}]}
  clean: true

- id: input-on-group
  why: Sub-steps inherit nothing.
  spec:
    components: [{name: a, type: site}]
    workflow:
      steps:
        - *emit
        - name: group
          type: step-group
          inputs: [{from: v, parameterKey: image}]
          subSteps: [{name: apply, type: apply-component, properties: {component: a}}]
  errors: [missing-parameter]
  warnings: [input-path]

- id: policies-from-input
  why: Any override may be among them.
  spec:
    components: [{name: a, type: site}]
    policies: [{name: o, type: override, properties: {components: [{name: a, properties: {image: x}}]}}]
    workflow: {steps: [{name: emit, type: emit, properties: {value: [o]}, outputs: [{name: v, valueFrom: result}]}, {name: deploy, type: deploy, inputs: [{from: v, parameterKey: policies}]}]}
  notes: [not-checked]
  clean: true

- id: policies-from-input-excuse-only-absence
  why: A wrong value is still found.
  spec:
    components: [{name: a, type: site, properties: {port: 0}}]
    workflow: {steps: [*emit, {name: deploy, type: deploy, inputs: [{from: v, parameterKey: policies}]}]}
  errors: [invalid-parameter]
