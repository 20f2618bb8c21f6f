{{- $name := include "velagate.name" . -}}
{{- $webhooks := dict "applications" (list "applications") -}}
{{- if .Values.webhook.definitions -}}
{{- $_ := set $webhooks "definitions" (list "componentdefinitions" "traitdefinitions" "policydefinitions" "workflowstepdefinitions") -}}
{{- end -}}
{{- $selector := deepCopy .Values.webhook.namespaceSelector -}}
{{- with include "velagate.excludedNamespaces" . | fromJsonArray -}}
{{- $exclusion := dict "key" "kubernetes.io/metadata.name" "operator" "NotIn" "values" . -}}
{{- $_ := set $selector "matchExpressions" (append ($selector.matchExpressions | default list) $exclusion) -}}
{{- end -}}
# There is no caBundle here. The replicas or cert-manager own that field, so no upgrade or rollback replaces it.
apiVersion: admissionregistration.k8s.io/v1
kind: ValidatingWebhookConfiguration
metadata:
  name: {{ $name }}
  labels: {{- include "velagate.labels" . | nindent 4 }}
  {{- if eq .Values.certificates.mode "certManager" }}
  annotations:
    cert-manager.io/inject-ca-from: {{ .Release.Namespace }}/{{ $name }}
  {{- end }}
webhooks:
  {{- range $subject, $resources := $webhooks }}
  - name: {{ $subject }}.velagate.internal
    admissionReviewVersions: [v1, v1beta1]
    sideEffects: None
    failurePolicy: {{ $.Values.webhook.failurePolicy }}
    timeoutSeconds: {{ $.Values.webhook.timeoutSeconds }}
    clientConfig:
      service: {name: {{ $name }}, namespace: {{ $.Release.Namespace | quote }}, port: {{ $.Values.service.port }}, path: /validate}
    rules:
      - apiGroups: [core.oam.dev]
        apiVersions: [v1beta1]
        operations: [CREATE, UPDATE]
        resources: {{ toJson $resources }}
        scope: Namespaced
    namespaceSelector: {{- toYaml $selector | nindent 6 }}
    # velagate admits these anyway. Leaving them out here frees finalizers even while it is down.
    matchConditions:
      - name: not-being-deleted
        expression: "oldObject == null || !has(oldObject.metadata.deletionTimestamp)"
      - name: spec-changes
        expression: "oldObject == null || !has(oldObject.spec) || !has(object.spec) || object.spec != oldObject.spec"
  {{- end }}
