- id: override-replaces-component
  why: Another type replaces the component, whose own properties are lost.
  spec:
    components: [{name: a, type: site, properties: {image: x}}]
    policies: [{name: o, type: override, properties: {components: [{name: a, type: webservice}]}}]
  errors: [missing-parameter]
  says: ['spec.policies[0].properties.components[0]']

- id: override-adds-component
  why: A name that matches nothing is a new component.
  spec:
    components: &one [{name: a, type: site, properties: {image: x}}]
    policies: [{name: o, type: override, properties: {components: [{name: docs, type: site, properties: {image: z}}]}}]
  clean: true

- id: override-glob
  why: A star says that several are meant.
  spec:
    components: [{name: web-1, type: site}, {name: web-2, type: site}, {name: db, type: site, properties: {image: x}}]
    policies: [{name: o, type: override, properties: {components: [{name: web-*, properties: {image: x}}]}}]
  clean: true

- id: override-regular-expression
  why: The name is one.
  spec:
    components: [{name: web, type: site}, {name: api, type: site}, {name: api-2, type: site}]
    policies: [{name: o, type: override, properties: {components: [{name: ^(web|api)$, properties: {image: x}}]}}]
  errors: [missing-parameter]
  says: ['component "api-2"']

- id: override-stores-null
  why: Null does not delete.
  spec:
    components: [{name: a, type: site, properties: {image: x, port: 81}}]
    policies: [{name: o, type: override, properties: {components: [{name: a, properties: {port: null}}]}}]
  errors: [invalid-parameter]
  says: ['spec.policies[0].properties.components[0].properties.port']

- id: override-disables-broken-trait
  why: It is never rendered.
  spec:
    components: [{name: a, type: site, properties: {image: x}, traits: [{type: note}]}]
    policies: [{name: o, type: override, properties: {components: [{name: a, traits: [{type: note, disable: true}]}]}}]
  clean: true

- id: override-folds-twin-traits
  why: Both get the properties of the last.
  spec:
    components:
      - {name: a, type: site, properties: {image: x}, traits: [{type: note, properties: {text: one}}, {type: note, properties: {text: two}}]}
    policies: [{name: o, type: override, properties: {components: [{name: a, properties: {port: 81}}]}}]
  warnings: [merged-traits]

- id: override-trait-without-type
  why: It is appended, and cannot be rendered.
  spec:
    components: *one
    policies: [{name: o, type: override, properties: {components: [{name: a, traits: [{properties: {text: t}}]}]}}]
  errors: [invalid-policy]

- id: override-order-is-the-steps
  why: The step's list decides, not the order of the policies.
  spec:
    components: *one
    policies:
      - {name: good, type: override, properties: {components: [{name: a, properties: {tier: large}}]}}
      - {name: bad, type: override, properties: {components: [{name: a, properties: {tier: huge}}]}}
    workflow: {steps: [{name: deploy, type: deploy, properties: {policies: [bad, good]}}]}
  clean: true

- id: override-names-version
  why: KubeVela looks the literal name up.
  spec:
    components: [{name: a, type: queue@v1.0.0, properties: {topic: t}}]
    policies: [{name: o, type: override, properties: {components: [{name: a, type: queue@v1.0.0, properties: {topic: u}}]}}]
  errors: [unknown-definition]
  says: [cannot name a version]

- id: override-of-terraform-component
  why: Deploy has left the component out by then, so the entry is added without a type.
  spec:
    components: &stored [{name: store, type: bucket, properties: {}}]
    policies: [&acl {name: o, type: override, properties: {components: [{name: store, properties: {acl: public}}]}}]
  errors: [invalid-policy]
  says: [Terraform]

- id: override-of-terraform-component-kept
  why: Unless the step keeps it.
  spec:
    components: *stored
    policies: [*acl]
    workflow: {steps: [{name: deploy, type: deploy, properties: {policies: [o], ignoreTerraformComponent: false}}]}
  clean: true

- id: keys-in-any-case
  why: Go reads them so.
  spec:
    components: [{name: a, type: site}]
    policies: [{name: o, type: override, properties: {Components: [{Name: a, properties: {image: x}}]}}]
  clean: true

- id: selector-per-step
  why: Each step is judged on the components that it selects.
  spec:
    components: [{name: front, type: site}, {name: back, type: site}]
    policies:
      - {name: front, type: override, properties: {selector: [front], components: [{properties: {image: f}}]}}
      - {name: back, type: override, properties: {selector: [back], components: [{name: back, properties: {image: b}}]}}
    workflow:
      steps:
        - {name: one, type: deploy, properties: {policies: [front]}}
        - {name: two, type: deploy, properties: {policies: [back]}}
  clean: true

- id: selector-misspelt
  why: Nothing is deployed, and KubeVela does not mind.
  spec:
    components: [{name: shop, type: site, properties: {image: x}}]
    policies: [{name: o, type: override, properties: {selector: [shpo]}}]
  warnings: [unmatched-selector]
  says: ['did you mean `shop`']

