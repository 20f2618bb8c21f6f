apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: plain
spec:
  components:
    - name: web
      type: sample
      properties:
        image: "nginx:1.27"
        labels: { team: shop }
        ports:
          - port: 8080
        mounts: [{ name: data }]
        source: { kind: git }
        probe: { path: / }
      traits:
        - type: tune
          properties: { replicas: 2, env: { MODE: fast } }
  policies:
    - { name: here, type: topology, properties: { clusters: [local] } }
    - { name: quiet, type: override, properties: { components: [{ name: web, properties: { quiet: true } }] } }
---
apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: broken
spec:
  components:
    - { name: web, type: sample, properties: { ports: [{ port: high }], lables: {} } }
    - { name: api, type: sample, properties: { image: api, ports: [{ port: 80000 }], probe: { path: / } } }
