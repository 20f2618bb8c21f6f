apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: blog
spec:
  components:
    - name: web
      type: service
      properties:
        image: example.com/blog:2.0
        prot: 3000
        env:
          - name: WORKERS
            value: 4
