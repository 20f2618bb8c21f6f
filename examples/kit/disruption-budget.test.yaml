- name: it covers all of the Application's pods
  type: disruption-budget
  properties: {maxUnavailable: 25%}
  context: {appName: shop}
  expect:
    objects:
      - {kind: PodDisruptionBudget, spec: {maxUnavailable: 25%, selector: {matchLabels: {app.oam.dev/name: shop}}}}

- name: it takes one limit, not two
  type: disruption-budget
  properties: {minAvailable: 1, maxUnavailable: 1}
  expect: {error: set either minAvailable or maxUnavailable}
