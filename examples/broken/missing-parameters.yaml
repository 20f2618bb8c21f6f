apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: archive
spec:
  components:
    - name: records
      type: database
      properties:
        storage:
          gigabytes: 100
