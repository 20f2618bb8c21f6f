- name: each path leads to a new Service
  type: gateway
  properties: {domain: shop.example.com, http: {/: 8080}}
  live:
    outputs: {ingress: {status: {loadBalancer: {ingress: [{ip: 192.0.2.1}]}}}}
  expect:
    objects:
      - {kind: Service, spec: {ports: [{port: 8080}]}}
      - kind: Ingress
        metadata: {annotations: {kubernetes.io/ingress.class: nginx}}
        spec: {rules: [{host: shop.example.com, http: {paths: [{path: /, backend: {service: {name: test}}}]}}]}
    message: shop.example.com at 192.0.2.1

- name: a second gateway may use a Service that exists
  type: gateway
  properties: {name: admin, existingServiceName: shop, classInSpec: true, http: {/admin: 9000}}
  expect:
    objects:
      - kind: Ingress
        metadata: {name: test-admin}
        spec: {ingressClassName: nginx, rules: [{http: {paths: [{backend: {service: {name: shop}}}]}}]}
    message: any host at no address yet
