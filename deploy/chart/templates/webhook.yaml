{{- $name := include "velagate.name" . -}}
{{- $definitions := list "componentdefinitions" "traitdefinitions" "policydefinitions" "workflowstepdefinitions" -}}
{{- /* For each webhook, its resources by API version. */ -}}
{{- $webhooks := dict
  "applications" (dict "v1beta1" (list "applications") "v1alpha1" (list "policies" "workflows" "workflowruns"))
  "deletions" (dict "v1alpha1" (list "policies" "workflows")) -}}
{{- if .Values.webhook.definitions -}}
{{- $_ := set $webhooks "definitions" (dict "v1beta1" $definitions) -}}
{{- $_ := set $webhooks.deletions "v1beta1" $definitions -}}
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
  {{- range $subject, $versions := $webhooks }}
  {{- $isDeletion := eq $subject "deletions" }}
  - name: {{ $subject }}.velagate.internal
    admissionReviewVersions: [v1, v1beta1]
    sideEffects: None
    failurePolicy: {{ ternary "Ignore" $.Values.webhook.failurePolicy $isDeletion }}
    timeoutSeconds: {{ $.Values.webhook.timeoutSeconds }}
    clientConfig:
      service: {name: {{ $name }}, namespace: {{ $.Release.Namespace | quote }}, port: {{ $.Values.service.port }}, path: /validate}
    rules:
      {{- range $version, $resources := $versions }}
      - apiGroups: [core.oam.dev]
        apiVersions: [{{ $version }}]
        operations: {{ ternary "[DELETE]" "[CREATE, UPDATE]" $isDeletion }}
        resources: {{ toJson $resources }}
        scope: Namespaced
      {{- end }}
    namespaceSelector: {{- toYaml $selector | nindent 6 }}
    {{- if not $isDeletion }}
    # velagate admits these anyway. Leaving them out here frees finalizers even while it is down.
    matchConditions:
      # KubeVela goes on using a Policy or Workflow that a finalizer holds.
      - name: not-being-deleted
        expression: >-
          oldObject == null || !has(oldObject.metadata.deletionTimestamp) || request.kind.kind in ['Policy', 'Workflow']
      - name: spec-changes
        expression: >-
          oldObject == null || ['spec', 'type', 'properties', 'mode', 'steps'].exists(field,
          field in object ? !(field in oldObject) || object[field] != oldObject[field] : field in oldObject)
    {{- end }}
  {{- end }}
