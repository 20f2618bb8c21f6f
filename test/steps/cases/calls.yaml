- id: a sound call
  controller: succeeds
  template: &store |
    parameter: {name: *"a" | string, value: *"v" | _}
    apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: parameter.name, namespace: context.namespace}, data: k: parameter.value}}
  notes: 0

- id: an applied object that Kubernetes refuses
  controller: fails
  template: *store
  properties: {name: Not_A_Name}
  finds: error invalid-object steps[0].properties.name

- id: an applied object of a step that may not run
  controller: succeeds
  template: *store
  steps:
    - {name: first, type: announce, properties: {message: hi}}
    - {name: only, type: probe, properties: {name: Not_A_Name}, if: status.first.failed}
  finds: warning invalid-object steps[1].properties.name

- id: each object of a parallel apply
  controller: fails
  template: |
    parameter: names: [...string]
    apply: kube.#ApplyInParallel & {$params: value: [for n in parameter.names {apiVersion: "v1", kind: "ConfigMap", metadata: {name: n, namespace: context.namespace}}]}
  properties: {names: [a, B]}
  finds: error invalid-object steps[0].properties.names[1]

- id: an object without a kind
  controller: fails
  template: &whole |
    parameter: value: {...}
    apply: kube.#Apply & {$params: value: parameter.value}
  properties: {value: {apiVersion: v1, metadata: {name: a}}}
  finds: error step-failed steps[0].properties.value
  says: without `kind`

- id: an object without an apiVersion
  controller: fails
  template: *whole
  properties: {value: {kind: ConfigMap, metadata: {name: a}}}
  finds: error step-failed steps[0].properties.value
  says: without `apiVersion`

- id: an object without a name
  controller: fails
  template: *whole
  properties: {value: {apiVersion: v1, kind: ConfigMap}}
  finds: error step-failed steps[0].properties.value
  says: without `metadata.name`

- id: an object with a generated name
  controller: succeeds
  template: *whole
  properties: {value: {apiVersion: v1, kind: ConfigMap, metadata: {generateName: a-}}}

- id: an argument of the wrong type
  controller: fails
  template: |
    parameter: text: _
    say: builtin.#Message & {$params: message: parameter.text}
  properties: {text: 5}
  finds: error step-failed steps[0].properties.text

- id: an argument that the function lacks
  controller: fails
  template: |
    say: builtin.#Message & {$params: mesage: "hi"}
  finds: error step-failed steps[0].properties
  says: did you mean `message`

- id: an argument from an optional parameter that is not set
  controller: fails
  template: |
    parameter: text?: string
    say: builtin.#Message & {$params: message: parameter.text}
  finds: error step-failed steps[0].properties

- id: bare arguments for a newer package
  controller: fails
  template: |
    apply: kube.#Apply & {value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "a"}}
  finds: error step-failed steps[0].properties
  says: under `$params`

- id: bare arguments for a closed function
  controller: fails
  template: |
    wait: builtin.#ConditionalWait & {continue: true}
  finds: error step-failed steps[0].properties
  says: under `$params`

- id: wrapped arguments for the older package
  controller: fails
  template: |
    apply: op.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "a"}}
  finds: error step-failed steps[0].properties
  says: without `$params`

- id: a helper field beside the arguments of an open function
  controller: succeeds
  template: |
    apply: kube.#Apply & {
      n: "a"
      $params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: n, namespace: context.namespace}}
    }

- id: a function that does not exist
  controller: succeeds
  template: |
    say: builtin.#Mesage & {$params: message: "hi"}
  finds: warning idle-step steps[0].type
  says: did you mean `#Message`

- id: a function that does not exist, beside a call that is made
  controller: succeeds
  template: |
    first: builtin.#Message & {$params: message: "hi"}
    second: builtin.#Mesage & {$params: message: "hi"}
  finds: warning idle-step steps[0].type
  says: skips a call

- id: a call under a condition that cannot be evaluated
  controller: succeeds
  template: |
    parameter: loud?: bool
    if parameter.loud {
      say: builtin.#Message & {$params: message: "hi"}
    }
  finds: warning idle-step steps[0].type

- id: a call under a false condition
  controller: succeeds
  template: |
    parameter: loud: *false | bool
    if parameter.loud {
      stop: builtin.#Fail & {$params: message: "no"}
    }

