apiVersion: core.oam.dev/v1beta1
kind: DefinitionModule
metadata:
  name: examples
spec:
  description: Definitions that do the jobs of some of KubeVela's own.
  exclude: [pod.ts]
