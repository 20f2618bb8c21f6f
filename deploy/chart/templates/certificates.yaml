{{- $name := include "velagate.name" . -}}
{{- if eq .Values.certificates.mode "selfManaged" -}}
# The replicas fill this in. It is made here so that they need no right to create Secrets.
apiVersion: v1
kind: Secret
{{ include "velagate.metadata" (list . "-certificates") }}
type: Opaque
{{- else if eq .Values.certificates.mode "certManager" -}}
apiVersion: cert-manager.io/v1
kind: Certificate
{{ include "velagate.metadata" (list . "") }}
spec:
  secretName: {{ $name }}-tls
  dnsNames: [{{ include "velagate.host" . }}]
  duration: {{ int .Values.certificates.validityHours }}h
  issuerRef: {{ .Values.certificates.issuerRef | default (dict "name" (print $name "-ca")) | toJson }}
{{- if not .Values.certificates.issuerRef }}
---
apiVersion: cert-manager.io/v1
kind: Issuer
{{ include "velagate.metadata" (list . "-ca") }}
spec:
  ca: {secretName: {{ $name }}-ca}
---
apiVersion: cert-manager.io/v1
kind: Certificate
{{ include "velagate.metadata" (list . "-ca") }}
spec:
  isCA: true
  commonName: velagate-ca
  secretName: {{ $name }}-ca
  duration: {{ mul .Values.certificates.validityHours 10 }}h
  # With the same key, certificates from before and after a renewal of the CA verify alike.
  privateKey: {rotationPolicy: Never}
  issuerRef: {name: {{ $name }}-root}
---
apiVersion: cert-manager.io/v1
kind: Issuer
{{ include "velagate.metadata" (list . "-root") }}
spec:
  selfSigned: {}
{{- end }}
{{- end }}
