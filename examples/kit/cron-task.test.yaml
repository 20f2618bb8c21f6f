- name: each run has as many pods as asked for
  type: cron-task
  properties:
    image: example.com/report:1
    schedule: "@daily"
    count: 2
    volumes: [{name: data, mountPath: /data, type: pvc, claimName: reports}]
  expect:
    objects:
      - kind: CronJob
        spec:
          schedule: "@daily"
          jobTemplate:
            spec:
              completions: 2
              template: {spec: {restartPolicy: Never, volumes: [{persistentVolumeClaim: {claimName: reports}}]}}
    healthy: true
    message: "last scheduled: never"

- name: it needs a schedule
  type: cron-task
  properties: {image: example.com/report:1}
  expect: {error: "missing parameters: schedule"}
