apiVersion: core.oam.dev/v1beta1
kind: WorkflowStepDefinition
metadata:
  name: deploy
spec:
  schematic:
    cue:
      template: |
        import "vela/multicluster"

        deploy: multicluster.#Deploy & {$params: policies: parameter.policies}
        parameter: {auto: *true | bool, policies: *[] | [...string]}
