{{- define "velagate.name" -}}
{{- ternary .Release.Name (printf "%s-velagate" .Release.Name) (contains "velagate" .Release.Name) | trunc 63 | trimSuffix "-" -}}
{{- end -}}

{{- define "velagate.selector" -}}
app.kubernetes.io/name: velagate
app.kubernetes.io/instance: {{ .Release.Name | quote }}
{{- end -}}

{{- define "velagate.labels" -}}
{{ include "velagate.selector" . }}
app.kubernetes.io/version: {{ .Chart.AppVersion | quote }}
{{- end -}}

{{/* The metadata of an object in the release's namespace, named after the release and the suffix. */}}
{{- define "velagate.metadata" -}}
{{- $root := first . -}}
metadata:
  name: {{ include "velagate.name" $root }}{{ last . }}
  namespace: {{ $root.Release.Namespace | quote }}
  labels: {{- include "velagate.labels" $root | nindent 4 }}
{{- end -}}

{{- define "velagate.host" -}}
{{ include "velagate.name" . }}.{{ .Release.Namespace }}.svc
{{- end -}}

{{- define "velagate.excludedNamespaces" -}}
{{- $names := .Values.webhook.excludeNamespaces -}}
{{- if and .Values.webhook.excludeOwnNamespace (ne .Release.Namespace .Values.systemNamespace) -}}
{{- $names = append $names .Release.Namespace -}}
{{- end -}}
{{- $names | uniq | toJson -}}
{{- end -}}

{{/* A Role or ClusterRole with its binding to our service account. */}}
{{- define "velagate.grant" -}}
{{- $kind := ternary "ClusterRole" "Role" (empty .namespace) -}}
{{- $metadata := dict "name" .name "labels" (include "velagate.labels" .root | fromYaml) -}}
{{- if .namespace }}{{ $_ := set $metadata "namespace" .namespace }}{{ end -}}
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}Binding
metadata: {{- toYaml $metadata | nindent 2 }}
roleRef: {apiGroup: rbac.authorization.k8s.io, kind: {{ $kind }}, name: {{ .name }}}
subjects:
  - {kind: ServiceAccount, name: {{ include "velagate.name" .root }}, namespace: {{ .root.Release.Namespace | quote }}}
---
apiVersion: rbac.authorization.k8s.io/v1
kind: {{ $kind }}
metadata: {{- toYaml $metadata | nindent 2 }}
{{- end -}}