- id: a call in a definition is never made
  controller: succeeds
  template: |
    #Stop: builtin.#Fail & {$params: message: "no"}

- id: a call in a hidden field is made
  controller: fails
  template: |
    _stop: builtin.#Fail & {$params: message: "no"}
  finds: error step-failed steps[0].properties

- id: a call in a list is made
  controller: fails
  template: |
    all: [builtin.#Message & {$params: message: "hi"}, builtin.#Fail & {$params: message: "no"}]
  finds: error step-failed steps[0].properties
  says: at `all[1]`

- id: a call in a group of steps is made
  controller: fails
  template: |
    all: op.#Steps & {stop: op.#Fail & {message: "no"}}
  finds: error step-failed steps[0].properties

- id: a call that is written out
  controller: succeeds
  template: |
    say: {#do: "message", #provider: "builtin", $params: message: "hi"}
  says: was not checked

- id: a fault in a step that may not run
  controller: succeeds
  template: &pause |
    parameter: time: string
    pause: builtin.#Suspend & {$params: duration: parameter.time}
  steps:
    - {name: first, type: announce, properties: {message: hi}}
    - {name: only, type: probe, properties: {time: 1d}, if: status.first.failed}
  finds: warning step-may-fail steps[1].properties.time

- id: a pause that is no duration
  controller: fails
  template: *pause
  properties: {time: 1d}
  finds: error step-failed steps[0].properties.time
  says: 24h

- id: a pause
  controller: succeeds
  template: *pause
  properties: {time: 1s}

- id: a failure that handles a failure
  controller: succeeds
  template: &fail |
    stop: builtin.#Fail & {$params: message: "rolled back"}
  steps:
    - {name: first, type: announce, properties: {message: hi}}
    - {name: only, type: probe, properties: {}, if: status.first.failed}

- id: a failure that follows a success
  controller: fails
  template: *fail
  steps:
    - {name: first, type: announce, properties: {message: hi}}
    - {name: only, type: probe, properties: {}, if: status.first.succeeded}
  finds: error step-failed steps[1].properties
  says: rolled back

- id: a failure behind a skipped step
  controller: succeeds
  template: *fail
  steps:
    - {name: first, type: announce, properties: {message: hi}, if: "false"}
    - {name: only, type: probe, properties: {}, dependsOn: [first]}

- id: a failure after a skipped step
  controller: fails
  template: *fail
  steps:
    - {name: first, type: announce, properties: {message: hi}, if: "false"}
    - {name: only, type: probe, properties: {}}
  finds: error step-failed steps[1].properties

- id: a failure in a skipped group
  controller: succeeds
  template: *fail
  steps:
    - {name: all, type: step-group, if: "1 > 2", subSteps: [{name: only, type: probe, properties: {}, if: always}]}

- id: a failure in a group
  controller: fails
  template: *fail
  steps:
    - {name: all, type: step-group, subSteps: [{name: only, type: probe, properties: {}}]}
  finds: error step-failed steps[0].subSteps[0].properties

- id: a failure after a break in the same step
  controller: fails
  template: |
    leave: builtin.#Break & {$params: message: "done"}
    stop: builtin.#Fail & {$params: message: "no"}

- id: a failure after a break in an earlier step
  controller: fails
  template: |
    parameter: leave: bool
    if parameter.leave {a: builtin.#Break & {$params: message: "done"}}
    if !parameter.leave {b: builtin.#Fail & {$params: message: "no"}}
  steps:
    - {name: first, type: probe, properties: {leave: true}}
    - {name: second, type: probe, properties: {leave: false}}
  finds: error step-failed steps[1].properties

- id: calls go in the order of their numbers
  controller: fails
  template: |
    leave: builtin.#Break & {$params: message: "done"} @step(2)
    stop: builtin.#Fail & {$params: message: "no"} @step(1)
  finds: error step-failed steps[0].properties

- id: a wait that never ends
  controller: waits
  template: &wait |
    wait: builtin.#ConditionalWait & {$params: continue: false}
  finds: error step-failed steps[0].properties
  says: wait for ever

- id: a wait that a timeout ends
  controller: fails
  template: *wait
  steps: [{name: only, type: probe, properties: {}, timeout: 2s}]

- id: a wait that the timeout of its group ends
  controller: fails
  template: *wait
  steps: [{name: all, type: step-group, timeout: 2s, subSteps: [{name: only, type: probe, properties: {}}]}]

- id: a wait on what was read
  controller: succeeds
  template: |
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "Namespace", metadata: name: context.namespace}}
    wait: builtin.#ConditionalWait & {
      if read.$returns.value.status.phase != _|_ {$params: continue: read.$returns.value.status.phase == "Active"}
    }

- id: a wait on a field that the kind lacks
  controller: waits
  template: |
    apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: "a", namespace: context.namespace}}}
    wait: builtin.#ConditionalWait & {
      if apply.$returns.value.status != _|_ {$params: continue: true}
    }
  finds: error step-failed steps[0].properties
  says: wait for ever

