- id: a known value arrives
  controller: succeeds
  steps:
    - {name: give, type: emit, properties: {value: hi}, outputs: &x [{name: x, valueFrom: result}]}
    - &take {name: take, type: announce, inputs: [{from: x, parameterKey: message}]}
  notes: 0

- id: a known value of the wrong type
  controller: fails
  steps:
    - &give5 {name: give, type: emit, properties: {value: 5}, outputs: *x}
    - *take
  finds: error invalid-parameter steps[1].inputs[0].parameterKey
  says: 'it comes from `valueFrom: result` of step "give"'

- id: a wrong value for a step that may not run
  controller: succeeds
  steps:
    - *give5
    - {<<: *take, if: status.give.failed}
  finds: warning invalid-parameter steps[1].inputs[0].parameterKey

- id: a wrong value that a condition keeps away
  controller: succeeds
  steps:
    - *give5
    - {<<: *take, if: inputs.x != 5}

- id: a value passes through two steps
  controller: fails
  steps:
    - *give5
    - {name: pass, type: emit, inputs: [{from: x, parameterKey: value}], outputs: [{name: y, valueFrom: result + 1}]}
    - {name: take, type: announce, inputs: [{from: y, parameterKey: message}]}
  finds: error invalid-parameter steps[2].inputs[0].parameterKey
  says: "6"

- id: a value reaches a step that is written earlier
  controller: fails
  mode: {steps: DAG}
  steps: [*take, *give5]
  finds: error invalid-parameter steps[0].inputs[0].parameterKey

- id: a script with an import
  controller: fails
  steps:
    - name: give
      type: emit
      properties: {value: a-b}
      outputs: [{name: x, valueFrom: "import \"strings\"\nstrings.Split(result, \"-\")"}]
    - *take
  finds: error invalid-parameter steps[1].inputs[0].parameterKey

- id: a part of an output
  controller: succeeds
  steps:
    - &giveMap {name: give, type: emit, properties: {value: {text: hi, port: 80}}, outputs: *x}
    - {name: take, type: announce, inputs: [{from: x.text, parameterKey: message}]}

- id: a part that an output lacks
  controller: waits
  steps:
    - *giveMap
    - {name: take, type: announce, inputs: [{from: x.txt, parameterKey: message}]}
  finds: error step-failed steps[1].inputs[0].parameterKey
  says: wait for ever

- id: an input from the step's own context
  controller: fails
  steps: [{name: take, type: announce, inputs: [{from: context.appRevisionNum, parameterKey: message}]}]
  finds: error invalid-parameter steps[0].inputs[0].parameterKey

- id: an output that names nothing
  controller: succeeds
  steps:
    - &giveNull {name: give, type: emit, properties: {value: hi}, outputs: [{name: x, valueFrom: reslt}]}
  finds: warning null-output steps[0].outputs[0].valueFrom
  says: did you mean `result`

- id: a null breaks its reader
  controller: fails
  steps: [*giveNull, *take]
  finds:
    - warning null-output steps[0].outputs[0].valueFrom
    - error invalid-parameter steps[1].inputs[0].parameterKey
  says: "is null, because `valueFrom: reslt`"

- id: a null that its reader takes
  controller: succeeds
  steps: [*giveNull, {name: take, type: emit, inputs: [{from: x, parameterKey: value}]}]
  finds: warning null-output steps[0].outputs[0].valueFrom

- id: the output of a skipped step is null
  controller: fails
  steps: [{<<: *give5, if: "false"}, *take]
  finds: error invalid-parameter steps[1].inputs[0].parameterKey
  says: always skipped

- id: two steps offer one output, and one is skipped
  controller: waits
  steps:
    - &giveHi {name: a, type: emit, properties: {value: hi}, outputs: *x}
    - {<<: *give5, if: "false"}
  finds: error step-failed steps[1].outputs[0].name

- id: two steps offer one output, and one may be skipped
  controller: waits
  steps: [*giveHi, {<<: *giveHi, name: b, if: status.a.failed}]
  finds: warning step-may-fail steps[1].outputs[0].name

- id: two steps offer one output with the same value
  controller: succeeds
  steps: [*giveHi, {<<: *giveHi, name: b}, *take]

- id: two steps offer one output with maps that merge
  controller: succeeds
  steps:
    - {<<: *giveHi, properties: {value: {a: 1, both: [1]}}}
    - {<<: *giveHi, name: b, properties: {value: {b: 2, both: [1]}}}

- id: two steps offer one output with maps that conflict
  controller: waits
  steps:
    - {<<: *giveHi, properties: {value: {a: 1, both: [1]}}}
    - {<<: *giveHi, name: b, properties: {value: {b: 2, both: [2]}}}
  finds: error step-failed steps[1].outputs[0].name

