apiVersion: core.oam.dev/v1beta1
kind: Application
metadata:
  name: ledger
spec:
  components:
    - name: entries
      type: database
      properties:
        engine: mysql
        storage: {gigabytes: 5, backup: {schedule: "@daily"}}
        governance: {tenant: acme}
