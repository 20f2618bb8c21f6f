{{- $name := include "velagate.name" . -}}
apiVersion: v1
kind: ServiceAccount
{{ include "velagate.metadata" (list . "") }}
---
{{ include "velagate.grant" (dict "root" . "name" $name) }}
rules:
  - apiGroups: [core.oam.dev]
    resources:
      - componentdefinitions
      - traitdefinitions
      - policydefinitions
      - workflowstepdefinitions
      - workloaddefinitions
      - definitionrevisions
      - workflows
      - policies
    verbs: [get, list, watch]
  - apiGroups: [cue.oam.dev]
    resources: [packages]
    verbs: [get, list, watch]
  # To find the Applications that use a definition, a Policy or a Workflow.
  - apiGroups: [core.oam.dev]
    resources: [applications]
    verbs: [list]
  {{- if .Values.rbac.crds }}
  # To check the custom resources that Applications deploy.
  - apiGroups: [apiextensions.k8s.io]
    resources: [customresourcedefinitions]
    verbs: [get, list, watch]
  {{- end }}
  {{- if ne .Values.certificates.mode "certManager" }}
  # To keep the caBundle current.
  - apiGroups: [admissionregistration.k8s.io]
    resources: [validatingwebhookconfigurations]
    resourceNames: [{{ $name }}]
    verbs: [get, patch]
  {{- end }}
---
{{ include "velagate.grant" (dict "root" . "name" (print $name "-schemas") "namespace" (ternary "" .Values.systemNamespace .Values.rbac.schemasInAllNamespaces)) }}
rules:
  - apiGroups: [""]
    resources: [configmaps]
    verbs: [list, watch]
{{- if not (or .Values.kubevela .Values.config.kubevela) }}
---
{{ include "velagate.grant" (dict "root" . "name" (print $name "-release") "namespace" .Values.systemNamespace) }}
rules:
  # To read KubeVela's release from its controller.
  - apiGroups: [apps]
    resources: [deployments]
    verbs: [list]
{{- end }}
{{- if eq .Values.certificates.mode "selfManaged" }}
---
{{ include "velagate.grant" (dict "root" . "name" (print $name "-certificates") "namespace" .Release.Namespace) }}
rules:
  - apiGroups: [""]
    resources: [secrets]
    resourceNames: [{{ $name }}-certificates]
    verbs: [get, update]
{{- end }}