- id: only the type of a value is known
  controller: fails
  template: &clock |
    now: time.#DateToTimestamp & {$params: date: "2026-01-02T03:04:05Z"}
  steps:
    - {name: give, type: probe, properties: {}, outputs: [{name: x, valueFrom: now.$returns.timestamp}]}
    - *take
  finds: error invalid-parameter steps[1].inputs[0].parameterKey

- id: text that is made of an unknown value
  controller: succeeds
  template: *clock
  steps:
    - {name: give, type: probe, properties: {}, outputs: [{name: x, valueFrom: '"at \(now.$returns.timestamp)"'}]}
    - *take

- id: a result without $returns
  controller: succeeds
  template: *clock
  steps: [{name: give, type: probe, properties: {}, outputs: [{name: x, valueFrom: now.timestamp}]}]
  finds: warning null-output steps[0].outputs[0].valueFrom
  says: $returns.timestamp

- id: KubeVela adds $returns below `output`
  controller: succeeds
  steps: [{name: give, type: read-object, properties: {name: a}, outputs: [{name: x, valueFrom: output.value.data.k}]}]

- id: a field that the kind that is read lacks
  controller: succeeds
  steps: [{name: give, type: read-object, properties: {name: a}, outputs: [{name: x, valueFrom: output.value.spec.k}]}]
  finds: warning null-output steps[0].outputs[0].valueFrom

- id: what a step applied comes back
  controller: fails
  template: |
    apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "Service", metadata: {name: "a", namespace: context.namespace}, spec: ports: [{port: 80}]}}
  steps:
    - {name: give, type: probe, properties: {}, outputs: [{name: x, valueFrom: "apply.$returns.value.spec.ports[0].port"}]}
    - *take
  finds: error invalid-parameter steps[1].inputs[0].parameterKey
  says: "80"

- id: a component's output reaches another component
  controller: fails
  components:
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.data.image}]}
    - &reader {name: b, type: site, properties: {image: nginx}, inputs: [{from: x, parameterKey: tier}]}
  steps: null
  finds: error invalid-parameter components[1].inputs[0].parameterKey
  says: nginx

- id: a component's output reaches a trait
  controller: fails
  components:
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.data}]}
    - name: b
      type: site
      properties: {image: nginx}
      traits: [{type: note}]
      inputs: [{from: x, parameterKey: "traits[0].properties.text"}]
  steps: null
  finds: error invalid-parameter components[1].inputs[0].parameterKey

- id: a field that the server adds is unknown
  controller: succeeds
  components:
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.metadata.uid}]}
    - {name: b, type: site, inputs: [{from: x, parameterKey: image}]}
  steps: null

- id: a field that the server adds has its type
  controller: fails
  components:
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.metadata.uid}]}
    - {name: b, type: site, properties: {image: nginx}, inputs: [{from: x, parameterKey: port}]}
  steps: null
  finds: error invalid-parameter components[1].inputs[0].parameterKey

- id: a field that a component's kind lacks
  controller: succeeds
  components: [{name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.spec.host}]}]
  steps: null
  finds: warning null-output components[0].outputs[0].valueFrom

- id: a key that a component's map lacks
  controller: succeeds
  components: [{name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.data.imag}]}]
  steps: null
  finds: warning null-output components[0].outputs[0].valueFrom
  says: did you mean `image`

- id: an output of a component that it does not have
  controller: succeeds
  components: [{name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: outputs.service.spec}]}]
  steps: null
  finds: warning null-output components[0].outputs[0].valueFrom

- id: a component's properties can be read
  controller: fails
  components:
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: parameter.value.properties.image}]}
    - *reader
  steps: null
  finds: error invalid-parameter components[1].inputs[0].parameterKey

- id: a value travels under deploy
  controller: fails
  components:
    - *reader
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.data.image}]}
  policies: &here [{name: here, type: topology, properties: {clusters: [local]}}]
  steps: null
  finds: error invalid-parameter components[0].inputs[0].parameterKey

- id: under deploy, a path that finds nothing fails the step
  controller: fails
  components:
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.spec.tier}]}
    - *reader
  policies: *here
  steps: null
  finds: error step-failed components[0].outputs[0].valueFrom

- id: under deploy, a path that finds nothing and that nobody reads
  controller: succeeds
  components: [{name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.spec.tier}]}]
  policies: *here
  steps: null
  finds: warning null-output components[0].outputs[0].valueFrom

- id: a pause gets a text that is no duration
  controller: fails
  steps:
    - {name: give, type: emit, properties: {value: 1d}, outputs: *x}
    - &pause {name: take, type: suspend, inputs: [{from: x, parameterKey: duration}]}
  finds: error step-failed steps[1].inputs[0].parameterKey
  says: 24h

