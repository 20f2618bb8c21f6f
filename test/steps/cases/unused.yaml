- id: a property that the template never names
  template: &loud |
    parameter: {text: string, loud: *false | bool, suffix: *"!" | string, colour?: string}
    if parameter.loud {say: builtin.#Message & {$params: message: parameter.text + parameter.suffix}}
    if !parameter.loud {say: builtin.#Message & {$params: message: parameter.text}}
  properties: {text: hi, colour: red}
  finds: warning unused-parameter steps[0].properties.colour

- id: a property that only a branch not taken reads
  template: *loud
  properties: {text: hi, suffix: "?"}
  finds: warning unused-parameter steps[0].properties.suffix

- id: a property that the branch taken reads
  template: *loud
  properties: {text: hi, suffix: "?", loud: true}

- id: a property that an output reads
  template: *loud
  steps: [{name: only, type: probe, properties: {text: hi, colour: red}, outputs: [{name: x, valueFrom: parameter.colour}]}]

- id: a property that the condition reads
  template: *loud
  steps: [{name: only, type: probe, properties: {text: hi, colour: red}, if: parameter.colour == "red"}]

- id: a property that reaches an output through a field
  template: |
    parameter: colour: string
    say: builtin.#Message & {$params: message: "hi"}
    result: parameter.colour
  steps: [{name: only, type: probe, properties: {colour: red}, outputs: [{name: x, valueFrom: result}]}]

- id: a property that is read only if a call finds nothing
  template: &fallback |
    parameter: {text: string, colour?: string}
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "a"}}
    if read.$returns.err != _|_ {say: builtin.#Message & {$params: message: parameter.text}}
  properties: {text: hi}

- id: a property that is never named, beside a run-time condition
  template: *fallback
  properties: {text: hi, colour: red}
  finds: warning unused-parameter steps[0].properties.colour

- id: a property that is read only between two calls
  template: |
    parameter: text: string
    first: util.#ConvertString & {$params: bt: 'a'}
    second: util.#ConvertString & {$params: bt: '\(first.$returns.str)\(parameter.text)'}
    third: util.#ConvertString & {$params: bt: 'c'}
  properties: {text: hi}