- id: a wait on a field that the server adds
  controller: succeeds
  template: |
    apply: op.#Apply & {value: {apiVersion: "v1", kind: "Service", metadata: {name: "a", namespace: context.namespace}, spec: ports: [{port: 80}]}}
    wait: op.#ConditionalWait & {continue: apply.value.spec.clusterIP != _|_ && apply.value.spec.ports[0].protocol == "TCP"}

- id: a failure if the object that is read exists
  controller: succeeds
  template: |
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "Service", metadata: {name: "none", namespace: context.namespace}}}
    if read.$returns.value.metadata.uid != _|_ {a: builtin.#Fail & {$params: message: "it exists"}}
    if read.$returns.value.status != _|_ {b: builtin.#Fail & {$params: message: "it exists"}}

- id: a result in the style of the other package
  controller: fails
  template: |
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "Namespace", metadata: name: context.namespace}}
    say: builtin.#Message & {$params: message: read.value.metadata.name}
  finds: error step-failed steps[0].properties

- id: a result of the wrong type
  controller: fails
  template: |
    now: time.#DateToTimestamp & {$params: date: "2026-01-02T03:04:05Z"}
    say: builtin.#Message & {$params: message: now.$returns.timestamp}
  finds: error step-failed steps[0].properties

- id: a result of the right type
  controller: succeeds
  template: |
    then: time.#TimestampToDate & {$params: timestamp: 0}
    say: builtin.#Message & {$params: message: then.$returns.date}

- id: a result that is needed before its call
  controller: fails
  template: |
    say: builtin.#Message & {$params: message: then.$returns.date}
    then: time.#TimestampToDate & {$params: timestamp: 0}
  finds: error step-failed steps[0].properties

- id: an applied quantity comes back in another form
  controller: succeeds
  template: |
    apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ResourceQuota", metadata: {name: "a", namespace: context.namespace}, spec: hard: cpu: 1}}
    say: builtin.#Message & {$params: message: apply.$returns.value.spec.hard.cpu}

- id: an applied quantity comes back in another form, in the older style
  controller: succeeds
  template: |
    apply: op.#Apply & {value: {apiVersion: "v1", kind: "ResourceQuota", metadata: {name: "a", namespace: context.namespace}, spec: hard: cpu: 1}}

- id: a patch
  controller: succeeds
  template: &patch |
    parameter: value: _
    first: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: "a", namespace: context.namespace}}}
    change: kube.#Patch & {$params: {
      value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: "a", namespace: context.namespace}}
      patch: data: k: parameter.value
    }}
  properties: {value: text}

- id: a patch that Kubernetes refuses
  controller: fails
  template: *patch
  properties: {value: 5}
  finds: error invalid-object steps[0].properties.value

- id: a deletion
  controller: succeeds
  template: |
    remove: kube.#Delete & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "none"}}

- id: a read without a kind
  controller: fails
  template: |
    read: kube.#Read & {$params: value: metadata: name: "a"}
  finds: error step-failed steps[0].properties

- id: a list
  controller: fails
  template: |
    all: kube.#List & {$params: {resource: {apiVersion: "v1", kind: "ConfigMap"}, filter: namespace: context.namespace}}
  finds: error step-failed steps[0].properties
  says: needs `value`

- id: a list in the older style
  controller: fails
  template: |
    all: op.#List & {resource: {apiVersion: "v1", kind: "ConfigMap"}, filter: namespace: context.namespace}
  finds: error step-failed steps[0].properties