- id: a pause gets a number
  controller: fails
  steps: [*give5, *pause]
  finds: error step-failed steps[1].inputs[0].parameterKey

- id: a pause that may not run gets a number
  controller: succeeds
  steps: [*give5, {<<: *pause, if: status.give.failed}]
  finds: warning step-may-fail steps[1].inputs[0].parameterKey

- id: a pause gets a duration
  controller: succeeds
  steps: [{name: give, type: emit, properties: {value: 1s}, outputs: *x}, *pause]

- id: a field of a status has its type, though it may be absent
  controller: fails
  components: &deployment [{name: a, type: webservice, properties: {image: nginx}}]
  steps:
    - {name: give, type: apply-component, properties: {component: a}, outputs: [{name: x, valueFrom: output.status.readyReplicas}]}
    - *take
  finds: error invalid-parameter steps[1].inputs[0].parameterKey

- id: a field of a status that has the right type
  controller: succeeds
  components: *deployment
  steps:
    - {name: give, type: apply-component, properties: {component: a}, outputs: [{name: x, valueFrom: output.spec.strategy.type}]}
    - *take

- id: a null that its reader takes for an absent property
  controller: succeeds
  template: &guarded |
    parameter: {text?: string, url: *"http://127.0.0.1:18080" | string}
    if parameter.text != _|_ {post: http.#HTTPPost & {$params: {url: parameter.url, request: body: parameter.text}}}
    say: builtin.#Message & {$params: message: "done"}
  steps:
    - {name: give, type: emit, properties: {value: hi}, if: "false", outputs: *x}
    - {name: take, type: probe, inputs: [{from: x, parameterKey: text}]}
  finds: warning invalid-parameter steps[1].inputs[0].parameterKey

- id: a faulty call that a null would avoid
  controller: succeeds
  template: *guarded
  steps:
    - &read {name: give, type: read-object, properties: {name: absent}, outputs: [{name: x, valueFrom: output.$returns.value.data.text}]}
    - {name: take, type: probe, properties: {url: nowhere}, inputs: [{from: x, parameterKey: text}]}
  finds: warning step-may-fail steps[1].properties.url
  says: unless its input is null

- id: a faulty call that no null avoids
  controller: fails
  template: |
    parameter: {text: string, url: string}
    post: http.#HTTPPost & {$params: {url: parameter.url, request: body: parameter.text}}
  steps: [*read, {name: take, type: probe, properties: {url: nowhere}, inputs: [{from: x, parameterKey: text}]}]
  finds: error step-failed steps[1].properties.url

- id: a part that an output lacks, with a timeout
  controller: waits
  steps: [*giveMap, {name: take, type: announce, timeout: 1s, inputs: [{from: x.txt, parameterKey: message}]}]
  finds: error step-failed steps[1].inputs[0].parameterKey

- id: a null for a step that may not run
  controller: succeeds
  steps:
    - {name: give, type: emit, properties: {value: hi}, if: "false", outputs: *x}
    - {name: other, type: announce, properties: {message: hi}}
    - {<<: *take, if: status.other.failed}

- id: a null that its reader takes for an absent property excuses no other property
  template: *guarded
  steps:
    - {name: give, type: emit, properties: {value: hi}, if: "false", outputs: *x}
    - {name: take, type: probe, properties: {url: 5}, inputs: [{from: x, parameterKey: text}]}
  finds:
    - error invalid-parameter steps[1].inputs[0].parameterKey
    - error invalid-parameter steps[1].properties.url

- id: two maps of one name are read as their union
  controller: succeeds
  steps:
    - {name: a, type: emit, properties: {value: {text: hi}}, outputs: *x}
    - {name: b, type: emit, properties: {value: {other: 1}}, outputs: *x}
    - {name: take, type: announce, inputs: [{from: x.text, parameterKey: message}]}

- id: under a deploy step that may not run, a path that finds nothing
  controller: succeeds
  components:
    - {name: a, type: site, properties: {image: nginx}, outputs: [{name: x, valueFrom: output.spec.tier}]}
    - *reader
  policies: *here
  steps:
    - {name: first, type: announce, properties: {message: hi}}
    - {name: go, type: deploy, properties: {policies: [here]}, if: status.first.failed}
  finds: warning null-output components[0].outputs[0].valueFrom

- id: an output reads a definition of the template
  controller: succeeds
  template: &card |
    #Card: tint: "red"
    _card: tint: "red"
  steps: [{name: give, type: probe, properties: {}, outputs: [{name: x, valueFrom: '#Card.tint + "!"'}]}, *take]

- id: an output cannot read a hidden field
  controller: succeeds
  template: *card
  steps: [{name: give, type: probe, properties: {}, outputs: [{name: x, valueFrom: _card.tint}]}]
  finds: warning null-output steps[0].outputs[0].valueFrom
