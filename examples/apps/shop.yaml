apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: shop
spec:
  components:
    - name: storefront
      type: service
      properties:
        image: example.com/storefront:1.4
      traits:
        - type: replicas
          properties:
            count: 2
    - name: orders
      type: database
      properties:
        storage:
          gigabytes: 20
          backup:
            schedule: "0 3 * * *"
        governance:
          tenant: acme