- id: a list in the older style, with the kind as a value
  controller: succeeds
  template: |
    all: op.#List & {resource: {apiVersion: "v1", kind: "ConfigMap"}, value: resource, filter: namespace: context.namespace}

- id: a list without a filter
  controller: fails
  template: |
    all: op.#List & {resource: {apiVersion: "v1", kind: "ConfigMap"}, value: resource}
  finds: error step-failed steps[0].properties
  says: needs `filter`

- id: a request to a URL without a scheme
  controller: fails
  template: &request |
    parameter: {url: string, timeout: *"3s" | string}
    get: http.#HTTPDo & {$params: {url: parameter.url, request: timeout: parameter.timeout}}
  properties: {url: hooks/deploy}
  finds: error step-failed steps[0].properties.url

- id: a request with a timeout that is no duration
  controller: fails
  template: *request
  properties: {url: "http://127.0.0.1:1/", timeout: "30"}
  finds: error step-failed steps[0].properties.timeout
  says: 30s

- id: a request to a URL that ends in a line break
  controller: fails
  template: *request
  properties: {url: "http://127.0.0.1:1/hook\n"}
  finds: error step-failed steps[0].properties.url

- id: a request to a URL with a space in its host
  controller: fails
  template: *request
  properties: {url: "http://<your host>/hook"}
  finds: error step-failed steps[0].properties.url

- id: a request with a space in its path, which Go escapes
  controller: succeeds
  template: *request
  properties: {url: "HTTP://127.0.0.1:18080/a b"}

- id: a request to a URL that is still a placeholder
  controller: fails
  template: *request
  properties: {url: "${HOOK_URL}"}
  finds: warning unexpanded-placeholder steps[0].properties.url

- id: a placeholder excuses no other fault
  controller: fails
  template: *request
  properties: {url: "${HOOK_URL}", timeout: soon}
  finds: error step-failed steps[0].properties.timeout

- id: a header whose name has a space
  controller: fails
  template: &headers |
    parameter: {header: *{} | {[string]: string}, period: *"1m" | string}
    get: http.#HTTPGet & {$params: {url: "http://127.0.0.1:18080", request: {header: parameter.header, ratelimiter: {limit: 100, period: parameter.period}}}}
  properties: {header: {Api Key: a}}
  finds: error step-failed steps[0].properties.header["Api Key"]

- id: a header whose value ends in a line break
  controller: fails
  template: *headers
  properties: {header: {Token: "a\n"}}
  finds: error step-failed steps[0].properties.header.Token

- id: a header with unusual characters
  controller: succeeds
  template: *headers
  properties: {header: {X_a.b: "é\t~"}}

- id: a rate limit whose period is no duration
  controller: fails
  template: *headers
  properties: {period: 1d}
  finds: error step-failed steps[0].properties.period

- id: a date that does not fit the default layout
  controller: fails
  template: &date |
    parameter: {date: string, layout: *"" | string}
    stamp: time.#DateToTimestamp & {$params: parameter}
  properties: {date: "2024-05-01"}
  finds: error step-failed steps[0].properties.date

- id: a date that fits its layout
  controller: succeeds
  template: *date
  properties: {date: "2024-05-01", layout: "2006-01-02"}

- id: a date with a fraction and a zone
  controller: succeeds
  template: *date
  properties: {date: "2024-05-01T10:00:00.5+02:00"}

- id: a deletion by a label that is none
  controller: fails
  template: &sweep |
    parameter: team: string
    sweep: kube.#Delete & {$params: {value: {apiVersion: "v1", kind: "ConfigMap", metadata: {}}, filter: {namespace: context.namespace, matchingLabels: team: parameter.team}}}
  properties: {team: Web Shop}
  finds: error step-failed steps[0].properties.team

- id: a deletion by a label
  controller: succeeds
  template: *sweep
  properties: {team: shop}

- id: a config whose name no Secret can have
  controller: fails
  template: &config |
    parameter: name: string
    store: config.#CreateConfig & {$params: {name: parameter.name, namespace: context.namespace, config: a: "b"}}
  properties: {name: My_Config}
  finds: error step-failed steps[0].properties.name

- id: a config
  controller: succeeds
  template: *config
  properties: {name: my-config}

