apiVersion: v1
kind: ConfigMap
{{ include "velagate.metadata" (list . "") }}
data:
  velagate.yaml: |
    {{- toYaml .Values.config | nindent 4 }}
