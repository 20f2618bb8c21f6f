# The kind that database.cue outputs. With its CRD at hand, each Database is checked as the API server would check it.
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  name: databases.example.com
spec:
  group: example.com
  scope: Namespaced
  names: {kind: Database, plural: databases}
  versions:
    - name: v1
      served: true
      storage: true
      schema:
        openAPIV3Schema:
          type: object
          properties:
            spec:
              type: object
              required: [engine, tenant, size]
              properties:
                engine: {type: string}
                tenant: {type: string}
                size: {type: string}
                backup:
                  type: object
                  properties:
                    schedule: {type: string}
                    keep: {type: integer}