- id: dependency-not-selected
  why: Under deploy it has to be deployed by the same step.
  spec:
    components: [{name: db, type: site, properties: {image: x}}, {name: web, type: site, properties: {image: x}, dependsOn: [db]}]
    policies: [{name: o, type: override, properties: {selector: [web]}}]
  errors: [unknown-reference]

- id: cycle-under-deploy
  why: An input and a dependsOn close the circle.
  spec:
    components:
      - {name: a, type: site, inputs: [{from: img, parameterKey: image}]}
      - {name: b, type: site, properties: {image: x}, dependsOn: [a], outputs: [{name: img, valueFrom: output.data.image}]}
    policies: [&here {name: here, type: topology, properties: {clusters: [local]}}]
  errors: [dependency-cycle]

- id: misspelt-policy-is-one-cause
  why: What the policy would supply is not also missing.
  spec:
    components: [{name: a, type: site}]
    policies: [&prod {name: prod, type: override, properties: {components: [{name: a, properties: {image: x}}]}}]
    workflow: {steps: [{name: deploy, type: deploy, properties: {policies: [prdo]}}]}
  errors: [unknown-reference]
  says: ['did you mean `prod`']
  clean: true

- id: own-deploy-step
  why: A definition that hands its policies to the deploy provider deploys like deploy.
  spec:
    components: [{name: a, type: site}]
    policies: [*prod]
    workflow: {steps: [{name: roll, type: roll-out, properties: {policies: [prod]}}]}
  clean: true

- id: own-step-lists-override
  why: What it does with the override is not known.
  spec:
    components: [{name: a, type: site}]
    policies: [*prod]
    workflow: {steps: [{name: own, type: apply-own-way, properties: {target: a, policies: [prod]}}]}
  notes: [not-checked]
  clean: true

- id: unlisted-topology-is-never-read
  why: So its unknown key fails nothing.
  spec:
    components: *one
    policies: [{name: t, type: topology, properties: {cluster: [local]}}]
    workflow: {steps: [{name: apply, type: apply-component, properties: {component: a}}]}
  warnings: [unused-policy, unknown-parameter]

- id: topology-wrong-kind
  why: Go refuses it.
  spec:
    components: *one
    policies: [{name: t, type: topology, properties: {clusters: local}}]
  errors: [invalid-policy]
  says: [expected a list]

- id: topology-by-labels
  why: The clusters are unknown, and the component is still checked.
  spec:
    components: [{name: a, type: site}]
    policies: [{name: t, type: topology, properties: {clusterLabelSelector: {region: eu}}}]
  errors: [missing-parameter]

- id: topology-deploys-nowhere
  why: The override still counts.
  spec:
    components: [{name: a, type: site}]
    policies: [*prod, {name: t, type: topology, properties: {clusters: []}}]
  warnings: [undeployed-component]

- id: replication
  why: Each copy finds the dependency that is not copied.
  spec:
    components: &pair [{name: db, type: site, properties: {image: x}}, {name: web, type: site, properties: {image: x}, dependsOn: [db]}]
    policies: [{name: r, type: replication, properties: {keys: [eu, us], selector: [web]}}]
    workflow: &replicate {steps: [{name: deploy, type: deploy, properties: {policies: [r]}}]}
  clean: true

- id: replication-hides-dependency
  why: A component that is not copied sees no copy.
  spec:
    components: *pair
    policies: [{name: r, type: replication, properties: {keys: [eu, us], selector: [db]}}]
    workflow: *replicate
  errors: [unknown-reference]

- id: replication-selects-nothing
  why: The step fails.
  spec:
    components: *one
    policies: [{name: r, type: replication, properties: {keys: [eu]}}]
    workflow: *replicate
  errors: [invalid-policy]

- id: loose-policy-unknown-key
  why: Go ignores it.
  spec:
    components: *one
    policies: [{name: gc, type: garbage-collect, properties: {keepLegacyResources: true, rules: [{strategy: Never}]}}]
  warnings: [unknown-parameter, ignored-policy-setting]
  says: ['`keepLegacyResource`', '`never`']

- id: loose-policy-wrong-kind
  why: Go refuses it.
  spec:
    components: *one
    policies: [{name: once, type: apply-once, properties: {enable: "true"}}]
  errors: [invalid-policy]
  says: [remove the quotes]

- id: debug-needs-nothing
  why: Neither a definition nor properties.
  spec: {components: *one, policies: [{type: debug}]}
  clean: true

- id: rendered-policy-without-properties
  why: That is one cause, not also a missing parameter.
  spec: {components: *one, policies: [{name: b, type: budget}]}
  errors: [invalid-policy]

- id: duplicate-policy
  why: The later hides the earlier.
  spec: {components: *one, policies: [*here, *here]}
  errors: [duplicate-name]

- id: same-name-found-by-type
  why: Both take effect.
  spec:
    components: *one
    policies: [{name: p, type: garbage-collect, properties: {}}, {name: p, type: apply-once, properties: {enable: true}}]
  clean: true

