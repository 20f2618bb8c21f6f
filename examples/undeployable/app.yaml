apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: reports
spec:
  components:
    - name: export
      type: job
      properties:
        image: example.com/export:3.1
        memory: 512MB
