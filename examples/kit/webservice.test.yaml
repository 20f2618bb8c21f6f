- name: an exposed port gets a Service
  type: webservice
  properties:
    image: example.com/shop:1
    ports: [{port: 80, containerPort: 8080, expose: true}, {port: 53, protocol: UDP}]
  expect:
    objects:
      - kind: Deployment
        spec:
          template:
            spec:
              containers:
                - ports: [{name: port-8080, containerPort: 8080}, {name: port-53-udp, protocol: UDP}]
      - kind: Service
        spec: {ports: [{port: 80, targetPort: 8080}]}

- name: a limit is what is reserved, unless it is given
  type: webservice
  properties: {image: example.com/shop:1, cpu: 500m, memory: 1Gi, limit: {cpu: "2"}}
  expect:
    objects:
      - spec: {template: {spec: {containers: [{resources: {limits: {cpu: "2", memory: 1Gi}}}]}}}

- name: a volume that is mounted twice is listed once
  type: webservice
  properties:
    image: example.com/shop:1
    volumeMounts:
      emptyDir: [{name: scratch, mountPath: /tmp}, {name: scratch, mountPath: /cache}]
  expect:
    objects:
      - spec:
          template:
            spec:
              volumes: [{name: scratch}]
              containers: [{volumeMounts: [{mountPath: /tmp}, {mountPath: /cache}]}]

- name: it is not healthy during a rollout
  type: webservice
  properties: {image: example.com/shop:1}
  live: {output: {status: {replicas: 2, readyReplicas: 1, updatedReplicas: 1}}}
  expect: {healthy: false, message: 1 of 1 ready}

- name: it is healthy after the rollout
  type: webservice
  properties: {image: example.com/shop:1}
  live: {output: {status: {replicas: 1, readyReplicas: 1, updatedReplicas: 1}}}
  expect: {healthy: true}