- id: external-policy-in-sub-step
  why: KubeVela loads Policy objects for top-level steps only.
  with: &external
    - {apiVersion: core.oam.dev/v1alpha1, kind: Policy, metadata: {name: shared}, type: override, properties: {components: [{properties: {port: 0}}]}}
  spec:
    components: *one
    workflow:
      steps: [{name: group, type: step-group, subSteps: [{name: deploy, type: deploy, properties: {policies: [shared]}}]}]
  errors: [unknown-reference]
  says: [top-level]

- id: external-policy-wrong-value
  why: The finding points into the Policy object.
  with: *external
  spec:
    components: *one
    workflow: {steps: [{name: deploy, type: deploy, properties: {policies: [shared]}}]}
  errors: [invalid-parameter]
  says: ['properties.components[0].properties.port']

- id: environment-lacks-it
  why: Each environment starts from the components as written.
  spec:
    components: [{name: a, type: site}]
    policies:
      - &envs
        name: envs
        type: env-binding
        properties:
          envs:
            - {name: test, placement: {namespaceSelector: {name: test}}, patch: {components: [{name: a, properties: {image: x}}]}}
            - {name: prod, placement: {namespaceSelector: {name: prod}}}
  errors: [missing-parameter]
  says: [deploy-envs-prod]

- id: environment-misspelt
  why: The step fails.
  spec:
    components: [{name: a, type: site}]
    policies: [*envs]
    workflow: {steps: [{name: go, type: deploy2env, properties: {env: tset, policy: envs}}]}
  errors: [unknown-reference]
  says: ['did you mean `test`']

- id: environment-without-placement
  why: The step reads it without asking whether it is there.
  spec:
    components: *one
    policies: [{name: envs, type: env-binding, properties: {envs: [{name: test}]}}]
  errors: [invalid-policy]
  says: ['no `placement`']

- id: environment-by-labels
  why: KubeVela does not support it.
  spec:
    components: *one
    policies: [{name: envs, type: env-binding, properties: {envs: [{name: test, placement: {clusterSelector: {labels: {a: b}}}}]}}]
  errors: [invalid-policy]

- id: scoped-policy-may-supply
  why: It rewrites the components at run time.
  spec:
    components: [{name: a, type: site}]
    policies: [&images {name: images, type: default-image, properties: {image: x}}]
  notes: [not-checked]
  says: [default-image]
  clean: true

- id: scoped-policy-excuses-no-wrong-value
  why: Only absence is excused.
  spec:
    components: [{name: a, type: site, properties: {port: 0}}]
    policies: [*images]
  errors: [invalid-parameter]

- id: scoped-policy-own-parameters
  why: They are read before it runs.
  spec:
    components: *one
    policies: [{name: images, type: default-image, properties: {}}]
  errors: [missing-parameter]

- id: scoped-policy-of-labels
  why: It cannot supply a parameter, and needs no properties.
  spec:
    components: [{name: a, type: site}]
    policies: [{name: team, type: team-label}]
  errors: [missing-parameter]

- id: scoped-policy-supplies-label
  why: The template reads what the policy sets.
  spec:
    components: [{name: a, type: team-card}]
    policies: [{name: team, type: team-label}]
  clean: true

- id: label-nobody-supplies
  why: Without the policy, rendering fails.
  spec: {components: [{name: a, type: team-card}]}
  errors: [render-failed]

- id: global-policy-may-supply
  why: It applies without being listed.
  with: &global
    - apiVersion: core.oam.dev/v1beta1
      kind: PolicyDefinition
      metadata: {name: everywhere}
      spec:
        global: true
        priority: 1
        scope: Application
        schematic: {cue: {template: "parameter: {}\noutput: components: context.appComponents"}}
  spec: {components: [{name: a, type: site}]}
  notes: [not-checked]

- id: global-policy-skipped
  why: Unless the Application opts out.
  with: *global
  annotations: {policy.oam.dev/skip-global: "true"}
  spec: {components: [{name: a, type: site}]}
  errors: [missing-parameter]

- id: ref-objects
  why: The objects are fetched at run time.
  spec: {components: [{name: a, type: ref-objects, properties: {objects: [{resource: secret, name: s}]}}]}
  clean: true

- id: ref-objects-unknown-key
  why: KubeVela decodes them strictly.
  spec: {components: [{name: a, type: ref-objects, properties: {objects: [{resource: secret, nmae: s}]}}]}
  errors: [invalid-parameter]
  says: ['did you mean `name`']
  clean: true

- id: ref-objects-name-and-labels
  why: They exclude each other.
  spec: {components: [{name: a, type: ref-objects, properties: {objects: [{resource: secret, name: s, labelSelector: {a: b}}]}}]}
  errors: [invalid-parameter]

- id: ref-objects-without-resource
  why: KubeVela cannot tell what to fetch.
  spec: {components: [{name: a, type: ref-objects, properties: {objects: [{name: s}]}}]}
  errors: [missing-parameter]
