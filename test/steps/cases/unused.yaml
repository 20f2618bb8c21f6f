- id: a property that the template never names
  controller: succeeds
  template: &loud |
    parameter: {text: string, loud: *false | bool, suffix: *"!" | string, colour?: string}
    if parameter.loud {say: builtin.#Message & {$params: message: parameter.text + parameter.suffix}}
    if !parameter.loud {say: builtin.#Message & {$params: message: parameter.text}}
  properties: {text: hi, colour: red}
  finds: warning unused-parameter steps[0].properties.colour

- id: a property that only a branch not taken reads
  controller: succeeds
  template: *loud
  properties: {text: hi, suffix: "?"}
  finds: warning unused-parameter steps[0].properties.suffix

- id: a property that the branch taken reads
  controller: succeeds
  template: *loud
  properties: {text: hi, suffix: "?", loud: true}

- id: a property that an output reads
  controller: succeeds
  template: *loud
  steps: [{name: only, type: probe, properties: {text: hi, colour: red}, outputs: [{name: x, valueFrom: parameter.colour}]}]

- id: a property that the condition reads
  controller: succeeds
  template: *loud
  steps: [{name: only, type: probe, properties: {text: hi, colour: red}, if: parameter.colour == "red"}]

- id: a property that reaches an output through a field
  controller: succeeds
  template: |
    parameter: colour: string
    say: builtin.#Message & {$params: message: "hi"}
    result: parameter.colour
  steps: [{name: only, type: probe, properties: {colour: red}, outputs: [{name: x, valueFrom: result}]}]

- id: a property that is read only if a call finds nothing
  controller: succeeds
  template: &fallback |
    parameter: {text: string, colour?: string}
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "a"}}
    if read.$returns.err != _|_ {say: builtin.#Message & {$params: message: parameter.text}}
  properties: {text: hi}

- id: a property that is never named, beside a run-time condition
  controller: succeeds
  template: *fallback
  properties: {text: hi, colour: red}
  finds: warning unused-parameter steps[0].properties.colour

- id: a property that is read only between two calls
  controller: succeeds
  template: |
    parameter: text: string
    first: util.#ConvertString & {$params: bt: 'a'}
    second: util.#ConvertString & {$params: bt: '\(first.$returns.str)\(parameter.text)'}
    third: util.#ConvertString & {$params: bt: 'c'}
  properties: {text: hi}

- id: a property that reaches an output through a field that no call needs
  controller: succeeds
  template: |
    parameter: colour: string
    say: builtin.#Message & {$params: message: "hi"}
    #Card: {tint: parameter.colour}
  steps: [{name: only, type: probe, properties: {colour: red}, outputs: [{name: x, valueFrom: "#Card.tint"}]}]

- id: all properties are passed on, behind a run-time condition
  controller: succeeds
  template: |
    parameter: message: string
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "a"}}
    if read.$returns.err != _|_ {say: builtin.#Message & {$params: parameter}}
  properties: {message: hi}