- id: a config that is read in the older style
  controller: fails
  template: |
    store: config.#CreateConfig & {$params: {name: "a", namespace: context.namespace, config: a: "b"}}
    read: op.#ReadConfig & {name: "a", namespace: context.namespace}
  finds: error step-failed steps[0].properties

- id: a config that is made in the older style
  controller: fails
  template: |
    store: op.#CreateConfig & {name: "a", namespace: context.namespace, config: a: "b"}
  finds: warning release-dependent steps[0].properties
  says: fails on KubeVela 1.11

- id: a step sees no components
  controller: succeeds
  components: [{name: web, type: site, properties: {image: nginx}}]
  template: |
    for c in context.components {"say-\(c.name)": builtin.#Message & {$params: message: c.name}}
  finds: warning idle-step steps[0].type

- id: a label to match that is no text
  controller: fails
  template: |
    remove: kube.#Delete & {$params: {value: {apiVersion: "v1", kind: "ConfigMap"}, filter: {namespace: context.namespace, matchingLabels: a: 1}}}
  finds: error step-failed steps[0].properties

- id: placements of a policy that does not exist
  controller: fails
  template: &place |
    parameter: topology: string
    where: op.#GetPlacementsFromTopologyPolicies & {policies: [parameter.topology]}
    for p in where.placements {
      "apply-\(p.cluster)": op.#Apply & {cluster: p.cluster, value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: "In-\(p.cluster)", namespace: context.namespace}}}
    }
  policies: &here [{name: here, type: topology, properties: {clusters: [local]}}]
  properties: {topology: hear}
  finds:
    - error step-failed steps[0].properties.topology
    - warning unused-policy policies[0]

- id: placements lead to more calls
  controller: fails
  template: *place
  policies: *here
  properties: {topology: here}
  finds: error invalid-object steps[0].type
  says: In-local

- id: a function with no code behind it
  controller: fails
  template: |
    where: multicluster.#GetPlacementsFromTmulticlusterologyPolicies & {$params: policies: []}
  finds: error step-failed steps[0].properties

- id: run-time values decide what is applied
  controller: succeeds
  template: |
    all: multicluster.#ListClusters
    for c in all.$returns.outputs.clusters {
      "apply-\(c)": kube.#Apply & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: {name: c, namespace: context.namespace}}}
    }
  says: not all of them were checked

- id: the session's id makes a name too long
  controller: fails
  template: &job |
    apply: kube.#Apply & {$params: value: {apiVersion: "v1", kind: "Service", metadata: {name: "\(context.stepName)-\(context.stepSessionID)", namespace: context.namespace}, spec: ports: [{port: 80}]}}
  steps: [{name: a-step-whose-name-has-fifty-three-characters-in-total, type: probe, properties: {}}]
  finds: error invalid-object steps[0].name

- id: the session's id makes a name just short enough
  controller: succeeds
  template: *job
  steps: [{name: a-step-whose-name-has-just-fifty-two-characters-here, type: probe, properties: {}}]
  notes: 0

- id: the name of the group
  controller: fails
  template: |
    if context.stepGroupName != _|_ {stop: builtin.#Fail & {$params: message: "in \(context.stepGroupName)"}}
  steps:
    - {name: alone, type: probe, properties: {}}
    - {name: all, type: step-group, subSteps: [{name: only, type: probe, properties: {}}]}
  finds: error step-failed steps[1].subSteps[0].properties
  says: in all

- id: a required parameter that is never read
  controller: succeeds
  template: |
    parameter: {text: string, ticket: string}
    say: builtin.#Message & {$params: message: parameter.text}
  properties: {text: hi}
  finds: warning unread-parameter steps[0].properties

- id: a required parameter that only a branch not taken reads
  controller: succeeds
  template: |
    parameter: {loud: *false | bool, ticket: string}
    if parameter.loud {say: builtin.#Message & {$params: message: parameter.ticket}}
  finds: warning unread-parameter steps[0].properties

- id: a required parameter that is read
  controller: fails
  template: &say |
    parameter: text: string
    say: builtin.#Message & {$params: message: parameter.text}
  finds: error missing-parameter steps[0].properties

- id: a step with no properties at all
  controller: fails
  template: *say
  steps: [{name: only, type: probe}]
  finds: warning step-without-properties steps[0]

- id: a missing parameter of a step that never runs
  controller: succeeds
  template: *say
  steps: [{name: only, type: probe, properties: {}, if: "false"}]
  finds: warning missing-parameter steps[0].properties

- id: a component calls a function that does not exist
  controller: fails
  component: |
    found: kube.#Gett & {$params: resource: {apiVersion: "v1", kind: "Namespace", metadata: name: context.namespace}}
    output: {apiVersion: "v1", kind: "ConfigMap", data: uid: found.$returns.metadata.uid}
  components: &probe [{name: a, type: probe}]
  steps: null
  finds: error render-failed components[0]
  says: has no function `#Gett`

- id: a component's call lacks an argument
  controller: fails
  component: |
    found: kube.#Get & {$params: resource: {apiVersion: "v1", metadata: name: context.namespace}}
    output: {apiVersion: "v1", kind: "ConfigMap", data: uid: found.$returns.metadata.uid}
  components: *probe
  steps: null
  finds: error render-failed components[0]
  says: resource.kind

- id: a component has no use for a call that is never made
  controller: succeeds
  component: |
    found: kube.#Gett & {$params: resource: {apiVersion: "v1", kind: "Namespace", metadata: name: context.namespace}}
    output: {apiVersion: "v1", kind: "ConfigMap"}
  components: *probe
  steps: null
  finds: warning suspect-definition components[0].type

- id: a request in the older style
  controller: fails
  template: |
    get: op.#HTTPGet & {url: "http://127.0.0.1:18080"}
  finds: error step-failed steps[0].properties
  says: http.#HTTPGet

- id: a request in the older style whose response has defaults
  controller: succeeds
  template: |
    get: op.#HTTPGet & {url: "http://127.0.0.1:18080", response: {body: *"" | string, statusCode: *0 | int}}

- id: a label that is no string costs the object its labels
  controller: succeeds
  template: *whole
  properties: {value: {apiVersion: v1, kind: ConfigMap, metadata: {name: labelled, labels: {version: 1}}}}
  finds: warning suspect-object steps[0].properties.value.metadata.labels.version

- id: an annotation that is no string is refused
  controller: fails
  template: *whole
  properties: {value: {apiVersion: v1, kind: ConfigMap, metadata: {name: annotated, annotations: {scrape: true}}}}
  finds: error invalid-object steps[0].properties.value.metadata.annotations.scrape

- id: an environment without the name of its policy
  controller: fails
  components: &site [{name: web, type: site, properties: {image: nginx}}]
  policies: &binding [{name: stages, type: env-binding, properties: {envs: [{name: test, placement: {clusterSelector: {name: local}}}]}}]
  template: &environment |
    parameter: policy: *"" | string
    run: op.#ApplyEnvBindApp & {env: "test", policy: parameter.policy, app: context.name, namespace: context.namespace, parallel: false}
  finds: error step-failed steps[0].properties
  says: "policy: stages"

- id: an environment with the name of its policy
  controller: succeeds
  components: *site
  policies: *binding
  template: *environment
  properties: {policy: stages}

- id: a deletion by a label whose key is none
  controller: fails
  template: |
    sweep: kube.#Delete & {$params: {value: {apiVersion: "v1", kind: "ConfigMap", metadata: {}}, filter: matchingLabels: "a b": "c"}}
  finds: error step-failed steps[0].properties

- id: a config whose template may give its Secret another name
  template: |
    store: config.#CreateConfig & {$params: {name: "My Config", namespace: context.namespace, template: "own", config: {}}}

- id: a call below a quoted name with a hash is never made
  controller: succeeds
  template: |
    "a#b": builtin.#Fail & {$params: message: "it ran"}

- id: a failure that a break on a run-time value may come before
  controller: fails
  template: |
    read: kube.#Read & {$params: value: {apiVersion: "v1", kind: "ConfigMap", metadata: name: "absent"}}
    early: {if read.$returns.err != _|_ {leave: builtin.#Break & {$params: message: "nothing to do"}}}
    stop: builtin.#Fail & {$params: message: "it exists"}

- id: a result from beside a condition, where the order of calls is not sure
  controller: succeeds
  template: |
    say: builtin.#Message & {$params: message: text.$returns.str}
    text: _
    if true {text: util.#ConvertString & {$params: bt: 'hi'}}
