- name: it joins the main container
  type: sidecar
  properties: {name: logs, image: example.com/logs:1, args: [--follow]}
  expect:
    objects:
      - spec: {template: {spec: {containers: [{name: test}, {name: logs, args: [--follow]}]}}}
